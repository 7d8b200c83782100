using SimdSignals.Cli;

namespace SimdSignals.Bench;

/// <summary>
/// <c>auto</c> and <c>compact</c> beside CatBoost and LightGBM, on one fold of each table. One script scores them all.
/// </summary>
internal static class BusinessTables
{
    private const int Fold = 0;

    private static readonly string[] Presets = ["auto", "compact"];
    private static readonly string[] Compared = [.. Presets, "LightGBM"];

    public static void Run(string folder)
    {
        Header(["table", "rows", "error", "CatBoost", .. Compared]);
        List<double[]> ratios = [];
        foreach (RealTable table in Enum.GetValues<LearningTask>().SelectMany(task => RealTable.In(folder, task)))
        {
            Dictionary<string, double> errors = Errors(table);
            ratios.Add(Array.ConvertAll(Compared, name => errors[name] / errors["CatBoost"]));
            string kind = table.Classes.Length switch
            {
                0 => "RMSE",
                2 => "1 − AUC",
                _ => "log loss",
            };
            string best = errors["CatBoost"] >= 1000 ? $"{errors["CatBoost"]:N0}" : $"{errors["CatBoost"]:G3}";
            Row([table.Name, $"{table.Count:N0}", kind, best, .. Cells(ratios[^1])]);
        }

        IEnumerable<double> means = Compared.Select((_, i) => Math.Exp(ratios.Average(own => Math.Log(own[i]))));
        Row(["**geometric mean**", "", "", "", .. Cells(means)]);

        static IEnumerable<string> Cells(IEnumerable<double> some) => some.Select(ratio => $"{ratio:0.00}");
    }

    private static Dictionary<string, double> Errors(RealTable table)
    {
        using var peers = new Peers();
        table.WriteFor(peers);
        DataSet train = table.Training(Fold);
        Rows queries = table.Testing(Fold).Rows;
        foreach (string preset in Presets)
        {
            SignalOptions options = SignalOptions.FromPreset(preset);
            if (train.Values is null)
            {
                using var model = SignalClassifier.Fit(train.Rows, train.Labels, options);
                peers.Write<double>(
                    preset,
                    queries.Count,
                    table.Classes.Length,
                    Probabilities(model, queries, table.Classes)
                );
            }
            else
            {
                using var model = SignalRegressor.Fit(train.Rows, train.Values, options);
                double[] values = new double[queries.Count];
                model.PredictBatch(queries, values);
                peers.Write<double>(preset, queries.Count, 1, (row, cell) => cell[0] = values[row]);
            }
        }

        return peers.Python("boosters.py", [$"{Fold}", .. Presets]);
    }

    /// <summary>Writes a row's probabilities in the order of some classes.</summary>
    private static Action<int, Span<double>> Probabilities(SignalClassifier model, Rows queries, Label[] classes)
    {
        Label[] own = [.. model.Classes];
        double[] all = new double[queries.Count * own.Length];
        model.PredictProbabilitiesBatch(queries, new Prediction[queries.Count], all);
        return (row, cells) =>
        {
            cells.Clear();
            for (int i = 0; i < own.Length; i++)
                cells[classes.IndexOf(own[i])] = all[(row * own.Length) + i];
        };
    }
}
