using System.Text.Json;

namespace SimdSignals.Tests;

/// <summary>
/// Model files that format 2 wrote on x86, with their answers. Every later release, on every processor, must give them.
/// </summary>
[EveryPath]
public class FormatTwoTests
{
    /// <summary>Projections are summed in float, in an order that depends on the instruction set.</summary>
    private const double Tolerance = 1e-4;

    [Theory]
    [InlineData("auto-table")]
    [InlineData("auto-images")]
    [InlineData("byte-codes")]
    [InlineData("changed-repeats")]
    [InlineData("moved-copies")]
    [InlineData("global")]
    [InlineData("empty")]
    [InlineData("regressor")]
    [InlineData("index-cosine")]
    [InlineData("signal-global")]
    [InlineData("signal-local")]
    [InlineData("grown")]
    [InlineData("index-bytes")]
    [InlineData("index-doubles")]
    [InlineData("index-floats")]
    [InlineData("index-grown")]
    [InlineData("paper-rule-calibrated")]
    [InlineData("paper-rule-unknown")]
    [InlineData("regressor-grown")]
    [InlineData("regressor-rank")]
    [InlineData("regressor-table")]
    [InlineData("unit-floats")]
    [InlineData("weighted")]
    [InlineData("whitened")]
    public void AFormatTwoFileGivesItsAnswers(string name)
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Fixtures", $"format-2-{name}");
        Answer[] answers = JsonSerializer.Deserialize<Answer[]>(File.ReadAllText(path + ".json"))!;
        Assert.NotEmpty(answers);
        Assert.Equal(2, ModelFile.Identify(path + ".signals")?.Format);
        foreach (Answer answer in answers)
            Check.Near(answer.Numbers, Ask(path + ".signals", answer.Query), Tolerance);
    }

    /// <summary>All that a model says of a query, and of itself.</summary>
    internal static double[] Ask(string path, double[] query)
    {
        if (ModelFile.Identify(path)?.Kind == ModelKind.Signal)
            return [DataSignal.Open(path).Evaluate(query)];
        using SignalModel model = SavedModel.Open(path);
        double[] numbers = model switch
        {
            { Count: 0 } => [],
            SignalClassifier classifier => Ask(classifier, query),
            SignalRegressor regressor => Ask(regressor, query),
            _ => Ask((NearestIndex)model, query),
        };
        return [model.Count, model.Width, (int)model.RefitScope, .. model.Importances, .. numbers];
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
        int setSize = model.LabelSet(probabilities, 0.9, new int[signals.Length]);
        return [.. numbers, .. probabilities, setSize, model.ListIds().Sum()];
    }

    private static double[] Ask(SignalRegressor model, double[] query)
    {
        double[] values = new double[model.ValueCount];
        double[] errors = new double[model.ValueCount];
        model.Predict<double>(query, values, errors);
        return [.. values, .. errors, model.IntervalFactor(0.9)];
    }

    private static double[] Ask(NearestIndex index, double[] query)
    {
        var matches = new NearestRow[3];
        index.Search<double>(query, matches);
        return [.. matches.SelectMany(match => new[] { match.Id, match.Distance })];
    }

    internal sealed record Answer(double[] Query, double[] Numbers);
}
