namespace SimdSignals.Cli;

/// <summary>
/// Writes a typed container's values as a CSV file would hold them, so that every container is read alike.
/// </summary>
internal static class CellFormat
{
    public static string Of(object? value) =>
        value switch
        {
            null => "",
            string text => text,
            ReadOnlyMemory<char> text => text.ToString(),
            bool truth => truth ? "true" : "false",
            float number => $"{(double)number:R}",

            DateTime date => date.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
            DateTimeOffset date => Of(date.UtcDateTime),
            DateOnly date => Of(date.ToDateTime(default)),
            TimeSpan time => $"{time.TotalSeconds:R}",
            TimeOnly time => Of(time.ToTimeSpan()),
            byte[] bytes => Convert.ToHexString(bytes),
            ReadOnlyMemory<byte> bytes => Convert.ToHexString(bytes.Span),

            _ => Convert.ToString(value, CultureInfo.InvariantCulture) ?? "",
        };
}
