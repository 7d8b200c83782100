using System.Globalization;

namespace SimdSignals;

/// <summary>The usual spellings of gaps, truths, numbers and dates. Nothing here allocates.</summary>
internal static class CellText
{
    /// <summary>Case matters: Na is sodium. "None" is as often a category, and is a gap only among numbers.</summary>
    private static readonly string[] Gaps =
    [
        "",
        "?",
        "NA",
        "N/A",
        "n/a",
        "#N/A",
        "<NA>",
        "NaN",
        "nan",
        "NaT",
        "null",
        "NULL",
    ];
    private static readonly string[] Yeses = ["true", "yes", "t", "y", "1", "1.0"];
    private static readonly string[] Noes = ["false", "no", "f", "n", "0", "0.0"];

    /// <summary>Only with the year first is the order of day and month certain.</summary>
    private static readonly string[] DateFormats =
    [
        .. from day in (string[])["yyyy-M-d", "yyyy'/'M'/'d"]
        from time in (string[])["", " H:mmK", "'T'H:mmK", " H:mm:ss.FFFFFFFK", "'T'H:mm:ss.FFFFFFFK"]
        select day + time,
        "yyyy-MM",
        "d-MMM-yyyy",
        "d MMM yyyy",
        "MMM d, yyyy",
    ];

    public static bool IsGap(ReadOnlySpan<char> text) => IsAny(text.Trim(), Gaps, StringComparison.Ordinal);

    public static bool IsGapAmongNumbers(ReadOnlySpan<char> text) => text.Trim() is "None" or "-" or ".";

    public static double Days(DateTime date) => (date - DateTime.UnixEpoch).TotalDays;

    public static double? AsNumber(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value)
            ? value
            : null;

    /// <summary>
    /// A bound such as &gt;20 or &lt;0.2, as the number half a unit of its last digit beyond: 20.5 or 0.15. A bound
    /// that includes its end, such as &gt;=20, is that end.
    /// </summary>
    public static double? AsBound(ReadOnlySpan<char> text)
    {
        const int Longest = 32;
        const int Thousands = 3;
        text = text.Trim();
        if (text is not ['<' or '>' or '\u2264' or '\u2265', _, ..] || text.Length > Longest)
            return null;
        int side =
            text[1] == '='
                ? 0
                : text[0] switch
                {
                    '>' => 1,
                    '<' => -1,
                    _ => 0,
                };
        ReadOnlySpan<char> written = text[(text[1] == '=' ? 2 : 1)..].Trim();
        int mark = written.IndexOfAny('.', ',');
        int decimals = mark < 0 ? 0 : written.Length - mark - 1;

        // Before three digits, a comma may as well group thousands.
        if (decimals == Thousands && written[mark] == ',')
            return null;
        Span<char> digits = stackalloc char[written.Length];
        written.Replace(digits, ',', '.');
        return AsNumber(digits) + (written.ContainsAny('e', 'E') ? 0 : side * Math.Pow(10, -decimals) / 2);
    }

    public static double? AsTruth(ReadOnlySpan<char> text) =>
        IsAny(text.Trim(), Yeses, StringComparison.OrdinalIgnoreCase) ? 1
        : IsAny(text.Trim(), Noes, StringComparison.OrdinalIgnoreCase) ? 0
        : null;

    public static double? AsDate(ReadOnlySpan<char> text)
    {
        const DateTimeStyles Utc = DateTimeStyles.AssumeUniversal | DateTimeStyles.AdjustToUniversal;
        return DateTime.TryParseExact(text.Trim(), DateFormats, CultureInfo.InvariantCulture, Utc, out DateTime date)
            ? Days(date)
            : null;
    }

    public static string DateText(double days)
    {
        double clamped = Math.Clamp(days, Days(DateTime.MinValue), Days(DateTime.MaxValue.Date));
        DateTime date = DateTime.UnixEpoch.AddSeconds(Math.Round(clamped * TimeSpan.FromDays(1).TotalSeconds));
        return date.ToString(date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "s", CultureInfo.InvariantCulture);
    }

    private static bool IsAny(ReadOnlySpan<char> text, string[] spellings, StringComparison comparison)
    {
        foreach (string spelling in spellings)
        {
            if (text.Equals(spelling, comparison))
                return true;
        }

        return false;
    }
}
