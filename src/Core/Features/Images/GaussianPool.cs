namespace SimdSignals;

/// <summary>
/// Pools a stack of lines into fewer lines, each a Gaussian-weighted sum around the middle of its cell. It is one axis
/// of the pooling of gradient features; see "From a row to a point" in docs/method.md.
/// </summary>
internal sealed class GaussianPool
{
    // Rounded weights end where they reach zero, and no platform's exp can change them.
    private const float WeightSteps = 1024;

    // Four vectors of sums, so that four additions are under way at once.
    private const int Block = 4 * ImagePlane.Lanes;

    private readonly (int First, float[] Weights)[] cells;
    private readonly int lines;

    /// <param name="lines">Lines in the input.</param>
    /// <param name="count">Lines in the output.</param>
    /// <param name="blur">The standard deviation, in cells.</param>
    public GaussianPool(int lines, int count, double blur)
    {
        this.lines = lines;
        cells = new (int, float[])[count];
        double size = (double)lines / count;
        for (int cell = 0; cell < count; cell++)
        {
            double middle = ((cell + 0.5) * size) - 0.5;
            float[] weights = [.. Enumerable.Range(0, lines).Select(line => Weight((line - middle) / (blur * size)))];
            int first = Math.Max(0, weights.AsSpan().IndexOfAnyExcept(0));
            cells[cell] = (first, weights[first..(weights.AsSpan().LastIndexOfAnyExcept(0) + 1)]);
        }

        static float Weight(double deviations) =>
            (float)Math.Round(WeightSteps * Math.Exp(-0.5 * deviations * deviations)) / WeightSteps;
    }

    [MethodImpl(Hot)]
    public void Apply(ReadOnlySpan<float> input, Span<float> output)
    {
        int length = input.Length / lines;
        for (int cell = 0; cell < cells.Length; cell++)
        {
            (int first, float[] weights) = cells[cell];
            Span<float> target = output.Slice(cell * length, length);
            if (length < Block)
            {
                target.Clear();
                for (int i = 0; i < weights.Length; i++)
                    Vectors.AddScaled(target, input[((first + i) * length)..], weights[i]);
                continue;
            }

            for (int next = 0; next < length; next += Block)
            {
                // The last block overlaps the one before it.
                int start = Math.Min(next, length - Block);
                int at = (first * length) + start;
                Vector256<float> a = default;
                Vector256<float> b = default;
                Vector256<float> c = default;
                Vector256<float> d = default;
                foreach (float weight in weights)
                {
                    ReadOnlySpan<Vector256<float>> line = MemoryMarshal.Cast<float, Vector256<float>>(
                        input.Slice(at, Block)
                    );
                    a += line[0] * weight;
                    b += line[1] * weight;
                    c += line[2] * weight;
                    d += line[3] * weight;
                    at += length;
                }

                Span<Vector256<float>> sums = MemoryMarshal.Cast<float, Vector256<float>>(target.Slice(start, Block));
                sums[0] = a;
                sums[1] = b;
                sums[2] = c;
                sums[3] = d;
            }
        }
    }
}
