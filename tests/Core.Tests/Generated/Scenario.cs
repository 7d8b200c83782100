namespace SimdSignals.Tests;

/// <summary>Rows, settings, some changes and a query. <see cref="Scenarios"/> makes and shrinks these.</summary>
public sealed record Scenario(Example[] Examples, SignalOptions Options, Change[] Changes, double[] Query)
{
    public double[][] Values => [.. Examples.Select(example => example.Values)];

    /// <summary>The scaling that the first rows settle.</summary>
    public Func<double[], double[]> NaiveScaling() =>
        Options.Scale == Scaling.Standard ? Naive.Standardizer(Values) : row => row;

    public SignalClassifier Fit() =>
        SignalClassifier.Fit(Problem.Table(Values), [.. Examples.Select(example => new Label(example.Label))], Options);

    /// <summary>The model after the changes, and the rows that it should then hold.</summary>
    internal SignalClassifier Play(out NaiveRow[] held)
    {
        SignalClassifier model = Fit();
        List<NaiveRow> rows = [.. Examples.Select((example, id) => new NaiveRow(id, 0, example.Label, example.Values))];
        foreach (Change change in Changes)
        {
            if (change.Added is { } added)
            {
                rows.Add(new(model.Add(Problem.Table([added.Values]), [added.Label]), 0, added.Label, added.Values));
            }
            else if (change.RemovedPlace is { } place && rows.Count > 1)
            {
                model.Remove([rows[place % rows.Count].Id]);
                rows.RemoveAt(place % rows.Count);
            }
            else
            {
                using SignalClassifier saved = model;
                model = SignalClassifier.Open(new MemoryStream(Problem.Save(saved)));
            }
        }

        held = [.. rows];
        return model;
    }

    /// <summary>The signal of each class of a fit on the first rows, in the order of their labels.</summary>
    public double[] Signals()
    {
        using SignalClassifier model = Fit();
        double[] signals = new double[model.Classes.Count];
        model.Predict<double>(Query, signals);
        return [.. signals.Zip(model.Classes).OrderBy(pair => pair.Second.Number).Select(pair => pair.First)];
    }

    /// <summary>The same with every row, and the query, altered.</summary>
    public Scenario Map(Func<double[], double[]> alter)
    {
        Example Altered(Example example) => example with { Values = alter(example.Values) };
        Change[] changes = [.. Changes.Select(change => change.Added is { } added ? new(Altered(added)) : change)];
        return new([.. Examples.Select(Altered)], Options, changes, alter(Query));
    }

    public override string ToString() =>
        $"""
            rows: {string.Join("; ", Examples.AsEnumerable())}
            scale {Options.Scale}, pool {Options.Pool}, agreement {Options.Agreement}, neighbors {Options.Neighbors}
            classes {Options.MaxClasses}, alpha {Options.Alpha}, pruning {Options.Pruning}
            projection {Options.Projection}, axes {Options.Axes}
            changes: {string.Join("; ", Changes.AsEnumerable())}
            query: [{string.Join(", ", Query)}]
            """;
}
