using System.Text.RegularExpressions;

namespace SimdSignals.Cli;

/// <summary>Notices a column that is read as text, though its writer surely meant dates or amounts.</summary>
internal static partial class TextColumnHint
{
    private const int MostCells = 200;
    private const double MostlyShare = 0.8;

    /// <summary>What the cells look like, and how to have them read so; or null.</summary>
    public static string? For(IEnumerable<TableValue> cells)
    {
        string[] texts = [.. cells.Where(cell => !cell.IsGap).Take(MostCells).Select(cell => $"{cell}".Trim())];
        if (Example(YearLast()) is { } date)
            return $"dates such as {date}, whose day and month cannot be told apart; write them as 2031-12-24";
        return Example(Amount()) is { } amount ? $"amounts such as {amount}; write the numbers alone" : null;

        string? Example(Regex form) =>
            texts.Count(form.IsMatch) > MostlyShare * texts.Length ? SafeText.Quote(texts.First(form.IsMatch)) : null;
    }

    [GeneratedRegex(@"^[0-9]{1,2}([./-])[0-9]{1,2}\1([0-9]{2}){1,2}( |$)")]
    private static partial Regex YearLast();

    /// <summary>A number after a currency sign, or before one, a percent sign or a short unit.</summary>
    [GeneratedRegex(@"^-?(\p{Sc}\s?-?[0-9][0-9.,]*|[0-9][0-9.,]*(\s?[\p{Sc}%]|\s[\p{L}°/]{1,4}))$")]
    private static partial Regex Amount();
}
