using System.Diagnostics;
using System.Text.Json;

namespace SimdSignals.Cli;

/// <summary>A classifier's answers, held against the true labels.</summary>
internal sealed class ClassEvaluation : IEvaluation
{
    /// <summary>A model with no probabilities is ranked by its signals, if they take no more room than this.</summary>
    private const long MostSignalsRanked = 1 << 25;

    private readonly TestRun test;
    private readonly SignalClassifier model;
    private readonly DataSet data;
    private readonly Answers answers;
    private readonly Score score;
    private readonly ConfidenceScore? confidence;
    private readonly ClassRanking? ranking;

    public ClassEvaluation(TestRun test, bool withSignals, Coverage coverage, string? positive, Terminal terminal)
    {
        this.test = test;
        model = (SignalClassifier)test.FirstModel;
        data = test.Data with { Labels = test.Data.LabelsFor(model) };
        bool ranks = model.IsCalibrated || (long)data.Rows.Count * model.Classes.Count <= MostSignalsRanked;
        withSignals |= ranks && !model.IsCalibrated;

        // Probabilities cost a little more, so they are not in the time.
        var predicting = Stopwatch.StartNew();
        answers = AnswerAll(terminal, withSignals, withProbabilities: false);
        test.PredictSeconds = predicting.Elapsed.TotalSeconds;
        if (model.IsCalibrated)
        {
            answers = AnswerAll(terminal, withSignals, withProbabilities: true);
            confidence = new(answers, data.Labels, coverage);
        }

        score = new(answers, data.Labels);
        WarnOfMissingClasses(terminal);
        positive ??= model.PositiveIndex is null ? null : model.Options.Positive;
        Label? wanted = positive is null ? default(Label?) : LabelText.Find(positive, score.Classes, "--positive");
        if (wanted is { } absent && !data.Labels.Contains(absent))
            terminal.Say($"warning: {data.Name}: no row is {SafeText.Quote($"{absent}")}, so there is no AUC.");
        else if (ranks && data.Labels.Any(label => label != data.Labels[0]))
            ranking = new(answers, data.Labels, wanted);
    }

    public (string Name, string Text)[] Headline =>
        [
            ("accuracy", $"{100 * score.Summary.Accuracy:0.00}%"),
            ("auc", ranking is null ? "-" : $"{ranking.Auc:0.0000}"),
        ];

    public IEnumerable<CsvColumn> Columns() =>
        answers.Columns(signals: true, probabilities: confidence is not null, coverage: null, details: false);

    public void Print(Terminal terminal, string settings)
    {
        if (ranking is { IsRare: true })
            PrintRanking(terminal, ranking);
        terminal.Print($"accuracy           {score.Share(score.Summary.Correct)}");
        string nearest = "nearest " + model.NearestKind().PadRight("neighbour".Length);
        terminal.Print($"{nearest}  {score.Share(score.NearestCorrect)}");
        if (model.Options.UnknownRate > 0)
            terminal.Print($"unknown            {score.Share(score.Unknown)}, scored by their best guess");
        terminal.Print($"across classes     {score.DescribeBalance()}");
        if (ranking is { IsRare: false })
            PrintRanking(terminal, ranking);
        if (DecisionText.Of(model) is { } rule)
            terminal.Print($"decision           {rule}");
        if (confidence is not null)
        {
            terminal.Print($"probabilities      {confidence.Describe()}");
            terminal.Print($"label sets         {confidence.DescribeSets()}");
        }

        test.Print(terminal, $"{model.Count} rows, {model.Classes.Count} classes, {settings}");
        List<string[][]> tables = [score.ConfusionTable(), score.ClassTable()];
        if (ranking is { IsRare: true })
            tables.Add(ranking.ThresholdTable());
        foreach (string[][] table in tables)
        {
            terminal.Print();
            terminal.PrintTable(table[0], table[1..]);
        }
    }

    public void Write(Utf8JsonWriter json)
    {
        ClassificationScore summary = score.Summary;
        json.WriteNumber("correct", summary.Correct);
        json.WriteNumber("total", summary.Total);
        json.WriteNumber("accuracy", summary.Accuracy);
        json.WriteNumber("nearest_neighbor_correct", score.NearestCorrect);
        json.WriteNumber("unknown", score.Unknown);
        json.WriteNumber("balanced_accuracy", summary.BalancedAccuracy);
        json.WriteNumber("macro_f1", summary.MacroF1);
        json.WriteNumber("baseline_accuracy", summary.BaselineAccuracy);
        WriteArray(json, "classes", score.Classes, WriteLabel);
        WriteArray(json, "precision", score.Classes.Select(summary.Precision), json.WriteNumberValue);
        WriteArray(json, "recall", score.Classes.Select(summary.Recall), json.WriteNumberValue);
        WriteArray(json, "confusion", score.Classes, truth =>
            WriteArray(json, null, score.Classes.Select(answer => summary.Count(truth, answer)), json.WriteNumberValue)
        );
        if (ranking is not null)
        {
            json.WriteNumber("auc", ranking.Auc);
            json.WriteNumber("average_precision", ranking.AveragePrecision);
        }

        if (ranking is { HasCurves: true })
        {
            json.WritePropertyName("positive");
            WriteLabel(ranking.Positive);
            json.WriteNumber("positive_auc", ranking.OfPositive.Auc);
            json.WriteNumber("positive_average_precision", ranking.OfPositive.AveragePrecision);
        }

        if (model.Decision is { } rule)
            json.WriteNumber("threshold", rule.Threshold);
        if (confidence is not null)
        {
            json.WriteNumber("log_loss", confidence.LogLoss);
            json.WriteNumber("calibration_error", confidence.CalibrationError);
            json.WriteNumber("coverage", confidence.Covered);
            json.WriteNumber("set_size", confidence.SetSize);
        }

        test.Write(json);

        void WriteLabel(Label label)
        {
            if (label.IsText)
                json.WriteStringValue(label.ToString());
            else
                json.WriteNumberValue(label.Number);
        }
    }

    public void WriteReport(TextWriter page, string settings)
    {
        if (ranking is { IsRare: true })
            RankingSection.WriteHeadline(page, ranking);
        Report.WriteScore(page, model, score, settings, isHeadline: ranking is not { IsRare: true });
        if (ranking is { IsRare: false })
            RankingSection.WriteHeadline(page, ranking);
        if (ranking is not null)
            RankingSection.WriteCurves(page, ranking, model.IsCalibrated);
        if (DecisionText.Of(model) is { } rule)
            page.WriteLine($"<p>The model answers {SafeText.Html(rule)}.</p>");
        Report.WriteConfusion(page, score);
        if (confidence is not null)
            ReportSections.WriteConfidence(page, confidence);
        ReportSections.WriteImportances(page, model);
        Report.WriteMistakes(page, data, answers);
        if (model.Options.Mode == SignalMode.Local)
            ReportSections.WriteSuspects(page, model, test.Options);
    }

    private static void PrintRanking(Terminal terminal, ClassRanking ranking)
    {
        if (ranking.HasCurves)
            terminal.Print($"ranking            {ranking.DescribePositive()}");
        if (ranking.AreMeans)
            terminal.Print($"mean ranking       {ranking.DescribeMeans()}");
    }

    private static void WriteArray<T>(Utf8JsonWriter json, string? name, IEnumerable<T> items, Action<T> write)
    {
        if (name is not null)
            json.WritePropertyName(name);
        json.WriteStartArray();
        foreach (T item in items)
            write(item);
        json.WriteEndArray();
    }

    private Answers AnswerAll(Terminal terminal, bool withSignals, bool withProbabilities)
    {
        var all = new Answer[data.Rows.Count];
        foreach (
            (int[] rows, Answer[] part) in test.Answer(terminal, (owner, some, run) =>
                Answers.For((SignalClassifier)owner, some, withSignals, withProbabilities, run)
            )
        )
        {
            foreach ((int row, Answer answer) in rows.Zip(part))
                all[row] = answer;
        }

        return new(all);
    }

    private void WarnOfMissingClasses(Terminal terminal)
    {
        Label[] known = answers.Classes;
        Label[] missing = score.Classes[known.Length..];
        if (missing.Length == 0)
            return;
        terminal.Say(
            $"warning: {data.Name}: the model lacks {missing.Length} of its classes, "
                + $"such as {SafeText.Quote($"{missing[^1]}")}; their rows count as wrong."
        );
        foreach ((Label stray, Label trained) in LabelText.NearMatches(missing, known))
            terminal.Say(
                $"warning: {data.Name}: {SafeText.Quote($"{stray}")} nearly matches the "
                    + $"trained label {SafeText.Quote($"{trained}")}."
            );
    }
}
