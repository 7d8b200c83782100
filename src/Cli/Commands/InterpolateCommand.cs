namespace SimdSignals.Cli;

/// <summary>Evaluates a signal at other points. See docs/measurements.md.</summary>
internal sealed class InterpolateCommand : PointsVerb
{
    private const int MostGridPoints = 1 << 24;

    private readonly Option<string?> at;
    private readonly Option<(int Across, int Up)?> grid;
    private readonly Option<int?> valueColumns;
    private readonly Option<bool> standardError;
    private readonly Option<string?> output;

    public InterpolateCommand()
        : base(
            "interpolate",
            "Print a signal's values at other points, as CSV. For measurements, give --preset auto.",
            "A table of points, each followed by its values; or a saved signal."
        )
    {
        at = Flag<string?>("--at", "A table of the points to evaluate at.", "F");
        grid = Parsed(
            "--at-grid",
            "For points in a plane: evaluate at a grid over their extent, and print its places too.",
            "NXxNY",
            $"a size such as 200x100, of at most {MostGridPoints} points",
            ParseGrid
        );
        valueColumns = Whole(
            "--value-columns",
            "How many of F's last columns are values; with 0, every value is 1. Default: 1.",
            0
        );
        standardError = Flag<bool>(
            "--standard-error",
            "With --preset auto: add how far a new measurement is likely to be from each value."
        );
        output = Output("Save the signal, to evaluate it later.", "M", required: false);
    }

    public override string Example => "interpolate stations.csv --preset auto --at-grid 200x100 --standard-error";

    protected override void Run(
        ParseResult line,
        Terminal terminal,
        DataReader reader,
        string path,
        SignalOptions options,
        RunOptions run
    )
    {
        RefuseClassFlags(line);
        int places = (line.GetValue(at) is null ? 0 : 1) + (line.GetValue(grid) is null ? 0 : 1);
        if (places > 1 || (places == 0 && line.GetValue(output) is null))
            throw new UsageException("Give the places with --at or --at-grid.");
        OutputFile.Check(line.GetValue(output), path, line.GetValue(at));
        bool isSaved = ModelFile.Identify(path) is not null;
        if (
            isSaved
            && (
                GivenModelFlags(line).Length > 0
                || line.GetValue(valueColumns) is not null
                || line.GetValue(grid) is not null
            )
        )
            throw new UsageException("A saved signal takes its places from --at, and no flag that would change it.");
        DataSet? points = isSaved ? null : WithoutNoData(line, terminal, ReadPoints(line, reader, path));
        using Surface surface = points is null ? Surface.Open(path) : Fit(line, terminal, points, options, run);
        if (line.GetValue(standardError) && !surface.HasErrors)
            throw new UsageException("--standard-error needs --preset auto.");
        DataSet? queries =
            line.GetValue(at) is { } queryPath ? reader.ReadPoints(queryPath, surface.Schema)
            : line.GetValue(grid) is { } size ? GridOver(points!, size)
            : null;
        reader.RefuseUnusedFlags();
        if (line.GetValue(output) is { } saved)
            surface.Save(saved, terminal, run);
        if (queries is null)
            return;
        ValueAnswers answers = null!;
        terminal.WithProgress("Evaluating", queries.Rows.Count, progress =>
            answers = surface.Evaluate(queries, run with { Progress = progress })
        );
        if (points is not null && !IsAuto(line))
            Sagging.Warn(points, queries.Rows, options, run, terminal.Say);
        Write(line, terminal.Out, queries, answers);
    }

    private static (int, int)? ParseGrid(string text) =>
        text.Split('x', 'X') is [var first, var second]
        && int.TryParse(first, out int across)
        && int.TryParse(second, out int up)
        && across > 1
        && up > 1
        && (long)across * up <= MostGridPoints
            ? (across, up)
            : null;

    private static DataSet GridOver(DataSet points, (int Across, int Up) size)
    {
        if (points.Rows.Width != 2)
            throw DataError.In(
                points.Name,
                $"--at-grid needs points with two coordinates, and these have {points.Rows.Width}"
            );
        double[] x = points.Rows.Column(0);
        double[] y = points.Rows.Column(1);
        Rows places = points.WithFileName(() =>
            new ContourGrid(x.Min(), x.Max(), y.Min(), y.Max(), size.Across, size.Up).Points
        );
        return new("the grid", places, [], points.Schema);
    }

    private Surface Fit(ParseResult line, Terminal terminal, DataSet points, SignalOptions options, RunOptions run) =>
        IsAuto(line) ? new(FitAuto(line, terminal, points, options, run)) : Surface.Fit(points, options, run);

    private DataSet ReadPoints(ParseResult line, DataReader reader, string path)
    {
        int count = line.GetValue(valueColumns) ?? 1;
        if (count != 1 && reader.Settings.LabelColumn is not null)
            throw new UsageException("Give --label-column for one column of values, or --value-columns, not both.");
        ITable table = reader.OpenTable(path);
        int[] columns = reader.Chooser(table).UsableWithValueLast();
        int width = columns.Length - count;
        if (width < 1)
            throw DataError.In(
                table.Name,
                $"of its {columns.Length} columns, {count} are values, which leaves none for the points"
            );
        TableContent content = table.Read(new(columns[..width]) { Values = columns[width..], SkipsUnlabelled = true });
        string[]? names = table.Names is null ? null : Array.ConvertAll(columns, column => table.Names[column]);
        var schema = new Schema(width)
        {
            Columns = names?[..width],
            ValueNames = count == 0 ? ["signal"] : Schema.NamesOfValues(names?[width..], count),
            LabelPlace = columns[..width].Count(column => column < columns[^1]),
        };
        return new(table.Name, content.Rows, [], schema) { Values = content.Values, Places = content.Places };
    }

    private void Write(ParseResult line, TextWriter csv, DataSet queries, ValueAnswers answers)
    {
        IEnumerable<CsvColumn> columns = answers.Columns(line.GetValue(standardError));
        if (NoData(line) is { } missing)
            columns = columns.Select(column => column.With(missing, row => queries.Rows.Row(row).Contains(missing)));
        if (line.GetValue(grid) is not null)
        {
            double[] places = queries.Rows.ToArray();
            string[] names = queries.Schema.Columns ?? ["x", "y"];
            columns = names
                .Select((name, axis) => CsvColumn.OfNumbers(name, row => places[(2 * row) + axis]))
                .Concat(columns);
        }

        CsvColumn.Write(csv, [.. columns], queries.Rows.Count);
    }
}
