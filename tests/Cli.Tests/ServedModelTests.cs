namespace SimdSignals.Tests;

/// <summary>The tool on model files as a service leaves them.</summary>
public class ServedModelTests : ToolTest
{
    [Fact]
    public void AModelWithNoRowsYetIsRefused()
    {
        using (var empty = SignalClassifier.Create(width: 2))
            empty.Save(Files["empty"]);
        string rows = Files.Write("rows.csv", "1,2\n"u8.ToArray());
        Refuses(1, "no rows yet", "predict", Files["empty"], rows);
        Refuses(1, "no rows yet", "verify", Files["empty"], "--train", rows, "--at", rows);
    }

    [Fact]
    public void AModelWithNoRowsYetHasItsGammaStillToChoose()
    {
        using (var empty = SignalClassifier.Create(width: 2))
            empty.Save(Files["empty"]);
        Assert.Contains("--gamma auto", Run("info", Files["empty"]).Out);
    }

    [Fact]
    public void SavingBesideALogIsWarnedOf()
    {
        string data = Files.Write("rows.csv", "x,label\n1,a\n2,b\n"u8.ToArray());
        string model = Fit(data);
        Assert.DoesNotContain("logs its changes", Run("add", model, data).Error);
        new ChangeLog(model + ChangeLog.Suffix, model, () => 0).Replace([]);
        Assert.Contains("does not keep this change", Run("remove", model, "--id", "0").Error);
        Assert.Contains("until the log is deleted", Run("fit", data, "--preset", "compact", "-o", model).Error);

        string points = Files.Write("points.csv", "x,z\n1,2\n2,5\n"u8.ToArray());
        Assert.Contains("made to the new model too", Run("nearest", points, "-o", model).Error);
        Assert.Contains("cannot serve a signal", Run("interpolate", points, "-o", model).Error);
    }
}
