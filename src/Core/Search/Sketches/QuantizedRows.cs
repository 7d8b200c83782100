namespace SimdSignals;

/// <summary>
/// A copy of float rows in bytes or in nibbles, in blocks for <see cref="CodeKernel"/>. It is a quarter or an eighth of
/// their size to read.
/// </summary>
internal sealed class QuantizedRows(MemoryBlock<int> words, CodeSize size, float[] centre, int stages) : IDisposable
{
    private const int Rows = CodeKernel.Rows;

    // Narrower rows, or fewer, are scanned as fast in float.
    private const int LeastWidth = 48;
    private const int LeastRows = 4 * Rows;
    private const int RowsInPiece = 64 * Rows;

    /// <summary>The centre is the mean of about this many rows.</summary>
    private const int CentreRows = 4096;

    public CodeSize Size => size;

    public static bool Suits(RowSpace space) => space is FloatSpace && space.Width >= LeastWidth;

    public static bool Suits(PointSet points) => Suits(points.Space) && points.RowCount >= LeastRows;

    public static QuantizedRows Build(PointSet points, CodeSize size, Workers workers)
    {
        int width = points.Space.Width;

        // A column that lies far from 0 would use up the few values that a nibble has.
        float[] centre = size == CodeSize.Bytes ? [] : MeanOf(points);
        var built = new QuantizedRows(
            MemoryBlock<int>.Allocate(WordsFor(points, size), "The index"),
            size,
            centre,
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
                    scratch.LoadRow(points.SourceOf(row), size, centre, points.Space.Rebate(points.SourceOf(row)));
                    built.Set(row, scratch);
                }
            }
        );
        return built;
    }

    public static double BytesFor(PointSet points, CodeSize size) => (double)sizeof(int) * WordsFor(points, size);

    public static QuantizedRows Read(ModelReader reader, PointSet points, CodeSize size)
    {
        int width = points.Space.Width;
        float[] centre = size == CodeSize.Bytes ? [] : reader.Array<float>();
        reader.Require(size == CodeSize.Bytes || centre.Length == width, "the centre of the nibbles");
        return new(
            reader.Section<int>(SectionOf(size), WordsFor(points, size)),
            size,
            centre,
            QuantizedRow.StagesFor(width)
        );
    }

    public void Write(ModelWriter writer)
    {
        if (size != CodeSize.Bytes)
            writer.Array<float>(centre);
        writer.Section(SectionOf(size), words);
    }

    /// <summary>Rounds a query to suit these rows.</summary>
    public void Load(QuantizedRow rounded, QueryPoint query) => rounded.LoadQuery(query.Row, size, centre);

    /// <summary>Writes each probe's bounds for the whole blocks that hold some rows.</summary>
    public void Bound(ReadOnlySpan<CodeProbe> probes, int first, int count) =>
        CodeKernel.Run(
            Blocks(first / Rows, SketchLayer.BlocksFor(first + count) - (first / Rows)),
            size,
            stages,
            probes
        );

    public void Dispose() => words.Dispose();

    private static float[] MeanOf(PointSet points)
    {
        float[] mean = new float[points.Space.Width];
        int count = Math.Min(CentreRows, points.RowCount);
        for (long i = 0; i < count; i++)
            Vectors.AddScaled(
                mean,
                MemoryMarshal.Cast<byte, float>(points.SourceOf((int)(i * points.RowCount / count))),
                1f / count
            );
        return mean;
    }

    private static string SectionOf(CodeSize size) => size == CodeSize.Bytes ? "CODES" : "NIBBLES";

    private static long WordsFor(PointSet points, CodeSize size) =>
        (long)SketchLayer.BlocksFor(points.RowCount) * size.BlockWords(QuantizedRow.StagesFor(points.Space.Width));

    private Span<int> Blocks(int first, int count) =>
        words.Slice((long)first * size.BlockWords(stages), count * size.BlockWords(stages));

    [MethodImpl(Hot)]
    private void Set(int row, QuantizedRow quantized)
    {
        Span<int> lane = Blocks(row / Rows, 1)[(row % Rows)..];
        lane[0] = BitConverter.SingleToInt32Bits(quantized.Bias);
        lane[CodeKernel.ScalesAt] = BitConverter.SingleToInt32Bits(quantized.Scale);
        if (size == CodeSize.Nibbles)
            lane[CodeKernel.ErrorsAt] = BitConverter.SingleToInt32Bits(quantized.Error);
        ReadOnlySpan<CodeStage> codes = quantized.Stages.Span;
        for (int stage = 0; stage < codes.Length; stage++)
        {
            Vector256<int> quads = SketchBlock.Stored(codes[stage].Codes, size.MaxCode);
            Span<int> stageWords = lane[
                (CodeKernel.CodesAt(size.InByte) + (stage * CodeKernel.StageWords / size.InByte))..
            ];
            for (int word = 0; word < SketchBlock.Quads / size.InByte; word++)
                stageWords[word * Rows] =
                    size.InByte == 1 ? quads[word] : quads[2 * word] | (quads[(2 * word) + 1] << 4);
        }
    }
}
