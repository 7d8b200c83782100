namespace SimdSignals;

/// <summary>
/// All of a model's rows at one moment. Adding or removing makes a new store that shares most segments with this one.
/// Segments shrink by more than half from each to the next, so there are few, and a row is copied a few times in its
/// life. See "Adding and removing" in docs/search.md.
/// </summary>
/// <remarks>A store is a handle: it holds a share of each of its segments until it is disposed.</remarks>
internal sealed class RowStore : IDisposable
{
    private int disposed;

    public RowStore(StoreLayout layout, LiveSegment[] segments, SketchBasis? basis, IIndexPlan plan)
    {
        Layout = layout;
        Segments = segments;
        Basis = basis;
        Plan = plan;
        Count = segments.Sum(part => part.Count);
        Array.ForEach(segments, part => part.Segment.AddReference());
    }

    public StoreLayout Layout { get; }

    /// <summary>Oldest first.</summary>
    public LiveSegment[] Segments { get; }

    /// <summary>The basis of every segment's index; it is fitted with the first segment.</summary>
    public SketchBasis? Basis { get; }

    public IIndexPlan Plan { get; }

    /// <summary>The user's rows.</summary>
    public int Count { get; }

    public RowSpace Space => Layout.Space;

    /// <summary>One more than the highest index of a class that has rows here.</summary>
    public int ClassCount
    {
        get
        {
            int count = 0;
            foreach (LiveSegment part in Segments)
                count = Math.Max(count, part.Points.Classes[^1] + 1);
            return count;
        }
    }

    /// <summary>Whether two stored rows of one class can be the same point in spite of the merging.</summary>
    public bool MayHoldPointTwice => Segments.Length > 1 || Layout.Copies > 1 || !Space.EqualPointsHaveEqualBytes;

    public static RowStore Empty(StoreLayout layout, IIndexPlan plan) => new(layout, [], null, plan);

    /// <summary>The store keeps the reader's file, and disposes it with its last handle.</summary>
    public static RowStore Read(ModelReader reader, StoreLayout layout, int classCount, IIndexPlan plan)
    {
        if (reader.Version > 1 && !reader.Flag("the flag for rows"))
            return Empty(layout, plan);
        var segment = Segment.Read(reader, layout, classCount);
        SketchBasis? basis = reader.Flag("the index flag") ? SketchBasis.Read(reader, layout.Space.Width) : null;
        if (basis is not null)
            segment.Index = SketchIndex.Read(reader, segment.Points, basis);
        if (reader.Version == 1)
            Quantize(segment, basis, Workers.For(0));
        else if (reader.Flag("the flag for codes"))
            segment.Codes = ReadCodes(CodeSize.Bytes);
        if (reader.Version > 2 && segment.Codes is not null && reader.Flag("the flag for nibbles"))
            segment.Nibbles = ReadCodes(CodeSize.Nibbles);
        using (segment)
            return new(layout, [new(segment)], basis, plan);

        QuantizedRows? ReadCodes(CodeSize size) =>
            QuantizedRows.Suits(segment.Points) ? QuantizedRows.Read(reader, segment.Points, size) : null;
    }

    /// <summary>Writes a store from <see cref="Compact"/>.</summary>
    public void Write(ModelWriter writer)
    {
        Segment? segment = Segments.SingleOrDefault()?.Segment;
        writer.Flag(segment is not null);
        if (segment is null)
            return;
        segment.Write(writer);
        writer.Flag(segment.Index is not null);
        if (segment.Index is not null)
        {
            Basis!.Write(writer);
            segment.Index.Write(writer);
        }

        writer.Flag(segment.Codes is not null);
        if (segment.Codes is null)
            return;
        segment.Codes.Write(writer);
        writer.Flag(segment.Nibbles is not null);
        segment.Nibbles?.Write(writer);
    }

    /// <summary>The same rows in at most one segment, with nothing removed.</summary>
    public RowStore Compact(Workers workers) =>
        Segments is [{ Removed.Count: 0 }] ? Share() : Merging(Segments, 0, workers);

    /// <summary>The same rows, of a store that was just read, with any repeats merged.</summary>
    public RowStore MergeRepeats(Workers workers)
    {
        using Segment? merged = SegmentMerger.MergeRepeats(Layout, Segments.Single().Segment, workers.Cancellation);
        return merged is null ? Share() : Appending([], merged, workers);
    }

    /// <summary>Another handle on the same rows.</summary>
    public RowStore Share() => Sharing(Segments);

    public RowStore WithBasis(SketchBasis? basis) => new(Layout, Segments, basis, Plan);

    /// <summary>With the rows of a segment that has a point for each. </summary>
    public RowStore Add(Segment added, Workers workers)
    {
        LiveSegment[] parts = [.. Segments, new(added)];
        int first = Segments.Length;
        long size = added.Members.Count;
        while (first > 0 && parts[first - 1].Count <= 2 * size)
        {
            first--;
            size += parts[first].Count;
        }

        if (first < Segments.Length)
            return Merging(parts, first, workers);
        using Segment? merged = SegmentMerger.MergeRepeats(Layout, added, workers.Cancellation);
        return Appending(Segments, merged ?? added, workers);
    }

    /// <exception cref="ArgumentException">An id is not here.</exception>
    public RowStore Remove(ReadOnlySpan<long> ids, Workers workers)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        var places = new (int Segment, int Member)[ids.Length];
        for (int i = 0; i < ids.Length; i++)
            places[i] = Locate(ids[i]);
        LiveSegment[] parts = [.. Segments];
        foreach (IGrouping<int, int> members in places.GroupBy(place => place.Segment, place => place.Member))
            parts[members.Key] = parts[members.Key].Without(members);

        int sparse = Array.FindIndex(parts, part => part.Removed.Count > part.Members.Count / 2);
        return sparse < 0 ? Sharing(parts) : Merging(parts, sparse, workers);
    }

    /// <summary>The number of the user's rows in each class, counting removed ones that are still stored.</summary>
    public Dictionary<int, int> ClassSizes()
    {
        Dictionary<int, int> sizes = [];
        foreach (LiveSegment part in Segments)
        {
            for (int place = 0; place < part.Points.Classes.Length; place++)
            {
                (int start, int end) = part.Segment.MembersOfClassAt(place);
                int classIndex = part.Points.Classes[place];
                sizes[classIndex] = sizes.GetValueOrDefault(classIndex) + end - start;
            }
        }

        return sizes;
    }

    /// <summary>The ids of the live rows, ascending.</summary>
    public long[] ListIds() => Array.ConvertAll(ListRows(), IdAt);

    /// <summary>Where each live row is, in order of id.</summary>
    public (int Segment, int Member)[] ListRows()
    {
        var places = new (int Segment, int Member)[Count];
        long[] ids = new long[places.Length];
        int next = 0;
        for (int segment = 0; segment < Segments.Length; segment++)
        {
            for (int member = 0; member < Segments[segment].Members.Count; member++)
            {
                if (Segments[segment].Removed.Contains(member))
                    continue;
                places[next] = (segment, member);
                ids[next++] = Segments[segment].Members.Ids[member];
            }
        }

        Array.Sort(ids, places);
        return places;
    }

    public long IdAt((int Segment, int Member) place) => Segments[place.Segment].Members.Ids[place.Member];

    /// <summary>Where the live row with an id is, if there is one.</summary>
    public (int Segment, int Member)? Find(long id)
    {
        for (int i = 0; i < Segments.Length; i++)
        {
            int member = Segments[i].Members.Find(id);
            if (member >= 0 && !Segments[i].Removed.Contains(member))
                return (i, member);
        }

        return null;
    }

    /// <exception cref="ArgumentException">The id is not here.</exception>
    public (int Segment, int Member) Locate(long id) =>
        Find(id) ?? throw new ArgumentException($"The model has no row with id {id}.");

    public void Dispose()
    {
        if (Interlocked.Exchange(ref disposed, 1) == 0)
            Array.ForEach(Segments, part => part.Segment.Release());
    }

    private static void Quantize(Segment segment, SketchBasis? basis, Workers workers)
    {
        bool isAlwaysPruned = segment.Index is not null && basis!.ServesBatches;
        if (!isAlwaysPruned && QuantizedRows.Suits(segment.Points))
            segment.Codes = QuantizedRows.Build(segment.Points, CodeSize.Bytes, workers);
    }

    private RowStore Sharing(LiveSegment[] parts) => new(Layout, parts, Basis, Plan);

    /// <summary>Keeps the parts before <paramref name="first"/>, and makes one segment of the rest.</summary>
    private RowStore Merging(LiveSegment[] parts, int first, Workers workers)
    {
        if (parts.Skip(first).All(part => part.Count == 0))
            return Sharing(parts[..first]);
        using Segment merged = SegmentMerger.Merge(Layout, parts[first..], workers.Cancellation);
        return Appending(parts[..first], merged, workers);
    }

    /// <summary>Adds a new segment, and indexes it if that pays.</summary>
    private RowStore Appending(LiveSegment[] kept, Segment segment, Workers workers)
    {
        using var unindexed = new RowStore(Layout, [.. kept, new(segment)], null, Plan);
        SketchBasis? basis = kept.Length == 0 ? Plan.IndexFirst(unindexed, workers) : Basis;
        if (kept.Length > 0 && basis is not null && Plan.IndexesLater(segment))
            segment.Index = SketchIndexBuilder.Build(segment.Points, basis, workers);
        Quantize(segment, basis, workers);
        if (kept.Length == 0 && basis is null && segment.Codes is not null)
            Plan.TryNibbles(unindexed, workers);
        return unindexed.WithBasis(basis);
    }
}

/// <summary>Decides which segments get sketches. The answers of a search are the same either way.</summary>
internal interface IIndexPlan
{
    /// <summary>Gives a store's only segment an index and returns its basis, or leaves it to the plain scan.</summary>
    SketchBasis? IndexFirst(RowStore store, Workers workers);

    /// <summary>Whether a later segment is worth sketching on the first one's basis.</summary>
    bool IndexesLater(Segment segment);

    /// <summary>Gives a store's only segment, which has byte codes and no sketches, nibbles too if they pay.</summary>
    void TryNibbles(RowStore store, Workers workers);
}
