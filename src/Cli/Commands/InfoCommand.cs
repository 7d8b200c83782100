using System.Runtime.InteropServices;

namespace SimdSignals.Cli;

internal sealed class InfoCommand : Verb
{
    private const int NamesShown = 20;

    private readonly Argument<string?> file;
    private readonly ReadFlags readFlags;

    public InfoCommand()
        : base("info", "Show the instruction set in use, or what a data or model file holds.")
    {
        file = Operand<string?>("F", "A data or model file.", ArgumentArity.ZeroOrOne);
        readFlags = new(this);
    }

    public override string Example => "info loans.signals";

    public override void Run(ParseResult line, Terminal terminal)
    {
        using DataReader reader = readFlags.Reader(line, terminal);
        if (line.GetValue(file) is not { } path)
        {
            reader.RefuseUnusedFlags();
            DescribeMachine(terminal);
        }
        else if (File.Exists(path) && ModelFile.Identify(path) is (int format, ModelKind kind))
        {
            reader.RefuseUnusedFlags();
            DescribeModel(terminal, path, format, kind);
        }
        else
        {
            DataSet data = reader.Read(path, needsLabels: null, model: null);
            reader.RefuseUnusedFlags();
            TrainingWarnings.Give(data, data.Review(SignalOptions.Default).Warnings, data.Name, terminal.Say);
            ColumnReport.Give(data, reader.Settings, terminal.Say);
            DescribeData(terminal, data);
        }
    }

    private static void DescribeMachine(Terminal terminal)
    {
        string runtime = $"{RuntimeInformation.FrameworkDescription} on {RuntimeInformation.RuntimeIdentifier}";
        terminal.Print($"version          {typeof(SignalClassifier).Assembly.GetName().Version!.ToString(3)}");
        terminal.Print($"instruction set  {InstructionSet.Name}");
        terminal.Print($"cores            {Environment.ProcessorCount}");
        terminal.Print($"runtime          {runtime}");
    }

    private static void DescribeModel(Terminal terminal, string path, int format, ModelKind kind)
    {
        DataSignal? signal = kind == ModelKind.Signal ? DataSignal.Open(path) : null;
        using SignalModel? model = signal is null ? SavedModel.Open(path) : null;

        // Of a link, FileInfo would give the link's own length.
        using var handle = File.OpenHandle(path, share: FileShare.Read | FileShare.Delete);
        terminal.Print($"model     format {format}, {RandomAccess.GetLength(handle)} bytes, checksums right");
        if (model is not null && ChangeLog.FindBeside(path) is { } log)
            terminal.Print($"changes   with those that are logged in {log}");
        if (model is null)
        {
            DescribeRows(terminal, $"{signal!.Count}", new(signal.Width), []);
            terminal.Print(
                $"settings  --mode {(signal is GlobalSignal ? "global" : "local")} "
                    + $"--alpha {signal.Alpha} --gamma {signal.Gamma:G6}"
            );
            return;
        }

        var schema = Schema.Of(model);
        DescribeRows(
            terminal,
            model.IsCompact() ? $"none held; fitted on {model.Count}" : $"{model.Count}",
            schema,
            [.. (model as SignalClassifier)?.Classes.Select(label => $"{label}") ?? []]
        );
        if (schema.ValueNames is { } targets)
            terminal.Print($"values    {FirstOf(targets)}");
        terminal.Print($"settings  {Models.Settings(model)}");
        if (model is SignalClassifier { Options.UnknownRate: > 0 } classifier)
            terminal.Print($"unknown   under strength {classifier.UnknownThreshold:G6}");
        if (DecisionText.Of(model) is { } rule)
            terminal.Print($"decision  {rule}");
        if (Models.HeldOut(model) is { } score)
            terminal.Print($"score     {score}");
        if (model.HasOutgrownFit)
            terminal.Print($"refit     is due, and would renew {Models.Describe(model.RefitScope)}");
        DescribeColumns(terminal, model);
    }

    private static void DescribeColumns(Terminal terminal, SignalModel model)
    {
        (string Name, double Share)[] columns = Importances.Of(model);
        if (columns.Length == 0)
            return;
        terminal.Print();
        terminal.PrintTable(
            ["column", "importance", "read as"],
            columns
                .Take(NamesShown)
                .Select(column => (string[])[column.Name, $"{100 * column.Share:0.0}%", ReadAs(column.Name)])
        );

        string ReadAs(string name) =>
            model.Schema?.Columns.FirstOrDefault(column => column.Name == name) is { } found
                ? ColumnReport.Describe(found)
                : "numbers";
    }

    private static void DescribeData(Terminal terminal, DataSet data)
    {
        IEnumerable<string> classes = data
            .Labels.CountBy(label => label)
            .OrderBy(size => size.Key, Label.Order)
            .Select(size => $"{size.Key} ({size.Value})");
        terminal.Print($"data      {data.Rows.ElementType.ToString().ToLowerInvariant()} values");
        DescribeRows(terminal, $"{data.Rows.Count}", data.Schema, [.. classes]);
    }

    private static void DescribeRows(Terminal terminal, string count, Schema schema, string[] classes)
    {
        terminal.Print($"rows      {count}");
        terminal.Print($"width     {schema.Width}{(schema.Shape is { } shape ? $", as images of {shape}" : "")}");
        if (schema.Columns is { } columns)
            terminal.Print($"columns   {FirstOf(columns)}");
        if (classes.Length > 0)
            terminal.Print($"classes   {classes.Length}: {FirstOf(classes)}");
    }

    private static string FirstOf(string[] names) =>
        string.Join(", ", names.Take(NamesShown)) + (names.Length > NamesShown ? ", ..." : "");
}
