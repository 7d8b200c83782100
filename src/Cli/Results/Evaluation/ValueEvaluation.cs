using System.Diagnostics;
using System.Text.Json;

namespace SimdSignals.Cli;

/// <summary>A regressor's answers, held against the true values.</summary>
internal sealed class ValueEvaluation : IEvaluation
{
    private readonly TestRun test;
    private readonly Rows truth;
    private readonly ValueAnswers answers;
    private readonly RegressionScore[] scores;
    private readonly Coverage? coverage;

    public ValueEvaluation(TestRun test, Coverage asked, Terminal terminal)
    {
        this.test = test;
        truth = test.Data.Values!;
        var model = (SignalRegressor)test.FirstModel;
        if (truth.Width != model.ValueCount || !Array.TrueForAll(truth.ToArray(), double.IsFinite))
            throw DataError.In(
                test.Data.Name,
                $"each row needs {Plural.Of(model.ValueCount, "finite value")} to score against"
            );
        coverage = model.IsCalibrated ? asked : null;
        var predicting = Stopwatch.StartNew();
        answers = ValueAnswers.Join(
            test.Answer(terminal, (owner, some, run) => ValueAnswers.For((SignalRegressor)owner, some, coverage, run))
        );
        test.PredictSeconds = predicting.Elapsed.TotalSeconds;
        scores = [.. answers.Names.Select((_, target) => RegressionScore.Of(truth.Column(target), answers.Of(target)))];
    }

    public (string Name, string Text)[] Headline =>
        [
            ("r2", $"{scores.Average(score => score.RSquared):0.0000}"),
            ("rmse", $"{scores.Average(score => score.RootMeanSquaredError):G5}"),
        ];

    private double Covered =>
        truth
            .ToArray()
            .Select((value, i) => Math.Abs(value - answers.Values[i]) <= answers.Reaches[i] ? 1.0 : 0)
            .Average();

    private double IntervalWidth => 2 * answers.Reaches.Average();

    public IEnumerable<CsvColumn> Columns() => answers.Columns(errors: coverage is not null);

    public void Print(Terminal terminal, string settings)
    {
        string[][] table = ScoreTable();
        terminal.PrintTable(table[0], table[1..]);
        terminal.Print();
        if (coverage is not null)
            terminal.Print($"intervals          {DescribeIntervals()}");
        test.Print(terminal, $"{test.FirstModel.Count} rows, {settings}");
    }

    /// <summary>With several targets, the scores at the top are their means.</summary>
    public void Write(Utf8JsonWriter json)
    {
        json.WriteNumber("total", truth.Count);
        WriteMeans(scores);
        json.WriteStartArray("targets");
        foreach ((string name, RegressionScore score) in answers.Names.Zip(scores))
        {
            json.WriteStartObject();
            json.WriteString("name", name);
            WriteMeans([score]);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        if (coverage is not null && double.IsFinite(IntervalWidth))
        {
            json.WriteNumber("coverage", Covered);
            json.WriteNumber("interval_width", IntervalWidth);
        }

        test.Write(json);

        void WriteMeans(RegressionScore[] some)
        {
            json.WriteNumber("r2", some.Average(score => score.RSquared));
            json.WriteNumber("rmse", some.Average(score => score.RootMeanSquaredError));
            json.WriteNumber("mae", some.Average(score => score.MeanAbsoluteError));
        }
    }

    public void WriteReport(TextWriter page, string settings)
    {
        HtmlPage.Table(page, ScoreTable());
        page.WriteLine($"<p>{test.FirstModel.Count} training rows; <code>{SafeText.Html(settings)}</code></p>");
        if (coverage is not null)
            page.WriteLine($"<p>{DescribeIntervals()}.</p>");
        page.WriteLine("<h2>Predicted against true</h2>");
        foreach ((int target, string name) in answers.Names.Index())
            ReportSections.WriteAgreement(page, name, truth.Column(target), answers.Of(target));
        ReportSections.WriteImportances(page, test.FirstModel);
    }

    private string DescribeIntervals() =>
        double.IsFinite(IntervalWidth)
            ? $"{100 * coverage!.Rate:0.##}% intervals hold the truth for {100 * Covered:0.00}%, "
                + $"and are {IntervalWidth:G4} wide on average"
            : $"There are too few training rows for {100 * coverage!.Rate:0.##}% intervals";

    private string[][] ScoreTable() =>
        [
            ["target", "r2", "rmse", "mae"],
            .. answers.Names.Zip(scores, (name, score) =>
                (string[])
                    [
                        name,
                        $"{score.RSquared:0.0000}",
                        $"{score.RootMeanSquaredError:G5}",
                        $"{score.MeanAbsoluteError:G5}",
                    ]
            ),
        ];
}
