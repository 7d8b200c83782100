namespace SimdSignals;

/// <summary>
/// The sketches of a segment's rows. They lie in <em>slots</em>: each class keeps its range of row numbers, but within it
/// similar rows share a block, so that a block is more often ruled out whole.
/// </summary>
internal sealed class SketchIndex : IDisposable
{
    private readonly Slab<SketchBlock> blocks, centres;
    private readonly Slab<int> rowOfSlot;
    private readonly int blockCount;

    public SketchIndex(int rows, int stages)
        : this(Slab<SketchBlock>.Allocate((long)BlocksFor(rows) * stages), Slab<SketchBlock>.Allocate(BlocksFor(BlocksFor(rows))), Slab<int>.Allocate(rows))
    {
    }

    private SketchIndex(Slab<SketchBlock> blocks, Slab<SketchBlock> centres, Slab<int> rowOfSlot) =>
        (this.blocks, this.centres, this.rowOfSlot, blockCount) = (blocks, centres, rowOfSlot, BlocksFor((int)rowOfSlot.Length));

    /// <summary>The mean first-stage sketch of each block. These only choose where to look first, and bound nothing.</summary>
    public Span<SketchBlock> Centres => centres.Span;

    public Span<int> RowOfSlot => rowOfSlot.Span;

    public static int BlocksFor(int slots) => (slots + SketchBlock.Rows - 1) / SketchBlock.Rows;

    public static SketchIndex Read(ModelReader reader, int rows, int stages)
    {
        Slab<int> order = reader.Section<int>("ORDER", rows);
        reader.Require(!order.Span.ContainsAnyExceptInRange(0, rows - 1), "the order of the index");
        return new(
            reader.Section<SketchBlock>("SKETCHES", (long)BlocksFor(rows) * stages), reader.Section<SketchBlock>("CENTRES", BlocksFor(BlocksFor(rows))), order);
    }

    public void Write(ModelWriter writer)
    {
        writer.Section("ORDER", rowOfSlot);
        writer.Section("SKETCHES", blocks);
        writer.Section("CENTRES", centres);
    }

    [MethodImpl(Inline)]
    public Span<SketchBlock> Stage(int stage) => blocks.Slice((long)stage * blockCount, blockCount);

    public void Dispose()
    {
        blocks.Dispose();
        centres.Dispose();
        rowOfSlot.Dispose();
    }
}
