using System.Collections.Concurrent;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using SimdSignals.Hosting;

namespace SimdSignals.Tests;

public sealed class ModelFolderTests : IDisposable
{
    private readonly Folder files = new();
    private readonly Clock clock = new();
    private readonly MeterListener listener = new();
    private readonly ConcurrentQueue<string> closes = new();
    private ServiceProvider services = null!;
    private int openModels;

    public ModelFolderTests() => Directory.CreateDirectory(files["tenants"]);

    public void Dispose()
    {
        listener.Dispose();
        services?.Dispose();
        files.Dispose();
    }

    [Fact]
    public async Task ATenantIsAddedReplacedAndRemovedWhileTheServiceRuns()
    {
        ModelFolder<SignalClassifier> folder = Host(new() { PollInterval = Watch.Interval });
        Assert.False(folder.Contains("a"));
        Check.Fails<FileNotFoundException>("no model named 'a'", () => Answer(folder, "a"));
        Save("tenants/a", "first");
        Save("tenants/b", "other");
        Assert.True(folder.Contains("a"));
        Assert.Equal(0, OpenModels());
        Assert.Equal("first", Answer(folder, "a"));
        Assert.Equal("other", Answer(folder, "b"));

        Save("tenants/a", "second");
        File.Delete(files["tenants/b.signals"]);
        await Watch.Until(services, () => Answer(folder, "a") == "second" && !folder.Contains("b"));
        Assert.Equal(["deleted"], closes);
    }

    [Fact]
    public async Task ATenantThatCannotAnswerDoesNotStopThePolls()
    {
        ModelFolder<SignalClassifier> folder = Host(new() { PollInterval = Watch.Interval });
        Mute.Save(files["tenants/a.signals"]);
        Check.Fails<InvalidDataException>("damaged", () => Answer(folder, "a"));

        // Each of these is closed by a later poll than the one before.
        await Watch.Until(services, () =>
        {
            if (OpenModels() == 1)
            {
                Save("tenants/b", "other");
                Answer(folder, "b");
                File.Delete(files["tenants/b.signals"]);
            }

            return closes.Count > 1;
        });
    }

    [Fact]
    public void OnlyAChangeCreatesAModel()
    {
        ModelFolder<SignalClassifier> folder = Host(new() { Changes = ChangeMode.Log, CreateIfMissing = Model });
        Assert.Throws<FileNotFoundException>(() => Answer(folder, "a"));
        Assert.Empty(Directory.GetFiles(folder.Path));
        folder.Change("a", model => model.Remove([1]));
        Assert.Equal("a", Answer(folder, "a"));

        Array.ForEach(Directory.GetFiles(folder.Path), File.Delete);
        folder.Change("a", model => Assert.Equal(2, model.Count));
    }

    [Theory]
    [InlineData(ChangeMode.Save)]
    [InlineData(ChangeMode.Log)]
    [InlineData(ChangeMode.LogAndKeep)]
    public void ARejectedFirstChangeLeavesNoModel(ChangeMode mode)
    {
        ModelFolder<SignalClassifier> folder = Host(new() { Changes = mode, CreateIfMissing = Model });
        Reject("a");
        Assert.False(folder.Contains("a"));
        Assert.Empty(Directory.GetFiles(folder.Path));

        // One that was there already, or that a change has been made to, stays.
        Save("tenants/b", "b");
        folder.Change("a", model => model.Remove([1]));
        Reject("a");
        Reject("b");
        Assert.Equal(1, Opened(folder, "a").Count);
        Assert.Equal("b", Answer(folder, "b"));

        // So does one that is deployed while the first change is under way.
        Assert.Throws<FormatException>(() => folder.Change("c", _ =>
            {
                Save("tenants/c", "deployed");
                throw new FormatException();
            }));
        Assert.True(File.Exists(files["tenants/c.signals"]));

        void Reject(string name) =>
            Assert.Throws<ArgumentException>(() =>
                folder.Change(name, model => model.Add(Rows.From<double>([1, 2], 2).WithIds([9]), ["too wide"]))
            );
    }

    [Fact]
    public void ANameNeverReachesAFileOutside()
    {
        ModelFolder<SignalClassifier> folder = Host(new() { CreateIfMissing = Model });
        Save("secret", "secret");
        string[] names =
        [
            "../secret",
            @"..\secret",
            files["secret"],
            "a/b",
            "..",
            ".a",
            "",
            "a\0",
            "a\n",
            "c:a",
            "nul",
            "COM1.x",
            "é",
            new('a', 129),
        ];
        foreach (string name in names)
        {
            Assert.False(folder.Contains(name));
            Assert.Throws<ArgumentException>(() => Answer(folder, name));
            Assert.Throws<ArgumentException>(() => folder.Change(name, _ => { }));
        }

        Assert.Single(Directory.GetFiles(files.Root, "*", SearchOption.AllDirectories));
    }

    [Theory]
    [InlineData(".signals", "../secret.signals")]
    [InlineData(".signals", "../tenants2/missing")]
    [InlineData(".signals.changes", "../missing")]
    [InlineData(".signals.lock", "../missing")]
    public void NorDoesALink(string suffix, string target)
    {
        if (OperatingSystem.IsWindows())
            return;
        ModelFolder<SignalClassifier> folder = Host(new() { Changes = ChangeMode.Log, CreateIfMissing = Model });
        Save("secret", "secret");
        Save("tenants/real", "inside");
        File.CreateSymbolicLink(files["tenants/alias.signals"], "real.signals");
        File.CreateSymbolicLink(files["tenants/a" + suffix], target);

        Assert.Equal("inside", Answer(folder, "alias"));
        Assert.False(folder.Contains("a"));
        Check.Fails<FileNotFoundException>("inside the folder", () => Answer(folder, "a"));
        Check.Fails<FileNotFoundException>("inside the folder", () => folder.Change("a", model => model.Remove([0])));
    }

    [Fact]
    public async Task AnIdleModelIsClosedAndOpensAgainWithItsChanges()
    {
        ModelFolder<SignalClassifier> folder = Host(
            new()
            {
                PollInterval = Watch.Interval,
                Changes = ChangeMode.Log,
                CreateIfMissing = Model,
            }
        );
        folder.Change("idle", model => model.Remove([0]));
        folder.Change("busy", _ => { });
        clock.Advance(TimeSpan.FromMinutes(6));
        Answer(folder, "busy");
        clock.Advance(TimeSpan.FromMinutes(6));
        await Watch.Until(services, () => !closes.IsEmpty);
        Assert.Equal(["idle"], closes);
        Assert.Equal(1, OpenModels());
        Assert.Equal("far", Answer(folder, "idle"));
    }

    [Fact]
    public void OverTheBudgetTheLeastRecentlyUsedIsClosedAndItsLeaseGoesOn()
    {
        Array.ForEach(["a", "b", "c"], name => Save("tenants/" + name, name));
        ModelFolder<SignalClassifier> folder = Host(
            new() { MemoryBudget = 2 * new FileInfo(files["tenants/a.signals"]).Length }
        );
        SignalClassifier first = Opened(folder, "a");
        using ModelLease<SignalClassifier> lease = folder.Lease("b");
        Answer(folder, "a");
        Answer(folder, "c");

        Assert.Equal(["memory"], closes);
        Assert.Same(first, Opened(folder, "a"));
        Assert.NotSame(lease.Model, Opened(folder, "b"));
        Assert.Equal("b", lease.Model.Predict<double>([0]).Label);
        Assert.Equal(2, OpenModels());
    }

    [Fact]
    public void ThreadsThatCloseEachOthersModelsLoseNothing()
    {
        const int Tenants = 3;
        const int Each = 20;
        ModelFolder<SignalClassifier> folder = Host(
            new()
            {
                MemoryBudget = 1,
                Changes = ChangeMode.Log,
                CreateIfMissing = Model,
            }
        );
        folder.Change("shared", _ => { });
        Parallel.For(0, Tenants * Each, new() { MaxDegreeOfParallelism = 4 }, i =>
        {
            string name = $"t{i % Tenants}";
            folder.Change(name, model => model.Add(Rows.From<double>([100 + i], 1), [Answer(folder, "shared")]));
            Assert.Equal(name, Answer(folder, name));
        });
        Assert.All(Enumerable.Range(0, Tenants), tenant => Assert.Equal(2 + Each, Opened(folder, $"t{tenant}").Count));
        Assert.NotEmpty(closes);
    }

    [Fact]
    public async Task ADamagedFileDegradesHealthAndHarmsNoOtherTenant()
    {
        ModelFolder<SignalClassifier> folder = Host(new());
        Save("tenants/good", "good");
        files.Write("tenants/bad.signals", "half a copy");
        Check.Fails<InvalidDataException>("bad.signals", () => Answer(folder, "bad"));
        Assert.Equal("good", Answer(folder, "good"));
        Assert.Equal(HealthStatus.Degraded, (await Health()).Status);
        Assert.Contains("bad.signals", (await Health()).Description);

        Save("tenants/bad", "mended");
        Assert.Equal("mended", Answer(folder, "bad"));
        Assert.Equal(HealthStatus.Healthy, (await Health()).Status);
        Directory.Delete(folder.Path, recursive: true);
        Assert.Equal(HealthStatus.Unhealthy, (await Health()).Status);
    }

    [Fact]
    public void ALeaseOnAnOpenModelAllocatesNothing()
    {
        ModelFolder<SignalClassifier> folder = Host(new());
        Save("tenants/a", "a");
        folder.Lease("a").Dispose();
        folder.Lease("a").Dispose();
        long before = GC.GetAllocatedBytesForCurrentThread();
        folder.Lease("a").Dispose();
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void WrongSettingsAreRefusedBeforeAnyRequest()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => Host(new() { MemoryBudget = 0 }));
        Assert.Throws<ArgumentOutOfRangeException>(() => Host(new() { IdleTime = TimeSpan.Zero }));
        Assert.Throws<ArgumentOutOfRangeException>(() => Host(new() { Changes = (ChangeMode)3 }));
        IServiceCollection named = new ServiceCollection().AddSignalFolder<NearestIndex>("m", files.Root);
        Assert.Throws<ArgumentException>(() => named.AddSignalModel<SignalClassifier>("m", "m.signals"));
        Directory.Delete(files["tenants"]);
        Assert.Throws<DirectoryNotFoundException>(() => Host(new()));
    }

    private static SignalClassifier Model(string label) =>
        SignalClassifier.Fit(Rows.From<double>([0, 9], 1), [label, "far"]);

    [Fact]
    public void LoggedChangesAreRefusedUnderASecondName()
    {
        if (OperatingSystem.IsWindows())
            return;
        ModelFolder<SignalClassifier> folder = Host(new() { Changes = ChangeMode.Log });
        Save("tenants/b", "first");
        File.CreateSymbolicLink(files["tenants/a.signals"], "b.signals");
        Assert.Equal("first", Answer(folder, "a"));
        Check.Fails<InvalidOperationException>("is a link to another", () => folder.Change("a", _ => { }));
    }

    [Fact]
    public void ADeletedTenantsLogIsNotAppliedToItsSuccessor()
    {
        ModelFolder<SignalClassifier> folder = Host(
            new() { Changes = ChangeMode.Log, CreateIfMissing = _ => Model("first") }
        );
        folder.Change("a", model => model.Add(Rows.From<double>([7], 1), ["old"]));
        File.Delete(files["tenants/a.signals"]);
        folder.Change("a", model => model.Add(Rows.From<double>([8], 1), ["new"]));
        Assert.Equal(["far", "first", "new"], Opened(folder, "a").Classes);
    }

    private static Label Answer(ModelFolder<SignalClassifier> folder, string name)
    {
        using ModelLease<SignalClassifier> lease = folder.Lease(name);
        return lease.Model.Predict<double>([0]).Label;
    }

    /// <summary>Only to compare and count, since the lease has ended.</summary>
    private static SignalClassifier Opened(ModelFolder<SignalClassifier> folder, string name)
    {
        using ModelLease<SignalClassifier> lease = folder.Lease(name);
        return lease.Model;
    }

    private void Save(string name, string label)
    {
        using SignalClassifier model = Model(label);
        model.Save(files[name + ".signals"]);
    }

    private ModelFolder<SignalClassifier> Host(ModelFolderOptions<SignalClassifier> options)
    {
        services = new ServiceCollection()
            .AddSingleton<TimeProvider>(clock)
            .AddSignalFolder("tenants", files["tenants"], options)
            .BuildServiceProvider();
        IMeterFactory meters = services.GetRequiredService<IMeterFactory>();
        listener.InstrumentPublished = (instrument, self) =>
        {
            bool isWanted = instrument.Name is "simdsignals.folder.closes" or "simdsignals.folder.models";
            if (isWanted && instrument.Meter.Scope == meters)
                self.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<long>((_, _, tags, _) => closes.Enqueue($"{tags[1].Value}"));
        listener.SetMeasurementEventCallback<int>((_, count, _, _) => openModels = count);
        listener.Start();
        return services.GetRequiredService<ModelFolder<SignalClassifier>>();
    }

    private int OpenModels()
    {
        listener.RecordObservableInstruments();
        return openModels;
    }

    private async Task<HealthReportEntry> Health() =>
        (await services.GetRequiredService<HealthCheckService>().CheckHealthAsync()).Entries["simdsignals:tenants"];

    /// <summary>Moves when it is told to, and by a tick at each look, so that no two uses are at one time.</summary>
    private sealed class Clock : TimeProvider
    {
        private long ticks;

        public override long TimestampFrequency => TimeSpan.TicksPerSecond;

        public override long GetTimestamp() => Interlocked.Increment(ref ticks);

        public void Advance(TimeSpan time) => Interlocked.Add(ref ticks, time.Ticks);
    }
}
