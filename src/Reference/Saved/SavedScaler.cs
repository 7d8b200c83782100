namespace SimdSignals.Reference;

/// <summary>The scaling that a fit chose.</summary>
internal sealed class SavedScaler
{
    private readonly double[] centre;
    private readonly double[] factors;
    private readonly (double[] Knots, double[] Levels)[] ranks = [];

    public SavedScaler(SavedFile file, SavedScaling scaling)
    {
        IsUnit = scaling == SavedScaling.Unit;
        centre = file.Array<double>();
        factors = file.Array<double>();
        Unit = file.Double();
        if (scaling == SavedScaling.Rank && file.Flag())
            ranks = [.. centre.Select(_ => (file.Array<double>(), file.Array<double>()))];
        Offset = IsUnit ? Naive.Norm([.. centre.Zip(factors, (shift, factor) => shift * factor)]) : 0;
    }

    public bool IsUnit { get; }

    /// <summary>What a distance of 1 between scaled rows is to the user.</summary>
    public double Unit { get; }

    /// <summary>How far centring moves a row of unit norm, whose rounding the scaled row then carries.</summary>
    public double Offset { get; }

    public double[] Apply(double[] features)
    {
        double[] scaled = IsUnit ? [.. Naive.Unit(features)] : [.. features];
        for (int i = 0; i < scaled.Length; i++)
        {
            double value = ranks.Length > 0 ? Rank(ranks[i].Knots, ranks[i].Levels, scaled[i]) : scaled[i];
            scaled[i] = (value - centre[i]) * factors[i];
        }

        return scaled;
    }

    private static double Rank(double[] knots, double[] levels, double value)
    {
        int above = Array.FindIndex(knots, knot => knot > value);
        if (above <= 0)
            return above == 0 ? levels[0] : levels[^1];
        double share = (value - knots[above - 1]) / (knots[above] - knots[above - 1]);
        return double.Lerp(levels[above - 1], levels[above], share);
    }
}
