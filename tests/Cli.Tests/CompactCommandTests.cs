using System.Text;

namespace SimdSignals.Tests;

public class CompactCommandTests : ToolTest
{
    private const int RowCount = 60;

    /// <summary>A row's id, a size, a colour, and then its class or its price.</summary>
    private string Table(bool hasValues = false)
    {
        IEnumerable<string> lines =
            from i in Enumerable.Range(0, RowCount)
            let size = i * 37 % RowCount
            let target = hasValues ? FormattableString.Invariant($"{(2.25 * size) + 0.1}")
            : size < RowCount / 2 ? "small"
            : "large"
            select $"{1000 + i},{size}.5,{(i % 3 == 0 ? "red" : "blue")},{target}\n";
        return Files.Write("table.csv", Encoding.UTF8.GetBytes($"id,size,colour,target\n{string.Concat(lines)}"));
    }

    [Theory]
    [InlineData("classes", "--mode compact --calibrate no")]
    [InlineData("values", "--mode compact --centres 20")]
    [InlineData("images", "--preset compact")]
    public void TheListedSettingsFitTheSameModel(string kind, string flags)
    {
        string data = kind == "images" ? Pictures() : Table(hasValues: kind == "values");
        string[] details = kind == "values" ? [] : ["--signals"];
        string model = Fit(data, flags.Split(' '));
        string answers = Run(["predict", model, data, .. details]).Out;
        Outcome info = Run("info", model);
        string settings = info.Lines.Single(line => line.StartsWith("settings", StringComparison.Ordinal))[10..];

        Assert.Contains("rows      none held", info.Out);
        Assert.StartsWith($"--preset compact --task {(kind == "values" ? "regress" : "classify")}", settings);
        Assert.Equal(answers, Run(["predict", Fit(data, settings.Split(' ')), data, .. details]).Out);
    }

    [Theory]
    [InlineData(false, "log odds of small over large")]
    [InlineData(true, "adds to target")]
    public void ExplainListsTheCentresThatCountMost(bool hasValues, string legend)
    {
        string data = Table(hasValues);
        Outcome outcome = Run("explain", Fit(data, "--preset", "compact"), data, "--row", "0");
        double[] sizes =
        [
            .. outcome
                .Lines.SkipWhile(line => !line.StartsWith("centre", StringComparison.Ordinal))
                .Skip(1)
                .TakeWhile(line => char.IsDigit(line[0]))
                .Select(line => Math.Abs(Outcome.Numbers(line.Split(' ')[^1])[0])),
        ];

        Assert.Contains(legend, outcome.Out);
        Assert.Equal(12, sizes.Length);
        Assert.Equal(sizes.OrderDescending(), sizes);
    }

    [Fact]
    public void AReportOfPicturesShowsMistakesWithoutNeighbours()
    {
        string model = Fit(Pictures(), "--preset", "compact");
        string mislabelled = Directory.CreateDirectory(Files["test/bar"]).FullName;
        File.Copy(Path.Combine(Pictures(), "ring", "0.png"), Path.Combine(mislabelled, "0.png"));

        Outcome outcome = Run("evaluate", "--model", model, "--test", Files["test"], "--report", Files["r.html"]);

        Assert.Contains("nearest centre", outcome.Out);
        Assert.Contains("taken for <b>ring</b>", File.ReadAllText(Files["r.html"]));
        Refuses(1, "no pictures", "explain", model, Files["test/bar/0.png"], "-o", Files["why.png"]);
    }

    [Fact]
    public void CommandsThatNeedRowsSayWhatToDo()
    {
        string data = Table();
        string model = Fit(data, "--preset", "compact");
        const string Advice = "fit it again on all the rows, or use --preset auto";
        Refuses(1, Advice, "add", model, data);
        Refuses(1, Advice, "remove", model, "--id", "0");
        Refuses(1, Advice, "refit", model);
        Refuses(2, "use --preset auto", "suspects", data, "--preset", "compact");
        Refuses(2, "nothing to tune", "tune", data, "--mode", "compact");
        Refuses(2, "use --preset auto", "plot", data, "--preset", "compact", "-o", Files["map.png"]);
        Refuses(2, "use --preset auto", "interpolate", data, "--mode", "compact", "--at-grid", "2x2");
    }

    [Theory]
    [InlineData("--alpha", "1")]
    [InlineData("--neighbors", "3")]
    [InlineData("--agreement", "3")]
    [InlineData("--axes", "3")]
    [InlineData("--scale", "rank")]
    [InlineData("--keep-rows", "no")]
    [InlineData("--id-column", "id")]
    public void AnIdleFlagIsRefused(string flag, string value) =>
        Refuses(
            2,
            $"{flag} would have no effect: a compact model",
            "fit",
            Table(),
            "--preset",
            "compact",
            flag,
            value,
            "-o",
            Files["m"]
        );

    [Fact]
    public void ASignalCannotBeCompact() =>
        Assert.Contains(
            "for a compact model",
            Assert
                .Throws<ArgumentException>(() =>
                    DataSignal.FromOptions(Rows.From<double>([0, 1], 1), null, new() { Mode = SignalMode.Compact })
                )
                .Message
        );

    private static string Pictures() =>
        Path.Combine(Folder.Project, "tests", "Compatibility", "1.0", "data", "pictures");
}
