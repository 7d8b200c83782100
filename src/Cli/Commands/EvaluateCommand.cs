using System.Diagnostics;

namespace SimdSignals.Cli;

internal sealed class EvaluateCommand : Verb
{
    private const int DefaultFolds = 5;

    /// <summary>The single predictions that a comparison times, unless --latency says.</summary>
    private const int DefaultTimed = 1000;

    private readonly Argument<string?> folder;
    private readonly Option<string?> train;
    private readonly Option<string?> trainLabels;
    private readonly Option<string?> test;
    private readonly Option<string?> testLabels;
    private readonly Option<string?> saved;
    private readonly Option<string?> predictions;
    private readonly Option<string?> report;
    private readonly Option<bool> json;
    private readonly Option<int?> latency;
    private readonly Option<int?> folds;
    private readonly Option<string?> compare;
    private readonly CoverageFlags coverage;
    private readonly ModelFlags modelFlags;
    private readonly RoleFlags roles;
    private readonly ReadFlags readFlags;
    private readonly Func<ParseResult, RunOptions> threads;

    public EvaluateCommand()
        : base(
            "evaluate",
            "Fit on training rows, or open a model, and score it on test rows. One file alone is cross-validated."
        )
    {
        folder = Operand<string?>(
            "DIR",
            "A folder with MNIST's file names, or train.* and test.*; or one file.",
            ArgumentArity.ZeroOrOne
        );
        train = Flag<string?>("--train", "The training rows.", "F");
        trainLabels = Flag<string?>("--train-labels", "Their labels, if in another file.", "F");
        test = Flag<string?>("--test", "The test rows.", "F");
        testLabels = Flag<string?>("--test-labels", "Their labels, if in another file.", "F");
        saved = Flag<string?>("--model", "A saved model, in place of training rows.", "M");
        json = Flag<bool>("--json", "Print one JSON object.");
        predictions = Flag<string?>("--predictions", "Write each test row's label and signals.", "OUT.csv");
        latency = Whole("--latency", "Also time this many distinct single predictions on one thread.", 1);
        report = Flag<string?>(
            "--report",
            "Write a page with the curves, the confusion matrix and the most confident mistakes.",
            "OUT.html"
        );
        folds = Whole("--folds", $"Cross-validate one file in this many folds. Default: {DefaultFolds}.", 2);
        compare = Flag<string?>(
            "--compare",
            "Set presets side by side, such as auto,compact: score, time of one prediction, fit time and size.",
            "P,P..."
        );
        coverage = new(this, $"The rate at which to score label sets or intervals. Default: {Coverage.Usual.Rate}.");
        roles = new(this);
        modelFlags = new(this);
        readFlags = new(this, forTraining: true);
        threads = Threads();
    }

    public override string Example => "evaluate loans.csv --preset auto --report report.html";

    public override void Run(ParseResult line, Terminal terminal)
    {
        string? modelPath = line.GetValue(saved);
        if (modelPath is not null && modelFlags.Given(line).Except(["--positive"]).FirstOrDefault() is { } flag)
            throw new UsageException($"{flag} cannot change a saved model; fit it again instead.");
        if (line.GetValue(compare) is null)
            modelFlags.Read(line);
        (DataPaths? trainPaths, DataPaths? testPaths) = FindFiles(line);
        if (modelPath is not null)
            roles.Refuse(line, "it is for a fit, and the model is fitted already");
        string?[] inputs = [trainPaths?.Rows, trainPaths?.Labels, testPaths?.Rows, testPaths?.Labels, modelPath];
        OutputFile.Check(line.GetValue(predictions), inputs);
        OutputFile.Check(line.GetValue(report), [.. inputs, line.GetValue(predictions)]);
        if (line.GetValue(compare) is { } presets)
            Compare(line, terminal, presets, trainPaths, testPaths);
        else
            WithModels(line, terminal, modelFlags, trainPaths, testPaths, run => Report(line, terminal, run));
    }

    /// <summary>Each preset is evaluated from the files on, as --preset would have it.</summary>
    private void Compare(ParseResult line, Terminal terminal, string list, DataPaths? trainPaths, DataPaths? testPaths)
    {
        modelFlags.Refuse(line, ["--preset"], "--compare names the presets");
        if (new[] { saved, predictions, report }.FirstOrDefault(flag => line.GetValue(flag) is not null) is { } single)
            throw new UsageException($"{single.Name} is for one model, and --compare fits several.");
        string?[] inputs = [trainPaths!.Rows, trainPaths.Labels, testPaths?.Rows, testPaths?.Labels];
        if (
            inputs
                .OfType<string>()
                .Any(path => path == "-" || (File.Exists(path) && FileStatus.Of(path)?.IsSpecial == true))
        )
            throw new UsageException("--compare reads the rows once for each preset, so it needs files and not pipes.");
        ModelFlags[] presets = [.. Comparison.Presets(list).Select(name => modelFlags with { GivenPreset = name })];

        // A flag that one preset has no use for is refused before any wait.
        Array.ForEach(presets, flags => flags.Read(line));
        var comparison = new Comparison();
        foreach (ModelFlags flags in presets)
        {
            terminal.Say($"Preset {flags.GivenPreset}:");
            WithModels(line, terminal, flags, trainPaths, testPaths, run =>
                comparison.Add(flags.GivenPreset!, run, Evaluate(line, terminal, flags, run))
            );
        }

        if (line.GetValue(json))
            terminal.PrintJson(comparison.Write);
        else
            comparison.Print(terminal);
    }

    /// <summary>Reads the files, and fits or opens the models. Both last until they have been used.</summary>
    private void WithModels(
        ParseResult line,
        Terminal terminal,
        ModelFlags flags,
        DataPaths? trainPaths,
        DataPaths? testPaths,
        Action<TestRun> use
    )
    {
        using var reader = new DataReader(
            roles.Read(line).Adapt(readFlags.Read(line)) with
            {
                IsAutomatic = flags.IsAuto(line),
                IsForCompact = flags.IsCompact(line),
            },
            terminal
        );
        List<SignalModel> models = [];
        try
        {
            use(
                trainPaths is null
                    ? Open(line, reader, testPaths!, models)
                    : Fit(line, terminal, flags, reader, trainPaths, testPaths, models)
            );
        }
        finally
        {
            models.ForEach(model => model.Dispose());
        }
    }

    private static int[] AllRows(DataSet data) => [.. Enumerable.Range(0, data.Rows.Count)];

    private TestRun Open(ParseResult line, DataReader reader, DataPaths paths, List<SignalModel> models)
    {
        var opening = Stopwatch.StartNew();
        models.Add(Models.OpenPredictor(line.GetValue(saved)!));
        double seconds = opening.Elapsed.TotalSeconds;
        if (reader.Settings.Task is { } task && task == LearningTask.Regress != models[0] is SignalRegressor)
            throw new UsageException("--task cannot change a saved model; fit it again instead.");
        DataSet data = reader.ReadLabelled(paths.Rows, paths.Labels, Schema.Of(models[0]));
        reader.RefuseUnusedFlags();
        return new(data, [(models[0], AllRows(data))], threads(line)) { WasOpened = true, FitSeconds = seconds };
    }

    private TestRun Fit(
        ParseResult line,
        Terminal terminal,
        ModelFlags flags,
        DataReader reader,
        DataPaths trainPaths,
        DataPaths? testPaths,
        List<SignalModel> models
    )
    {
        // Both files are read before the fit, so that a bad one is reported at once.
        DataSet training = RoleColumns.Attach(reader.ReadLabelled(trainPaths.Rows, trainPaths.Labels), reader.Settings);
        DataSet? testing = testPaths is null
            ? null
            : reader.ReadLabelled(testPaths.Rows, testPaths.Labels, training.Schema);
        reader.RefuseUnusedFlags();
        SignalOptions options = Fitting.OptionsFor(training, flags, line);
        if (testing is null)
            return CrossValidate(line, terminal, training, options, models);
        var fitting = Stopwatch.StartNew();
        models.Add(Fitting.FitAloud(training, options, threads(line), terminal));
        return new(testing, [(models[0], AllRows(testing))], threads(line))
        {
            FitSeconds = fitting.Elapsed.TotalSeconds,
        };
    }

    private TestRun CrossValidate(
        ParseResult line,
        Terminal terminal,
        DataSet data,
        SignalOptions options,
        List<SignalModel> models
    )
    {
        if (data.Groups is null)
            TrainingWarnings.GiveBeforeFolds(data, terminal.Say);
        (int[] Training, int[] Testing)[] splits = Folds.Of(data, line.GetValue(folds) ?? DefaultFolds);
        var fitting = Stopwatch.StartNew();
        foreach ((int[] learning, _) in splits)
            models.Add(
                Fitting.FitAloud(Folds.Training(data, learning), options, threads(line), terminal, isFold: true)
            );
        int[] tested = [.. splits.SelectMany(split => split.Testing).Order()];
        IEnumerable<int[]> places = splits.Select(split =>
            Array.ConvertAll(split.Testing, row => Array.BinarySearch(tested, row))
        );
        bool isPartial = tested.Length < data.Rows.Count;
        return new(isPartial ? data.Select(tested) : data, [.. models.Zip(places)], threads(line))
        {
            FitSeconds = fitting.Elapsed.TotalSeconds,
            Folding = Folds.Describe(data),
            IsPartial = isPartial,
        };
    }

    /// <summary>
    /// There are no training files if a saved model is given, and no test files for cross-validation.
    /// </summary>
    private (DataPaths? Train, DataPaths? Test) FindFiles(ParseResult line)
    {
        string? lone =
            line.GetValue(folder) is { } given && (line.GetValue(folds) is not null || DataFolder.IsOneTable(given))
                ? given
                : null;
        if (lone is not null || line.GetValue(folds) is not null)
        {
            if (
                new[] { saved, test, testLabels }.Any(file => line.GetValue(file) is not null)
                || lone is null == line.GetValue(train) is null
            )
                throw new UsageException("Cross-validation takes one file, and no model or test rows.");
            return (new(lone ?? line.GetValue(train)!, line.GetValue(trainLabels)), null);
        }
        bool hasModel = line.GetValue(saved) is not null;
        if (hasModel && (line.GetValue(train) ?? line.GetValue(trainLabels)) is not null)
            throw new UsageException("Give --model or --train, not both.");
        if (line.GetValue(folder) is { } path)
        {
            if (new[] { train, trainLabels, test, testLabels }.Any(file => line.GetValue(file) is not null))
                throw new UsageException("Give a folder or files, not both.");
            return hasModel ? (null, DataFolder.FindTest(path)) : DataFolder.Find(path);
        }

        DataPaths? training = line.GetValue(train) is { } rows ? new(rows, line.GetValue(trainLabels)) : null;
        if (line.GetValue(test) is not { } testRows || (training is null && !hasModel))
            throw new UsageException("Give a folder, or --test with --train or --model.");
        return (training, new(testRows, line.GetValue(testLabels)));
    }

    private IEvaluation Evaluate(ParseResult line, Terminal terminal, ModelFlags flags, TestRun run)
    {
        SignalModel model = run.FirstModel;
        Coverage? asked = coverage.Read(line);
        if (asked is not null)
            Models.RequireCalibration(model, "--coverage");
        asked?.Check(model, terminal.Say);
        string? positive = flags.Read(line).Positive;
        if (model is SignalRegressor && positive is not null)
            throw new UsageException("--positive would have no effect: this model predicts values.");
        IEvaluation result =
            model is SignalClassifier
                ? new ClassEvaluation(
                    run,
                    withSignals: line.GetValue(predictions) is not null,
                    asked ?? Coverage.Usual,
                    positive,
                    terminal
                )
                : new ValueEvaluation(run, asked ?? Coverage.Usual, terminal);
        if ((line.GetValue(latency) ?? (line.GetValue(compare) is null ? null : DefaultTimed)) is { } count)
            run.Latency = Latency.Measure(model, run.Data.Rows.SelectRows(run.Parts[0].Rows), count);
        return result;
    }

    private void Report(ParseResult line, Terminal terminal, TestRun run)
    {
        SignalModel model = run.FirstModel;
        IEvaluation result = Evaluate(line, terminal, modelFlags, run);
        CsvColumn[] places = run.IsPartial ? [CsvColumn.OfNumbers("row", row => run.Data.Places![row])] : [];
        if (line.GetValue(predictions) is { } csvPath)
            OutputFile.WriteText(csvPath, csv =>
                CsvColumn.Write(csv, [.. result.Columns(), .. places], run.Data.Rows.Count)
            );
        if (line.GetValue(report) is { } reportPath)
            HtmlPage.Write(reportPath, $"Evaluation of {Path.GetFileName(run.Data.Name)}", page =>
                result.WriteReport(page, Models.Settings(model))
            );
        if (line.GetValue(json))
            terminal.PrintJson(result.Write);
        else
            result.Print(terminal, Models.Settings(model));
    }
}
