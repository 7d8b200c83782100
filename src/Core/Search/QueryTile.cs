namespace SimdSignals;

/// <summary>Queries that are searched together, and their searcher. One thread's scratch.</summary>
internal sealed class QueryTile(RowSpace space, SearchSize size, int capacity)
{
    private readonly Query[] queries = [.. Enumerable.Range(0, capacity).Select(_ => new Query(space, size))];

    public Searcher Searcher { get; } = new(space, size, capacity);

    public int Capacity => capacity;

    public Query this[int slot] => queries[slot];

    public void Load(int slot, Sample encoded)
    {
        queries[slot].LeftOut = null;
        space.Prepare(encoded, queries[slot]);
    }

    /// <summary>Makes a stored row a query that cannot find itself.</summary>
    public void Load(int slot, RowStore store, LeftOut row)
    {
        LiveSegment part = store.Segments[row.Segment];
        queries[slot].LeftOut = row;
        space.Prepare(part.Points.Original(part.Members.PointOf(row.Member)), queries[slot]);
    }

    /// <summary>The first queries, ready to be searched.</summary>
    public ReadOnlySpan<Query> Prepare(RowStore store, int count)
    {
        Searcher.Prepare(store, queries.AsSpan(0, count));
        return queries.AsSpan(0, count);
    }
}
