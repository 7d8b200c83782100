using System.Numerics.Tensors;

namespace SimdSignals;

/// <summary>
/// The scale step. It applies a <see cref="Scaling"/>, then moves the data near the origin and brings its spread near
/// 1, all in double, so that floats can hold it. A distance between the results, times <paramref name="Unit"/>, is the
/// scaled distance. docs/method.md defines each scaling.
/// </summary>
/// <param name="Mode">The scaling; never Auto.</param>
/// <param name="Centre">What is taken from each column.</param>
/// <param name="Factors">What each column is then multiplied by; 0 for a column that has no say.</param>
/// <param name="Unit">A power of two.</param>
internal sealed record Scaler(Scaling Mode, double[] Centre, double[] Factors, double Unit)
{
    /// <summary>Past this many units, the distances to different rows would round to one number.</summary>
    public const double Reach = 1 << 26;

    /// <summary>A norm between this and one over it can be squared with no overflow or underflow.</summary>
    private const double Huge = 1e100;

    /// <summary>Values are held within this, so that subtracting a centre cannot overflow.</summary>
    private const double Largest = double.MaxValue / 2;

    public int Width => Centre.Length;

    /// <summary>Under rank scaling: what each column goes through before its factor, which is 1 or 0.</summary>
    public RankMap[] Ranks { get; init; } = [];

    /// <summary>For rows that are stored as they are, in bytes.</summary>
    public static Scaler Uncentred(Scaling mode, int width) =>
        new(mode, new double[width], [.. Enumerable.Repeat(1.0, width)], 1);

    /// <summary>Fits to the columns, which for unit scaling are measured after <see cref="Normalize"/>.</summary>
    /// <exception cref="ArgumentException">The rows differ by too little to scale.</exception>
    public static Scaler Fit(Scaling mode, ColumnStatistics columns)
    {
        double[] means = columns.Means;
        if (mode == Scaling.Rank)
            return new(mode, new double[means.Length], [.. columns.Varies.Select(varies => varies ? 1.0 : 0)], 1);
        if (mode is Scaling.Standard or Scaling.Balanced)
            return new(mode, means, [.. means.Select((_, column) => ColumnFactor(mode, columns, column))], 1);
        if (columns.Spread > 0)
            ColumnStatistics.RequireScalable(columns.Spread, "The data");

        // A round centre and a power-of-two factor add no rounding to ordinary data, so that its ties stay ties.
        double unit = PowerOfTwoAbove(columns.Spread > 0 ? columns.Spread : Math.Max(1, means.Max(Math.Abs)));
        double[] centre = [.. means.Zip(columns.Deviations, RoundCentre)];
        return new(mode, centre, Array.ConvertAll(means, _ => 1 / unit), unit);
    }

    /// <summary>One over the root-mean-square distance between scaled rows; 1 if they all coincide.</summary>
    public static double AutoGamma(Scaling mode, ColumnStatistics columns)
    {
        double distance = mode is Scaling.None or Scaling.Unit
            ? columns.RootMeanSquareDistance
            : Math.Sqrt(
                2.0 * Enumerable.Range(0, columns.Means.Length).Sum(column => ScaledVariance(mode, columns, column))
            );
        return distance > 0 ? 1 / distance : 1;
    }

    public static Scaler Read(ModelReader reader, Scaling mode, int width)
    {
        var scaler = new Scaler(mode, reader.Array<double>(), reader.Array<double>(), reader.Field<double>())
        {
            Ranks =
            [
                .. Enumerable
                    .Range(0, mode == Scaling.Rank && reader.Flag("the rank flag") ? width : 0)
                    .Select(_ => RankMap.Read(reader)),
            ],
        };
        reader.Require(scaler.Width == width && scaler.Factors.Length == width, "the size of the scaling");
        reader.Require(scaler.Centre.All(double.IsFinite), "the scaling");
        reader.Require(scaler.Factors.All(factor => factor >= 0 && double.IsFinite(factor)), "the scaling");
        reader.Require(scaler.Unit > 0 && double.IsFinite(scaler.Unit), "the scaling");
        return scaler;
    }

    /// <summary>Divides a row by its norm, unless that is zero, and returns the norm.</summary>
    public static double Normalize(Span<double> row)
    {
        double norm = Norm(row);
        double largest = 1;
        if (norm is < 1 / Huge or > Huge)
        {
            largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(row));
            if (largest == 0)
                return 0;
            TensorPrimitives.Divide(row, largest, row);
            norm = Norm(row);
        }

        TensorPrimitives.Divide(row, norm, row);
        return norm * largest;
    }

    /// <summary>
    /// The norm of a row of any size, with no overflow or underflow on the way. It may overwrite the row.
    /// </summary>
    public static double SafeNorm(Span<double> row)
    {
        double norm = Norm(row);
        return norm is < 1 / Huge or > Huge ? Normalize(row) : norm;
    }

    /// <summary>The Euclidean norm, summed in one fixed order. It may overflow to infinity.</summary>
    [MethodImpl(Hot)]
    public static double Norm(ReadOnlySpan<double> row)
    {
        Vector256<double> sums = default;
        foreach (Vector256<double> four in MemoryMarshal.Cast<double, Vector256<double>>(row))
            sums += four * four;
        double sum = Vectors.Total(sums);
        foreach (double value in row[(row.Length & ~3)..])
            sum += value * value;
        return Math.Sqrt(sum);
    }

    public void Write(ModelWriter writer)
    {
        writer.Array<double>(Centre);
        writer.Array<double>(Factors);
        writer.Field(Unit);
        if (Mode == Scaling.Rank)
            writer.Flag(Ranks.Length > 0);
        foreach (RankMap map in Ranks)
            map.Write(writer);
    }

    /// <inheritdoc cref="Apply(Span{double}, double)"/>
    public double Apply(Sample sample, Span<double> point, double reach = Reach)
    {
        sample.CopyTo(point);
        return Apply(point, reach);
    }

    /// <summary>
    /// Scales a point. One beyond <paramref name="reach"/> is drawn in along its direction, which keeps the order of
    /// its distances; the result is by how many units, and otherwise 0.
    /// </summary>
    [MethodImpl(Hot)]
    public double Apply(Span<double> point, double reach = Huge)
    {
        if (Mode == Scaling.Unit)
            Normalize(point);
        for (int i = 0; i < Ranks.Length; i++)
            point[i] = Ranks[i].Apply(point[i]);
        CentreAndScale(point);
        if (Norm(point) <= reach)
            return 0;
        double norm = Normalize(point);
        TensorPrimitives.Multiply(point, reach, point);
        return Math.Min(norm - reach, double.MaxValue);
    }

    /// <summary>
    /// The row that a point came from, under a scaling without ranks. A column that has no say gets its centre.
    /// </summary>
    public void Invert(ReadOnlySpan<float> point, Span<double> row)
    {
        for (int i = 0; i < row.Length; i++)
            row[i] = Centre[i] + (Factors[i] > 0 ? point[i] / Factors[i] : 0);
    }

    /// <summary>Turns a gradient along the scaled coordinates into one along those of the unscaled point.</summary>
    public void ApplyChainRule(ReadOnlySpan<double> unscaled, Span<double> gradient)
    {
        TensorPrimitives.Multiply(gradient, Factors, gradient);
        if (Mode != Scaling.Unit)
            return;

        // Moving along the point's own direction changes nothing, and moving across it counts less the longer it is.
        double norm = 0;
        foreach (double value in unscaled)
            norm = double.Hypot(norm, value);
        if (norm == 0)
        {
            gradient.Clear();
            return;
        }

        double along = Distances.Dot<double>(gradient, unscaled) / norm;
        for (int axis = 0; axis < gradient.Length; axis++)
            gradient[axis] = (gradient[axis] - (along * (unscaled[axis] / norm))) / norm;
    }

    private static double ColumnFactor(Scaling mode, ColumnStatistics columns, int column)
    {
        if (!columns.Varies[column])
            return 0;
        ColumnStatistics.RequireScalable(columns.Deviations[column], $"Column {column}");
        bool takesRange = mode != Scaling.Standard && columns.IsTwoValued(column);
        return 1 / (takesRange ? columns.Maxima[column] - columns.Minima[column] : columns.Deviations[column]);
    }

    private static double ScaledVariance(Scaling mode, ColumnStatistics columns, int column)
    {
        if (mode == Scaling.Standard || !columns.IsTwoValued(column))
            return columns.Varies[column] ? 1 : 0;
        return Math.Pow(columns.Deviations[column] * ColumnFactor(mode, columns, column), 2);
    }

    /// <summary>A round number near a centre, which ordinary values can be taken from with no rounding.</summary>
    public static double RoundCentre(double mean, double deviation)
    {
        if (deviation == 0)
            return mean;
        double step = 2 * PowerOfTwoAbove(deviation);
        return Math.Round(mean / step) * step;
    }

    private static double PowerOfTwoAbove(double value) => Math.ScaleB(1, Math.ILogB(value) + 1);

    /// <summary>Adding zero turns -0 into 0, so that equal points have equal bytes.</summary>
    [MethodImpl(Hot)]
    private void CentreAndScale(Span<double> point)
    {
        Vector<double> largest = new(Largest);
        int i = 0;
        for (; i + Vector<double>.Count <= point.Length; i += Vector<double>.Count)
        {
            Vector<double> value = Vector.ClampNative(new Vector<double>(point[i..]), -largest, largest);
            value = (value - new Vector<double>(Centre, i)) * new Vector<double>(Factors, i);
            (Vector.ClampNative(value, -largest, largest) + Vector<double>.Zero).CopyTo(point[i..]);
        }

        for (; i < point.Length; i++)
        {
            double value = (Math.Clamp(point[i], -Largest, Largest) - Centre[i]) * Factors[i];
            point[i] = Math.Clamp(value, -Largest, Largest) + 0.0;
        }
    }
}
