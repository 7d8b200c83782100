namespace SimdSignals;

/// <summary>
/// The sketches of some copies of every point. They lie in <em>slots</em>: each class keeps its range of them, but
/// within it similar rows share a block, so that a block is more often ruled out whole.
/// </summary>
internal sealed class SketchLayer : IDisposable
{
    public const int MaxBlockStages = 3;

    private readonly List<(string Name, MemoryBlock<byte> Bytes)> sections = [];
    private readonly MemoryBlock<SketchBlock> blocks;
    private readonly MemoryBlock<int> rowOfSlot;
    private readonly MemoryBlock<float> viewBiases;

    /// <summary>Makes room for the sketches or, with a reader, finds them in a model file.</summary>
    public SketchLayer(PointSet points, LayerShape shape, int stages, ModelReader? reader)
    {
        Shape = shape;
        Stages = stages;
        int slots = points.Count * shape.Copies;
        BlockCount = BlocksFor(slots);
        rowOfSlot = Section<int>("ORDER", slots, reader);
        int lastRow = points.RowCount - 1 - LayerShape.CopyOfView(shape.Views - 1);
        reader?.Require(!RowOfSlot.ContainsAnyExceptInRange(0, lastRow), "the order of the index");
        blocks = Section<SketchBlock>("BLOCKS", (long)BlockCount * BlockStages, reader);
        Tails = Section<SketchTail>("TAILS", stages > MaxBlockStages ? slots : 0, reader);

        // Format 1 has only part of what follows, so that is made again from the blocks.
        ModelReader? recent = reader?.Version > 1 ? reader : null;
        viewBiases = Section<float>("VIEWS", (shape.Views - 1L) * BlockCount * SketchBlock.Rows, recent);
        int groups = BlocksFor(BlockCount);
        Boxes = Section<BoxBlock>("BOXES", groups + BlocksFor(groups), recent);
        Centres = Section<SketchBlock>("CENTRES", groups + BlocksFor(groups), recent);
    }

    public LayerShape Shape { get; }

    public int Stages { get; }

    public int BlockStages => Math.Min(Stages, MaxBlockStages);

    public int BlockCount { get; }

    /// <summary>A <em>group</em> is sixteen blocks in a row.</summary>
    public int GroupCount => BlocksFor(BlockCount);

    /// <summary>The rest of the stages, for each slot; empty if there are none.</summary>
    public MemoryBlock<SketchTail> Tails { get; }

    /// <summary>
    /// A box around each block's first stage, and from <see cref="GroupCount"/> one around each group's.
    /// </summary>
    public MemoryBlock<BoxBlock> Boxes { get; }

    /// <summary>
    /// The mean first-stage sketch in each of those boxes. They choose where to look first, and bound nothing.
    /// </summary>
    public MemoryBlock<SketchBlock> Centres { get; }

    /// <summary>The row that a slot stands for in view 0.</summary>
    public Span<int> RowOfSlot => rowOfSlot.Span;

    public static int BlocksFor(int slots) => (slots + SketchBlock.Rows - 1) / SketchBlock.Rows;

    public Span<SketchBlock> Stage(int stage) => blocks.Slice((long)stage * BlockCount, BlockCount);

    /// <summary>Each slot's first-stage bias, less what its moved copy may be nearer by. Empty for view 0.</summary>
    public Span<float> BiasesOf(int view)
    {
        int length = BlockCount * SketchBlock.Rows;
        return view == 0 ? [] : viewBiases.Slice((view - 1L) * length, length);
    }

    public int RowOf(int slot, int view) => RowOfSlot[slot] + LayerShape.CopyOfView(view);

    public void Write(ModelWriter writer)
    {
        foreach ((string name, MemoryBlock<byte> bytes) in sections)
            writer.Section(name, bytes);
    }

    public void Dispose()
    {
        foreach ((_, MemoryBlock<byte> bytes) in sections)
            bytes.Dispose();
    }

    private MemoryBlock<T> Section<T>(string stem, long count, ModelReader? reader)
        where T : unmanaged
    {
        string name = Shape.FirstCopy == 0 ? stem : stem + "2";
        MemoryBlock<T> section = reader?.Section<T>(name, count) ?? MemoryBlock<T>.Allocate(count, "The index");
        sections.Add((name, section.AsBytes()));
        return section;
    }
}

/// <summary>
/// Which copies of each point a layer sketches. A moved copy needs no sketch of its own: its product with a query is
/// that of the original with the query moved the other way. So the originals are scanned once for each <em>view</em> of
/// the query. See "Moved copies" in docs/search.md.
/// </summary>
/// <param name="FirstCopy">The first copy that has a slot.</param>
/// <param name="Copies">How many in a row have.</param>
/// <param name="Views">1, or one more for each moved copy.</param>
internal readonly record struct LayerShape(int FirstCopy, int Copies, int Views)
{
    public const int MaxViews = 1 + Augmenter.MovedCopies;

    public static int ViewsIn(RowSpace space) => space.Shifter is null ? 1 : MaxViews;

    public static LayerShape[] For(PointSet points) =>
        points.Space.Shifter is null
            ? [new(0, points.Copies, 1)]
            : [new(0, 1, MaxViews), new(1, Augmenter.UnmovedCopies - 1, 1)];

    public static int CopyOfView(int view) => view == 0 ? 0 : Augmenter.UnmovedCopies + view - 1;
}
