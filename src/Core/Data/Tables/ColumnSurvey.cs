namespace SimdSignals;

/// <summary>Counts what a column's cells look like, and tells its kind from that. See docs/tables.md.</summary>
internal sealed class ColumnSurvey
{
    /// <summary>
    /// Past this many different cells, further ones are only counted as different. It bounds the memory.
    /// </summary>
    private const int MostTracked = 1 << 17;

    /// <summary>Up to this many different texts are categories, however few the rows.</summary>
    private const int FewCategories = 12;

    /// <summary>
    /// A column that is nearly all numbers or dates is one of them with stray cells, which are errors.
    /// </summary>
    private const double MostlyShare = 0.8;

    /// <summary>Texts are names if a row shares its text with under one other, on average.</summary>
    private const double NamesShare = 0.5;

    private readonly Dictionary<TableValue, int> counts = [];
    private int filled;
    private int untracked;

    public static SchemaColumn Infer(string name, IEnumerable<TableValue> cells, ColumnKind? given)
    {
        var survey = new ColumnSurvey();
        foreach (TableValue cell in cells)
            survey.Add(cell);
        ColumnKind kind = given ?? survey.Kind();
        string[]? categories = kind == ColumnKind.Category ? survey.CommonestCategories() : null;
        var column = new SchemaColumn(name, kind, categories);
        return new(name, kind, categories)
        {
            Gaps = cells.Count(cell => column.TryEncode(cell) == SchemaColumn.Gap),
            IsKindInferred = given is null,
        };
    }

    private void Add(TableValue cell)
    {
        if (cell.IsGap)
            return;
        TableValue key = cell.IsDate ? cell : SchemaColumn.AsCategory(cell);
        filled++;
        if (counts.Count < MostTracked || counts.ContainsKey(key))
            CollectionsMarshal.GetValueRefOrAddDefault(counts, key, out _)++;
        else
            untracked++;
    }

    private ColumnKind Kind()
    {
        if (filled == 0)
            return ColumnKind.Ignored;
        double numbers = ShareOf(ColumnKind.Number);
        if (numbers == 1 && !counts.Keys.Any(cell => CellText.AsBound(cell.Text) is not null))
            return ColumnKind.Number;
        if (HoldsTruths())
            return ColumnKind.Boolean;

        // A few numbers beside a word that recurs, such as 2, 3, 4 and "more" or ">4", are categories.
        bool hasFewLevels = counts.Count <= FewCategories && counts.Values.All(count => count > 1);
        if (numbers >= MostlyShare && !hasFewLevels)
            return ColumnKind.Number;
        if (numbers < MostlyShare && ShareOf(ColumnKind.Date) >= MostlyShare)
            return ColumnKind.Date;
        if (numbers >= NamesShare && !hasFewLevels && counts.Count(level => level.Key.Text is not null) == 1)
            return ColumnKind.Number;
        int distinct = counts.Count + untracked;
        return distinct > FewCategories && distinct > NamesShare * filled ? ColumnKind.Ignored : ColumnKind.Category;
    }

    /// <summary>Single letters are as often categories, so with those there must be only two.</summary>
    private bool HoldsTruths()
    {
        if (counts.Count > FewCategories)
            return false;
        string[] texts = [.. counts.Keys.Select(cell => cell.ToString()).Distinct(StringComparer.OrdinalIgnoreCase)];
        double?[] truths = [.. texts.Select(text => CellText.AsTruth(text)).Distinct()];
        return truths is [not null, not null] && (texts.Length == 2 || !texts.Any(text => text is [> '9']));
    }

    /// <summary>The share of the tracked cells that a column of some kind could read.</summary>
    private double ShareOf(ColumnKind kind)
    {
        var column = new SchemaColumn("", kind);

        // Either kind of column would take a number, so a number and a date each count only for their own.
        bool Reads(TableValue cell) =>
            column.TryEncode(cell) is not null && (cell.Text is not null || cell.IsDate == (kind == ColumnKind.Date));
        return (double)counts.Where(level => Reads(level.Key)).Sum(level => level.Value) / (filled - untracked);
    }

    /// <summary>In an order that does not depend on that of the rows.</summary>
    private string[] CommonestCategories() =>
        [
            .. counts
                .Select(level => (Text: level.Key.ToString(), Count: level.Value))
                .OrderByDescending(level => level.Count)
                .ThenBy(level => level.Text, StringComparer.Ordinal)
                .Select(level => level.Text)
                .DistinctBy(text => SchemaColumn.AsCategory(text))
                .Take(Limits.Categories),
        ];
}
