using SimdSignals.Bench;

namespace SimdSignals.Tests;

/// <summary>How <c>bench figures</c> writes tables into the manual.</summary>
public sealed class FiguresTests : IDisposable
{
    private const string End = "<!-- end of figures -->";
    private const string Old = "| old |\n| --- |\n| 1 |";
    private const string New = "| who | cost |\n| --- | --- |\n| a | $1 |\n| b | 2 µs |";

    private readonly Folder folder = new();
    private readonly StringWriter log = new();
    private readonly Manual manual;

    public FiguresTests()
    {
        folder.Write("README.md", "No figures.\n");
        folder.Write("docs/page.md", Page(Old, Old));
        manual = new(folder.Root);
    }

    private string Text => File.ReadAllText(folder["docs/page.md"]);

    [Fact]
    public void OnlyTheNamedPlaceChangesAndItTakesOnlyTables()
    {
        Figure figure = Printing("second", $"a banner\r\n\r\n{New}\r\na remark\n{Old}");
        Assert.True(manual.Update([figure], log));
        Assert.True(manual.Update([figure], log));
        Assert.Equal(Page(Old, $"{New}\n\n{Old}"), Text);
        Assert.Equal("2 µs", manual.Tables("second")[0].Cell("cost", "b"));
        Assert.Throws<InvalidOperationException>(() => manual.Tables("second")[0].Cell("cost", "c"));
    }

    [Fact]
    public void AStudyThatFailsChangesNothingAndStopsNoOther()
    {
        var failing = new Figure("first", () => [], () => throw new InvalidOperationException("It broke."));
        Assert.False(manual.Update([failing, Printing("second", "no table")], log));
        Assert.Equal(Page(Old, Old), Text);
        Assert.Contains("first: It broke.", log.ToString());

        Assert.False(manual.Update([failing, Printing("second", New)], log));
        Assert.Equal(Page(Old, New), Text);
    }

    [Fact]
    public void NothingIsMeasuredIfAnythingIsMissing()
    {
        Assert.False(manual.Update([Unreached("first"), Unreached("second") with { Lacks = () => ["data"] }], log));
        Assert.Contains("second: data", log.ToString());
    }

    [Theory]
    [InlineData("No marker.", 0)]
    [InlineData($"<!-- figures: first -->\nProse.\n<!-- figures: second -->\n{End}", 0)]
    [InlineData($"<!-- figures: first -->\n{End}\n<!-- figures: first -->\n{End}", 2)]
    public void AFigureNeedsExactlyOnePlace(string page, int places)
    {
        folder.Write("docs/page.md", page);
        Assert.False(manual.Update([Unreached("first")], log));
        Assert.Contains($"has {places} places", log.ToString());
    }

    [Fact]
    public void AnEditDuringTheMeasuringIsKept()
    {
        var figure = new Figure(
            "first",
            () => [],
            () =>
            {
                folder.Write("docs/page.md", "An edit.\n" + Text);
                return New;
            }
        );
        Assert.True(manual.Update([figure], log));
        Assert.Equal("An edit.\n" + Page(New, Old), Text);
    }

    public void Dispose()
    {
        folder.Dispose();
        log.Dispose();
    }

    private static string Page(string first, string second) =>
        $"Before.\n\n<!-- figures: first -->\n\n{first}\n\n{End}\n\nBetween.\n\n"
        + $"<!-- figures: second -->\n\n{second}\n\n{End}\n\nAfter.\n";

    private static Figure Printing(string name, string output) => new(name, () => [], () => output);

    private static Figure Unreached(string name) =>
        new(name, () => [], () => throw new NotSupportedException("It should not have been measured."));
}
