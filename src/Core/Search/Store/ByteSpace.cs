namespace SimdSignals;

/// <summary>
/// Rows of bytes, unscaled or of unit norm. Every distance comes from three exact integer dot products.
/// </summary>
internal sealed class ByteSpace(Scaler scaler) : RowSpace(scaler, scaler.Width, sizeof(byte))
{
    // Far more than the few float roundings in a score.
    private const float Slack = 1f / (1 << 20);

    private readonly bool unit = scaler.Mode == Scaling.Unit;

    /// <summary>Scaled to unit norm, a row and its multiples are one point.</summary>
    public override bool EqualPointsHaveEqualBytes => !unit;

    public override bool AreSamePoint(ReadOnlySpan<byte> row, ReadOnlySpan<byte> other) =>
        row.SequenceEqual(other)
        || (unit && UnitDistance(Distances.Dot(row, row), Distances.Dot(row, other), Distances.Dot(other, other)) == 0);

    /// <summary>
    /// At most how much less a query's squared distance from a moved copy is than that of the query, moved the other
    /// way, from the original. It comes from the ink that the move pushes out of the frame.
    /// </summary>
    public double MostGainedByMoving(ReadOnlySpan<byte> original, ReadOnlySpan<byte> moved)
    {
        double before = Distances.Dot(original, original);
        double after = Distances.Dot(moved, moved);
        if (!unit || before == 0)
            return before - after;

        // This is 2 (1 - |moved| / |original|), in a form that does not cancel.
        return 2 * (before - after) / (before + Math.Sqrt(before * after));
    }

    public override string? Store(Sample sample, Span<byte> row, Span<double> scratch)
    {
        if (!sample.IsBytes)
            return "holds values other than whole numbers from 0 to 255, and this model stores bytes";
        sample.Bytes.CopyTo(row);
        return null;
    }

    public override void Prepare(Sample sample, QueryPoint query)
    {
        if (sample.IsBytes)
        {
            Prepare(sample.Bytes, query);
        }
        else
        {
            query.IsFractional = true;
            query.ExtraDistance = Scaler.Apply(sample, query.Point.AsSpan(0, Width), 1024 * Scaler.Reach);
        }
    }

    public override void Prepare(ReadOnlySpan<byte> row, QueryPoint query)
    {
        row.CopyTo(query.Row);
        query.IsFractional = false;
        query.ExtraDistance = 0;
        query.SquaredNorm = Distances.Dot(row, row);
    }

    [MethodImpl(Hot)]
    public override double SquaredDistance(QueryPoint query, ReadOnlySpan<byte> row)
    {
        if (query.IsFractional)
        {
            // A row and its multiples are one point, so they are measured as the smallest, and round alike.
            int divisor = unit ? CommonDivisor(row) : 1;
            return Vectors.RankingDistance(query.Point, row, divisor, Scale(row, divisor));
        }

        if (!unit)
            return Distances.SquaredEuclidean(query.Row, row);
        return UnitDistance(query.SquaredNorm, Distances.Dot(query.Row, row), Distances.Dot(row, row));
    }

    [MethodImpl(Hot)]
    public override void SquaredDistancesAmong(ReadOnlySpan<byte> rows, Span<double> pairs, Span<double> scratch)
    {
        int count = rows.Length / RowBytes;
        if (count < 2)
            return;
        Span<double> scales = scratch[..count];
        Span<uint> dots = MemoryMarshal.Cast<double, uint>(scratch[count..]);
        Distances.Gram(rows, RowBytes, dots);
        for (int i = 0; i < count; i++)
            scales[i] = 1 / Math.Sqrt(dots[i * (count + 1)]);

        for (int i = 0, next = 0; i < count; i++)
        {
            ReadOnlySpan<uint> row = dots.Slice(i * count, count);
            double twice = 2 * scales[i];
            for (int j = i + 1; j < row.Length; j++)
            {
                // The short formula cancels for rows that nearly coincide, and is NaN for a zero row.
                double quick = 2 - (twice * scales[j] * row[j]);
                pairs[next++] =
                    !unit ? (double)row[i] + dots[j * (count + 1)] - (2.0 * row[j])
                    : quick > 1e-3 ? quick
                    : UnitDistance(row[i], row[j], dots[j * (count + 1)]);
            }
        }
    }

    [MethodImpl(Hot)]
    public override void Expand(ReadOnlySpan<byte> row, Span<float> point) =>
        Vectors.Widen(row[..Width], (float)Scale(row), point);

    /// <summary>A row's score is offset - slope * dot.</summary>
    [MethodImpl(Hot)]
    public override void Describe(ReadOnlySpan<byte> rows, Span<float> terms)
    {
        for (int i = 0, count = rows.Length / RowBytes; i < count; i++)
        {
            ReadOnlySpan<byte> row = rows.Slice(i * RowBytes, RowBytes);
            float norm = Distances.Dot(row, row);
            (terms[i], terms[count + i]) =
                !unit ? (norm * (1 - Slack), 2 * (1 + Slack))
                : norm == 0 ? (float.NegativeInfinity, 0)
                : (0, 2 * (1 + Slack) / MathF.Sqrt(norm));
        }
    }

    [MethodImpl(Hot)]
    public override void Screen(
        ReadOnlySpan<byte> queries,
        ReadOnlySpan<byte> rows,
        ReadOnlySpan<float> terms,
        Span<float> scores
    )
    {
        int count = rows.Length / RowBytes;
        Span<uint> dots = MemoryMarshal.Cast<float, uint>(scores);
        Distances.Dot(queries, rows, RowBytes, dots);
        ReadOnlySpan<float> offsets = terms[..count];
        ReadOnlySpan<float> slopes = terms.Slice(count, count);
        for (int start = 0; start < queries.Length / RowBytes * count; start += count)
        {
            int i = 0;
            for (; i + Vector<float>.Count <= count; i += Vector<float>.Count)
            {
                Vector<float> dot = Vector.ConvertToSingle(new Vector<uint>(dots[(start + i)..]));
                (new Vector<float>(offsets[i..]) - (new Vector<float>(slopes[i..]) * dot)).CopyTo(
                    scores[(start + i)..]
                );
            }

            for (; i < count; i++)
                scores[start + i] = offsets[i] - (slopes[i] * dots[start + i]);
        }
    }

    public override float ScreenLimit(QueryPoint query, double threshold) =>
        query.IsFractional || (unit && query.SquaredNorm == 0)
            ? float.PositiveInfinity
            : MathF.BitIncrement(
                (float)(unit ? (threshold + 1e-9 - 2) * Math.Sqrt(query.SquaredNorm) : threshold - query.SquaredNorm)
            );

    /// <summary>
    /// |a/|a| - b/|b||^2 = 2 sin^2 / (1 + cos), with sin^2 from an exact integer. Nothing cancels, and rows at the same
    /// angle from a get the same bits, because equal fractions have the same quotient and the same remaining fraction.
    /// </summary>
    [MethodImpl(Inline)]
    private static double UnitDistance(ulong aa, ulong ab, ulong bb)
    {
        if (aa == 0 || bb == 0)
            return aa == bb ? 0 : 1;
        (ulong along, ulong remainder) = Math.DivRem(ab * ab, bb);
        double sine = ((long)(aa - along - 1) + ((double)(bb - remainder) / bb)) / aa;
        double cosine = (along + ((double)remainder / bb)) / aa;
        return 2 * sine / (1 + Math.Sqrt(cosine));
    }

    /// <summary>The greatest common divisor of a row's values; 1 for a row of zeros.</summary>
    private static int CommonDivisor(ReadOnlySpan<byte> row)
    {
        int divisor = 0;
        while (divisor != 1 && row.IndexOfAnyExcept((byte)0, (byte)divisor) is >= 0 and var next)
        {
            int other = row[next];
            while (other != 0)
            {
                divisor %= other;
                (divisor, other) = (other, divisor);
            }

            row = row[(next + 1)..];
        }

        return Math.Max(1, divisor);
    }

    /// <summary>What scales a row, once its values are divided by a number that divides them all.</summary>
    [MethodImpl(Inline)]
    private double Scale(ReadOnlySpan<byte> row, int divisor = 1) =>
        unit ? 1 / Math.Sqrt(Math.Max(1, Distances.Dot(row, row) / (uint)(divisor * divisor))) : 1;
}
