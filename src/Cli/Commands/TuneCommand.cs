using System.Text.Json;

namespace SimdSignals.Cli;

internal sealed class TuneCommand : TrainingVerb
{
    private const int TrialsShown = 10;

    private readonly Option<string?> output;
    private readonly Option<bool> json;
    private readonly Option<int?> maxRows;
    private readonly ModelFlags modelFlags;

    public TuneCommand()
        : base(
            "tune",
            "Choose neighbours, alpha, gamma and scaling by leaving out one row at a time. "
                + "Any of the four that is given stays fixed."
        )
    {
        output = Output("Also fit with the best settings, and save the model.", "M", required: false);
        json = Flag<bool>("--json", "Print one JSON object, with every trial.");
        maxRows = Whole(
            "--max-rows",
            $"The most rows to leave out and score. Default: {new TuningOptions().MaxRows}.",
            1
        );
        modelFlags = new(this);
    }

    public override string Example => "tune train.csv --scale standard -o model.signals";

    protected override ReadSettings Adapt(ParseResult line, ReadSettings settings) =>
        settings.Task == LearningTask.Regress
            ? throw new UsageException("tune is for classes; for values, fit with --preset auto or compact.")
            : settings;

    protected override void Run(ParseResult line, Terminal terminal, Func<Schema?, DataSet> read, RunOptions run)
    {
        if (modelFlags.IsCompact(line))
            throw new UsageException("tune is for the paper's rule; fit --preset compact has nothing to tune.");
        SignalOptions options = modelFlags.Read(line);
        string[] given = modelFlags.Given(line);
        if (options.Mode == SignalMode.Global)
            throw new UsageException("tune needs --mode local.");
        if (options.Pool > 0)
            throw new UsageException("tune is for the paper's rule; fit --preset auto chooses its own settings.");
        if (line.GetValue(output) is null)
            modelFlags.Refuse(
                line,
                ["--unknown-rate", "--calibrate", "--keep-rows"],
                "it changes no trial, and no model is saved without --output"
            );
        CheckOutput(line, line.GetValue(output));
        TuningOptions tuning = PlanTrials(options, given, line.GetValue(maxRows));
        DataSet data = read(null);
        Fitting.CheckImages(data, options);
        IReadOnlyList<TuningTrial> trials = [];
        terminal.WithProgress("Tuning", Math.Min(data.Rows.Count, tuning.MaxRows) * tuning.Scales.Count, progress =>
            trials = data.WithFileName(() =>
                Tuning.Run(data.Rows, data.Labels, options, tuning, run with { Progress = progress })
            )
        );

        if (given.Contains("--gamma") && options.Gamma is null)
            trials = WithAutoGamma(trials);
        if (line.GetValue(output) is { } path)
            Fitting.FitAndSave(data, trials[0].Options, path, run, terminal);
        if (line.GetValue(json))
            terminal.PrintJson(writer => WriteAll(writer, trials));
        else
            Print(terminal, trials);
    }

    /// <summary>A setting that is given stays fixed. Otherwise the preset's value joins the usual ones.</summary>
    private static TuningOptions PlanTrials(SignalOptions options, string[] given, int? maxRows)
    {
        TuningOptions usual = new();
        return new()
        {
            Neighbors = Values("--neighbors", options.Neighbors, usual.Neighbors),
            Alphas = Values("--alpha", options.Alpha, usual.Alphas),
            Gammas = given.Contains("--gamma") && options.Gamma is { } gamma ? [gamma] : null,
            Scales = given.Contains("--scale") ? [options.Scale] : usual.Scales,
            MaxRows = maxRows ?? usual.MaxRows,
        };

        T[] Values<T>(string flag, T value, IEnumerable<T> others) =>
            given.Contains(flag) ? [value] : [.. others.Union([value])];
    }

    /// <summary>The library tries as many gammas above each scaling's automatic one as below it.</summary>
    private static TuningTrial[] WithAutoGamma(IReadOnlyList<TuningTrial> trials)
    {
        Dictionary<Scaling, double?> automatic = trials
            .GroupBy(trial => trial.Options.Scale, trial => trial.Options.Gamma)
            .ToDictionary(gammas => gammas.Key, gammas => gammas.Order().ElementAt(gammas.Count() / 2));
        return [.. trials.Where(trial => trial.Options.Gamma == automatic[trial.Options.Scale])];
    }

    private static string[] Cells(TuningTrial trial) =>
        [
            Word(trial.Options.Scale),
            $"{trial.Options.Neighbors}",
            $"{trial.Options.Alpha}",
            $"{trial.Options.Gamma:G4}",
            $"{trial.Correct}/{trial.Total}",
            $"{trial.SquaredError:0.0000}",
        ];

    private static void Print(Terminal terminal, IReadOnlyList<TuningTrial> trials)
    {
        terminal.Print($"best: {ModelFlags.Describe(trials[0].Options)}");
        terminal.Print(
            $"The best of {trials.Count} trials flatters itself a little; judge it on rows that tune has not seen."
        );
        terminal.Print();
        terminal.PrintTable(
            ["scale", "neighbors", "alpha", "gamma", "correct", "squared error"],
            trials.Take(TrialsShown).Select(Cells)
        );
    }

    private static void WriteAll(Utf8JsonWriter json, IReadOnlyList<TuningTrial> trials)
    {
        json.WritePropertyName("best");
        Write(trials[0]);
        json.WriteStartArray("trials");
        foreach (TuningTrial trial in trials)
            Write(trial);
        json.WriteEndArray();

        void Write(TuningTrial trial)
        {
            json.WriteStartObject();
            json.WriteString("scale", Word(trial.Options.Scale));
            json.WriteNumber("neighbors", trial.Options.Neighbors);
            json.WriteNumber("alpha", trial.Options.Alpha);
            json.WriteNumber("gamma", trial.Options.Gamma!.Value);
            json.WriteNumber("correct", trial.Correct);
            json.WriteNumber("total", trial.Total);
            json.WriteNumber("accuracy", (double)trial.Correct / trial.Total);
            json.WriteNumber("squared_error", trial.SquaredError);
            json.WriteEndObject();
        }
    }
}
