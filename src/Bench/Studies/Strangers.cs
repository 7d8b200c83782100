namespace SimdSignals.Bench;

/// <summary>How many queries of a kind that the model never saw are answered with "unknown".</summary>
internal static class Strangers
{
    /// <summary>Each digit is left out in turn, and the shares are the means of those ten runs.</summary>
    public static void Run(string mnist, string fashion)
    {
        (Labelled train, Labelled test) = Labelled.Load(mnist);
        Labelled clothes = Labelled.Load(fashion).Test.Where(row => row < 1000);
        Header("preset", "known digits rejected", "the left-out digit rejected", "Fashion-MNIST rejected");

        // To save time, auto chooses its settings once. Each run learns its own projection and threshold.
        using SignalClassifier automatic = train.Fit(SignalOptions.Auto);
        foreach (
            (string name, SignalOptions options) in new[]
            {
                ("auto", automatic.Options),
                ("paper", SignalOptions.Paper),
            }
        )
        {
            double[][] shares =
            [
                .. train
                    .Labels.Distinct()
                    .Select(absent =>
                    {
                        using SignalClassifier model = train
                            .Where(row => train.Labels[row] != absent)
                            .Fit(options with { UnknownRate = 0.05 });
                        Labelled[] queries =
                        [
                            test.Where(row => row % 5 == 0 && test.Labels[row] != absent),
                            test.Where(row => test.Labels[row] == absent),
                            clothes,
                        ];
                        return Array.ConvertAll(queries, set =>
                            set.Predict(model).Average(p => p.IsUnknown ? 100.0 : 0)
                        );
                    }),
            ];
            Row([
                name,
                .. Enumerable
                    .Range(0, 3)
                    .Select(i =>
                        $"{shares.Average(run => run[i]):0.0}% ({shares.Min(run => run[i]):0} "
                        + $"to {shares.Max(run => run[i]):0})"
                    ),
            ]);
        }
    }
}
