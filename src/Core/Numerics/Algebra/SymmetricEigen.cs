namespace SimdSignals;

/// <summary>
/// Eigenvalues and eigenvectors of a symmetric matrix: Householder reflections make it tridiagonal, and QL steps with
/// Wilkinson's shift finish it (Golub and Van Loan, Matrix Computations, section 8.3).
/// </summary>
internal static class SymmetricEigen
{
    /// <summary>Two or three steps find an eigenvalue; this many can only mean NaN.</summary>
    private const int MaxSteps = 60;
    private const double Roundoff = 1.0 / (1L << 53);

    /// <summary>
    /// Returns the eigenvalues, greatest first, and the eigenvector of each as a row. It overwrites the matrix.
    /// </summary>
    public static (double[] Values, DenseMatrix Vectors) Decompose(DenseMatrix matrix)
    {
        int size = matrix.Rows;
        var vectors = DenseMatrix.Identity(size);
        double[] beside = Tridiagonalize(matrix, vectors);
        double[] values = [.. Enumerable.Range(0, size).Select(i => matrix[i][i])];
        double negligible = Roundoff * (values.Max(Math.Abs) + beside.Max(Math.Abs));
        for (int first = 0; first < size; first++)
        {
            for (int step = 0; step < MaxSteps && Math.Abs(beside[first]) > negligible; step++)
            {
                int last = Array.FindIndex(beside, first, value => !(Math.Abs(value) > negligible));
                Step(values, beside, first, last, vectors);
            }
        }

        int[] order = [.. Enumerable.Range(0, size).OrderByDescending(i => values[i])];
        return (Array.ConvertAll(order, i => values[i]), vectors.SelectRows(order));
    }

    /// <summary>
    /// Returns the entries beside the diagonal, and a zero. The reflections are applied to the vectors too.
    /// </summary>
    private static double[] Tridiagonalize(DenseMatrix matrix, DenseMatrix vectors)
    {
        int size = matrix.Rows;
        double[] beside = new double[size];
        double[] scratch = new double[size];
        for (int k = 0; k < size - 1; k++)
        {
            // The reflection is I - v v', with v of length root 2.
            Span<double> v = matrix[k][(k + 1)..];
            beside[k] = -Math.CopySign(Math.Sqrt(Distances.Dot<double>(v, v)), v[0]);
            v[0] -= beside[k];
            double length = Math.Sqrt(Distances.Dot<double>(v, v) / 2);
            if (length == 0)
                continue;
            foreach (ref double value in v)
                value /= length;

            Span<double> w = scratch.AsSpan(0, v.Length);
            for (int i = 0; i < v.Length; i++)
                w[i] = Distances.Dot<double>(matrix[k + 1 + i][(k + 1)..], v);
            Vectors.AddScaled<double>(w, v, -Distances.Dot<double>(w, v) / 2);
            for (int i = 0; i < v.Length; i++)
            {
                Vectors.AddScaled<double>(matrix[k + 1 + i][(k + 1)..], w, -v[i]);
                Vectors.AddScaled<double>(matrix[k + 1 + i][(k + 1)..], v, -w[i]);
            }

            Array.Clear(scratch);
            for (int i = 0; i < v.Length; i++)
                Vectors.AddScaled<double>(scratch, vectors[k + 1 + i], v[i]);
            for (int i = 0; i < v.Length; i++)
                Vectors.AddScaled<double>(vectors[k + 1 + i], scratch, -v[i]);
        }

        return beside;
    }

    /// <summary>
    /// One shifted step on a block, as rotations that chase a bulge from its last row up to its first.
    /// </summary>
    private static void Step(double[] values, double[] beside, int first, int last, DenseMatrix vectors)
    {
        double ratio = (values[first + 1] - values[first]) / (2 * beside[first]);
        double shift = values[first] - (beside[first] / (ratio + Math.CopySign(double.Hypot(ratio, 1), ratio)));
        double kept = values[last] - shift;
        double bulge = beside[last - 1];
        for (int i = last - 1; i >= first; i--)
        {
            double radius = double.Hypot(kept, bulge);
            double cos = radius == 0 ? 1 : kept / radius;
            double sin = radius == 0 ? 0 : bulge / radius;
            if (i < last - 1)
                beside[i + 1] = radius;
            double upper = values[i];
            double lower = values[i + 1];
            double mixed = 2 * cos * sin * beside[i];
            values[i] = (cos * cos * upper) - mixed + (sin * sin * lower);
            values[i + 1] = (sin * sin * upper) + mixed + (cos * cos * lower);
            beside[i] = (cos * sin * (upper - lower)) + (((cos * cos) - (sin * sin)) * beside[i]);
            Rotate(vectors[i], vectors[i + 1], cos, sin);
            if (i == first)
                break;
            kept = beside[i];
            bulge = sin * beside[i - 1];
            beside[i - 1] *= cos;
        }
    }

    [MethodImpl(Hot)]
    private static void Rotate(Span<double> upper, Span<double> lower, double cos, double sin)
    {
        Span<Vector<double>> uppers = MemoryMarshal.Cast<double, Vector<double>>(upper);
        Span<Vector<double>> lowers = MemoryMarshal.Cast<double, Vector<double>>(lower);
        for (int i = 0; i < uppers.Length; i++)
        {
            Vector<double> before = uppers[i];
            uppers[i] = (before * cos) - (lowers[i] * sin);
            lowers[i] = (before * sin) + (lowers[i] * cos);
        }

        for (int i = uppers.Length * Vector<double>.Count; i < upper.Length; i++)
        {
            double before = upper[i];
            upper[i] = (before * cos) - (lower[i] * sin);
            lower[i] = (before * sin) + (lower[i] * cos);
        }
    }
}
