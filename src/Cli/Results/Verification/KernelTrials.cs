using System.Numerics;
using SimdSignals.Reference;

namespace SimdSignals.Cli;

/// <summary>
/// Holds the public kernels to the reference's loops. Each trial returns the first thing that differs, or null. The
/// kernels are properties, so that a test can put a faulty one in a sound one's place.
/// </summary>
internal sealed record KernelTrials
{
    /// <summary>Every width up to this is tried, which takes each tail of two 512-bit registers of bytes.</summary>
    private const int EveryWidth = 130;

    /// <summary>One rounding of a float.</summary>
    private const double FloatRounding = 1.0 / (1 << 24);

    private const double SolveTolerance = 1e-9;

    private static readonly int[] Widths = [.. Enumerable.Range(1, EveryWidth), 255, 256, 257, 784, 4099];

    /// <summary>Around each size of a register and a block, and large enough for the blocked form.</summary>
    private static readonly int[] Sizes = [.. Enumerable.Range(1, 34), 47, 48, 49, 63, 64, 65, 128, 129, 300];

    public delegate TSum Pair<T, TSum>(ReadOnlySpan<T> left, ReadOnlySpan<T> right);

    public delegate void Tile<T, TSum>(ReadOnlySpan<T> left, ReadOnlySpan<T> right, int width, Span<TSum> results);

    public delegate void Solver(ReadOnlySpan<double> factor, Span<double> vector);

    public Pair<byte, uint> ByteDot { get; init; } = Distances.Dot;

    public Tile<float, float> FloatDistances { get; init; } = Distances.SquaredEuclidean;

    public Solver Solve { get; init; } = Cholesky.Solve;

    /// <summary>Half the bytes are 0 or 255, where a sum that saturates would show.</summary>
    public string? OnBytes()
    {
        var random = new Random(1);
        return Try<byte, uint>("dot product", ByteDot, Distances.Dot, Naive.Dot, Draw, 0)
            ?? Try<byte, uint>(
                "distance",
                Distances.SquaredEuclidean,
                Distances.SquaredEuclidean,
                Naive.SquaredDistance,
                Draw,
                0
            );

        byte Draw() => byte.CreateSaturating(random.Next(-128, 384));
    }

    /// <summary>The floats are positive, so that no sum cancels, and its size says how far it may be off.</summary>
    public string? OnFloats()
    {
        var random = new Random(1);
        return Try<float, float>(
            "dot product",
            Distances.Dot,
            Distances.Dot,
            Naive.Dot,
            random.NextSingle,
            FloatRounding
        )
            ?? Try(
                "distance",
                Distances.SquaredEuclidean,
                FloatDistances,
                Naive.SquaredDistance,
                random.NextSingle,
                FloatRounding
            );
    }

    public string? OnCholesky()
    {
        var random = new Random(1);
        foreach (int size in Sizes)
        {
            double[][] points = [.. Enumerable.Range(0, size).Select(_ => Draw(3))];
            double[][] system = Naive.System(points, alpha: 0.1, gamma: 1);
            double[] solution = Draw(size);
            double[] expected = Naive.Solve(system, solution);
            double[] factor = [.. system.SelectMany(row => row)];
            if (!Cholesky.TryFactor(factor, size, out int pivot))
                return $"a sound system of {size} rows is refused at pivot {pivot}";
            Solve(factor, solution);
            double error = Naive.Distance(expected, solution) / Naive.Norm(expected);
            if (error is not <= SolveTolerance)
                return $"the solution of a system of {size} rows is off by {error:0.0e+0} of its size";
        }

        return null;

        double[] Draw(int length) => [.. Enumerable.Range(0, length).Select(_ => random.NextDouble())];
    }

    private static string? Try<T, TSum>(
        string name,
        Pair<T, TSum> pair,
        Tile<T, TSum> tile,
        Func<double[], double[], double> naive,
        Func<T> draw,
        double rounding
    )
        where T : INumberBase<T>
        where TSum : INumberBase<TSum>
    {
        foreach (int width in Widths)
        {
            // The counts go through every remainder of a tile's sides.
            T[][] left = Draw(1 + (width % 7), width);
            T[][] right = Draw(1 + (width % 11), width);
            var results = new TSum[left.Length * right.Length];
            tile([.. left.SelectMany(row => row)], [.. right.SelectMany(row => row)], width, results);
            for (int i = 0; i < results.Length; i++)
            {
                (int first, int second) = Math.DivRem(i, right.Length);
                double expected = naive(Widen(left[first]), Widen(right[second]));

                // A sum of n squared differences errs by under n + 4 roundings.
                double tolerance = (width + 4) * rounding * expected;
                foreach (double actual in Widen([pair(left[first], right[second]), results[i]]))
                {
                    if (!(Math.Abs(actual - expected) <= tolerance))
                        return $"a {name} of {width} values is {actual:G9}, and by the reference {expected:G9}";
                }
            }
        }

        return null;

        T[][] Draw(int count, int width) => [.. Enumerable.Range(0, count * width).Select(_ => draw()).Chunk(width)];
    }

    private static double[] Widen<T>(T[] values)
        where T : INumberBase<T> => Array.ConvertAll(values, double.CreateChecked);
}
