namespace SimdSignals.Tests;

/// <summary>What a saved model says of itself, in words, and what it answers to some queries.</summary>
internal sealed record Recording(string[] Facts, Recording.Answer[] Answers)
{
    private const double Coverage = 0.9;
    private const int Matches = 3;
    private const double NoScore = -1;

    public static string[] FactsOf(SignalModel model)
    {
        List<string> facts = [$"{model.Kind} of {model.Count} rows, {model.Width} wide; refits {model.RefitScope}"];
        foreach (SchemaColumn column in model.Schema?.Columns ?? [])
        {
            facts.Add(
                $"{column.Name}: {column.Kind}, {column.Gaps} gaps, inferred {column.IsKindInferred}, "
                    + $"styles {column.Styles}, unit '{column.Unit}', no data [{string.Join(' ', column.NoData)}]"
            );
        }

        if (model is NearestIndex index)
            return [.. facts, $"{index.Metric}"];
        SignalOptions options = (model as SignalClassifier)?.Options ?? ((SignalRegressor)model).Options;
        facts.Add($"{options.Mode}, {options.Centres} centres, trend {options.Trend}");
        facts.Add($"rule '{options.Positive}' {options.Threshold} {options.Recall} {options.Precision}");
        if (model is SignalClassifier classifier)
            facts.Add($"classes {string.Join(' ', classifier.Classes)}; positive '{classifier.PositiveIndex}'");
        return [.. facts];
    }

    /// <param name="model">Any kind.</param>
    /// <param name="query">A table's cells as they would be written, or else numbers.</param>
    public static double[] Ask(SignalModel model, string[] query)
    {
        double[] row = new double[model.Width];
        if (model.Schema is null)
            row = Array.ConvertAll(query, double.Parse);
        else
            model.Schema.Encode(Array.ConvertAll(query, cell => new TableValue(cell)), row);
        double[] numbers = model switch
        {
            SignalClassifier classifier => Ask(classifier, row),
            SignalRegressor regressor => Ask(regressor, row),
            _ => Ask((NearestIndex)model, row),
        };
        return [model.HeldOutScore ?? NoScore, .. model.Importances, .. numbers];
    }

    private static double[] Ask(SignalClassifier model, double[] query)
    {
        double[] signals = new double[model.Classes.Count];
        Prediction answer = model.Predict<double>(query, signals);
        double[] numbers = [answer.ClassIndex, answer.IsUnknown ? 1 : 0, answer.Strength, .. signals];
        if (!model.IsCalibrated)
            return numbers;
        double[] probabilities = new double[signals.Length];
        model.PredictProbabilities<double>(query, probabilities);
        int setSize = model.LabelSet(probabilities, Coverage, new int[signals.Length]);
        (double threshold, double recall, double precision, double falsePositiveRate) = model.Decision ?? default;
        return [.. numbers, .. probabilities, setSize, threshold, recall, precision, falsePositiveRate];
    }

    private static double[] Ask(SignalRegressor model, double[] query)
    {
        double[] values = new double[model.ValueCount];
        double[] errors = new double[model.ValueCount];
        model.Predict<double>(query, values, errors);
        return [.. values, .. errors, model.IntervalFactor(Coverage)];
    }

    private static double[] Ask(NearestIndex index, double[] query)
    {
        var matches = new NearestRow[Matches];
        index.Search<double>(query, matches);
        return [.. matches.SelectMany(match => new[] { match.Id, match.Distance })];
    }

    internal sealed record Answer(string[] Query, double[] Numbers);
}
