namespace SimdSignals.Cli;

/// <summary>What <c>explain</c> prints for a compact model: its answer, and the centres that gave most to it.</summary>
internal static class CentreReport
{
    // Every class and every centre has a part in an answer, so only as many are shown as a screen holds.
    private const int MostClasses = 10;
    private const int MostCentres = 12;

    public static void Print(Terminal terminal, SignalModel model, Rows rows, int row)
    {
        if (model is SignalClassifier classifier)
            Print(terminal, classifier, Explanation.Of(classifier, rows, row), row);
        else
            Print(terminal, (SignalRegressor)model, rows.Row(row), row);
        if (model.Importances.Count > 0)
            terminal.Print("A table's columns can also add to the answer directly, which these weights leave out.");
    }

    private static void Print(Terminal terminal, SignalClassifier model, Explanation why, int row)
    {
        var centres = new Neighbor[MostCentres];
        model.Explain<double>(why.Query, centres, out int count);
        terminal.Print(why.Headline(row));
        terminal.Print();
        terminal.PrintTable(
            ["class", "signal"],
            why.Ranked.Take(MostClasses).Select(ranked => new[] { $"{ranked.Label}", $"{ranked.Signal:0.000000000}" })
        );
        if (why.Ranked is not [var winner, var rival, ..])
            return;
        terminal.Print();
        terminal.PrintTable(
            ["centre", "class", "distance", "weight"],
            centres[..count]
                .Select(centre =>
                    new[] { $"{centre.Id}", $"{centre.Label}", $"{centre.Distance:G6}", $"{centre.Weight:0.000000}" }
                )
        );
        terminal.Print();
        terminal.Print(
            $"These {count} of the {model.MaxNeighbors} centres count most. "
                + $"A weight is what one adds to the log odds of {winner.Label} over {rival.Label}."
        );
    }

    private static void Print(Terminal terminal, SignalRegressor model, double[] query, int row)
    {
        var centres = new WeightedRow[MostCentres];
        int count = model.Explain<double>(query, centres);
        terminal.Print(Explanation.Headline(row, model, query));
        terminal.Print();
        terminal.PrintTable(
            ["centre", "distance", "weight"],
            centres[..count].Select(centre => new[] { $"{centre.Id}", $"{centre.Distance:G6}", $"{centre.Weight:G6}" })
        );
        terminal.Print();
        terminal.Print(
            $"These {count} centres count most. A weight is what one adds to {Schema.Of(model).ValueNames![0]}."
        );
    }
}
