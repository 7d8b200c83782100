namespace SimdSignals.Cli;

/// <summary>
/// Tells how to read each feature of a training table. The library's rules decide; this adds what files need.
/// </summary>
internal static class SchemaInference
{
    /// <summary>A double holds this many digits, so longer numerals may be codes that must stay apart.</summary>
    private const int MostDigits = 15;

    /// <param name="table">The training table.</param>
    /// <param name="features">Its columns of features.</param>
    /// <param name="given">The kinds that the user gave, by column.</param>
    public static TableSchema Infer(CellTable table, int[] features, Dictionary<int, ColumnKind> given)
    {
        // Most columns of most files are plain numbers, and need not be held twice.
        bool[] isPlain = FindPlainColumns(table, features);
        int[] others =
        [
            .. features.Where(
                (column, i) => !isPlain[i] || given.ContainsKey(column) || table.Source.IsNominal(column)
            ),
        ];
        Dictionary<int, List<TableValue>> cells = ReadCells(table, others);
        return new(
            features.Select(column =>
            {
                string name = table.Names?[column] ?? $"{column}";
                ColumnKind? kind = given.TryGetValue(column, out ColumnKind chosen) ? chosen : null;
                if (!cells.TryGetValue(column, out List<TableValue>? own))
                    return NumberColumn(name, given: null);
                bool isNominal = table.Source.IsNominal(column);
                SchemaColumn inferred = InferColumn(name, own, kind, isNominal);
                bool isText = inferred.Kind is ColumnKind.Category or ColumnKind.Ignored;
                if (isText && kind is null && !isNominal && TextColumnHint.For(own) is { } hint)
                    table.SayOnce($"warning: {table.Name}: {SafeText.Quote(name)} is read as text, but holds {hint}.");
                return inferred;
            })
        );
    }

    /// <summary>The schema of an array, whose columns are named by their places.</summary>
    /// <param name="width">The number of features.</param>
    /// <param name="given">The kind that the user gave to the feature at a place, if any.</param>
    public static TableSchema OfNumbers(int width, Func<int, ColumnKind?>? given = null) =>
        new(Enumerable.Range(0, width).Select(place => NumberColumn($"{place}", given?.Invoke(place))));

    private static SchemaColumn NumberColumn(string name, ColumnKind? given) =>
        given is null or ColumnKind.Number or ColumnKind.Ignored
            ? new(name, given ?? ColumnKind.Number) { IsKindInferred = given is null }
            : throw new UsageException("--column-type can only be number or ignored for the columns of an array.");

    private static SchemaColumn InferColumn(string name, List<TableValue> cells, ColumnKind? given, bool isNominal)
    {
        // Only the whole table can tell what a decimal comma means, so here any fraction of its own will do for one.
        Dictionary<string, TableValue> standIns = [];
        foreach (
            string text in cells.Select(cell => cell.Text).OfType<string>().Distinct().Where(NumberReader.IsNumeric)
        )
            standIns.Add(text, standIns.Count + 0.5);
        SchemaColumn column = SchemaColumn.Infer(
            name,
            cells.Select(cell => standIns.GetValueOrDefault(cell.Text ?? "", cell)),
            given
        );
        bool isCategory =
            column.Kind == ColumnKind.Category || (given is null && isNominal && column.Kind == ColumnKind.Number);
        return isCategory ? SchemaColumn.Infer(name, cells, ColumnKind.Category) : column;
    }

    private static bool[] FindPlainColumns(CellTable table, int[] features)
    {
        bool[] isPlain = [.. features.Select(_ => true)];
        using ICellCursor cursor = table.OpenAtData();
        while (cursor.MoveNext())
        {
            for (int i = 0; i < features.Length; i++)
                isPlain[i] = isPlain[i] && IsPlainNumber(cursor[features[i]]);
        }

        return isPlain;
    }

    /// <summary>The usual form is told without parsing it.</summary>
    private static bool IsPlainNumber(ReadOnlySpan<char> cell)
    {
        ReadOnlySpan<char> digits = cell is ['-', .. var unsigned] ? unsigned : cell;
        int mark = digits.IndexOfAnyExceptInRange('0', '9');
        bool isUsual =
            mark < 0
                ? !digits.IsEmpty
                : mark > 0 && digits[mark] == '.' && !digits[(mark + 1)..].ContainsAnyExceptInRange('0', '9');
        return isUsual || NumberReader.TryParsePlain(cell, out _);
    }

    private static Dictionary<int, List<TableValue>> ReadCells(CellTable table, int[] columns)
    {
        Dictionary<int, List<TableValue>> cells = columns.ToDictionary(column => column, _ => new List<TableValue>());
        HashSet<string> texts = [];
        using ICellCursor cursor = table.OpenAtData();
        while (columns.Length > 0 && cursor.MoveNext())
        {
            foreach (int column in columns)
                cells[column].Add(AsValue(cursor[column], texts.GetAlternateLookup<ReadOnlySpan<char>>()));
        }

        return cells;
    }

    private static TableValue AsValue(
        ReadOnlySpan<char> cell,
        HashSet<string>.AlternateLookup<ReadOnlySpan<char>> texts
    )
    {
        bool mayBeCode = cell is ['0', >= '0' and <= '9', ..] || (cell.Length > MostDigits && !cell.Contains('.'));
        if (!mayBeCode && NumberReader.TryParsePlain(cell, out double number))
            return number;
        texts.Add(cell);
        texts.TryGetValue(cell, out string? text);
        return text;
    }
}
