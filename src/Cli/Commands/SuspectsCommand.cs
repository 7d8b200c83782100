namespace SimdSignals.Cli;

internal sealed class SuspectsCommand : TrainingVerb
{
    private readonly Option<int?> top;
    private readonly ModelFlags modelFlags;

    public SuspectsCommand()
        : base(
            "suspects",
            "List the training rows that are most likely mislabelled, as CSV: "
                + "those that get another label when left out."
        )
    {
        top = Whole("--top", "The most rows to list. Default: all.", 1);
        modelFlags = new(this);
    }

    public override string Example => "suspects loans.csv --preset auto --top 10";

    protected override ReadSettings Adapt(ParseResult line, ReadSettings settings) =>
        settings.Task == LearningTask.Regress
            ? throw new UsageException("suspects is for classes.")
            : settings with
            {
                Task = LearningTask.Classify,
                IsAutomatic = modelFlags.IsAuto(line),
            };

    protected override void Run(ParseResult line, Terminal terminal, Func<Schema?, DataSet> read, RunOptions run)
    {
        if (modelFlags.IsCompact(line))
            throw new UsageException(
                "suspects needs a model that holds its rows, and a compact one holds none; use --preset auto."
            );
        modelFlags.Refuse(line, ["--unknown-rate", "--keep-rows"], "no model is saved");
        DataSet data = read(null);
        using var model = (SignalClassifier)Fitting.FitAloud(data, modelFlags.Read(line), run, terminal);
        IReadOnlyList<SuspectLabel> suspects = [];
        terminal.WithProgress("Checking", model.Count, progress =>
            suspects = model.FindSuspects(run: run with { Progress = progress })
        );
        terminal.Out.Write($"row,label,predicted,doubt{(data.Files is null ? "" : ",file")}\n");
        foreach (SuspectLabel suspect in suspects.Take(line.GetValue(top) ?? int.MaxValue))
        {
            string file = data.Files is null ? "" : $",{SafeText.Cell(data.Files[suspect.Id])}";
            terminal.Out.Write(
                $"{suspect.Id},{SafeText.Cell($"{suspect.Label}")},"
                    + $"{SafeText.Cell($"{suspect.Predicted}")},{suspect.Doubt:0.####}{file}\n"
            );
        }
    }
}
