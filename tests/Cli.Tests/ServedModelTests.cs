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
    }
}
