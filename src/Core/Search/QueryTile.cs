namespace SimdSignals;

/// <summary>Queries that are searched together, and their searcher. One thread's scratch.</summary>
internal sealed class QueryTile(RowStore store, SearchSize size, int capacity)
{
    private readonly Query[] queries = [.. Enumerable.Range(0, capacity).Select(_ => new Query(store.Space, size))];

    /// <summary>
    /// What is searched. Any store with the same space may take its place, and the caller keeps it alive.
    /// </summary>
    public RowStore Store { get; set; } = store;

    public Searcher Searcher { get; } = new(store.Space, size, capacity);

    public int Capacity => queries.Length;

    public Query this[int slot] => queries[slot];

    /// <summary>More queries in a tile share each block of the rows, until they crowd the cache.</summary>
    public static int CapacityFor(RowSpace space, SearchSize size)
    {
        const int MaxBytes = 8 << 20;
        const int MaxQueries = 128;
        long neighborBytes = (long)Unsafe.SizeOf<Candidate>() * size.Neighbors * size.Classes;
        long bytesEach = space.RowBytes + (sizeof(double) * space.ScratchWidth) + neighborBytes;
        return (int)Math.Clamp(MaxBytes / bytesEach, 1, MaxQueries);
    }

    public void Load(int slot, Sample encoded)
    {
        queries[slot].LeftOut = null;
        Store.Space.Prepare(encoded, queries[slot]);
    }

    /// <summary>Makes a stored row a query that cannot find itself.</summary>
    public void Load(int slot, LeftOut row)
    {
        LiveSegment part = Store.Segments[row.Segment];
        queries[slot].LeftOut = row;
        Store.Space.Prepare(part.Points.Original(part.Members.PointOf(row.Member)), queries[slot]);
    }

    /// <summary>The first queries, ready to be searched.</summary>
    public ReadOnlySpan<Query> Prepare(int count)
    {
        Searcher.Prepare(Store, queries.AsSpan(0, count));
        return queries.AsSpan(0, count);
    }
}
