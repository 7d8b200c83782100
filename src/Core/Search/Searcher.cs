namespace SimdSignals;

/// <summary>
/// The search step: finds the exact nearest rows for a tile of queries. It says which rows are scanned for which
/// collector, and leaves the skipping of rows to the scans. One thread's scratch. See docs/search.md.
/// </summary>
internal sealed class Searcher(RowSpace space, SearchSize size, int capacity)
{
    /// <summary>From this many rows, a scan of its own for a class saves more than it costs to start.</summary>
    private const int LargeClass = 256;

    private readonly PlainScan plain = new(space, capacity);
    private readonly PrunedScan pruned = new();
    private readonly Sketcher sketcher = new(
        space,
        Math.Min(capacity * LayerShape.ViewsIn(space), Sketcher.CapacityFor(space))
    );
    private readonly CopyFinder copyFinder = new(2 * size.Neighbors, space);

    /// <summary>Each class that some query wants searched, in the high half, with that query in the low half.</summary>
    private readonly long[] requests = new long[capacity * size.Classes];
    private readonly Query[] requesters = new Query[capacity];
    private bool prunes;
    private bool goesBackwards;

    public SearchCounts Counts { get; } = new();

    /// <summary>The rows that the scans need look at; null for all. The collectors must have the same filter.</summary>
    public RowFilter? Filter { get; set; }

    /// <summary>Readies a tile of queries for any number of the searches below.</summary>
    public void Prepare(RowStore store, ReadOnlySpan<Query> queries)
    {
        prunes = store.Basis is { } basis && (basis.ServesBatches || queries.Length == 1);
        if (prunes)
            sketcher.SketchQueries(store.Basis!, queries);
        foreach (Query query in queries)
            query.Codes?.Forget();
    }

    /// <summary>
    /// Gives each query one list: the nearest rows of a store with one class.
    /// </summary>
    /// <param name="store">What is searched.</param>
    /// <param name="queries">They have been prepared.</param>
    /// <param name="count">The rows in a list.</param>
    /// <param name="needsOneClass">
    /// Whether a query may be given up, with no list, if its first rows differ in class.
    /// </param>
    public void FindNearest(RowStore store, ReadOnlySpan<Query> queries, int count, bool needsOneClass = false)
    {
        foreach (Query query in queries)
        {
            query.ClearLists();
            query.BeginList(count).NeedsOneClass = needsOneClass;
        }

        FillLists(store, queries);
    }

    /// <summary>Offers the rows of a store with one class to each query's collector, and sorts its list.</summary>
    public void FillLists(RowStore store, ReadOnlySpan<Query> queries)
    {
        ScanClass(store, 0, queries);
        foreach (Query query in queries)
        {
            query.Collector.Finish();
            query.SortLists();
        }
    }

    /// <summary>Gives each query a list for each competing class.</summary>
    public void FindPerClass(RowStore store, ReadOnlySpan<Query> queries)
    {
        int classCount = store.ClassCount;
        foreach (Query query in queries)
            query.ClearLists();
        if (classCount > size.Classes)
        {
            FindNearestClasses(store, queries);
            SearchNearestClasses(store, queries);
        }
        else
        {
            // An index that is larger than the cache evicts its own start. Going back and forth reuses what is left.
            goesBackwards = !goesBackwards;
            for (int i = 0; i < classCount; i++)
                SearchClass(store, goesBackwards ? classCount - 1 - i : i, queries);
        }

        foreach (Query query in queries)
            query.SortLists();
    }

    /// <summary>
    /// All the stored rows that are points of a list, each with its first place there, in order of that.
    /// </summary>
    public ReadOnlySpan<(int Place, Hit Hit)> FindCopies(RowStore store, Query query, NearestRows list)
    {
        ReadOnlySpan<Candidate> listed = list.Items;
        copyFinder.Reset(list);
        if (store.MayHoldPointTwice && list.MayOmitCopies)
        {
            Collect(store, listed[0].Class, query, copyFinder);
            copyFinder.Sort();
            return copyFinder.Copies;
        }

        for (int place = 0; place < listed.Length; place++)
        {
            Hit hit = query.HitAt(store, listed[place].Segment, listed[place].Row, listed[place].SquaredDistance);
            if (!hit.Part.Members.HasRepeats || !IsListedEarlier(hit, listed[..place]))
                copyFinder.Add(place, hit);
        }

        return copyFinder.Copies;
    }

    /// <summary>Offers a class's rows to another collector.</summary>
    public void Collect(RowStore store, int classIndex, Query query, Collector collector)
    {
        query.Collector = collector;
        ScanClass(store, classIndex, [query]);
    }

    private static bool IsListedEarlier(in Hit hit, ReadOnlySpan<Candidate> earlier)
    {
        for (int i = earlier.Length - 1; i >= 0 && earlier[i].SquaredDistance == hit.SquaredDistance; i--)
        {
            if (hit.IsRowOf(earlier[i]))
                return true;
        }

        return false;
    }

    private static void Focus(ReadOnlySpan<Query> queries, int classIndex)
    {
        foreach (Query query in queries)
            query.NearestClasses.Focus(classIndex);
    }

    /// <summary>One pass, under a threshold that drops the far classes early.</summary>
    private void FindNearestClasses(RowStore store, ReadOnlySpan<Query> queries)
    {
        foreach (Query query in queries)
        {
            query.NearestClasses.Reset();
            query.Collector = query.NearestClasses;
        }

        for (int segment = 0; segment < store.Segments.Length; segment++)
        {
            // A large class is scanned alone, so that its own nearest row rules out its others. Small ones share a
            // scan.
            PointSet points = store.Segments[segment].Points;
            int done = 0;
            foreach (int classIndex in points.Classes)
            {
                (int start, int end) = points.RangeOf(classIndex);
                if (end - start < LargeClass)
                    continue;
                Scan(store, segment, (done, start), queries);
                Focus(queries, classIndex);
                Scan(store, segment, (start, end), queries);
                Focus(queries, NearestClasses.AnyClass);
                done = end;
            }

            Scan(store, segment, (done, points.RowCount), queries);
        }
    }

    /// <summary>Searches each class once, for all the queries that it competes for.</summary>
    private void SearchNearestClasses(RowStore store, ReadOnlySpan<Query> queries)
    {
        int count = 0;
        for (int i = 0; i < queries.Length; i++)
        {
            foreach (Candidate nearest in queries[i].NearestClasses.Items)
                requests[count++] = ((long)nearest.Class << 32) | (uint)i;
        }

        requests.AsSpan(0, count).Sort();
        int next = 0;
        while (next < count)
        {
            int classIndex = (int)(requests[next] >> 32);
            int requesting = 0;
            while (next < count && requests[next] >> 32 == classIndex)
                requesters[requesting++] = queries[(int)requests[next++]];
            SearchClass(store, classIndex, requesters.AsSpan(0, requesting));
        }
    }

    private void SearchClass(RowStore store, int classIndex, ReadOnlySpan<Query> queries)
    {
        foreach (Query query in queries)
            query.BeginList(size.Neighbors);
        ScanClass(store, classIndex, queries);
    }

    private void ScanClass(RowStore store, int classIndex, ReadOnlySpan<Query> queries)
    {
        for (int segment = 0; segment < store.Segments.Length; segment++)
            Scan(store, segment, store.Segments[segment].Points.RangeOf(classIndex), queries);
    }

    private void Scan(RowStore store, int segment, (int Start, int End) rows, ReadOnlySpan<Query> queries)
    {
        if (rows.Start == rows.End)
            return;
        AllowedRows allowed = Filter?.In(store.Segments[segment].Segment) ?? default;
        var range = new ScanRange(store, segment, rows.Start, rows.End, Counts) { Allowed = allowed };
        if (Filter is not null && AllowedRows.AreFew(allowed.Share, rows.End - rows.Start))
            range.VerifyAllowed(queries);
        else if (prunes && store.Segments[segment].Segment.Index is { } index)
            pruned.Search(range, index, store.Basis!.UsesBoxes, queries);
        else
            plain.Run(range, store.Segments[segment].Segment, queries);
    }
}

/// <summary>How many neighbours a search keeps.</summary>
/// <param name="Neighbors">Rows of each class.</param>
/// <param name="Classes">Classes that compete.</param>
/// <param name="IsDistinct">Whether all the copies of a point count as one neighbour.</param>
internal readonly record struct SearchSize(int Neighbors, int Classes = 1, bool IsDistinct = false);
