using SimdSignals.Reference;

namespace SimdSignals.Cli;

internal sealed class VerifyCommand : Verb
{
    private readonly Func<ProcessorCheck> processor;
    private readonly Argument<string?> saved;
    private readonly Option<bool> here;
    private readonly Option<string[]> train;
    private readonly Option<string[]> trainLabels;
    private readonly Option<string?> at;
    private readonly Option<int?> mostQueries;
    private readonly Option<int?> wanted;
    private readonly Option<string?> idColumn;
    private readonly Option<string?> weightColumn;
    private readonly ReadFlags readFlags;

    /// <param name="processor">Makes the check that runs when no model is named.</param>
    public VerifyCommand(Func<ProcessorCheck> processor)
        : base(
            "verify",
            "Check a model's answers against the naive reference. With no model, check the library on this processor."
        )
    {
        this.processor = processor;
        saved = Operand<string?>("M", "The model file, of any kind.", ArgumentArity.ZeroOrOne);
        here = Flag<bool>(
            ProcessorCheck.HereFlag,
            "With no model: check only the instruction set in use, and list each trial."
        );
        train = Flag<string[]>(
            "--train",
            "The rows that it was fitted on. Repeat it for each file that was added, in order.",
            "F"
        );
        trainLabels = Flag<string[]>("--train-labels", "Their labels, if in other files: one for each --train.", "F");
        at = Flag<string?>("--at", "The queries.", "Q");
        mostQueries = Whole("--max-queries", "Check only the first queries, so many. Default: all.", 1);
        wanted = Whole("-k", $"For an index: the rows to find for each query. Default: {Examinee.UsualWanted}.", 1);
        idColumn = Flag<string?>("--id-column", "The column that the rows are known by, as in the fit.", "NAME|INDEX");
        weightColumn = Flag<string?>(RoleColumns.WeightFlag, "The column of weights, as in the fit.", "NAME|INDEX");
        readFlags = new(this);
    }

    public override string Example => "verify loans.signals --train loans.csv --at new.csv";

    public override void Run(ParseResult line, Terminal terminal)
    {
        if (line.GetValue(saved) is { } path)
        {
            CheckModel(line, terminal, path);
            return;
        }

        if (Options.FirstOrDefault(flag => flag != here && line.GetResult(flag) is { Implicit: false }) is { } given)
            throw new UsageException($"{given.Name} would have no effect: it needs a model.");
        if (line.GetValue(here))
            processor().RunHere(terminal);
        else
            processor().RunEverywhere(terminal);
    }

    private void CheckModel(ParseResult line, Terminal terminal, string path)
    {
        if (line.GetValue(here))
            throw new UsageException($"{here.Name} would have no effect: a model is checked on the path in use.");
        string queryPath = line.GetValue(at) ?? throw new UsageException("Give the queries with --at.");

        // The reference reads the model file alone.
        if (ChangeLog.FindBeside(path) is { } log)
            throw DataError.In(
                path,
                $"it has changes in {log}; have the service save a copy that holds them, and verify that"
            );
        using var model = Examinee.Open(path);
        Models.RequireRows(model.Model, path);
        CheckFlags(line, model);
        model.Wanted = line.GetValue(wanted) ?? model.Wanted;
        ReadSettings settings = new RoleColumns(line.GetValue(weightColumn), null, null).Adapt(readFlags.Read(line));
        using var reader = new DataReader(
            settings with
            {
                IdColumn = line.GetValue(idColumn),
                NumbersOnly = model.Model is null or NearestIndex,
                NoData = model.Signal is null ? settings.NoData : [],
            },
            terminal
        );
        List<ReferenceRow> rows = OriginalFiles.Read(
            reader,
            model,
            line.GetValue(train) ?? [],
            line.GetValue(trainLabels) ?? []
        );

        // A signal has no gaps: its fit leaves out the points that have no data.
        if (model.Signal is not null)
            rows.RemoveAll(row => row.Values.Concat(row.Targets).Intersect(settings.NoData).Any());
        reader.ForgetTrainingColumns();
        DataSet queries = reader.Read(queryPath, needsLabels: false, model.Schema);
        reader.RefuseUnusedFlags();
        Rows asked = queries.Rows.Slice(0, Math.Min(queries.Rows.Count, line.GetValue(mostQueries) ?? int.MaxValue));

        ReferenceModel reference = OpenReference(path, rows);
        Examination examination = null!;
        terminal.WithProgress("Checking", asked.Count, progress =>
            examination = queries.WithFileName(() => new Examination(model, reference, asked, progress))
        );
        examination.Print(terminal, rows.Count);
        terminal.Out.Flush();
        if (examination.Difference(row => $"row {row} of {queries.Name}") is { } difference)
            throw DataError.In(path, $"it differs from the reference: {difference}");
    }

    private static ReferenceModel OpenReference(string path, List<ReferenceRow> rows)
    {
        using FileStream file = File.OpenRead(path);
        try
        {
            return ReferenceModel.Open(file, rows);
        }
        catch (Exception error) when (error is ArgumentException or InvalidDataException)
        {
            throw new InvalidDataException($"{path}: {error.Message}", error);
        }
    }

    private void CheckFlags(ParseResult line, Examinee model)
    {
        int files = line.GetValue(train)?.Length ?? 0;
        if (files == 0 && model.Model?.IsCompact() != true)
            throw new UsageException("Give the rows that the model was fitted on with --train.");
        if (line.GetValue(trainLabels) is { Length: > 0 and int count } && count != files)
            throw new UsageException("Give --train-labels once for each --train, or not at all.");
        if (line.GetValue(wanted) is not null && model.Model is not NearestIndex)
            throw new UsageException("-k would have no effect: it is for an index.");
        if (line.GetValue(idColumn) is not null && (model.Model is null || model.Model.IsCompact()))
            throw new UsageException("--id-column would have no effect: this model knows no ids.");
        bool hasLabelledRows = files > 0 && model.Model is SignalClassifier or SignalRegressor;
        foreach (Option flag in hasLabelledRows ? [] : (Option[])[trainLabels, weightColumn])
        {
            if (line.GetResult(flag) is { Implicit: false })
                throw new UsageException(
                    $"{flag.Name} would have no effect: it is for a classifier's or a regressor's rows."
                );
        }
    }
}
