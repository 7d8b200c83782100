namespace SimdSignals.Cli;

/// <summary>
/// A container that holds a table as lines of cells. This is all that a new container has to give:
/// <see cref="CellTable"/> finds the titles and the header, and reads the numbers and the labels.
/// </summary>
internal interface ICellSource
{
    /// <summary>The file, for messages.</summary>
    string Name { get; }

    /// <summary>The decimal mark that numbers in such a file most likely have.</summary>
    DecimalMark UsualMark { get; }

    /// <summary>
    /// Whether the format itself says that the first line holds the names, and that there are no titles.
    /// </summary>
    bool NamesItsColumns => false;

    /// <summary>
    /// Whether the format's custom is that the last column is the one to predict, whatever the names.
    /// </summary>
    bool EndsWithLabel => false;

    /// <summary>Whether the format says that a column holds categories, even if they look like numbers.</summary>
    bool IsNominal(int column) => false;

    /// <summary>Starts again from the top.</summary>
    ICellCursor Open();
}

/// <summary>Walks the lines of a table that hold anything.</summary>
internal interface ICellCursor : IDisposable
{
    /// <summary>Where the line starts, from 1, as an editor counts.</summary>
    int Line { get; }

    /// <summary>The line's cells, up to the last that is not empty.</summary>
    int Count { get; }

    /// <summary>The line's cells, with the empty ones that are written at its end.</summary>
    int WrittenCount { get; }

    /// <summary>A cell's text, unquoted and trimmed; empty past the line's end.</summary>
    ReadOnlySpan<char> this[int column] { get; }

    bool MoveNext();
}

/// <summary>A cursor over lines that a container hands over as texts, each with its number.</summary>
internal sealed class LineCursor(IEnumerable<(int Line, string[] Cells)> lines) : ICellCursor
{
    private readonly IEnumerator<(int Line, string[] Cells)> walk = lines.GetEnumerator();
    private string[] cells = [];

    public int Line => walk.Current.Line;

    public int Count { get; private set; }

    public int WrittenCount => cells.Length;

    public ReadOnlySpan<char> this[int column] => column < Count ? cells[column].AsSpan().Trim() : default;

    public bool MoveNext()
    {
        while (walk.MoveNext())
        {
            cells = walk.Current.Cells;
            Count = 1 + Array.FindLastIndex(cells, cell => !string.IsNullOrWhiteSpace(cell));
            if (Count > 0)
                return true;
        }

        return false;
    }

    public void Dispose() => walk.Dispose();
}

/// <summary>A table that a container's library has read into memory, with each line's number.</summary>
internal sealed record LoadedTable(string Name, List<(int Line, string[] Cells)> Lines, bool NamesItsColumns)
    : ICellSource
{
    public DecimalMark UsualMark => DecimalMark.Point;

    public ICellCursor Open() => new LineCursor(Lines);
}
