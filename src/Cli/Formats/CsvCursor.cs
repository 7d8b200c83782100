using nietras.SeparatedValues;

namespace SimdSignals.Cli;

/// <summary>
/// Walks a CSV file. Sep splits its lines and cells, but not those with quotes: it takes a quote anywhere for the start
/// of quoted text, so that an inch mark would swallow the rows below it. <see cref="QuotedLine"/> splits those.
/// </summary>
internal sealed class CsvCursor : ICellCursor
{
    /// <summary>Leaves room for ignored columns, and for the runs of spaces that line columns up.</summary>
    private const int MostCells = 4 * Limits.Width;

    /// <summary>A byte-order mark, a zero-width space, and the end mark of old DOS programs.</summary>
    public const string Invisible = "\uFEFF\u200B\u001A";

    private readonly TextFile file;
    private readonly char separator;
    private readonly QuotedLine quoted;

    /// <summary>For each cell of the line, its place among the pieces that the line was split into.</summary>
    private readonly List<int> places = [];
    private SepReader? reader;
    private bool isQuoted;
    private int linesRead;

    public CsvCursor(TextFile file, char separator, bool refusesBadQuotes)
    {
        this.file = file;
        this.separator = separator;
        quoted = new(separator, NextLine, (column, cause) =>
        {
            if (refusesBadQuotes)
                throw DataError.At(file.Name, Line, new Column(column), cause);
        });
    }

    public int Line { get; private set; }

    public int Count => places.Count;

    public int WrittenCount { get; private set; }

    public ReadOnlySpan<char> this[int column] => column < places.Count ? Piece(places[column]) : default;

    public bool MoveNext()
    {
        while (Advance())
        {
            Line = linesRead;
            int pieces = Split();
            if (pieces > MostCells)
                throw file.Error(Line, $"the line has {pieces} cells, and the limit is {Limits.Width} features");
            FindCells(pieces);
            if (places.Count > 0)
                return true;
        }

        return false;
    }

    public void Dispose() => reader?.Dispose();

    private bool Advance()
    {
        linesRead++;
        try
        {
            reader ??= new SepReaderOptions(new Sep(separator))
            {
                HasHeader = false,
                DisableColCountCheck = true,
                DisableQuotesParsing = true,
            }.From(file.Open());
            return reader.MoveNext();
        }
        catch (NotSupportedException)
        {
            throw file.Error(linesRead, "the line is over the limit of 16 million characters");
        }
    }

    private string? NextLine() => Advance() ? reader!.Current.Span.ToString() : null;

    /// <summary>Returns the number of pieces.</summary>
    private int Split()
    {
        ReadOnlySpan<char> line = reader!.Current.Span;

        // The mark before NumPy's header, "# a b c", is no cell of its own.
        bool hasLooseMark = separator == ' ' && line.StartsWith("# ");
        isQuoted = hasLooseMark || line.Contains('"');
        if (!isQuoted)
            return reader.Current.ColCount;
        quoted.Split(hasLooseMark ? $"#{line[1..].TrimStart()}" : line.ToString());
        return quoted.Cells.Count;
    }

    private void FindCells(int pieces)
    {
        int filled = pieces;
        while (filled > 0 && Piece(filled - 1).IsEmpty)
            filled--;
        places.Clear();
        for (int i = 0; i < filled; i++)
        {
            // Columns that are lined up with spaces have runs of them.
            if (separator != ' ' || !Piece(i).IsEmpty)
                places.Add(i);
        }

        WrittenCount = separator == ' ' ? places.Count : pieces;
    }

    private ReadOnlySpan<char> Piece(int place)
    {
        ReadOnlySpan<char> cell = (isQuoted ? quoted.Cells[place].Span : reader!.Current[place].Span).Trim();
        bool hasPlainEnds = cell is [> ' ' and <= '~', ..] and [.., > ' ' and <= '~'];
        return hasPlainEnds ? cell : cell.Trim(Invisible).Trim();
    }
}
