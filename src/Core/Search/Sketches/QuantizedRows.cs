namespace SimdSignals;

/// <summary>
/// A byte copy of float rows, in blocks for <see cref="CodeKernel"/>. It is a quarter of their size to read.
/// </summary>
internal sealed class QuantizedRows(MemoryBlock<int> words, int stages) : IDisposable
{
    private const int Rows = CodeKernel.Rows;

    // Narrower rows, or fewer, are scanned as fast in float.
    private const int LeastWidth = 48;
    private const int LeastRows = 4 * Rows;
    private const int RowsInPiece = 64 * Rows;

    public static bool Suits(RowSpace space) => space is FloatSpace && space.Width >= LeastWidth;

    public static bool Suits(PointSet points) => Suits(points.Space) && points.RowCount >= LeastRows;

    public static QuantizedRows Build(PointSet points, Workers workers)
    {
        int width = points.Space.Width;
        var built = new QuantizedRows(
            MemoryBlock<int>.Allocate(WordsFor(points), "The index"),
            QuantizedRow.StagesFor(width)
        );
        workers.Run(
            points.RowCount,
            RowsInPiece,
            () => new QuantizedRow(width),
            (scratch, start, count) =>
            {
                for (int row = start; row < start + count; row++)
                {
                    scratch.Load(points.SourceOf(row), points.Space.Rebate(points.SourceOf(row)));
                    built.Set(row, scratch);
                }
            }
        );
        return built;
    }

    public static QuantizedRows Read(ModelReader reader, PointSet points) =>
        new(reader.Section<int>("CODES", WordsFor(points)), QuantizedRow.StagesFor(points.Space.Width));

    public void Write(ModelWriter writer) => writer.Section("CODES", words);

    /// <summary>Writes each probe's bounds for the whole blocks that hold some rows.</summary>
    public void Bound(ReadOnlySpan<CodeProbe> probes, int first, int count) =>
        CodeKernel.Run(Blocks(first / Rows, SketchLayer.BlocksFor(first + count) - (first / Rows)), stages, probes);

    public void Dispose() => words.Dispose();

    private static long WordsFor(PointSet points) =>
        (long)SketchLayer.BlocksFor(points.RowCount)
        * CodeKernel.BlockWords(QuantizedRow.StagesFor(points.Space.Width));

    private Span<int> Blocks(int first, int count) =>
        words.Slice((long)first * CodeKernel.BlockWords(stages), count * CodeKernel.BlockWords(stages));

    [MethodImpl(Hot)]
    private void Set(int row, QuantizedRow quantized)
    {
        Span<int> lane = Blocks(row / Rows, 1)[(row % Rows)..];
        lane[0] = BitConverter.SingleToInt32Bits(quantized.Bias);
        lane[CodeKernel.ScalesAt] = BitConverter.SingleToInt32Bits(quantized.Scale);
        ReadOnlySpan<CodeStage> codes = quantized.Stages.Span;
        for (int stage = 0; stage < codes.Length; stage++)
        {
            Vector256<int> quads = SketchBlock.Stored(codes[stage].Codes);
            for (int quad = 0; quad < SketchBlock.Quads; quad++)
                lane[CodeKernel.CodesAt + (((stage * SketchBlock.Quads) + quad) * Rows)] = quads[quad];
        }
    }
}
