namespace SimdSignals;

/// <summary>What scaling needs to know of the training columns, whatever their units.</summary>
/// <param name="Means">Each column's mean.</param>
/// <param name="Deviations">Each column's population standard deviation.</param>
/// <param name="Varies">Whether a column's values differ by more than rounding.</param>
/// <param name="Spread">The root of the sum of the columns' variances.</param>
/// <param name="RootMeanSquareDistance">Between two rows drawn at random: the spread times the root of 2.</param>
internal sealed record ColumnStatistics(
    double[] Means,
    double[] Deviations,
    bool[] Varies,
    double Spread,
    double RootMeanSquareDistance
)
{
    /// <summary>Squares of differences under this come near enough to underflow to lose digits.</summary>
    private const double Tiny = 1e-100;

    /// <summary>One over a smaller deviation would come near overflow.</summary>
    private const double LeastDeviation = 1e-300;

    // A range within this share of the values' size is rounding: 128 last places of a double, which allows for
    // a long calculation or for printing 15 digits, or 4 last places of a float.
    private const double DoubleRounding = 1.0 / (1L << 45);
    private const double FloatRounding = 1.0 / (1 << 21);

    // Whole numbers up to here are exact, so even neighbours among them differ for a reason.
    private const double ExactDoubles = 1L << 53;
    private const double ExactFloats = 1 << 24;

    public double[] Minima { get; private init; } = [];

    public double[] Maxima { get; private init; } = [];

    public bool IsTiny => Spread is > 0 and < Tiny;

    /// <summary>Takes the moments once, or a second time magnified if some column's variance underflows.</summary>
    /// <param name="takeMoments">Goes over all rows, given <see cref="ColumnMoments"/>'s magnifiers.</param>
    /// <param name="type">What the values were held in, which says how large their rounding is.</param>
    /// <exception cref="ArgumentException">A column varies, by too little for a double to scale it.</exception>
    public static ColumnStatistics Measure(Func<double[]?, ColumnMoments> takeMoments, ElementType type)
    {
        ColumnMoments moments = takeMoments(null);
        double[] minima = moments.Minima;
        double[] maxima = moments.Maxima;
        bool[] varies = [.. moments.Minima.Zip(moments.Maxima, (low, high) => DiffersBeyondRounding(low, high, type))];
        double[] magnifiers = [.. moments.Minima.Zip(moments.Maxima, (low, high) => Magnifier(high - low))];
        bool magnifies = magnifiers.Any(magnifier => magnifier != 1);
        if (magnifies)
            moments = takeMoments(magnifiers);

        double[] means = [.. moments.Means.Zip(magnifiers, (mean, magnifier) => mean / magnifier)];
        double[] deviations = [.. magnifiers.Select((magnifier, i) => Math.Sqrt(moments.Variance(i)) / magnifier)];
        if (!magnifies)
        {
            double variance = moments.TotalVariance();
            return new(means, deviations, varies, Math.Sqrt(variance), Math.Sqrt(2 * variance))
            {
                Minima = minima,
                Maxima = maxima,
            };
        }

        double spread = deviations.Aggregate(0.0, double.Hypot);
        return new(means, deviations, varies, spread, Math.Sqrt(2) * spread) { Minima = minima, Maxima = maxima };
    }

    /// <summary>
    /// Only a column with all its values at its two ends has the greatest variance that its range and mean allow.
    /// </summary>
    public bool IsTwoValued(int column)
    {
        const double Tolerance = 1e-6;
        double greatest = Math.Sqrt(Maxima[column] - Means[column]) * Math.Sqrt(Means[column] - Minima[column]);
        return Varies[column] && Deviations[column] >= greatest * (1 - Tolerance);
    }

    /// <exception cref="ArgumentException">The deviation is too small to divide by.</exception>
    public static void RequireScalable(double deviation, string what)
    {
        if (deviation < LeastDeviation)
        {
            throw new ArgumentException(
                Invariant($"{what} has a spread of {deviation:G3}, under the limit of {LeastDeviation}; ")
                    + "use larger units."
            );
        }
    }

    private static double Magnifier(double range) =>
        range is > 0 and < Tiny ? Math.ScaleB(1, -Math.ILogB(Math.Max(range, LeastDeviation))) : 1;

    private static bool DiffersBeyondRounding(double low, double high, ElementType type)
    {
        bool isFloat = type == ElementType.Float32;
        double size = Math.Max(Math.Abs(low), Math.Abs(high));
        if (double.IsInteger(low) && double.IsInteger(high) && size <= (isFloat ? ExactFloats : ExactDoubles))
            return high > low;
        return high - low > size * (isFloat ? FloatRounding : DoubleRounding);
    }
}
