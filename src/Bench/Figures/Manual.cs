using System.Text.RegularExpressions;

namespace SimdSignals.Bench;

/// <summary>The tables that go in one marked place of the manual.</summary>
/// <param name="Name">The name in the marker.</param>
/// <param name="Lacks">What it needs, and this machine does not have.</param>
/// <param name="Measure">Returns text that holds Markdown tables, or throws.</param>
internal sealed record Figure(string Name, Func<IEnumerable<string>> Lacks, Func<string> Measure);

/// <summary>A repository's README and docs, in which measured tables stand between marker comments.</summary>
internal sealed partial class Manual(string root)
{
    private const string End = "<!-- end of figures -->";

    /// <summary>The names in all the pages' markers.</summary>
    public IEnumerable<string> Names => Places().Select(place => place.Name);

    /// <summary>The tables that now stand in a place.</summary>
    public PageTable[] Tables(string name) =>
        [.. Table().Matches(PlaceOf(name).Match.Value).Select(table => PageTable.Parse(table.Value))];

    /// <summary>
    /// Measures nothing unless every figure has its place and all that it needs. Each is written as soon as it is
    /// measured, so that one which fails changes nothing, and costs the others nothing.
    /// </summary>
    /// <returns>Whether all were written.</returns>
    public bool Update(Figure[] figures, TextWriter log)
    {
        string[] faults =
        [
            .. figures.SelectMany(figure =>
                MarkerFaults(figure.Name).Concat(figure.Lacks()).Select(fault => $"{figure.Name}: {fault}")
            ),
        ];
        if (faults.Length > 0)
        {
            log.WriteLine($"{string.Join('\n', faults)}\nNothing was measured.");
            return false;
        }

        List<string> failed = [];
        foreach (Figure figure in figures)
        {
            try
            {
                log.WriteLine($"{figure.Name}: measuring...");
                string tables = TablesIn(figure.Measure());
                log.WriteLine($"\n{tables}\n");
                log.WriteLine($"{figure.Name}: written to {Write(figure.Name, tables)}");
            }
            catch (Exception error) when (error is InvalidOperationException or IOException)
            {
                log.WriteLine($"{figure.Name}: {error.Message}");
                failed.Add(figure.Name);
            }
        }

        if (failed.Count > 0)
            log.WriteLine($"These failed, and keep their old figures: {string.Join(' ', failed)}");
        return failed.Count == 0;
    }

    private static string Start(string name) => $"<!-- figures: {name} -->";

    private static string TablesIn(string output)
    {
        MatchCollection tables = Table().Matches(output.ReplaceLineEndings("\n") + "\n");
        return tables.Count > 0
            ? string.Join("\n\n", tables.Select(table => table.Value.TrimEnd()))
            : throw new InvalidOperationException("It printed no table.");
    }

    /// <summary>A place holds no comment, so a lost marker cannot swallow the next place.</summary>
    [GeneratedRegex(@"<!-- figures: ([\w-]+) -->(?:(?!<!--).)*" + End, RegexOptions.Singleline)]
    private static partial Regex Marked();

    [GeneratedRegex(@"^(?:\|.*\n)+", RegexOptions.Multiline)]
    private static partial Regex Table();

    private IEnumerable<Place> Places() =>
        Directory
            .GetFiles(Path.Combine(root, "docs"), "*.md")
            .Append(Path.Combine(root, "README.md"))
            .SelectMany(page =>
            {
                string text = File.ReadAllText(page);
                return Marked().Matches(text).Select(match => new Place(match.Groups[1].Value, page, text, match));
            });

    private Place PlaceOf(string name) => Places().Single(place => place.Name == name);

    private IEnumerable<string> MarkerFaults(string name)
    {
        int count = Names.Count(other => other == name);
        if (count != 1)
            yield return $"the manual has {count} places between {Start(name)} and {End}, and must have one.";
    }

    /// <summary>Reads the page afresh, since it may have been edited during the measuring. Returns its path.</summary>
    private string Write(string name, string tables)
    {
        (_, string page, string text, Match old) = PlaceOf(name);
        string draft = page + ".tmp";
        string marked = $"{Start(name)}\n\n{tables}\n\n{End}";
        File.WriteAllText(draft, text.Remove(old.Index, old.Length).Insert(old.Index, marked));
        File.Move(draft, page, overwrite: true);
        return page;
    }

    private sealed record Place(string Name, string Page, string Text, Match Match);
}
