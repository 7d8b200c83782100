namespace SimdSignals;

/// <summary>Factors alpha I + M, small or large, and deals with points that repeat.</summary>
internal static class KernelMatrix
{
    // Nearer than this to singular, a solve would return mostly rounding error.
    private const double LeastGap = 1e-12;

    /// <summary>Gamma for distances in other units, kept finite so that a zero distance never meets infinity.</summary>
    public static double Rate(double gamma, double unit) => Math.Min(gamma * unit, 1e300);

    /// <summary>
    /// Factors the upper triangle in place. A repeat of an earlier point is cut loose from the others and marked in
    /// <paramref name="merged"/>; its weight must then be taken as 0.
    /// </summary>
    /// <exception cref="SingularSystemException">
    /// Repeated points disagree, or the matrix is singular to rounding.
    /// </exception>
    [MethodImpl(Hot)]
    public static void Factor(Span<double> matrix, Span<bool> merged, double alpha, ISystemRows rows, Workers workers)
    {
        merged.Clear();
        if (IsExact(alpha))
            MergeRepeats(new Matrix<double>(matrix, merged.Length, merged.Length), merged, rows);
        int failed = Cholesky.Factor(matrix, merged.Length, workers);
        if (failed >= 0)
            throw Singular(rows.IdOf(failed));
    }

    /// <summary>Whether alpha is so near 0 that the signal must pass through every point.</summary>
    public static bool IsExact(double alpha) => alpha < LeastGap;

    /// <summary>Takes a row out of the system, and leaves its place.</summary>
    public static void CutLoose(Matrix<double> matrix, int row)
    {
        matrix[row][(row + 1)..].Clear();
        for (int above = 0; above < row; above++)
            matrix[above][row] = 0;
    }

    private static void MergeRepeats(Matrix<double> matrix, Span<bool> merged, ISystemRows rows)
    {
        for (int i = 0; i < merged.Length; i++)
        {
            Span<double> row = matrix[i];
            for (int j = i + 1; j < row.Length && !merged[i]; j++)
            {
                if (row[j] < 1 - LeastGap)
                    continue;
                if (!rows.HaveSameValues(i, j))
                    throw Conflict(rows.IdOf(i), rows.IdOf(j));
                merged[j] = true;
                CutLoose(matrix, j);
            }
        }
    }

    private static SingularSystemException Singular(long row) =>
        new($"The system is singular at row {row}, which is too close to other rows; raise alpha or gamma.", row);

    public static SingularSystemException Conflict(long one, long other)
    {
        long first = Math.Min(one, other);
        long second = Math.Max(one, other);
        return new(
            $"Rows {first} and {second} are the same point with different values or classes; raise alpha above 0, "
                + "or remove one.",
            first,
            second
        );
    }
}

/// <summary>What a system needs to know of its rows when two of them coincide.</summary>
internal interface ISystemRows
{
    bool HaveSameValues(int first, int second);

    long IdOf(int row);
}

/// <summary>
/// With alpha at or near 0, rows coincide and have different values or classes, so no signal passes through them all.
/// </summary>
public sealed class SingularSystemException : ArithmeticException
{
    internal SingularSystemException(string message, params long[] rows)
        : base(message) => Rows = rows;

    /// <summary>The ids of the rows at fault.</summary>
    public IReadOnlyList<long> Rows { get; }
}
