using System.Numerics.Tensors;

namespace SimdSignals;

/// <summary>
/// The directions in which a sample varies most, by orthogonal iteration. It never forms a covariance matrix.
/// </summary>
internal static class PrincipalAxes
{
    // The axes need only hold most of the variance, and do so long before they converge.
    private const int Rounds = 6;
    private const int Piece = 128;

    /// <summary>
    /// Returns width rows of <paramref name="count"/> values: one axis to a column, strongest first, zero past the
    /// rank.
    /// </summary>
    public static float[] Find(float[] centredRows, int width, int count, Workers workers)
    {
        int rows = centredRows.Length / width;
        float[] axes = new float[width * count];
        float[] scores = new float[rows * count];
        double[] directions = new double[count * width];
        var random = new Random(1);
        for (int i = 0; i < scores.Length; i++)
            scores[i] = random.NextSingle() - 0.5f;

        for (int round = 0; round < Rounds; round++)
        {
            if (round > 0)
            {
                workers.Run(rows, Piece, (start, length) =>
                    Panels.Multiply(
                        new Matrix<float>(centredRows, rows, width).Window(start, 0, length, width),
                        new Matrix<float>(axes, width, count),
                        new Matrix<float>(scores.AsSpan(start * count), length, count),
                        PanelResult.Set
                    )
                );
            }

            workers.Run(width, Piece, (start, length) =>
            {
                for (int row = 0; row < rows; row += Piece)
                {
                    int depth = Math.Min(Piece, rows - row);
                    Panels.MultiplyTransposed(
                        new Matrix<float>(centredRows, rows, width).Window(row, start, depth, length),
                        new Matrix<float>(scores.AsSpan(row * count), depth, count),
                        new Matrix<float>(axes.AsSpan(start * count), length, count),
                        row == 0 ? PanelResult.Set : PanelResult.Add
                    );
                }
            });
            Transpose<float, double>(axes, width, directions);
            Orthonormalize(new Matrix<double>(directions, count, width));
            Transpose<double, float>(directions, count, axes);
        }

        return axes;
    }

    /// <summary>The Frobenius norm of V'V - I over the columns of V that are not zero.</summary>
    public static double Skew(ReadOnlySpan<float> axes, int width)
    {
        int count = axes.Length / width;
        double[] wide = new double[axes.Length];
        double[] gram = new double[count * count];
        TensorPrimitives.ConvertTruncating<float, double>(axes, wide);
        var matrix = new Matrix<double>(wide, width, count);
        Panels.MultiplyTransposed(matrix, matrix, new Matrix<double>(gram, count, count), PanelResult.Set);
        for (int i = 0; i < gram.Length; i += count + 1)
            gram[i] -= gram[i] == 0 ? 0 : 1;
        return Math.Sqrt(Distances.Dot<double>(gram, gram));
    }

    /// <summary>Gram-Schmidt in double. What is left of a dependent row is rounding noise, and becomes zero.</summary>
    [MethodImpl(Hot)]
    private static void Orthonormalize(Matrix<double> rows)
    {
        for (int i = 0; i < rows.Rows; i++)
        {
            Span<double> row = rows[i];
            double before = Distances.Dot<double>(row, row);
            for (int j = 0; j < i; j++)
                Vectors.AddScaled(row, rows[j], -Distances.Dot<double>(row, rows[j]));
            double after = Distances.Dot<double>(row, row);
            double scale = after > 1e-13 * before ? 1 / Math.Sqrt(after) : 0;
            foreach (ref double value in row)
                value *= scale;
        }
    }

    [MethodImpl(Hot)]
    private static void Transpose<TFrom, TTo>(ReadOnlySpan<TFrom> source, int rows, Span<TTo> target)
        where TFrom : INumberBase<TFrom>
        where TTo : INumberBase<TTo>
    {
        int columns = source.Length / rows;
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
                target[(j * rows) + i] = TTo.CreateTruncating(source[(i * columns) + j]);
        }
    }
}
