namespace SimdSignals.Cli;

/// <summary>
/// Spreads cells that hold lists, such as "[0.1, 0.2]" as pandas writes an embedding, over a column for each item.
/// </summary>
internal sealed class ListColumns(ICellSource source, Dictionary<int, int> lengths, int firstDataLine) : ICellSource
{
    private static readonly char[] Separators = [',', ' ', '\t', '\r', '\n'];

    public string Name => source.Name;

    public DecimalMark UsualMark => source.UsualMark;

    public bool NamesItsColumns => source.NamesItsColumns;

    /// <summary>The source itself, unless its first lines hold a list of numbers.</summary>
    public static ICellSource Expand(ICellSource source)
    {
        SampleLine? first = SampleLine.Take(source.Open()).Find(line => line.Cells.Any(IsList));
        if (first is null)
            return source;
        Dictionary<int, int> lengths = first
            .Cells.Index()
            .Where(cell => IsList(cell.Item))
            .ToDictionary(cell => cell.Index, cell => Items(cell.Item).Length);
        if (lengths.Values.Sum() > Limits.Width)
            throw DataError.At(
                source.Name,
                first.Line,
                $"its lists hold over {Limits.Width} numbers, which is the limit"
            );
        return new ListColumns(source, lengths, first.Line);
    }

    public ICellCursor Open() => new LineCursor(Lines());

    private static bool IsList(string cell) =>
        cell is ['[', .., ']'] && Items(cell) is [var first, ..] && NumberReader.TryParsePlain(first, out _);

    /// <summary>NumPy writes each item of a Python list as np.float32(0.1).</summary>
    private static string[] Items(string list) =>
        Array.ConvertAll(list[1..^1].Split(Separators, StringSplitOptions.RemoveEmptyEntries), item =>
            item.StartsWith("np.", StringComparison.Ordinal) ? item[(item.IndexOf('(') + 1)..].TrimEnd(')') : item
        );

    private IEnumerable<(int, string[])> Lines()
    {
        using ICellCursor cursor = source.Open();
        while (cursor.MoveNext())
            yield return (
                cursor.Line,
                [
                    .. Enumerable
                        .Range(0, cursor.WrittenCount)
                        .SelectMany(column => Spread(cursor[column].ToString(), cursor.Line, column)),
                ]
            );
    }

    private IEnumerable<string> Spread(string cell, int line, int column)
    {
        if (!lengths.TryGetValue(column, out int length))
            return [cell];
        if (new TableValue(cell).IsGap)
            return Enumerable.Repeat("", length);
        if (line < firstDataLine)
            return Enumerable.Range(0, length).Select(i => $"{cell}_{i}");
        string[] items = cell is ['[', .., ']'] ? Items(cell) : [];
        if (items.Contains("..."))
            throw DataError.At(
                Name,
                line,
                new Column(column),
                "the list was printed with its middle left out; save it as a list, or as Parquet"
            );
        return items.Length == length
            ? items
            : throw DataError.At(
                Name,
                line,
                new Column(column),
                $"expected a list of {length} numbers, as on line {firstDataLine}"
            );
    }
}
