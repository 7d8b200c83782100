namespace SimdSignals.Cli;

internal sealed class RefitCommand : Verb
{
    private readonly Argument<string> saved;
    private readonly Func<ParseResult, RunOptions> threads;

    public RefitCommand()
        : base("refit", "Choose a model's scaling, projection and calibration again, from the rows that it now holds.")
    {
        saved = Operand<string>("M", "The model file.");
        threads = Threads();
    }

    public override string Example => "refit loans.signals";

    public override void Run(ParseResult line, Terminal terminal)
    {
        List<string> messages = [];
        ModelUpdate.Change(line.GetRequiredValue(saved), terminal, threads(line), model =>
        {
            TableSchema? before = model.Schema;
            RefitScope scope = model.Refit(threads(line));
            if (scope == RefitScope.Nothing)
                throw new NotSupportedException(
                    $"refit can renew {Models.Describe(scope)}; fit it again from its data."
                );
            messages.AddRange(NewlyLeftOut(before, model.Schema));
            messages.Add(
                $"Renewed {Models.Describe(scope)}, from {Plural.Of(model.Count, "row")}: {Models.Settings(model)}"
            );
        });
        messages.ForEach(terminal.Say);
    }

    private static IEnumerable<string> NewlyLeftOut(TableSchema? before, TableSchema? after) =>
        (after?.Columns ?? [])
            .Where((column, place) => column.Kind == ColumnKind.Ignored && before?.Columns[place].Kind != column.Kind)
            .Select(column =>
                $"Leaving out column {SafeText.Quote(column.Name)}, which now looks like a row id or the rows' order."
            );
}
