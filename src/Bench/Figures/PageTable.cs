namespace SimdSignals.Bench;

/// <summary>A Markdown table that has been read back from a page.</summary>
internal sealed record PageTable(string[] Headings, string[][] Rows)
{
    public static PageTable Parse(string text)
    {
        string[][] lines =
        [
            .. text.TrimEnd().Split('\n').Select(line => line.Split('|', StringSplitOptions.TrimEntries)[1..^1]),
        ];

        // The second line is the rule under the headings.
        return new(lines[0], lines[2..]);
    }

    public string Heading(string endingIn) =>
        Headings.Single(heading => heading.EndsWith(endingIn, StringComparison.Ordinal));

    /// <summary>The cell under a heading, in the row that starts with the given cells.</summary>
    public string Cell(string heading, params string[] start) =>
        Array.IndexOf(Headings, heading) is >= 0 and int column
        && Array.Find(Rows, cells => cells.Take(start.Length).SequenceEqual(start)) is { } row
            ? row[column]
            : throw new InvalidOperationException($"The table has no '{heading}' for '{string.Join(", ", start)}'.");
}
