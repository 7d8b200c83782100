namespace SimdSignals.Cli;

/// <summary>The frame of the pages that the tool writes. It has no scripts and loads nothing from elsewhere.</summary>
internal static class HtmlPage
{
    private const string Style = """
        body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; }
        body { margin: 2em auto; max-width: 72em; padding: 0 1em; }
        code { font-size: 12px; }
        h2 { margin-top: 1.6em; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; display: block; overflow-x: auto; }
        th, td { padding: .2em .7em; text-align: right; border-bottom: 1px solid #dde2e8; }
        th:first-child { text-align: left; }
        .right { background: #d9efe0; } .wrong { background: #fbdcd6; } .none { color: #a3acb8; }
        .mistake { border-top: 1px solid #dde2e8; padding: .4em 0 .8em; overflow-wrap: anywhere; }
        .groups { display: flex; flex-wrap: wrap; gap: .5em 2em; }
        .groups b { display: block; font-size: 13px; }
        figure { display: inline-block; margin: 0 .3em 0 0; font-size: 12px; text-align: center; }
        figure { min-width: 64px; vertical-align: top; }
        figure img { display: block; width: 64px; image-rendering: pixelated; }
        img.figure { max-width: 100%; }
        """;

    public static void Write(string path, string title, Action<TextWriter> body)
    {
        OutputFile.WriteText(path, page =>
        {
            page.WriteLine(
                $"""
                <!DOCTYPE html>
                <html lang="en"><head><meta charset="utf-8">
                <meta name="viewport" content="width=device-width, initial-scale=1">
                <title>{SafeText.Html(title)}</title>
                <style>{Style}</style></head><body>
                <h1>{SafeText.Html(title)}</h1>
                """
            );
            body(page);
            page.WriteLine("</body></html>");
        });
    }

    /// <summary>Writes a table whose first row and first column are headings.</summary>
    public static void Table(TextWriter page, string[][] rows, Func<int, int, string>? classOfCell = null)
    {
        page.WriteLine("<table>");
        foreach ((int i, string[] row) in rows.Index())
            page.WriteLine($"<tr>{string.Concat(row.Select((text, j) => Cell(SafeText.Html(text), i, j)))}</tr>");
        page.WriteLine("</table>");

        string Cell(string html, int i, int j) =>
            i == 0 || j == 0 ? $"<th>{html}</th>"
            : classOfCell is null ? $"<td>{html}</td>"
            : $"<td class=\"{classOfCell(i - 1, j - 1)}\">{html}</td>";
    }
}
