namespace SimdSignals;

/// <summary>
/// Some numbers that Adam fits (Kingma and Ba, 2015), and their running average, which is what is saved.
/// </summary>
internal sealed class Parameter(float[] values)
{
    /// <summary>
    /// The share of each new gradient in the running mean of gradients, and in that of their squares.
    /// </summary>
    public const float MeanShare = 0.1f;

    /// <inheritdoc cref="MeanShare"/>
    public const float SquareShare = 0.01f;

    /// <summary>Keeps a step finite where there has been no gradient.</summary>
    public const float LeastSquare = 1e-18f;

    private readonly float[] means = new float[values.Length];
    private readonly float[] squares = new float[values.Length];

    /// <summary>Their number is a multiple of 8.</summary>
    public float[] Values => values;

    public float[] Gradient { get; } = new float[values.Length];

    public float[] Average { get; } = [.. values];

    public static Span<Vector256<float>> Eights(Span<float> floats) =>
        MemoryMarshal.Cast<float, Vector256<float>>(floats);

    /// <summary>Takes a step against the gradient, and clears that.</summary>
    [MethodImpl(Hot)]
    public void Step(in Schedule step, float rate)
    {
        Span<Vector256<float>> all = Eights(values);
        Span<Vector256<float>> slopes = Eights(Gradient);
        Span<Vector256<float>> first = Eights(means);
        Span<Vector256<float>> second = Eights(squares);
        Span<Vector256<float>> average = Eights(Average);
        float length = step.Rate * rate * MathF.Sqrt(step.SquareWeight);

        for (int i = 0; i < all.Length; i++)
        {
            first[i] += (slopes[i] - first[i]) * MeanShare;
            second[i] += ((slopes[i] * slopes[i]) - second[i]) * SquareShare;
            all[i] -= first[i] * length / Vector256.Sqrt(second[i] + Vector256.Create(LeastSquare));
            average[i] += (all[i] - average[i]) * step.AverageShare;
            slopes[i] = default;
        }
    }
}

/// <summary>Where a fit stands.</summary>
/// <param name="Step">From 1.</param>
/// <param name="Steps">Of the whole fit.</param>
internal readonly record struct Schedule(int Step, int Steps)
{
    private const float WarmUpSteps = 20;

    /// <summary>The running average reaches back about 50 steps, or a quarter of those so far.</summary>
    private const float LeastAverageShare = 0.02f;

    /// <summary>The share of the full learning rate: it rises quickly, and falls in a straight line to 0.</summary>
    public float Rate { get; } = Math.Min(1, Step / WarmUpSteps) * (1 - ((Step - 1f) / Steps));

    /// <summary>How much of the running mean of squares has been filled so far.</summary>
    public float SquareWeight { get; } = 1 - MathF.Pow(1 - Parameter.SquareShare, Step);

    public float AverageShare { get; } = Math.Max(LeastAverageShare, 4f / (Step + 3));
}

/// <summary>
/// Seeded random numbers, by SplitMix64. A fit draws one for each cell, for which Random is too slow.
/// </summary>
internal sealed class Draws(int seed)
{
    private ulong state = (ulong)seed << 32;

    [MethodImpl(Inline)]
    public ulong Next()
    {
        ulong bits = state += 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }

    [MethodImpl(Inline)]
    public int Below(int limit) => (int)(((Next() >> 32) * (ulong)limit) >> 32);

    /// <summary>From 0 to 1.</summary>
    [MethodImpl(Inline)]
    public float Share() => Below(1 << 24) / (float)(1 << 24);

    public float Normal() => MathF.Sqrt(-2 * MathF.Log(1 - Share())) * float.CosPi(2 * Share());
}
