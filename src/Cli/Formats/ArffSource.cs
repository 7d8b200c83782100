using System.Text.RegularExpressions;

namespace SimdSignals.Cli;

/// <summary>Weka's ARFF: a list of attributes, and then rows that are full or sparse.</summary>
internal sealed partial class ArffSource : ICellSource
{
    private readonly TextFile file;
    private readonly List<Attribute> attributes = [];
    private readonly int dataLine;

    public ArffSource(TextFile file)
    {
        this.file = file;
        foreach ((int line, string text) in Lines(file, waits: true))
        {
            if (text.StartsWith("@data", StringComparison.OrdinalIgnoreCase))
            {
                dataLine = line;
                break;
            }

            if (text.StartsWith("@attribute", StringComparison.OrdinalIgnoreCase))
                attributes.Add(ParseAttribute(text, line));
            else if (!text.StartsWith("@relation", StringComparison.OrdinalIgnoreCase))
                throw file.Error(line, $"expected @attribute or @data, not {SafeText.Quote(text)}");
        }

        if (dataLine == 0 || attributes.Count is 0 or > Limits.Width + 1)
            throw DataError.In(
                Name,
                $"an ARFF file needs from 1 to {Limits.Width + 1} @attribute lines, and then a line @data"
            );
        Names = [.. attributes.Select(attribute => attribute.Name)];
    }

    public string Name => file.Name;

    public DecimalMark UsualMark => DecimalMark.Point;

    public string[] Names { get; }

    public bool EndsWithLabel => true;

    /// <summary>
    /// The first line that is no comment decides. Credits may be longer than the usual sample of a file.
    /// </summary>
    public static bool Recognizes(TextFile file)
    {
        if (file.Start().TrimStart() is not ['%' or '@', ..])
            return false;
        string first = Lines(file, waits: true).FirstOrDefault().Text ?? "";
        return first.StartsWith("@relation", StringComparison.OrdinalIgnoreCase)
            || first.StartsWith("@attribute", StringComparison.OrdinalIgnoreCase);
    }

    public DeclaredType TypeOf(int column) => attributes[column].Type;

    public ICellCursor Open() => new Cursor(this);

    private static IEnumerable<(int Number, string Text)> Lines(TextFile file, bool waits)
    {
        using TextReader reader = file.Open(waits);
        for (int number = 1; reader.ReadLine() is { } line; number++)
        {
            string text = line.Trim().Trim(CsvCursor.Invisible.ToCharArray());
            if (text is not ([] or ['%', ..]))
                yield return (number, text);
        }
    }

    [GeneratedRegex(
        """^@attribute\s+(?<name>'(\\.|[^'\\])*'|"(\\.|[^"\\])*"|[^\s{]+)\s*(?<type>\S.*)$""",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex AttributeLine();

    /// <summary>Quoted text, or the letters of a Java date format that .NET spells otherwise.</summary>
    [GeneratedRegex("'[^']*'|S|E{3,}|a|X+|Z")]
    private static partial Regex JavaDateLetters();

    private static string FromJava(string format) =>
        JavaDateLetters()
            .Replace(format, match => match.Value[0] switch
                {
                    'S' => "f",
                    'E' => new string('d', match.Length),
                    'a' => "tt",
                    'X' or 'Z' => "K",
                    _ => match.Value,
                });

    private Attribute ParseAttribute(string text, int line)
    {
        Match match = AttributeLine().Match(text);
        if (!match.Success)
            throw file.Error(line, "an @attribute needs a name and a type");
        string name = Split(match.Groups["name"].Value, line).FirstOrDefault("");
        string type = match.Groups["type"].Value;
        if (type.StartsWith('{'))
            return new(
                name,
                DeclaredType.Category,
                FirstLevel: Split(type[1..Math.Max(1, type.LastIndexOf('}'))], line).FirstOrDefault("")
            );
        List<string> words = ArffLine.Split(type, atSpaces: true) is [_, ..] split ? split : [type];
        return words[0].ToLowerInvariant().Split('[')[0] switch
        {
            "numeric" or "real" or "integer" => new(name, DeclaredType.Number),
            "string" => new(name, DeclaredType.Text),
            "date" => new(name, DeclaredType.None, DateFormat: words.Count > 1 ? FromJava(words[1]) : null),
            _ => throw file.Error(line, $"attributes of type {SafeText.Quote(words[0])} are not read"),
        };
    }

    private List<string> Split(string text, int line, bool atSpaces = false) =>
        ArffLine.Split(text, atSpaces) ?? throw file.Error(line, "a quote is not closed");

    private string[] ParseRow(string text, int line)
    {
        List<string> cells = text.StartsWith('{') ? ParseSparse(text, line) : Split(text, line);
        if (cells.Count < attributes.Count)
            cells = Split(text, line, atSpaces: true);

        // A row may end in a comma, or in a weight, which no model here could honour.
        if (cells.Count > attributes.Count && cells[^1].Length == 0)
            cells.RemoveAt(cells.Count - 1);
        if (cells.Count > attributes.Count && cells[^1] is ['{', .., '}'])
            throw file.Error(line, "rows with weights are not read");
        if (cells.Count != attributes.Count)
            throw file.Error(
                line,
                $"the row has {Plural.Of(cells.Count, "value")}, but there are {attributes.Count} attributes"
            );
        return [.. cells.Select((cell, column) => InUsualForm(cell, line, column))];
    }

    /// <summary>What a sparse row leaves out is 0, or a nominal attribute's first level.</summary>
    private List<string> ParseSparse(string text, int line)
    {
        List<string> cells = [.. attributes.Select(attribute => attribute.FirstLevel ?? "0")];
        List<string> words = text.EndsWith('}')
            ? Split(text[1..^1], line, atSpaces: true)
            : throw file.Error(line, "the sparse row is not closed");
        for (int i = 0; i < words.Count; i += 2)
        {
            if (i + 1 == words.Count || !uint.TryParse(words[i], out uint column) || column >= cells.Count)
                throw file.Error(
                    line,
                    $"expected an index under {cells.Count} and a value, not {SafeText.Quote(words[i])}"
                );
            cells[(int)column] = words[i + 1];
        }

        return cells;
    }

    private string InUsualForm(string cell, int line, int column)
    {
        if (attributes[column].DateFormat is not { } format || cell == "?")
            return cell;
        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        return DateTime.TryParseExact(cell, format, CultureInfo.InvariantCulture, Utc, out DateTime date)
            ? CellFormat.Of(date)
            : throw DataError.At(
                Name,
                line,
                new Column(column, attributes[column].Name),
                $"{SafeText.Quote(cell)} is not a date of the form {SafeText.Quote(format)}"
            );
    }

    private sealed record Attribute(
        string Name,
        DeclaredType Type,
        string? FirstLevel = null,
        string? DateFormat = null
    );

    private sealed class Cursor(ArffSource source) : ICellCursor
    {
        private readonly IEnumerator<(int Number, string Text)> lines = Lines(source.file, waits: false)
            .Where(line => line.Number > source.dataLine)
            .GetEnumerator();
        private string[] cells = [];

        public int Line => lines.Current.Number;

        public int Count => cells.Length;

        public int WrittenCount => cells.Length;

        public ReadOnlySpan<char> this[int column] => cells[column].AsSpan().Trim();

        public bool MoveNext()
        {
            if (!lines.MoveNext())
                return false;
            cells = source.ParseRow(lines.Current.Text, Line);
            return true;
        }

        public void Dispose() => lines.Dispose();
    }
}
