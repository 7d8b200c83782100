namespace SimdSignals.Cli;

internal sealed class FitCommand : TrainingVerb
{
    private readonly Option<string?> output;
    private readonly Option<string?> idColumn;
    private readonly ModelFlags modelFlags;

    public FitCommand()
        : base("fit", "Fit a model and save it.")
    {
        output = Output("The model file to write.", "M");
        idColumn = IdColumn();
        modelFlags = new(this);
    }

    public override string Example => "fit loans.csv --preset auto -o loans.signals";

    protected override ReadSettings Adapt(ParseResult line, ReadSettings settings) =>
        settings with
        {
            IdColumn = line.GetValue(idColumn),
            IsAutomatic = modelFlags.IsAuto(line),
            IsForCompact = modelFlags.IsCompact(line),
        };

    protected override void Run(ParseResult line, Terminal terminal, Func<Schema?, DataSet> read, RunOptions run)
    {
        // A wrong flag is reported before a large file is read.
        modelFlags.Read(line);
        if (modelFlags.IsCompact(line) && line.GetValue(idColumn) is not null)
            throw new UsageException(
                "--id-column would have no effect: a compact model holds no rows. --ignore-column leaves a column out."
            );
        CheckOutput(line, line.GetValue(output));
        DataSet data = read(null);
        Fitting.FitAndSave(data, Fitting.OptionsFor(data, modelFlags, line), line.GetValue(output)!, run, terminal);
    }
}
