namespace SimdSignals.Reference;

/// <summary>The method's formulas, written as plainly as they can be.</summary>
internal static class Naive
{
    public static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>The sum of the sizes of a dot product's terms, which its rounding error grows with.</summary>
    public static double SumOfSizes(double[] weights, double[] values)
    {
        double sum = 0;
        for (int i = 0; i < values.Length; i++)
            sum += Math.Abs(weights[i] * values[i]);
        return sum;
    }

    public static double SquaredDistance(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++)
            sum += (a[i] - b[i]) * (a[i] - b[i]);
        return sum;
    }

    /// <summary>
    /// Divided through by a power of two near the largest value, so that no square overflows or underflows.
    /// </summary>
    public static double Norm(double[] values)
    {
        double largest = values.Max(Math.Abs);
        if (largest == 0)
            return 0;
        int exponent = Math.ILogB(largest);
        double[] scaled = [.. values.Select(value => Math.ScaleB(value, -exponent))];
        return Math.ScaleB(Math.Sqrt(Dot(scaled, scaled)), exponent);
    }

    /// <summary>The slow way is taken only where a square may have overflowed or underflowed.</summary>
    public static double Distance(double[] a, double[] b) =>
        SquaredDistance(a, b) is var square and > 1e-200 and < 1e200
            ? Math.Sqrt(square)
            : Norm([.. a.Zip(b, (x, y) => x - y)]);

    public static double[] Softmax(double[] logits)
    {
        double top = logits.Max();
        double[] odds = Array.ConvertAll(logits, logit => Math.Exp(logit - top));
        double total = odds.Sum();
        return Array.ConvertAll(odds, value => value / total);
    }

    public static double[] Indicator(int place, int length) =>
        [.. Enumerable.Range(0, length).Select(i => i == place ? 1.0 : 0)];

    public static double[] Kernel(double[][] points, double[] query, double gamma) =>
        [.. points.Select(point => Math.Exp(-gamma * Distance(point, query)))];

    /// <summary>alpha I + M.</summary>
    public static double[][] System(double[][] points, double alpha, double gamma)
    {
        double[][] matrix = [.. points.Select(point => Kernel(points, point, gamma))];
        for (int i = 0; i < points.Length; i++)
            matrix[i][i] += alpha;
        return matrix;
    }

    /// <summary>Gaussian elimination with row exchanges, which has nothing in common with Cholesky.</summary>
    public static double[] Solve(double[][] matrix, double[] right)
    {
        int size = right.Length;
        double[][] rows = [.. matrix.Select((row, i) => (double[])[.. row, right[i]])];
        for (int k = 0; k < size; k++)
        {
            int pivot = Enumerable.Range(k, size - k).MaxBy(i => Math.Abs(rows[i][k]));
            (rows[k], rows[pivot]) = (rows[pivot], rows[k]);
            for (int i = k + 1; i < size; i++)
            {
                double factor = rows[i][k] / rows[k][k];
                for (int j = k; j <= size; j++)
                    rows[i][j] -= factor * rows[k][j];
            }
        }

        double[] solution = new double[size];
        for (int i = size - 1; i >= 0; i--)
            solution[i] = (rows[i][size] - Dot(solution, rows[i])) / rows[i][i];
        return solution;
    }

    /// <summary>Ordinary kriging: a last row of the system says that the weights add up to 1.</summary>
    public static double[] SolveWithConstant(double[][] matrix, double[] right)
    {
        double[][] bordered = [.. matrix.Select(row => (double[])[.. row, 1]), [.. right.Select(_ => 1.0), 0]];
        return Solve(bordered, [.. right, 1])[..^1];
    }

    /// <summary>The signal of values at points, as a function.</summary>
    public static Func<double[], double> Signal(double[][] points, double[] values, double alpha, double gamma)
    {
        double[] coefficients = Solve(System(points, alpha, gamma), values);
        return query => Dot(coefficients, Kernel(points, query, gamma));
    }

    public static double[] Means(double[][] rows) =>
        [.. rows[0].Select((_, column) => rows[0][column] + rows.Average(row => row[column] - rows[0][column]))];

    public static double[] Deviations(double[][] rows) =>
        [
            .. Means(rows)
                .Select((mean, column) => Norm([.. rows.Select(row => row[column] - mean)]) / Math.Sqrt(rows.Length)),
        ];

    /// <summary>
    /// Whether values differ by more than rounding. Whole numbers that a double holds exactly are not rounded.
    /// </summary>
    public static bool Varies(double[] values)
    {
        double size = values.Max(Math.Abs);
        bool exact = double.IsInteger(values.Min()) && double.IsInteger(values.Max()) && size <= Math.Pow(2, 53);
        return values.Max() - values.Min() > (exact ? 0 : size * Math.Pow(2, -45));
    }

    public static double AutoGamma(double[][] rows) =>
        Norm(Deviations(rows)) is var spread and > 0 ? 1 / (Math.Sqrt(2) * spread) : 1;

    public static double[] Unit(double[] row) =>
        Norm(row) is var norm and > 0 ? [.. row.Select(value => value / norm)] : row;

    public static Func<double[], double[]> Standardizer(double[][] rows)
    {
        double[] means = Means(rows);
        double[] deviations = Deviations(rows);
        bool[] varies = [.. means.Select((_, column) => Varies([.. rows.Select(row => row[column])]))];
        return row => [.. row.Select((value, i) => varies[i] ? (value - means[i]) / deviations[i] : 0)];
    }
}
