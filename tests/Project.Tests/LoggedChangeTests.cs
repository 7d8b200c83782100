using System.Diagnostics;
using System.Globalization;
using Microsoft.Extensions.DependencyInjection;
using SimdSignals.Hosting;

namespace SimdSignals.Tests;

public sealed class LoggedChangeTests : IDisposable
{
    private readonly Folder files = new();
    private readonly List<ServiceProvider> hosts = [];

    public LoggedChangeTests() => Deploy("first");

    private string ModelPath => files["m.signals"];

    private string LogPath => ModelPath + ".changes";

    public void Dispose()
    {
        hosts.ForEach(host => host.Dispose());
        files.Dispose();
    }

    [Fact]
    public void ACorrectionWritesTheSameFewBytesWhateverTheModelAndEveryReaderSeesIt()
    {
        List<long> lengths = [];
        foreach (int count in (int[])[2, 20_000])
        {
            Deploy("first", count);
            byte[] before = File.ReadAllBytes(ModelPath);
            Correct(Host(ChangeMode.Log), 0, "corrected");
            Assert.Equal(before, File.ReadAllBytes(ModelPath));
            Assert.Equal("corrected", Answer(Host(ChangeMode.Save), 0));
            using var opened = SignalClassifier.Open(ModelPath);
            Assert.Equal("corrected", opened.Predict<double>([0]).Label);
            lengths.Add(new FileInfo(LogPath).Length);
        }

        Assert.Equal(lengths[0], lengths[1]);
    }

    [Fact]
    public void AFailedChangeIsNotLogged()
    {
        HostedModel<SignalClassifier> hosted = Host(ChangeMode.LogAndKeep);
        Check.Fails<ArgumentException>("WithIds", () => hosted.Change(model =>
            {
                model.Remove([0]);
                model.Add(Rows.From<double>([3], 1), ["no id"]);
            }));
        Assert.Equal("first", Answer(hosted, 0));
        Assert.False(File.Exists(LogPath));
    }

    [Fact]
    public void HostsOfEitherModeTakeUpEachOthersChanges()
    {
        HostedModel<SignalClassifier> logging = Host(ChangeMode.Log);
        HostedModel<SignalClassifier> saving = Host(ChangeMode.Save);
        Correct(logging, 100, "a");
        Assert.True(saving.Reload());
        Assert.False(saving.Reload());
        Assert.Equal("a", Answer(saving, 100));
        Correct(logging, 200, "b");
        Correct(saving, 300, "c");
        Assert.Equal(5, CountInFileAlone());
        Assert.False(File.Exists(LogPath));
        Correct(logging, 400, "d");
        Assert.Equal(["a", "b", "c", "d"], Enumerable.Range(1, 4).Select(i => Answer(logging, 100 * i).ToString()));
    }

    [Theory]
    [InlineData(ChangeMode.Log, "second")]
    [InlineData(ChangeMode.LogAndKeep, "corrected")]
    public async Task ADeploymentKeepsCorrectionsOnlyOnRequestThoughTheyHaveBeenSaved(ChangeMode mode, string expected)
    {
        HostedModel<SignalClassifier> hosted = Host(mode);
        Correct(hosted, 0, "corrected");
        Rows many = Rows.From([.. Enumerable.Range(5000, 1000)], 1)
            .WithIds([.. Enumerable.Range(5000, 1000).Select(id => (long)id)]);
        hosted.Change(model => model.Add(many, [.. Enumerable.Repeat<Label>("many", many.Count)]));
        await Watch.Until(hosts[0], () => CountInFileAlone() == 1003);
        Assert.False(hosted.Reload());
        Assert.Equal(mode == ChangeMode.LogAndKeep, File.Exists(LogPath));
        Correct(hosted, 0, "corrected");

        Deploy("second");
        Assert.True(hosted.Reload());
        Assert.Equal(expected, Answer(hosted, 0));
        Correct(hosted, 100, "later");
        HostedModel<SignalClassifier> restarted = Host(mode);
        Assert.Equal(expected, Answer(restarted, 0));
        Assert.Equal("later", Answer(restarted, 100));
    }

    [Fact]
    public void AFileThatCannotTakeTheKeptChangesIsRefusedUntilTheLogIsDeleted()
    {
        HostedModel<SignalClassifier> hosted = Host(ChangeMode.LogAndKeep);
        Correct(hosted, 0, "corrected");
        Rows rows = Rows.From<double>([0, 1, 2, 3, 7, 8, 9, 10], 1);
        using (var compact = SignalClassifier.Fit(rows, [0, 0, 0, 0, 1, 1, 1, 1], SignalOptions.Compact))
            compact.Save(ModelPath);

        Assert.False(hosted.Reload());
        Assert.StartsWith($"{LogPath}: its changes cannot be made", hosted.Fault);
        Assert.Equal("corrected", Answer(hosted, 0));
        File.Delete(LogPath);
        Assert.True(hosted.Reload());
        Assert.Equal(0, Answer(hosted, 0));
    }

    [Fact]
    public void ATornLastChangeIsDroppedAndEarlierDamageIsAFault()
    {
        HostedModel<SignalClassifier> watching = Host(ChangeMode.Log);
        HostedModel<SignalClassifier> writer = Host(ChangeMode.Log);
        Correct(writer, 0, "whole");
        Correct(writer, 0, "torn");
        files.Write(LogPath, File.ReadAllBytes(LogPath)[..^50]);
        HostedModel<SignalClassifier> restarted = Host(ChangeMode.Log);
        Assert.Equal("whole", Answer(restarted, 0));
        Correct(restarted, 0, "next");
        Assert.Equal("next", Answer(Host(ChangeMode.Log), 0));

        byte[] bytes = File.ReadAllBytes(LogPath);
        bytes[100] ^= 1;
        files.Write(LogPath, bytes);
        Assert.False(watching.Reload());
        Assert.Contains("damaged in record 1", watching.Fault);
        Assert.Throws<InvalidOperationException>(() => Correct(watching, 0, "refused"));
        Assert.Throws<InvalidDataException>(() => SavedModel.Open(ModelPath));
    }

    [Fact]
    public void KeptChangesOutlastASwappedLink()
    {
        if (OperatingSystem.IsWindows())
            return;
        File.Move(ModelPath, files["v1"]);
        Deploy("second");
        File.Move(ModelPath, files["v2"]);
        File.CreateSymbolicLink(ModelPath, "v1");
        HostedModel<SignalClassifier> hosted = Host(ChangeMode.LogAndKeep);
        Correct(hosted, 100, "corrected");
        File.Delete(ModelPath);
        File.CreateSymbolicLink(ModelPath, "v2");
        Assert.True(hosted.Reload());
        Assert.Equal("second", Answer(hosted, 0));
        Assert.Equal("corrected", Answer(hosted, 100));
    }

    [Fact]
    public void HostsOfOneLinkFindEachOthersLogAfterTheTargetsHasGone()
    {
        if (OperatingSystem.IsWindows())
            return;
        Correct(Host(ChangeMode.Log), 100, "before");
        File.Move(ModelPath, files["v1"]);
        File.Move(ModelPath + ".changes", files["v1.changes"]);
        File.CreateSymbolicLink(ModelPath, "v1");
        HostedModel<SignalClassifier> first = Host(ChangeMode.Log);
        first.Change(model => model.Refit());
        Correct(Host(ChangeMode.Log), 200, "second's");
        Correct(first, 300, "first's");
        HostedModel<SignalClassifier> reopened = Host(ChangeMode.Log);
        Assert.Equal("second's", Answer(reopened, 200));
        Assert.Equal("first's", Answer(reopened, 300));
    }

    [Fact]
    public void SavingThroughALinkWritesNothingBesideIt()
    {
        if (OperatingSystem.IsWindows())
            return;
        File.Move(ModelPath, files["v1"]);
        File.CreateSymbolicLink(ModelPath, "v1");
        Host(ChangeMode.Save).Change(_ => Assert.False(File.Exists(ModelPath + ".changes.lock")));
    }

    /// <summary>Rows without ids would be there twice if a change were repeated.</summary>
    [Theory]
    [InlineData(ChangeMode.Log)]
    [InlineData(ChangeMode.LogAndKeep)]
    public async Task TwoProcessesThatAreKilledLoseAndRepeatNothing(ChangeMode mode)
    {
        const int Rounds = 3;
        var dice = new Dice(1);
        List<long> confirmed = [];
        for (int round = 0; round < Rounds; round++)
        {
            await Task.WhenAll(Write(2 * round, dice.Count(10, 40)), Write((2 * round) + 1, dice.Count(10, 40)));
            CheckHolds(confirmed);
        }

        Assert.True(CountInFileAlone() > 2, "No process saved the log into the model file.");
        if (mode != ChangeMode.LogAndKeep)
            return;
        Deploy("second");
        CheckHolds(confirmed);

        async Task Write(int writer, int changes)
        {
            using Process process = ChangeWriter.Start(files.Root, mode, first: 1000 * (writer + 1));
            try
            {
                using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(2));
                for (int i = 0; i < changes; i++)
                    Confirm(await process.StandardOutput.ReadLineAsync(patience.Token));
            }
            finally
            {
                process.Kill();
            }

            while (await process.StandardOutput.ReadLineAsync() is { } line)
                Confirm(line);
            await process.WaitForExitAsync();

            // The other process is still writing, and a reader takes no turn.
            lock (confirmed)
                CheckHolds(confirmed);
        }

        void Confirm(string? line)
        {
            Assert.NotNull(line);
            lock (confirmed)
                confirmed.Add(long.Parse(line, CultureInfo.InvariantCulture));
        }
    }

    private static void Correct(HostedModel<SignalClassifier> hosted, int value, string label) =>
        hosted.Change(model => model.Correct(Rows.From<double>([value], 1).WithIds([-1 - value]), [label]));

    private static Label Answer(HostedModel<SignalClassifier> hosted, double value)
    {
        using ModelLease<SignalClassifier> lease = hosted.Lease();
        return lease.Model.Predict<double>([value]).Label;
    }

    private void CheckHolds(List<long> confirmed)
    {
        using var model = SignalClassifier.Open(ModelPath);
        IGrouping<long, Label>[] changes =
        [
            .. model.ListIds().Select(model.LabelOf).Where(label => !label.IsText).GroupBy(label => label.Number),
        ];
        Assert.All(changes, rows => Assert.Equal(ChangeWriter.RowsEach, rows.Count()));
        Assert.Empty(confirmed.Except(changes.Select(rows => rows.Key)));
    }

    private int CountInFileAlone()
    {
        using SignalModel model = SavedModel.Open(new MemoryStream(File.ReadAllBytes(ModelPath)));
        return model.Count;
    }

    private void Deploy(string label, int count = 2)
    {
        Rows rows = Rows.From([.. Enumerable.Range(0, count).Select(row => -9.0 * row)], 1);
        Label[] labels = [label, .. Enumerable.Repeat<Label>("far", count - 1)];
        using var model = SignalClassifier.Fit(rows, labels, new() { Scale = Scaling.None, Gamma = 1 });
        model.Save(ModelPath);
    }

    private HostedModel<SignalClassifier> Host(ChangeMode mode)
    {
        var options = new HostedModelOptions<SignalClassifier> { Changes = mode, PollInterval = Watch.Interval };
        hosts.Add(new ServiceCollection().AddSignalModel("m", ModelPath, options).BuildServiceProvider());
        return hosts[^1].GetRequiredService<HostedModel<SignalClassifier>>();
    }
}
