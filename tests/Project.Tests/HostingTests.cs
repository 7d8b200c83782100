using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using SimdSignals.Hosting;

namespace SimdSignals.Tests;

public sealed class HostingTests : IDisposable
{
    private readonly Folder files = new();
    private readonly ServiceProvider services;
    private readonly HostedModel<SignalClassifier> hosted;

    public HostingTests()
    {
        services = new ServiceCollection()
            .AddSignalModel<SignalClassifier>("m", files["m.signals"], new() { CreateIfMissing = () => Model("first") })
            .BuildServiceProvider();
        hosted = services.GetRequiredKeyedService<HostedModel<SignalClassifier>>("m");
    }

    public void Dispose()
    {
        services.Dispose();
        files.Dispose();
    }

    [Fact]
    public void ALeaseKeepsItsModelThroughAReload()
    {
        using ModelLease<SignalClassifier> lease = hosted.Lease();
        Assert.False(hosted.Reload());
        Save("second");
        Assert.True(hosted.Reload());
        Assert.Equal("second", Answer());
        Assert.Equal("first", lease.Model.Predict<double>([0]).Label);
    }

    [Fact]
    public void AReloadedModelHasScratchForAsManyCallsAtOnceAsTheLastOneHad()
    {
        const int Calls = 3;
        using var index = NearestIndex.Build(Rows.From<double>([0, 9], 1));
        index.Save(files["index"]);
        using ServiceProvider provider = new ServiceCollection()
            .AddSignalModel<NearestIndex>("index", files["index"])
            .BuildServiceProvider();
        var served = provider.GetRequiredService<HostedModel<NearestIndex>>();

        // A filter that searches again keeps several calls under way on one thread.
        int started = 0;
        IdFilter? nesting = null;
        nesting = IdFilter.Where(_ => started == Calls || Search());
        Assert.True(AllocatedByCalls() > 0);
        index.Add(Rows.From<double>([5], 1));
        index.Save(files["index"]);

        Assert.True(served.Reload());

        Assert.Equal(0, AllocatedByCalls());

        bool Search()
        {
            started++;
            using ModelLease<NearestIndex> lease = served.Lease();
            return lease.Model.SearchWithin<double>([0], stackalloc NearestRow[1], nesting!) == 1;
        }

        long AllocatedByCalls()
        {
            started = 0;
            long before = GC.GetAllocatedBytesForCurrentThread();
            Search();
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    [Fact]
    public void AFileThatOpensButCannotAnswerIsRefused()
    {
        Mute.Save(hosted.Path);
        Assert.False(hosted.Reload());
        Assert.Contains($"{hosted.Path}: The model's rows or index are damaged", hosted.Fault);
        Assert.Equal("first", Answer());
    }

    [Fact]
    public void ACompactModelIsServedButCannotBeChanged()
    {
        Rows rows = Rows.From<double>([0, 1, 2, 3, 7, 8, 9, 10], 1);
        Label[] labels = ["low", "low", "low", "low", "high", "high", "high", "high"];
        using (SignalClassifier compact = SignalClassifier.Fit(rows, labels, SignalOptions.Compact))
            compact.Save(hosted.Path);
        Assert.True(hosted.Reload());
        byte[] saved = File.ReadAllBytes(hosted.Path);

        var error = Assert.Throws<NotSupportedException>(() => hosted.Change(model => model.Add(rows, labels)));

        Assert.Contains("fit it again", error.Message);
        Assert.Equal(saved, File.ReadAllBytes(hosted.Path));
        Assert.Equal("low", Answer());
    }

    [Fact]
    public async Task AHalfCopiedFileLeavesTheOldModelServingAndSaysSo()
    {
        List<string> outcomes = [];
        using var listener = new MeterListener
        {
            InstrumentPublished = (instrument, self) =>
            {
                if (instrument.Meter.Scope == services.GetRequiredService<IMeterFactory>())
                    self.EnableMeasurementEvents(instrument);
            },
        };
        listener.SetMeasurementEventCallback<long>(
            (instrument, _, tags, _) =>
            {
                if (instrument.Name == "simdsignals.reloads")
                    outcomes.Add($"{tags[1].Value}");
            }
        );
        listener.Start();

        files.Write("m.signals", File.ReadAllBytes(hosted.Path)[..200]);
        Assert.False(hosted.Reload());
        Assert.False(hosted.Reload());
        Assert.Equal("first", Answer());
        Assert.Equal(HealthStatus.Degraded, await Health());
        Assert.Throws<InvalidOperationException>(() => hosted.Change(model => model.Remove([0])));

        Save("mended");
        Assert.True(hosted.Reload());
        Assert.Equal(HealthStatus.Healthy, await Health());
        Assert.Equal(["refused", "loaded"], outcomes);
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(5e9)]
    public void AnIntervalThatNoTimerTakesIsRefusedAtOnce(double milliseconds)
    {
        var options = new HostedModelOptions<SignalClassifier>
        {
            PollInterval = TimeSpan.FromMilliseconds(milliseconds),
        };
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            new ServiceCollection().AddSignalModel("m", hosted.Path, options)
        );
    }

    [Fact]
    public void AChangeIsSavedAndAFailedOneIsUndone()
    {
        hosted.Change(model => model.Upsert(Rows.From<double>([0], 1).WithIds([0]), ["corrected"]));
        Assert.Throws<FormatException>(() =>
            hosted.Change(model =>
            {
                model.Remove([0]);
                throw new FormatException();
            })
        );
        using var saved = SignalClassifier.Open(hosted.Path);
        Assert.Equal("corrected", saved.LabelOf(0));
        Assert.Equal("corrected", Answer());
    }

    [Fact]
    public void NoLeaseSeesAChangeBeforeItIsSaved()
    {
        using ModelLease<SignalClassifier> earlier = hosted.Lease();
        hosted.Change(model =>
        {
            model.Remove([0]);
            Assert.Equal("first", Answer());
            model.Add(Rows.From<double>([0], 1), ["corrected"]);
        });
        Assert.Equal("corrected", Answer());
        Assert.Equal("first", earlier.Model.Predict<double>([0]).Label);
        Assert.False(hosted.Reload());
    }

    [Fact]
    public void NoLeaseSeesAChangeThatFails()
    {
        using ModelLease<SignalClassifier> earlier = hosted.Lease();
        Assert.Throws<ArgumentException>(() =>
            hosted.Change(model =>
            {
                model.Remove([0]);
                model.Remove([404]);
            })
        );
        Assert.Equal("first", earlier.Model.Predict<double>([0]).Label);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task AFailedReadIsTriedAgainThoughTheFileLooksTheSame(bool byTheWatcher)
    {
        Save("second");
        byte[] whole = File.ReadAllBytes(hosted.Path);
        DateTime written = File.GetLastWriteTimeUtc(hosted.Path);
        void Put(byte[] content)
        {
            File.WriteAllBytes(hosted.Path, content);
            File.SetLastWriteTimeUtc(hosted.Path, written);
        }

        Put([.. whole[..200], .. new byte[whole.Length - 200]]);
        Assert.False(hosted.Reload());
        Put(whole);
        if (byTheWatcher)
            await Watch.Until(services, () => hosted.Fault is null);
        else
            Assert.True(hosted.Reload());
        Assert.Equal("second", Answer());
        Assert.Null(hosted.Fault);
    }

    private static SignalClassifier Model(string label) =>
        SignalClassifier.Fit(Rows.From<double>([0, 9], 1), [label, "far"]);

    private void Save(string label)
    {
        using SignalClassifier model = Model(label);
        model.Save(hosted.Path);
    }

    private Label Answer()
    {
        using ModelLease<SignalClassifier> lease = hosted.Lease();
        return lease.Model.Predict<double>([0]).Label;
    }

    private async Task<HealthStatus> Health() =>
        (await services.GetRequiredService<HealthCheckService>().CheckHealthAsync()).Entries["simdsignals:m"].Status;
}
