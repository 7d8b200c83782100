namespace SimdSignals.Tests;

[EveryPath]
[Properties(Arbitrary = [typeof(Scenarios)])]
public class ScenarioTests
{
    /// <summary>Rows are stored as floats.</summary>
    private const double Tolerance = 2e-5;
    private const int Cases = 150;

    [Property(MaxTest = Cases)]
    public void BothRulesMatchTheReferenceAfterAnyChanges(Scenario scenario)
    {
        using SignalClassifier model = scenario.Play(out NaiveRow[] held);
        double[] signals = new double[model.Classes.Count];
        model.Predict<double>(scenario.Query, signals);

        Func<double[], double[]> scale = scenario.NaiveScaling();
        double gamma = Naive.AutoGamma([.. scenario.Values.Select(scale)]);
        NaiveRow[] rows = [.. held.Select(row => row with { Values = scale(row.Values) })];
        Assert.Equal(held.Select(row => row.Id), model.ListIds());
        Check.Near(Expected(model, rows, scale(scenario.Query), gamma), signals, Tolerance);
    }

    [Property(MaxTest = Cases)]
    public void TheOrderOfRowsChangesNothing(Scenario scenario)
    {
        // Which of several classes at one point may compete is a tie.
        scenario = scenario with { Options = scenario.Options with { MaxClasses = 40 } };
        Scenario reversed = scenario with { Examples = [.. Enumerable.Reverse(scenario.Examples)] };
        Check.Near(scenario.Signals(), reversed.Signals(), Tolerance);
    }

    [Property(MaxTest = Cases)]
    public void TheNamesOfClassesChangeNothing(Scenario scenario)
    {
        Example[] renamed = [.. scenario.Examples.Select(example => example with { Label = -example.Label })];
        Check.Near(scenario.Signals(), Enumerable.Reverse((scenario with { Examples = renamed }).Signals()), Tolerance);
    }

    [Property(MaxTest = Cases)]
    public void TheUnitsOfAColumnChangeNothing(Scenario scenario)
    {
        scenario = scenario with { Options = scenario.Options with { Scale = Scaling.Standard } };
        Check.Near(scenario.Signals(), scenario.Map(row => [row[0] * 3.7e-90, .. row[1..]]).Signals(), Tolerance);
    }

    [Property(MaxTest = Cases)]
    public void AConstantColumnChangesNothingWhateverTheQueryHolds(Scenario scenario)
    {
        scenario = scenario with { Options = scenario.Options with { Scale = Scaling.Standard } };
        Scenario wider = scenario.Map(row => [.. row, 0.3]) with { Query = [.. scenario.Query, 1e9] };
        Check.Near(scenario.Signals(), wider.Signals(), Tolerance);
    }

    [Property(MaxTest = Cases)]
    public void ARegressorMatchesTheReference(Scenario scenario)
    {
        SignalOptions options = scenario.Options with { Pool = scenario.Options.Pool + 3 };
        double[][] targets = [.. scenario.Examples.Select((example, i) => new double[] { example.Label, i % 3 })];
        using var model = SignalRegressor.Fit(Problem.Table(scenario.Values), Problem.Table(targets), options);
        double[] values = new double[2];
        model.Predict<double>(scenario.Query, values);

        Func<double[], double[]> scale = scenario.NaiveScaling();
        double[][] points = [.. scenario.Values.Select(scale)];
        var rule = new NaivePooled(options.Pool, 0, options.Alpha, Naive.AutoGamma(points));
        Check.Near(rule.Predict(points, targets, scale(scenario.Query)), values, 40 * Tolerance);
    }

    private static double[] Expected(SignalClassifier model, NaiveRow[] rows, double[] query, double gamma)
    {
        SignalOptions options = model.Options;
        if (options.Pool > 0)
        {
            double[] Indicator(NaiveRow row) => [.. model.Classes.Select(label => label.Number == row.Label ? 1.0 : 0)];
            var rule = new NaivePooled(options.Pool, options.Agreement, options.Alpha, gamma);
            return rule.Predict([.. rows.Select(row => row.Values)], [.. rows.Select(Indicator)], query);
        }

        var reference = new NaiveClassifier(rows, "none", gamma);
        NaiveRow[] neighbors = reference.WithCopies(reference.Neighbors(query, options.Neighbors, options.MaxClasses));
        Dictionary<long, double> signals = reference.Signals(neighbors, query, options.Alpha);
        return [.. model.Classes.Select(label => signals.GetValueOrDefault(label.Number))];
    }
}
