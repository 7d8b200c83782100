using SimdSignals.Cli;

namespace SimdSignals.Bench;

/// <summary>
/// <c>auto</c> beside scikit-learn's forest and boosting, on the same folds of each table in a folder's classify/ and
/// regress/. The last column is the target.
/// </summary>
internal static class RealTables
{
    /// <summary>One fold of a table this large already has hundreds of rows to test.</summary>
    private const int LeastForOneFold = 2000;

    public static void Run(string folder)
    {
        foreach (LearningTask task in Enum.GetValues<LearningTask>())
        {
            Header($"{task}".ToLowerInvariant(), "rows", "auto", "forest", "boosting", "our fit");
            List<double[]> scores = [];
            foreach (RealTable table in RealTable.In(folder, task))
            {
                (double[] percents, double fit) = Compare(table);
                scores.Add(percents);
                Row([table.Name, $"{table.Count:N0}", .. Cells(percents), Time(fit)]);
            }

            Row(["**mean**", "", .. Cells(scores[0].Select((_, i) => scores.Average(table => table[i]))), ""]);
        }

        static IEnumerable<string> Cells(IEnumerable<double> percents) => percents.Select(percent => $"{percent:0.0}");
    }

    private static (double[] Percents, double Fit) Compare(RealTable table)
    {
        int tested = table.Count >= LeastForOneFold ? 1 : RealTable.FoldCount;
        (double Score, double Fit)[] ours =
        [
            .. Enumerable.Range(0, tested).Select(fold => FitAndScore(table.Training(fold), table.Testing(fold))),
        ];
        using var peers = new Peers();
        table.WriteFor(peers);
        Dictionary<string, double> theirs = peers.Python("trees.py", $"{tested}");
        return (
            [100 * ours.Average(fold => fold.Score), theirs["forest"], theirs["boosting"]],
            ours.Average(fold => fold.Fit)
        );
    }

    /// <summary>The score is the accuracy of classes, or the R squared of values.</summary>
    private static (double Score, double Fit) FitAndScore(DataSet train, DataSet test)
    {
        if (train.Values is null)
        {
            var (model, seconds) = Timed(() => SignalClassifier.Fit(train.Rows, train.Labels, SignalOptions.Auto));
            using (model)
                return (new Labelled(test.Rows, test.Labels).Percent(model) / 100, seconds);
        }

        var (regressor, fit) = Timed(() => SignalRegressor.Fit(train.Rows, train.Values, SignalOptions.Auto));
        double[] predicted = new double[test.Rows.Count];
        double[] truth = new double[test.Rows.Count];
        using (regressor)
            regressor.PredictBatch(test.Rows, predicted);
        for (int row = 0; row < truth.Length; row++)
            test.Values!.CopyRow(row, truth.AsSpan(row, 1));
        return (RegressionScore.Of(truth, predicted).RSquared, fit);
    }
}
