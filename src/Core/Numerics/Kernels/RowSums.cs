namespace SimdSignals;

/// <summary>Sums over listed rows of a float table, whose width is that of the vector and a multiple of 8.</summary>
internal static unsafe class RowSums
{
    private const int Lanes = 8;

    /// <summary>
    /// Writes the sum of some rows, each times its factor. The caller has made sure that the rows exist.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Gather(
        ReadOnlySpan<float> table,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<float> factors,
        Span<float> sum
    )
    {
        nint width = sum.Length;
        factors = factors[..rows.Length];
        fixed (
            float* start = table,
                result = sum
        )
        {
            nint lane = 0;
            for (; lane + (4 * Lanes) <= width; lane += 4 * Lanes)
            {
                Vector256<float> a = default;
                Vector256<float> b = default;
                Vector256<float> c = default;
                Vector256<float> d = default;
                for (int i = 0; i < rows.Length; i++)
                {
                    float* row = start + (rows[i] * width) + lane;
                    a += Vector256.Load(row) * factors[i];
                    b += Vector256.Load(row + Lanes) * factors[i];
                    c += Vector256.Load(row + (2 * Lanes)) * factors[i];
                    d += Vector256.Load(row + (3 * Lanes)) * factors[i];
                }

                a.Store(result + lane);
                b.Store(result + lane + Lanes);
                c.Store(result + lane + (2 * Lanes));
                d.Store(result + lane + (3 * Lanes));
            }

            for (; lane < width; lane += Lanes)
            {
                Vector256<float> a = default;
                for (int i = 0; i < rows.Length; i++)
                    a += Vector256.Load(start + (rows[i] * width) + lane) * factors[i];
                a.Store(result + lane);
            }
        }
    }

    /// <summary>Adds a vector, times each factor, to some rows. The caller has made sure that they exist.</summary>
    [MethodImpl(Hot)]
    public static void Scatter(
        Span<float> table,
        ReadOnlySpan<int> rows,
        ReadOnlySpan<float> factors,
        ReadOnlySpan<float> vector
    )
    {
        nint width = vector.Length;
        factors = factors[..rows.Length];
        fixed (
            float* start = table,
                source = vector
        )
        {
            for (int i = 0; i < rows.Length; i++)
            {
                float* row = start + (rows[i] * width);
                var factor = Vector256.Create(factors[i]);
                for (nint lane = 0; lane < width; lane += Lanes)
                    (Vector256.Load(row + lane) + (Vector256.Load(source + lane) * factor)).Store(row + lane);
            }
        }
    }
}
