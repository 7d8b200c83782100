namespace SimdSignals;

/// <summary>Solves (alpha I + M) L = Y over all points, with one factorisation for every column of Y.</summary>
internal static class GlobalSolver
{
    private const int Piece = 24;
    private const string Advice = " Use local mode, which solves one small system for each query.";

    /// <summary>Refuses a fit that cannot fit, before any of it is done.</summary>
    public static void CheckSize(long count, int width, int valueCount)
    {
        double bytes = 8.0 * count * (count + width + (2.0 * valueCount));
        MemoryBudget.Require(bytes, $"A global fit of {count} rows", Advice);
        if (count > Cholesky.MaxSize || count * Math.Max(width, valueCount) > Array.MaxLength - 16)
        {
            throw new InsufficientMemoryException(
                Invariant($"A global fit of {count} rows needs {bytes / 1e9:N1} GB, ")
                    + $"and the limit is {Cholesky.MaxSize} rows and 16 GB of points or values.{Advice}"
            );
        }
    }

    /// <summary>
    /// Turns values into coefficients. Each column of Y is a run of as many numbers as there are points.
    /// </summary>
    public static void Solve(
        PointPanels points,
        double[] values,
        double alpha,
        double rate,
        Func<int, long> idOf,
        Workers workers
    )
    {
        int size = points.Count;
        using var matrix = MemoryBlock<double>.Allocate((long)size * size);
        workers.Run(
            size,
            Piece,
            () => new double[Piece * points.Width],
            (queries, start, count) =>
            {
                for (int i = 0; i < count; i++)
                    points.Get(start + i, queries.AsSpan(i * points.Width));
                int first = start / PointPanels.Size * PointPanels.Size;
                Matrix<double> band = new Matrix<double>(matrix.Span, size, size).Window(
                    start,
                    first,
                    count,
                    size - first
                );
                points.SquaredDistances(new(queries, count, points.Width), first, band);
                for (int i = 0; i < count; i++)
                {
                    LaplaceKernel.Apply(band[i], rate);
                    band[i][start + i - first] = 1 + alpha;
                }
            }
        );

        bool[] merged = new bool[size];
        KernelMatrix.Factor(matrix.Span, merged, alpha, new ValueRows(values, size, idOf), workers);
        workers.Run(values.Length / size, 1, (column, _) =>
        {
            Span<double> solution = values.AsSpan(column * size, size);
            for (int i = 0; i < size; i++)
                solution[i] = merged[i] ? 0 : solution[i];
            Cholesky.Solve(matrix.Span, solution);
        });
    }

    private sealed class ValueRows(double[] values, int size, Func<int, long> idOf) : ISystemRows
    {
        public bool HaveSameValues(int first, int second) =>
            Enumerable
                .Range(0, values.Length / size)
                .All(column => values[(column * size) + first] == values[(column * size) + second]);

        public long IdOf(int row) => idOf(row);
    }
}
