using System.Numerics.Tensors;

namespace SimdSignals;

/// <summary>
/// Running means, variances and ranges of columns, by Welford's updates: a constant column's variance is exactly 0.
/// </summary>
/// <param name="width">Values in a row.</param>
/// <param name="magnifiers">A power of two for each column, which every value is multiplied by first; or null.</param>
internal sealed class ColumnMoments(int width, double[]? magnifiers)
{
    private readonly double[] squares = new double[width];
    private long count;

    public double[] Means { get; } = new double[width];

    public double[] Minima { get; } = [.. Enumerable.Repeat(double.PositiveInfinity, width)];

    public double[] Maxima { get; } = [.. Enumerable.Repeat(double.NegativeInfinity, width)];

    /// <summary>The population variance.</summary>
    public double Variance(int column) => squares[column] / count;

    public double TotalVariance() => squares.Sum() / count;

    /// <summary>Counts a row, and may overwrite it.</summary>
    [MethodImpl(Hot)]
    public void Add(Span<double> row)
    {
        if (magnifiers is not null)
            TensorPrimitives.Multiply(row, magnifiers, row);
        count++;
        double share = 1.0 / count;
        double[] means = Means;
        int i = 0;
        for (; i + Vector<double>.Count <= means.Length; i += Vector<double>.Count)
        {
            Vector<double> value = new(row[i..]);
            Vector<double> before = value - new Vector<double>(means, i);
            Vector<double> mean = new Vector<double>(means, i) + (before * share);
            mean.CopyTo(means, i);
            (new Vector<double>(squares, i) + (before * (value - mean))).CopyTo(squares, i);
            Vector.MinNative(new Vector<double>(Minima, i), value).CopyTo(Minima, i);
            Vector.MaxNative(new Vector<double>(Maxima, i), value).CopyTo(Maxima, i);
        }

        for (; i < means.Length; i++)
        {
            double before = row[i] - means[i];
            means[i] += before * share;
            squares[i] += before * (row[i] - means[i]);
            Minima[i] = Math.Min(Minima[i], row[i]);
            Maxima[i] = Math.Max(Maxima[i], row[i]);
        }
    }

    /// <summary>Counts all the rows that another has counted.</summary>
    public void Add(ColumnMoments other)
    {
        if (other.count == 0)
            return;
        double share = (double)other.count / (count + other.count);
        for (int i = 0; i < width; i++)
        {
            double gap = other.Means[i] - Means[i];
            Means[i] += gap * share;
            squares[i] += other.squares[i] + (gap * gap * count * share);
            Minima[i] = Math.Min(Minima[i], other.Minima[i]);
            Maxima[i] = Math.Max(Maxima[i], other.Maxima[i]);
        }

        count += other.count;
    }
}
