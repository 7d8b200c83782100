using ScottPlot;

namespace SimdSignals.Cli;

/// <summary>Draws a signal on a chart: its points, and its level lines.</summary>
internal static class ValueLayers
{
    // As many shades as the eye tells apart on small markers.
    private const int Bands = 6;

    // Significant digits in the legend. Values that lie close together get more, up to all that a double has.
    private const int LeastDigits = 3;
    private const int MostDigits = 17;

    // A range under this share of its values is only rounding.
    private const double RoundingShare = 1e-12;

    private static readonly Color LowLevel = Color.FromHex("#f2b134");
    private static readonly Color HighLevel = Color.FromHex("#8c1c13");
    private static readonly Color LowValue = Color.FromHex("#b8c0cc");
    private static readonly Color HighValue = Color.FromHex("#1558b0");

    /// <summary>Points, shaded in bands from the least value to the greatest.</summary>
    public static void DrawValues(this Chart chart, Rows points, Rows? values)
    {
        (double X, double Y)[] pairs = Frame.Pairs(points);
        if (values is null)
        {
            chart.DrawPoints(pairs, HighValue, "points", pairs.Length);
            return;
        }

        double[] heights = [.. Frame.Pairs(values).Select(pair => pair.X)];
        double least = heights.Min();
        double range = heights.Max() - least;
        double sharedDigits = range > 0 ? Math.Floor(Math.Log10(heights.Max(Math.Abs) / range)) : 0;
        int digits = (int)Math.Clamp(LeastDigits + sharedDigits, LeastDigits, MostDigits - 1);
        foreach (IGrouping<int, int> band in Enumerable.Range(0, pairs.Length).GroupBy(BandOf).OrderBy(b => b.Key))
        {
            double from = band.Min(i => heights[i]);
            double to = band.Max(i => heights[i]);
            string legend =
                from == to
                    ? $"value {Rounded(from, digits + 1)}"
                    : $"values {Rounded(from, digits)} to {Rounded(to, digits)}";
            Color color = LowValue.MixedWith(HighValue, band.Key / (Bands - 1.0));
            chart.DrawPoints(band.Select(i => pairs[i]), color, legend, pairs.Length);
        }

        int BandOf(int row) =>
            range > 0 ? Math.Min(Bands - 1, (int)((heights[row] - least) / range * Bands)) : Bands - 1;
    }

    /// <summary>Level lines at shares of the maximum; higher ones are darker.</summary>
    public static void DrawLevels(
        this Chart chart,
        ContourGrid grid,
        double[] values,
        double maximum,
        double[] shares,
        bool withValues = true
    )
    {
        foreach (double share in shares)
        {
            double level = share * maximum;
            string legend = $"{100 * share:0.#}% of the maximum";
            chart.DrawLines(
                grid.LevelLines(values, level),
                LowLevel.MixedWith(HighLevel, share),
                withValues ? $"{legend} ({Rounded(level, LeastDigits)})" : legend
            );
        }
    }

    /// <summary>Level lines at given values; higher ones are darker.</summary>
    public static void DrawLevelsAt(this Chart chart, ContourGrid grid, double[] values, double[] levels)
    {
        foreach ((int place, double level) in levels.Order().Index())
            chart.DrawLines(
                grid.LevelLines(values, level),
                LowLevel.MixedWith(HighLevel, (place + 1.0) / levels.Length),
                $"level {level:G10}"
            );
    }

    /// <summary>A handful of round numbers within a range: multiples of 1, 2 or 5 times a power of ten.</summary>
    public static double[] RoundLevels(double least, double greatest)
    {
        double rough = (greatest - least) / Bands;
        if (!(rough > RoundingShare * Math.Abs(greatest)))
            return [];
        double unit = double.Exp10(Math.Floor(Math.Log10(rough)));
        double step = unit * ((double[])[1, 2, 5, 10]).First(multiple => multiple * unit >= rough);
        return
        [
            .. Enumerable
                .Range(1, Bands)
                .Select(i => (Math.Floor(least / step) + i) * step)
                .Where(level => level < greatest),
        ];
    }

    private static string Rounded(double value, int digits) =>
        value.ToString($"G{digits}", CultureInfo.InvariantCulture);
}
