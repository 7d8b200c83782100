namespace SimdSignals.Bench;

/// <summary>Global signals beside SciPy, and local ones on a million points.</summary>
internal static class Signals
{
    private const int Queries = 100_000;

    public static void Run()
    {
        Rows points = Uniform(4096, 2);
        Rows queries = Uniform(Queries, 2);
        double[] values = new double[Queries];
        GlobalSignal signal = null!;
        double fit = Best(() => signal = GlobalSignal.Fit(points, null, 0.1, Math.Tau));
        double evaluate = Best(() => signal.EvaluateBatch(queries, values));
        using var peers = new Peers();
        peers.Write<double>("points", points.Count, 2, points.CopyRow);
        peers.Write<double>("queries", Queries, 2, queries.CopyRow);
        peers.Write<double>("values", Queries, 1, (i, row) => row[0] = values[i]);
        Dictionary<string, double> scipy = peers.Python("global_fit.py", "0.1", $"{Math.Tau:R}");
        Header("step", "ours", "SciPy", "ratio");
        foreach (
            (string step, double ours, double theirs) in new[]
            {
                ("fit 4,096 points", fit, scipy["fit"]),
                ("evaluate 100,000", evaluate, scipy["evaluate"]),
                ("both", fit + evaluate, scipy["fit"] + scipy["evaluate"]),
            }
        )
        {
            Row(step, Time(ours), Time(theirs), $"{Ratio(theirs / ours)} times as fast");
        }

        Header("values", "greatest difference from SciPy's");
        Row($"{Queries:N0}", $"{scipy["gap"]:0.0e0}");

        Header("a million points, 16 neighbours", "fit", "evaluate 100,000");
        foreach (int width in (int[])[2, 3])
        {
            Rows cloud = Uniform(1_000_000, width);
            Rows places = Uniform(Queries, width);
            (LocalSignal local, double index) = Timed(() => LocalSignal.Fit(cloud, null, 16, 0));
            Row($"{width} dimensions", Time(index), Time(Best(() => local.EvaluateBatch(places, values))));
        }
    }

    private static Rows Uniform(int count, int width)
    {
        var random = new Random(count);
        return Rows.From(Enumerable.Range(0, count * width).Select(_ => random.NextDouble()).ToArray(), width);
    }
}
