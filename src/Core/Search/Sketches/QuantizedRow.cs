namespace SimdSignals;

/// <summary>
/// A float row rounded to whole numbers at a scale of its own, and the terms that make <see cref="CodeKernel"/>'s
/// result a lower bound of a squared distance. See "Byte codes" and "Nibbles" in docs/search.md. It is reused from row
/// to row.
/// </summary>
internal sealed class QuantizedRow(int width)
{
    /// <summary>
    /// The t of byte codes. It is best near the two rounding errors over the distance, a few percent.
    /// </summary>
    private const double Discount = 1.0 / 32;

    /// <summary>The t of nibbles. It is best near the query's rounding error over a row's norm.</summary>
    private const double NibbleDiscount = 1.0 / 64;

    /// <summary>Keeps the product of two scales from underflowing.</summary>
    private const float LeastScale = 1e-15f;

    /// <summary>A value this far past the greatest code still rounds to it.</summary>
    private const float Overhang = 0.49f;

    private const double Roundoff = 1.0 / (1 << 24);

    /// <summary>Float roundings in a bound or a norm, beyond one for each stage.</summary>
    private const int Roundings = 32;

    private readonly float[] values = new float[StagesFor(width) * SketchBlock.Axes];
    private readonly double slack = 2 * (StagesFor(width) + Roundings) * Roundoff;
    private float productWeight;
    private float errorWeight;

    public MemoryBlock<CodeStage> Stages { get; } = MemoryBlock<CodeStage>.Managed(StagesFor(width));

    public float Scale { get; private set; }

    /// <summary>What this side alone adds to the bound.</summary>
    public float Bias { get; private set; }

    /// <summary>At least the norm of what the rounding changed.</summary>
    public float Error { get; private set; }

    public static int StagesFor(int width) => (width + SketchBlock.Axes - 1) / SketchBlock.Axes;

    /// <summary>The query as the kernel takes it.</summary>
    public CodeProbe Probe(Span<float> bounds) => new(Stages, productWeight, errorWeight, bounds);

    /// <summary>A row within the threshold has a kernel's bound of at most this.</summary>
    public float Limit(double threshold) => (float)((threshold * (1 + (Roundings * Roundoff))) - Bias);

    /// <summary>Takes a stored row and its <see cref="RowSpace.Rebate"/>. The centre may be empty.</summary>
    public void LoadRow(ReadOnlySpan<byte> row, CodeSize size, ReadOnlySpan<float> centre, double rebate)
    {
        Squares squares = Round(row, centre, size.MaxCode);
        double bias = size == CodeSize.Bytes ? ByteBias(squares) : squares.Exact * (1 - NibbleDiscount - slack);
        Bias = (float)(bias - (rebate * (1 + (2 * slack))));
    }

    /// <summary>Takes a query, for rows with codes of some size. Its own codes are always bytes.</summary>
    public void LoadQuery(ReadOnlySpan<byte> query, CodeSize size, ReadOnlySpan<float> centre)
    {
        Squares squares = Round(query, centre, CodeSize.Bytes.MaxCode);
        bool isForBytes = size == CodeSize.Bytes;
        Bias = (float)(
            isForBytes ? ByteBias(squares) : (squares.Exact * (1 - slack)) - (squares.Error / NibbleDiscount)
        );
        productWeight = (float)(-2 * Scale * (isForBytes ? 1 - Discount : 1));
        errorWeight = (float)(-2 * Math.Sqrt(squares.Rounded) * (1 + slack));
        foreach (ref CodeStage stage in Stages.Span)
            stage.Start = SketchKernel.StartFor(stage.Codes, size.MaxCode);
    }

    private double ByteBias(Squares squares) =>
        (squares.Rounded * (1 - Discount - slack)) - (2 * squares.Error / Discount);

    [MethodImpl(Hot)]
    private Squares Round(ReadOnlySpan<byte> row, ReadOnlySpan<float> centre, int maxCode)
    {
        MemoryMarshal.Cast<byte, float>(row)[..width].CopyTo(values);
        Vectors.AddScaled<float>(values.AsSpan(0, centre.Length), centre, -1);
        Span<Vector256<float>> vectors = MemoryMarshal.Cast<float, Vector256<float>>(values.AsSpan());
        Scale = FitScale(vectors, maxCode + Overhang);
        double exactSquares = 0;
        double codeSquares = 0;
        double errorSquares = 0;
        for (int i = 0; i < vectors.Length; i += 4)
        {
            Vector256<float> exacts = default;
            Vector256<float> codes = default;
            Vector256<float> errors = default;
            for (int j = i; j < i + 4; j++)
            {
                Vector256<float> exact = vectors[j] / Scale;
                vectors[j] = Vector256.Round(exact);
                exacts += exact * exact;
                codes += vectors[j] * vectors[j];
                errors += (exact - vectors[j]) * (exact - vectors[j]);
            }

            Vectors.NarrowToBytes(vectors[i..]).CopyTo(Stages.Span[i / 4].Codes);
            exactSquares += Vector256.Sum(exacts);
            codeSquares += Vector256.Sum(codes);
            errorSquares += Vector256.Sum(errors);
        }

        double error = Scale * ((Math.Sqrt(errorSquares) * (1 + slack)) + (slack * Math.Sqrt(codeSquares)));
        Error = (float)error;
        return new(exactSquares * Scale * Scale, codeSquares * Scale * Scale, error * error);
    }

    /// <summary>
    /// The least scale at which no code, and no half of a stage that shares a 16-bit sum, is too large.
    /// </summary>
    [MethodImpl(Hot)]
    private static float FitScale(ReadOnlySpan<Vector256<float>> vectors, float reach)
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
            scale = Math.Max(scale, largest[i] / reach);
        return scale;
    }

    /// <summary>
    /// The squared norms of a row, of the row as it was rounded, and at least that of their difference.
    /// </summary>
    private readonly record struct Squares(double Exact, double Rounded, double Error);
}
