namespace SimdSignals;

/// <summary>The rows that a search found for one query, and their system. One thread's scratch.</summary>
internal sealed class Neighborhood(RowSpace space, int capacity)
{
    private readonly MemoryBlock<byte> gathered = MemoryBlock<byte>.Managed((long)capacity * space.GatheredBytes);
    private readonly Candidate[] rows = new Candidate[capacity];

    public SmallSystem System { get; } = new(capacity);

    /// <summary>In the order of the system.</summary>
    public ReadOnlySpan<Candidate> Rows => rows.AsSpan(0, System.Size);

    public void Clear() => System.Clear();

    public void Add(ReadOnlySpan<Candidate> found)
    {
        found.CopyTo(rows.AsSpan(System.Size));
        foreach (ref readonly Candidate row in found)
            System.Add(row.SquaredDistance);
    }

    /// <summary>Fills the system with the squared distances among the rows.</summary>
    [MethodImpl(Hot)]
    public void MeasurePairs(RowStore store)
    {
        foreach (ref readonly Candidate row in Rows)
            Vectors.Prefetch(store.Segments[row.Segment].Points.SourceOf(row.Row));
        Span<byte> together = gathered.Slice(0, System.Size * space.GatheredBytes);
        for (int i = 0; i < System.Size; i++)
        {
            Span<byte> place = together.Slice(i * space.GatheredBytes, space.GatheredBytes);
            space.Gather(store.Segments[rows[i].Segment].Points.Row(rows[i].Row, place), place);
        }
        space.SquaredDistancesAmong(together, System.Pairs, System.Scratch);
    }
}
