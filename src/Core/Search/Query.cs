namespace SimdSignals;

/// <summary>A query with its sketches.</summary>
internal class SketchedQuery(RowSpace space) : QueryPoint(space.RowBytes, space.ScratchWidth)
{
    /// <summary>
    /// The query itself, and then the query moved against each moved copy; see <see cref="LayerShape"/>.
    /// </summary>
    public QuerySketch[] Views { get; } =
    [.. Enumerable.Range(0, LayerShape.ViewsIn(space)).Select(_ => new QuerySketch())];
}

/// <summary>One query in every form that the search needs, and the neighbours found for it. It is reused.</summary>
internal sealed class Query : SketchedQuery
{
    private readonly NearestRows[] lists;
    private int listCount;

    public Query(RowSpace space, SearchSize size)
        : base(space)
    {
        lists = new NearestRows[size.Classes];
        for (int i = 0; i < lists.Length; i++)
            lists[i] = size.IsDistinct ? new NearestPoints(size.Neighbors, space) : new NearestRows(size.Neighbors);
        Codes = QuantizedRows.Suits(space) ? new(this, space.Width) : null;
        NearestClasses = new(size.Classes);
        Collector = NearestClasses;
    }

    /// <summary>Where the rows may have a byte copy: the query in the same form.</summary>
    public QueryCodes? Codes { get; }

    public LeftOut? LeftOut { get; set; }

    /// <summary>
    /// The rows that the <see cref="Seeder"/> has offered already, in the range that is being scanned.
    /// </summary>
    public List<int> Seeds { get; } = new(Seeder.MaxSeeds);

    /// <summary>What the scan is filling.</summary>
    public Collector Collector { get; set; }

    public NearestClasses NearestClasses { get; }

    /// <summary>
    /// One list for each competing class. After the search, none is empty and the nearest class is first.
    /// </summary>
    public ReadOnlySpan<NearestRows> Lists => lists.AsSpan(0, listCount);

    public void ClearLists() => listCount = 0;

    /// <summary>Makes a further list the collector.</summary>
    public NearestRows BeginList(int wanted, double threshold = double.PositiveInfinity)
    {
        NearestRows list = lists[listCount++];
        list.Reset(wanted, threshold);
        Collector = list;
        return list;
    }

    /// <summary>Orders classes by their nearest rows, so that no result depends on how classes are numbered.</summary>
    public void SortLists()
    {
        int kept = 0;
        for (int i = 0; i < listCount; i++)
        {
            NearestRows list = lists[i];
            if (list.Count == 0)
                continue;
            list.Sort();
            lists[i] = lists[kept];
            int place = kept++;
            for (; place > 0 && list.Items[0].Precedes(lists[place - 1].Items[0]); place--)
                lists[place] = lists[place - 1];
            lists[place] = list;
        }

        listCount = kept;
    }

    public Hit HitAt(RowStore store, int segment, int row, double squaredDistance) =>
        new(store, segment, row, squaredDistance, LeftOut is { } left && left.Segment == segment ? left : default);
}

/// <summary>A training row that serves as a query, and so must not find itself or its augmented copies.</summary>
/// <param name="Segment">The segment that holds it.</param>
/// <param name="Member">Its place there.</param>
/// <param name="Count">
/// How many rows leave: itself, and any twins that were only pasted in. A twin has the same point and the same target.
/// </param>
internal readonly record struct LeftOut(int Segment, int Member, int Count = 1);
