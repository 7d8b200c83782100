namespace SimdSignals.Tests;

/// <summary>Wild values, and the flag that makes gaps of them.</summary>
public class NoDataTests : ToolTest
{
    [Fact]
    public void WildValuesAreNamedByTheirLines()
    {
        string said = Run("fit", Plane("-9999"), "--task", "regress", "-o", Files["m.signals"]).Error;
        Assert.Contains("line 6: column 'target' (index 2) is -9999, far outside", said);
        Assert.Contains("line 10: column 'a' (index 0) is -9999, far outside", said);
        Assert.Contains("give --no-data -9999.", said);
        Assert.Contains("line 6: column 'target'", Run("add", Files["m.signals"], Plane("-9999")).Error);
    }

    [Fact]
    public void NoDataIsAnEmptyCellAndIsRemembered()
    {
        string queries = Files.Write("q.csv", "a,b\n,0.5\n0.2,0.3\n");
        string expected = Run("predict", Fit(Plane(""), "--preset", "auto"), queries).Out;
        string model = Fit(Plane("-9999"), "--preset", "auto", "--no-data", "-9999");
        Assert.Equal(expected, Run("predict", model, Files.Write("q.csv", "a,b\n-9999,0.5\n0.2,0.3\n")).Out);
        Assert.Equal(
            expected,
            Run("predict", model, Files.Write("q.csv", "a,b\n77,0.5\n0.2,0.3\n"), "--no-data", "77").Out
        );
        Assert.DoesNotContain("far outside", Run("evaluate", "--model", model, "--test", Plane("-9999")).Error);
        Assert.Contains("Added 58 rows", Run("add", model, Plane("-9999")).Error);

        using var opened = SignalRegressor.Open(model);
        Assert.Equal(opened.PredictRecord([default, 0.5]), opened.PredictRecord([-9999, 0.5]));
    }

    [Fact]
    public void TheFlagIsRefusedWhereItCannotApply()
    {
        Refuses(2, "a finite number", "fit", Plane(""), "--no-data", "none", "-o", Files["m.signals"]);
        Refuses(2, "these rows are images", "evaluate", Digits, "--no-data", "0");
    }

    /// <summary>Line 3 has no target, so that lines and rows differ by more than the header.</summary>
    private string Plane(string missing)
    {
        var random = new Random(1);
        List<string> lines = ["a,b,target"];
        for (int line = 2; line < 62; line++)
        {
            double a = Math.Round(random.NextDouble(), 3);
            double b = Math.Round(random.NextDouble(), 3);
            string target = line switch
            {
                3 => "NA",
                6 => missing.Length > 0 ? missing : "NA",
                _ => FormattableString.Invariant($"{a + b:0.000}"),
            };
            lines.Add(FormattableString.Invariant($"{(line == 10 ? missing : (object)a)},{b},{target}"));
        }

        return Files.Write("plane.csv", string.Join('\n', lines));
    }
}
