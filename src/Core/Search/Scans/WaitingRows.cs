namespace SimdSignals;

/// <summary>
/// Rows that a loose bound has let through. They wait for the end of the scan, when the threshold is tight enough to
/// drop most of them unread. One thread's scratch.
/// </summary>
internal sealed class WaitingRows
{
    private const int Capacity = 1 << 14;

    /// <summary>Rows between a prefetch and its use.</summary>
    private const int Ahead = 2;

    private readonly (float Bound, int Row)[] rows = new (float, int)[Capacity];

    private int count;

    public void Clear() => count = 0;

    /// <summary>Takes the allowed rows of a chunk whose bounds are within a limit.</summary>
    [MethodImpl(Hot)]
    public void Add(in ScanRange range, Query query, int first, ReadOnlySpan<float> bounds, float limit)
    {
        for (int start = 0; start < bounds.Length; start += Vectors.WordBits)
        {
            if (count > Capacity - Vectors.WordBits)
                MakeRoom(range, query, limit);
            for (ulong left = Vectors.AtMostBits(bounds[start..], limit); left != 0; left &= left - 1)
            {
                int i = start + BitOperations.TrailingZeroCount(left);
                if (range.Allowed.Contains(first + i))
                    rows[count++] = (bounds[i], first + i);
            }
        }
    }

    /// <summary>Verifies the rows whose bounds are still within a limit, and forgets them all.</summary>
    [MethodImpl(Hot)]
    public void Verify(in ScanRange range, Query query, float limit)
    {
        Keep(limit);
        for (int i = 0; i < count; i++)
        {
            range.Prefetch(rows[Math.Min(i + Ahead, count - 1)].Row);
            range.Verify(query, rows[i].Row);
        }

        Clear();
    }

    private void MakeRoom(in ScanRange range, Query query, float limit)
    {
        Keep(limit);
        if (count > Capacity / 2)
            Verify(range, query, limit);
    }

    [MethodImpl(Hot)]
    private void Keep(float limit)
    {
        int kept = 0;
        foreach ((float Bound, int Row) row in rows.AsSpan(0, count))
        {
            rows[kept] = row;
            kept += row.Bound <= limit ? 1 : 0;
        }

        count = kept;
    }
}
