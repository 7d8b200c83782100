namespace SimdSignals.Cli;

/// <summary>Fits a classifier or a regressor to a user's data, for the commands that do.</summary>
internal static class Fitting
{
    private const int Percent = 100;

    /// <summary>The settings on the line, as they apply to some data.</summary>
    public static SignalOptions OptionsFor(DataSet data, ModelFlags flags, ParseResult line)
    {
        string[] forClasses =
        [
            "--neighbors",
            "--max-classes",
            "--agreement",
            "--unknown-rate",
            "--positive",
            "--threshold",
            "--recall",
            "--precision",
        ];
        if (data.Values is not null)
            flags.Refuse(
                line,
                flags.IsCompact(line) ? forClasses : [.. forClasses, "--mode"],
                "it is for classes, and these rows have values"
            );
        if (data.Rows.Shape is null && flags.IsAuto(line))
            flags.Refuse(line, ["--grid", "--directions", "--blur"], "it is for images; see --shape");
        SignalOptions options = flags.Read(line);

        // The whole file says which class is the rarest, so that every fold has the same.
        if (options.Positive is { } named)
            options = options with { Positive = $"{LabelText.Find(named, [.. data.Labels.Distinct()], "--positive")}" };
        else if (options.Threshold + options.Recall + options.Precision > 0)
            options = options with { Positive = $"{RareClass.Rarest(data.Labels)}" };
        if (
            flags.Given(line).Contains("--scale")
            && flags.IsCompact(line)
            && data.Review(options).Options.Scale != options.Scale
        )
            flags.Refuse(line, ["--scale"], "a compact model learns a curve for each column of a table");

        // The fixed presets choose nothing, but explain and refit need the rows of a table with texts or gaps.
        bool isPlain = data.Rows.Schema?.Columns.All(column => column is { Kind: ColumnKind.Number, Gaps: 0 }) != false;
        bool isOpen = !isPlain && !flags.Given(line).Contains("--keep-rows");
        return isOpen ? options with { Choose = options.Choose | AutoChoices.KeepRows } : options;
    }

    /// <summary>
    /// The model remembers how its file was laid out. A row's id is its own, or its place in the file.
    /// </summary>
    public static SignalModel Fit(DataSet data, SignalOptions options, RunOptions run)
    {
        CheckImages(data, options);
        CheckLabels(data, options);

        // The coordinates of points all count, as do columns that no flag could bring back.
        if (!data.LeavesOutIds)
            options = options with { Choose = options.Choose & ~AutoChoices.Columns };
        bool takesPlaces = data.Places is not null && data.Rows.Ids.IsEmpty && options.Mode == SignalMode.Local;
        Rows rows = data.WithFileName(data.TrainingRows);
        rows = takesPlaces ? rows.WithIds(data.Places) : rows;
        SignalModel model = data.WithFileName<SignalModel>(() =>
            data.Values is null
                ? SignalClassifier.Fit(rows, data.Labels, options, run)
                : SignalRegressor.Fit(rows, data.Values, options, run)
        );
        model.Notes = data.Schema.ToNotes();
        return model;
    }

    /// <summary>Fits under a progress bar, and says what was chosen.</summary>
    public static SignalModel FitAloud(
        DataSet data,
        SignalOptions options,
        RunOptions run,
        Terminal terminal,
        bool isFold = false
    )
    {
        SignalModel model = null!;
        bool isCompact = options.Mode == SignalMode.Compact;
        if (!isCompact && (options.Choose & AutoChoices.All) == AutoChoices.None)
        {
            model = Fit(data, options, run);
        }
        else
        {
            terminal.WithProgress(isCompact ? "Fitting" : "Choosing settings", Percent, progress =>
                model = Fit(data, options, run with { Progress = progress })
            );
            terminal.Say($"Chose {Models.Settings(model)}{(Models.HeldOut(model) is { } score ? $"; {score}" : "")}.");
        }

        if (DecisionText.Of(model) is { } rule)
            terminal.Say($"It answers {rule}.");
        TrainingWarnings.GiveAfterFit(data, model, isFold, terminal.Say);
        return model;
    }

    public static void FitAndSave(DataSet data, SignalOptions options, string path, RunOptions run, Terminal terminal)
    {
        using SignalModel model = FitAloud(data, options, run, terminal);
        ModelUpdate.Replace(path, terminal, run, model);
        string targets = model is SignalClassifier classifier
            ? $"of {Plural.Of(classifier.Classes.Count, "class")}"
            : $"with {string.Join(", ", data.Schema.ValueNames!)}";
        string kind = model.IsCompact() ? "the compact model of " : "";
        terminal.Say($"Saved {kind}{Plural.Of(model.Count, "row")} {targets} to {path}.");
    }

    public static void CheckImages(DataSet data, SignalOptions options)
    {
        bool needsImages = options is not { Augment: Augmentation.None, Features: Features.Pixels, Deskew: false };
        if (needsImages && data.Rows.Shape is null)
            throw DataError.In(
                data.Name,
                "augmentation, deskewing and gradient features need images; if these rows are images, give --shape HxW"
            );
    }

    public static void CheckLabels(DataSet data, SignalOptions options)
    {
        if (options.UnknownRate > 0 && data.Labels.Contains(Answers.Unknown))
            throw DataError.In(
                data.Name,
                $"a class named '{Answers.Unknown}' could not be told from the "
                    + "answer that --unknown-rate gives; rename it"
            );
    }
}
