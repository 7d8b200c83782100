namespace SimdSignals.Cli;

/// <summary>The report's charts and lists, beyond the scores.</summary>
internal static class ReportSections
{
    private const int MostListed = 20;

    /// <summary>Each takes as long as a prediction.</summary>
    private const int MostRowsChecked = 10_000;

    /// <summary>Enough for a smooth line.</summary>
    private const int CurvePoints = 200;

    public static void WriteConfidence(TextWriter page, ConfidenceScore score)
    {
        page.WriteLine("<h2>How sure it is</h2>");
        page.WriteLine($"<p>The probabilities have {score.Describe()}. {score.DescribeSets()}.</p>");
        var reliability = new SvgChart(
            "Reliability",
            "probability of the answer",
            "share that is right",
            new(0, 1, 0, 1)
        );
        reliability.DrawGuide((0, 0), (1, 1));
        foreach ((double probability, double accuracy, int count) in score.Reliability)
            reliability.DrawDot(
                (probability, accuracy),
                weight: (double)count / score.Ranked.Length,
                $"{count} answers"
            );
        reliability.Write(page);

        List<(double Answered, double Accuracy)> curve = [];
        int right = 0;
        foreach ((int i, (_, bool isRight)) in score.Ranked.Index())
        {
            right += isRight ? 1 : 0;
            if ((score.Ranked.Length - 1 - i) % Math.Max(1, score.Ranked.Length / CurvePoints) == 0)
                curve.Add(((i + 1.0) / score.Ranked.Length, right / (i + 1.0)));
        }

        double lowest = Math.Min(0.99, curve.Min(point => point.Accuracy));
        var abstaining = new SvgChart(
            "Answering only the surest",
            "share answered",
            "accuracy",
            new(0, 1, Math.Floor(100 * lowest) / 100, 1)
        );
        abstaining.DrawLine(curve);
        abstaining.Write(page);
        page.WriteLine(
            "<p>On the left, dots on the diagonal are honest probabilities; a larger dot stands for more answers.</p>"
        );
    }

    public static void WriteAgreement(TextWriter page, string name, double[] truth, double[] predicted)
    {
        const int MostDots = 3000;
        double low = Math.Min(truth.Min(), predicted.Min());
        double high = Math.Max(truth.Max(), predicted.Max());
        high = high > low ? high : low + Math.Max(1, Math.Abs(low));
        var chart = new SvgChart(name, "true", "predicted", new(low, high, low, high));
        chart.DrawGuide((low, low), (high, high));
        for (int row = 0; row < truth.Length; row += 1 + (truth.Length / MostDots))
            chart.DrawDot((truth[row], predicted[row]));
        chart.Write(page);
    }

    public static void WriteImportances(TextWriter page, SignalModel model)
    {
        if (Importances.Of(model) is not { Length: > 0 } columns)
            return;
        page.WriteLine(
            "<h2>What each column counts for</h2><p>Its share of the error that shuffling a column adds.</p>"
        );
        HtmlPage.Table(
            page,
            [
                ["column", "importance"],
                .. columns.Take(MostListed).Select(column => (string[])[column.Name, $"{100 * column.Share:0.0}%"]),
            ]
        );
    }

    public static void WriteSuspects(TextWriter page, SignalClassifier model, RunOptions run)
    {
        IReadOnlyList<SuspectLabel> suspects = model.FindSuspects(MostRowsChecked, run);
        page.WriteLine("<h2>Training rows that may be mislabelled</h2>");
        page.WriteLine(
            $"<p>Of {Math.Min(model.Count, MostRowsChecked)} rows that were each left out, "
                + $"{suspects.Count} got another label.</p>"
        );
        string[][] rows =
        [
            .. suspects
                .Take(MostListed)
                .Select(row => (string[])[$"{row.Id}", $"{row.Label}", $"{row.Predicted}", $"{row.Doubt:0.000}"]),
        ];
        if (rows.Length > 0)
            HtmlPage.Table(
                page,
                [
                    ["row", "label", "predicted", "doubt"],
                    .. rows,
                ]
            );
    }
}
