namespace SimdSignals;

/// <summary>
/// A rising, piecewise linear map from a column's values to their ranks, scaled to a deviation of about 1.
/// </summary>
/// <param name="Knots">Training values, ascending, between two that lie far out on either side.</param>
/// <param name="Levels">What each becomes. Beyond the ends, the map stays level.</param>
internal sealed record RankMap(double[] Knots, double[] Levels)
{
    /// <summary>Few enough that the map is smooth where values lie close by chance.</summary>
    private const int Intervals = 32;

    /// <summary>A knot this near each end keeps a wild value from flattening a whole interval.</summary>
    private const int EdgeParts = 256;

    /// <summary>
    /// Past the training values, the map goes on with the mean slope of this many of its last pieces.
    /// </summary>
    private const int TailPieces = 4;

    /// <summary>It does so for this many deviations: some hundred times the range, yet near enough to store.</summary>
    private const double TailRise = 1000;

    /// <summary>One over the deviation of a share that is spread evenly from 0 to 1.</summary>
    private static readonly double Stretch = Math.Sqrt(12);

    /// <summary>Fits to a sample, which it sorts, of a column with a known range.</summary>
    public static RankMap Fit(double[] sample, double least, double greatest)
    {
        // Beside one wild value all the others look like one, so the column's moments cannot tell.
        if (least < greatest && sample.All(value => value == least || value == greatest))
            return WithTails([least, greatest], [-0.5, 0.5]);
        Array.Sort(sample);
        IEnumerable<double> quantiles = Enumerable
            .Range(0, Intervals + 1)
            .Select(i => sample[(long)i * (sample.Length - 1) / Intervals]);
        int edge = 1 + (sample.Length / EdgeParts);
        double[] edges = sample.Length > Intervals ? [sample[edge], sample[^(edge + 1)]] : [];
        double[] knots = [.. quantiles.Concat(edges).Append(least).Append(greatest).Distinct().Order()];
        return WithTails(knots, Array.ConvertAll(knots, knot => Stretch * (MiddleRank(knot) - 0.5)));

        double MiddleRank(double knot) =>
            (sample.Count(value => value < knot) + sample.Count(value => value <= knot)) / (2.0 * sample.Length);
    }

    public static RankMap Read(ModelReader reader)
    {
        var map = new RankMap(reader.Array<double>(), reader.Array<double>());
        bool ascends = map.Knots.Zip(map.Knots.Skip(1)).All(pair => pair.First < pair.Second);
        bool areBounded = map.Knots.Concat(map.Levels).All(value => Math.Abs(value) <= Limits.Magnitude);
        reader.Require(
            map.Knots.Length > 0 && map.Knots.Length == map.Levels.Length && ascends && areBounded,
            "the ranks"
        );
        return map;
    }

    public void Write(ModelWriter writer)
    {
        writer.Array<double>(Knots);
        writer.Array<double>(Levels);
    }

    [MethodImpl(Hot)]
    public double Apply(double value)
    {
        if (value <= Knots[0])
            return Levels[0];
        if (value >= Knots[^1])
            return Levels[^1];
        int below = 0;
        for (int length = Knots.Length; length > 1; length -= length / 2)
            below += Knots[below + (length / 2)] <= value ? length / 2 : 0;
        double share = (value - Knots[below]) / (Knots[below + 1] - Knots[below]);
        return Levels[below] + (share * (Levels[below + 1] - Levels[below]));
    }

    /// <summary>Without tails, a value past the training range would be taken for the last one within it.</summary>
    private static RankMap WithTails(double[] knots, double[] levels)
    {
        int last = knots.Length - 1;
        int pieces = Math.Min(TailPieces, last);
        (double Knot, double Level)[] all =
        [
            .. Tail(0, pieces, -TailRise),
            .. knots.Zip(levels),
            .. Tail(last, last - pieces, TailRise),
        ];
        return new([.. all.Select(end => end.Knot)], [.. all.Select(end => end.Level)]);

        (double, double)[] Tail(int end, int inner, double rise)
        {
            double run = rise * (knots[end] - knots[inner]) / (levels[end] - levels[inner]);
            double knot = Math.Clamp(knots[end] + run, -Limits.Magnitude, Limits.Magnitude);
            return Math.Abs(knot - knots[end]) > 0 ? [(knot, levels[end] + rise)] : [];
        }
    }
}
