using SimdSignals;
using static Compatibility.Output;

namespace Compatibility;

internal static class Models
{
    public const int Count = 120;

    public static readonly SignalOptions Pooled = new() { Pool = 12, Alpha = 0.05, Gamma = 0.5 };

    /// <summary>Three classes that lie well apart along the first column.</summary>
    public static readonly double[][] Cells =
    [
        .. Enumerable.Range(0, Count).Select(i => new[] { (4 * (i % 3)) + Math.Sin(i * i), Math.Cos(1.7 * i) }),
    ];

    public static readonly Rows Points = Rows.From<double>([.. Cells.SelectMany(row => row)], width: 2);

    public static readonly Label[] Labels = [.. Enumerable.Range(0, Count).Select(i => new Label(i % 3))];

    public static readonly double[] Between = [2.05, 0.2];

    private static readonly Rows Values = Rows.From<double>([.. Cells.Select(row => (10 * row[0]) + row[1])], width: 1);

    private static readonly double[] Inside = [4, 0.2];

    public static void Compact()
    {
        SignalOptions options = SignalOptions.Compact with { Centres = 32 };
        Show(options.Mode, SignalOptions.FromPreset("compact") == SignalOptions.Compact, Limits.Centres >= 8192);
        using var classes = SignalClassifier.Fit(Points, Labels, options);
        double[] probabilities = new double[3];
        Show(classes.PredictProbabilities<double>(Inside, probabilities).Label, Math.Round(probabilities.Sum(), 4));
        Show(classes.Options.Mode, classes.Options.Centres, classes.IsCalibrated, classes.HeldOutScore > 0.8);
        Refused<NotSupportedException>(() => classes.Add(Points, Labels));

        using var values = SignalRegressor.Fit(Points, Values, options);
        values.Save("compact.signals");
        using var opened = SignalRegressor.Open("compact.signals");
        double value = opened.Predict<double>(Inside);
        double[] parts = new double[2];
        double start = opened.Contributions<double>(query: Inside, contributions: parts, valueIndex: 0);
        Show(Math.Abs(value - 40) < 15, value == values.Predict<double>(Inside), Near(start + parts.Sum(), value));
        Show(ModelFile.Identify("compact.signals")?.Format >= 3);
    }

    public static void Trend()
    {
        AutoChoices added = AutoChoices.Columns | AutoChoices.KeepRows | AutoChoices.Pool | AutoChoices.Agreement;
        Show((int)added, (int)AutoChoices.Trend, SignalOptions.Auto.Choose.HasFlag(added | AutoChoices.Trend));
        using var with = SignalRegressor.Fit(Points, Values, SignalOptions.Auto with { Trend = true });
        Show(with.Options.Trend, with.KeepsRows, Math.Abs(with.Predict<double>(Inside) - 40) < 15);
        using var without = SignalRegressor.Fit(Points, Values, SignalOptions.Auto with { Trend = false });
        Show(without.Options.Trend);
    }

    public static void Weigh()
    {
        Rows weighted = Points.WithWeights(weights: [.. Enumerable.Range(0, Count).Select(i => 1.0 + (i % 4))]);
        using var model = SignalClassifier.Fit(weighted, Labels, Pooled with { Scale = Scaling.None, Agreement = 0 });
        double[] signals = new double[3];
        Show(model.Predict<double>(Between, signals).Label, signals, model.Count);

        using var clone = (SignalClassifier)model.Clone();
        long id = clone.Correct(rows: Rows.From(Inside, 2), labels: [2], run: default);
        Show(id, clone.Predict<double>(Inside).Label, model.Predict<double>(Inside).Label, clone.Count, model.Count);

        Rows tagged = Points
            .WithGroups(groups: [.. Enumerable.Range(0, Count).Select(i => new Label(i % 20))])
            .WithTimes(times: [.. Enumerable.Range(0, Count).Select(i => (double)i)]);
        using var values = SignalRegressor.Fit(tagged, Values, Pooled with { Calibrate = true });
        Show(values.Predict<double>(Between), values.HeldOutScore > 0.5);
    }

    public static void Decide()
    {
        SignalOptions options = Pooled with { Calibrate = true, KeepRows = true, Positive = "1" };
        using var given = SignalClassifier.Fit(Points, Labels, options with { Threshold = 0.25 });
        Show(given.PositiveIndex, given.Decision?.Threshold, given.Options.Positive, given.Options.Threshold);
        using var recalling = SignalClassifier.Fit(Points, Labels, options with { Recall = 0.8 });
        using var precise = SignalClassifier.Fit(Points, Labels, options with { Precision = 0.7 });
        Show(recalling.Decision?.Recall >= 0.8, precise.Decision?.Precision >= 0.7, precise.Options.Precision);

        using var plain = SignalClassifier.Fit(Points, Labels, Pooled with { KeepRows = true });
        double[] signals = new double[3];
        double[] parts = new double[2];
        plain.Predict<double>(Between, signals);
        double start = plain.Contributions<double>(query: Between, contributions: parts, classIndex: 0);
        Show(plain.Decision, plain.PositiveIndex, Near(start + parts.Sum(), signals[0]));

        var ranking = new RankingScore(isPositive: [true, false, true, false, false], scores: [0.9, 0.8, 0.7, 0.2, 0.1]);
        Show(ranking.Auc, ranking.AveragePrecision);
        (double threshold, double recall, double precision, double rate) = ranking.Thresholds.First(at => at.Recall == 1);
        Show(threshold, recall, precision, rate);
        var score = new ThresholdScore(Threshold: 0.5, Recall: 1, Precision: 0.25, FalsePositiveRate: 0.1);
        ShowEquality(score, score with { }, score == score with { }, score != score with { });
    }

    public static void Search()
    {
        using var index = NearestIndex.Build(Points);
        var matches = new NearestRow[2];
        Show(index.SearchWithin<double>(query: Between, matches: matches, filter: IdFilter.Of(ids: [2, 5, 8, 999])));
        Show(matches.Select(match => match.Id), matches.Select(match => match.Distance));
        IdFilter odd = IdFilter.Where(predicate: id => id % 2 == 1);
        index.SearchBatchWithin(queries: Points.Slice(0, 2), matches: matches, filter: odd, radius: 3, run: default);
        Show(matches.Select(match => match.Id), matches.Select(match => match.Distance));

        using var products = NearestIndex.Build(Points, DistanceMetric.Dot);
        Show(products.Search<double>(Between, matches), products.Metric, matches[0].Id, matches[0].Distance);

        const long Huge = 1L << 60;
        using var exact = NearestIndex.Build(Rows.From<long>([Huge, Huge + 3, Huge + 7], 1));
        Show(exact.Search<long>([Huge + 4], matches), matches[0].Id, matches[0].Distance, matches[1].Distance);
    }

    /// <summary>A compact model works in float.</summary>
    public static bool Near(double left, double right) => Math.Abs(left - right) < 1e-3 * (1 + Math.Abs(right));
}
