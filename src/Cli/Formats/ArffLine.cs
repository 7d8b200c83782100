using System.Text;

namespace SimdSignals.Cli;

/// <summary>
/// Splits a line of ARFF into values: quoted with either mark, escaped with a backslash, and ended by a comment.
/// </summary>
internal static class ArffLine
{
    /// <summary>Returns null if a quote is left open.</summary>
    /// <param name="line">The text.</param>
    /// <param name="atSpaces">Whether runs of spaces part values as commas do.</param>
    public static List<string>? Split(string line, bool atSpaces)
    {
        List<string> values = [];
        int at = 0;
        while (true)
        {
            while (at < line.Length && (char.IsWhiteSpace(line[at]) || (atSpaces && line[at] == ',')))
                at++;
            if (at == line.Length || line[at] == '%')
                return values;
            string? value = line[at] is '\'' or '"' ? ReadQuoted(line, ref at) : ReadPlain(line, ref at, atSpaces);
            if (value is null)
                return null;
            values.Add(value);
            while (at < line.Length && char.IsWhiteSpace(line[at]))
                at++;
            if (at < line.Length && line[at] == ',')
                at++;
        }
    }

    private static string ReadPlain(string line, ref int at, bool atSpaces)
    {
        int start = at;
        while (
            at < line.Length
            && line[at] != ','
            && !(char.IsWhiteSpace(line[at]) && (atSpaces || line.AsSpan(at + 1).StartsWith('%')))
        )
            at++;
        return line[start..at].TrimEnd();
    }

    private static string? ReadQuoted(string line, ref int at)
    {
        char quote = line[at];
        var text = new StringBuilder();
        for (at++; at < line.Length; at++)
        {
            if (line[at] == quote)
            {
                at++;
                return text.ToString();
            }

            bool isEscape = line[at] == '\\' && at + 1 < line.Length;
            at += isEscape ? 1 : 0;
            text.Append(isEscape && line[at] is 'n' or 't' or 'r' ? ' ' : line[at]);
        }

        return null;
    }
}
