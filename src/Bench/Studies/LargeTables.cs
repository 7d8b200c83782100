namespace SimdSignals.Bench;

/// <summary>How two presets grow with a table's rows, beside ML.NET's trainers on the same made-up table.</summary>
internal static class LargeTables
{
    private const int Columns = 20;
    private const int TestRows = 10_000;

    /// <summary>About the middle of Friedman's function, so that the two classes are of a size.</summary>
    private const double Threshold = 14.4;

    public static void Run()
    {
        Header(["rows", "classifier", "accuracy", .. Result.CostNames, "peak memory"]);
        Labelled test = Friedman(TestRows, seed: 1);
        foreach (int count in (int[])[1000, 10_000, 100_000, 1_000_000])
        {
            Labelled train = Friedman(count, seed: 2);
            using var peers = new Peers();
            peers.Write("train", train);
            foreach (string preset in (string[])["compact", "auto"])
            {
                string[] files = [peers["train.npy"], "--labels", peers["train_labels.npy"], "-o", peers[preset]];
                double fit = Seconds(() => peers.RunTool(["fit", .. files, "--preset", preset]));
                using SignalClassifier model = SignalClassifier.Open(peers[preset]);
                Show(Result.Of(preset, model, fit, test), $"{peers.PeakBytes / 1e6:N0} MB");
            }

            Show(Rivals.LightGbm(train, test), "");
            Show(Rivals.Sdca(train, test), "");

            void Show(Result result, string memory) =>
                Row([$"{count:N0}", result.Name, $"{result.Percent:0.0}%", .. result.Costs, memory]);
        }
    }

    /// <summary>Friedman's first test function, with unit noise: five columns matter, and the rest do not.</summary>
    private static Labelled Friedman(int count, int seed)
    {
        var random = new Random(seed);
        float[] values = [.. Enumerable.Range(0, count * Columns).Select(_ => random.NextSingle())];
        var labels = new Label[count];
        for (int row = 0; row < count; row++)
        {
            Span<float> x = values.AsSpan(row * Columns);
            double value = (10 * double.SinPi(x[0] * x[1])) + (20 * Math.Pow(x[2] - 0.5, 2)) + (10 * x[3]) + (5 * x[4]);
            labels[row] = value + MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1) > Threshold ? 1 : 0;
        }

        return new(Rows.From(values, Columns), labels);
    }
}
