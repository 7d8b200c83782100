namespace SimdSignals;

/// <summary>
/// Decides whether sketches and nibbles pay, by counting the work of a few trial searches. No clock is read.
/// </summary>
internal sealed record IndexPlan(Pruning Pruning, SearchSize Size) : IIndexPlan
{
    private const int SmallestFirst = 4096;
    private const int SmallestLater = 128;
    private const int Trials = 12;

    /// <summary>
    /// A smaller byte copy stays in the cache, where it is read about as fast as nibbles are unpacked.
    /// </summary>
    private const double LeastBytesForNibbles = 1 << 24;

    // Rough cycles for one stage of one block, for a block of boxes,
    // for one tail, and for fetching a row and taking its true distance.
    private const double BlockCost = 14;
    private const double BoxesCost = 50;
    private const double MultiplyAddsInCycle = 16;
    private const double TailCost = 20;
    private const double VerifyCost = 60;
    private const double VerifyCostPerByte = 0.2;

    // A byte that is fetched out of order costs as much as three in a stream. The model is rough, so a gain must be
    // clear.
    private const double ScatterCost = 3;
    private const double LeastGain = 0.8;

    public bool IndexesLater(Segment segment) =>
        Pruning is Pruning.Always or Pruning.Boxes || segment.Points.RowCount >= SmallestLater;

    public SketchBasis? IndexFirst(RowStore store, Workers workers)
    {
        Segment segment = store.Segments[0].Segment;
        if (
            Pruning is Pruning.Never or Pruning.Nibbles
            || (Pruning == Pruning.Auto && segment.Points.RowCount < SmallestFirst)
        )
            return null;
        // Where memory is too short for an index, the plain scan gives the same answers.
        if (!MemoryBudget.Allows(SketchIndex.BytesToBuild(segment.Points)))
            return null;
        SketchBasis basis = SketchBasis.Fit(segment.Points, workers);
        segment.Index = SketchIndexBuilder.Build(segment.Points, basis, workers);
        SketchBasis boxed = basis with { UsesBoxes = true };
        if (Pruning is Pruning.Always or Pruning.Boxes)
            return Pruning == Pruning.Boxes ? boxed : basis;
        Cost without = Try(store, basis);
        Cost with = Try(store, boxed);
        bool boxesPay = with.Cycles < without.Cycles;
        Cost best = boxesPay ? with : without;
        double rows = segment.Points.RowCount;

        bool hasCodes = QuantizedRows.Suits(segment.Points);
        double scanBytes = rows * (hasCodes ? store.Space.Width : store.Space.RowBytes);
        double scanCycles = hasCodes
            ? scanBytes / (SketchBlock.Rows * SketchBlock.Axes) * BlockCost
            : rows * store.Space.ScreenCost;

        // A batch is bound by arithmetic, and a lone query by the bytes that it reads.
        bool paysInBatches = best.Cycles < LeastGain * scanCycles;
        if (paysInBatches || best.Bytes < LeastGain * scanBytes)
            return basis with { ServesBatches = paysInBatches, UsesBoxes = boxesPay };
        segment.Index.Dispose();
        segment.Index = null;
        return null;
    }

    public void TryNibbles(RowStore store, Workers workers)
    {
        Segment segment = store.Segments[0].Segment;
        if (Pruning == Pruning.Nibbles)
            segment.Nibbles = QuantizedRows.Build(segment.Points, CodeSize.Nibbles, workers);
        if (Pruning != Pruning.Auto || Size.Neighbors > PlainScan.MostNeighborsByNibbles)
            return;
        double bytes = QuantizedRows.BytesFor(segment.Points, CodeSize.Bytes);
        double nibbles = QuantizedRows.BytesFor(segment.Points, CodeSize.Nibbles);
        if (bytes < LeastBytesForNibbles || !MemoryBudget.Allows(nibbles))
            return;
        segment.Nibbles = QuantizedRows.Build(segment.Points, CodeSize.Nibbles, workers);
        double verifiedBytes = (double)CountTrials(store).Verified * store.Space.RowBytes / Trials;
        if (nibbles + (ScatterCost * verifiedBytes) < LeastGain * bytes)
            return;
        segment.Nibbles.Dispose();
        segment.Nibbles = null;
    }

    /// <summary>Searches for a few of the store's own rows, one at a time.</summary>
    private SearchCounts CountTrials(RowStore store)
    {
        LiveSegment part = store.Segments[0];
        SearchSize size = Size with { Classes = Math.Min(Size.Classes, store.ClassCount) };
        var searcher = new Searcher(store.Space, size, 1);
        Query[] query = [new(store.Space, size)];
        for (int trial = 0; trial < Trials; trial++)
        {
            int point = (int)((trial + 0.5) * part.Points.Count / Trials);
            store.Space.Prepare(part.Points.Original(point), query[0]);
            query[0].LeftOut = new(0, part.Members.FirstOf(point), part.CountOf(point));
            searcher.Prepare(store, query);
            searcher.FindPerClass(store, query);
        }

        return searcher.Counts;
    }

    /// <summary>What one search by sketches costs, on average.</summary>
    private Cost Try(RowStore unindexed, SketchBasis basis)
    {
        using RowStore store = unindexed.WithBasis(basis);
        RowSpace space = store.Space;
        SearchCounts counts = CountTrials(store);
        double projections = Trials * space.Width * basis.AxisCount;
        double cycles =
            (projections / MultiplyAddsInCycle)
            + (counts.Blocks.Sum() * BlockCost)
            + (counts.Boxes * BoxesCost)
            + (counts.Tails * TailCost)
            + (counts.Verified * (VerifyCost + (VerifyCostPerByte * space.RowBytes)));
        double streamed =
            (projections * sizeof(float))
            + (counts.Blocks[0] * Unsafe.SizeOf<SketchBlock>())
            + (counts.Boxes * Unsafe.SizeOf<BoxBlock>());
        double scattered =
            (counts.Blocks.Skip(1).Sum() * Unsafe.SizeOf<SketchBlock>())
            + (counts.Tails * SketchTail.Bytes)
            + (counts.Verified * space.RowBytes);
        return new(cycles / Trials, (streamed + (ScatterCost * scattered)) / Trials);
    }

    private readonly record struct Cost(double Cycles, double Bytes);
}
