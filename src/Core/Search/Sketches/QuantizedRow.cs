namespace SimdSignals;

/// <summary>
/// A float row rounded to bytes with a scale of its own, and with all that the rounding can cost a distance set aside
/// in its bias. For two such rows, the sum of the biases less 2 (1 - t) times the scaled product of their codes never
/// exceeds their true squared distance. See "Byte codes" in docs/search.md. It is reused from row to row.
/// </summary>
internal sealed class QuantizedRow(int width)
{
    /// <summary>
    /// The t above. It is best near the two rounding errors over the distance, which is a few percent.
    /// </summary>
    private const double Discount = 1.0 / 32;

    /// <summary>Keeps the product of two scales from underflowing.</summary>
    private const float LeastScale = 1e-15f;

    private const double Roundoff = 1.0 / (1 << 24);

    /// <summary>Float roundings in a bound or a norm, beyond one for each stage.</summary>
    private const int Roundings = 32;

    private readonly float[] values = new float[StagesFor(width) * SketchBlock.Axes];

    public MemoryBlock<CodeStage> Stages { get; } = MemoryBlock<CodeStage>.Managed(StagesFor(width));

    public float Scale { get; private set; }

    public float Bias { get; private set; }

    public static int StagesFor(int width) => (width + SketchBlock.Axes - 1) / SketchBlock.Axes;

    /// <summary>The row as a query, whose bounds go to some memory that never moves.</summary>
    public CodeProbe Probe(Span<float> bounds) => new(Stages, (float)(-2 * (1 - Discount) * Scale), bounds);

    /// <summary>A row within the threshold has a kernel's bound of at most this.</summary>
    public float Limit(double threshold) => (float)((threshold * (1 + (Roundings * Roundoff))) - Bias);

    /// <summary>Takes a query, or a stored row and its <see cref="RowSpace.Rebate"/>.</summary>
    [MethodImpl(Hot)]
    public void Load(ReadOnlySpan<byte> row, double rebate = 0)
    {
        MemoryMarshal.Cast<byte, float>(row)[..width].CopyTo(values);
        Span<Vector256<float>> vectors = MemoryMarshal.Cast<float, Vector256<float>>(values.AsSpan());
        Scale = FitScale(vectors);
        double codeSquares = 0;
        double errorSquares = 0;
        for (int i = 0; i < vectors.Length; i += 4)
        {
            Vector256<float> codes = default;
            Vector256<float> errors = default;
            for (int j = i; j < i + 4; j++)
            {
                Vector256<float> exact = vectors[j] / Scale;
                vectors[j] = Vector256.Round(exact);
                codes += vectors[j] * vectors[j];
                errors += (exact - vectors[j]) * (exact - vectors[j]);
            }

            ref CodeStage stage = ref Stages.Span[i / 4];
            Vectors.NarrowToBytes(vectors[i..]).CopyTo(stage.Codes);
            stage.Start = SketchKernel.StartFor(stage.Codes);
            codeSquares += Vector256.Sum(codes);
            errorSquares += Vector256.Sum(errors);
        }

        double slack = 2 * (StagesFor(width) + Roundings) * Roundoff;
        double error = (Math.Sqrt(errorSquares) * (1 + slack)) + (slack * Math.Sqrt(codeSquares));
        Bias = (float)(
            ((double)Scale * Scale * ((codeSquares * (1 - Discount - slack)) - (2 * error * error / Discount)))
            - (rebate * (1 + (2 * slack)))
        );
    }

    /// <summary>
    /// The least scale at which no code, and no half of a stage that shares a 16-bit sum, is too large.
    /// </summary>
    [MethodImpl(Hot)]
    private static float FitScale(ReadOnlySpan<Vector256<float>> vectors)
    {
        Vector256<float> largest = default;
        float largestHalf = 0;
        for (int i = 0; i < vectors.Length; i += 4)
        {
            Vector256<float> squares = default;
            foreach (Vector256<float> value in vectors.Slice(i, 4))
            {
                squares += value * value;
                largest = Vector256.MaxNative(largest, Vector256.Abs(value));
            }

            Vector128<float> quad = squares.GetLower() + squares.GetUpper();
            largestHalf = float.MaxNative(largestHalf, float.MaxNative(quad[0] + quad[1], quad[2] + quad[3]));
        }

        float scale = Math.Max(LeastScale, MathF.Sqrt(largestHalf) / SketchBlock.MaxNorm);
        for (int i = 0; i < Vector256<float>.Count; i++)
            scale = Math.Max(scale, largest[i] / SketchBlock.MaxCode);
        return scale;
    }
}
