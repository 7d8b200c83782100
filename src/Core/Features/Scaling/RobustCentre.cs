namespace SimdSignals;

/// <summary>
/// Moves a column's centre back among its values where wild ones have pulled the mean away. A float keeps seven digits
/// of a value's distance from the centre, so a far centre would blur the ordinary values.
/// </summary>
internal static class RobustCentre
{
    /// <summary>A centre within this many median deviations costs the values under two digits, and stays.</summary>
    private const double FarDeviations = 64;

    /// <param name="centre">The centre that the mean gave.</param>
    /// <param name="sample">Some of the column's values, which are overwritten.</param>
    public static double Of(double centre, Span<double> sample)
    {
        // A marker such as -999999 may fill most rows, but its repeats round alike. So each value counts once.
        sample.Sort();
        int count = 1;
        for (int i = 1; i < sample.Length; i++)
        {
            if (sample[i] != sample[count - 1])
                sample[count++] = sample[i];
        }

        Span<double> distinct = sample[..count];
        double median = distinct[count / 2];
        foreach (ref double value in distinct)
            value = Math.Abs(value - median);
        distinct.Sort();
        double deviation = distinct[count / 2];
        bool isFar = deviation > 0 && Math.Abs(centre - median) > FarDeviations * deviation;
        return isFar ? Scaler.RoundCentre(median, deviation) : centre;
    }
}
