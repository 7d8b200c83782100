namespace SimdSignals;

/// <summary>Cholesky factorisation A = U'U of symmetric positive definite matrices, in place, row-major.</summary>
/// <remarks>Thread-safe on distinct matrices. The result has the same bits for every thread count.</remarks>
public static class Cholesky
{
    /// <summary>The largest matrix whose entries one span can hold.</summary>
    internal const int MaxSize = 46_340;

    /// <summary>
    /// Overwrites a matrix with its upper triangular factor U, and zeroes what lies below the diagonal.
    /// </summary>
    /// <param name="matrix">size * size values. Only the upper triangle is read.</param>
    /// <param name="size">The number of rows.</param>
    /// <param name="failedPivot">
    /// -1, or the first row whose pivot is not a positive finite number; NaN anywhere leads to that. The matrix then
    /// holds a partial result.
    /// </param>
    /// <param name="maxThreads">
    /// The most threads to use, or 0 for every core. With 1, or up to size 384, nothing is allocated.
    /// </param>
    /// <returns>Whether the matrix is positive definite.</returns>
    /// <exception cref="ArgumentException">The span does not hold size * size values.</exception>
    public static bool TryFactor(Span<double> matrix, int size, out int failedPivot, int maxThreads = 1)
    {
        CheckSquare(matrix.Length, size);
        failedPivot = Factor(matrix, size, Workers.For(maxThreads));
        for (int row = 1; row < size; row++)
            matrix.Slice(row * size, row).Clear();
        return failedPivot < 0;
    }

    /// <summary>Solves A x = b in place, given the factor from <see cref="TryFactor"/>. Allocates nothing.</summary>
    /// <param name="factor">U, of as many rows as <paramref name="vector"/> has values.</param>
    /// <param name="vector">b on entry, x on return.</param>
    /// <exception cref="ArgumentException">The factor's size does not match the vector's.</exception>
    [MethodImpl(Hot)]
    public static void Solve(ReadOnlySpan<double> factor, Span<double> vector)
    {
        int size = vector.Length;
        CheckSquare(factor.Length, size);
        for (int i = 0; i < size; i++)
        {
            ReadOnlySpan<double> row = factor.Slice((i * size) + i, size - i);
            vector[i] /= row[0];
            Vectors.AddScaled(vector[(i + 1)..], row[1..], -vector[i]);
        }

        for (int i = size - 1; i >= 0; i--)
        {
            ReadOnlySpan<double> row = factor.Slice((i * size) + i, size - i);
            vector[i] = (vector[i] - Distances.Dot<double>(row[1..], vector[(i + 1)..])) / row[0];
        }
    }

    /// <summary>Factors and returns the failing pivot or -1. What lies below the diagonal is scratch.</summary>
    internal static int Factor(Span<double> matrix, int size, Workers workers) =>
        size <= BlockedCholesky.Threshold
            ? CholeskyKernel.Factor(new Matrix<double>(matrix, size, size))
            : BlockedCholesky.Factor(matrix, size, workers);

    private static void CheckSquare(int length, int size)
    {
        if (size < 0 || (long)size * size != length)
            throw new ArgumentException($"A matrix of size {size} does not match a span of {length} values.");
    }
}
