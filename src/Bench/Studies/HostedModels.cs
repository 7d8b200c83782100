using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SimdSignals.Hosting;

namespace SimdSignals.Bench;

/// <summary>How soon a service with many small models is ready, and what a correction costs as a model grows.</summary>
internal static class HostedModels
{
    /// <summary>The hidden command that prints the row of one start.</summary>
    public const string Command = "hosting-start";

    private const int Tenants = 200;
    private const int Width = 64;
    private const int Classes = 5;
    private const int Corrections = 50;

    public static void Run()
    {
        using var scratch = new Peers();
        var random = new Random(1);
        for (int tenant = 0; tenant < Tenants; tenant++)
            Save(scratch[$"{tenant}.signals"], random.Next(20, 200), SignalOptions.Auto, random);

        // Each start needs a process that has compiled nothing yet.
        Header("hosted as", $"{Tenants} models have answered", "processor time", "resident");
        foreach (string way in (string[])["folder", "named"])
            Console.Write(Peers.Output([.. Peers.Bench, Command, scratch.Folder, way]));

        Header("rows", "a saved correction", "a logged one", "a logged upsert");
        foreach (int count in (int[])[1000, 10_000, 100_000, 1_000_000])
        {
            string path = scratch["large"];
            Save(path, count, new() { Pool = 32 }, random);
            Row(
                $"{count:N0}",
                Change(path, ChangeMode.Save, (model, row) => model.Correct(row, [0]), random),
                Change(path, ChangeMode.Log, (model, row) => model.Correct(row, [0]), random),
                Change(path, ChangeMode.Log, (model, row) => model.Upsert(row, [0]), random)
            );
        }
    }

    /// <summary>Starts a host and asks each model once. The times are from the start of the process.</summary>
    public static void Start(string folder, string way)
    {
        string[] names = [.. Enumerable.Range(0, Tenants).Select(tenant => $"{tenant}")];
        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(null);
        if (way == "folder")
            builder.Services.AddSignalFolder<SignalClassifier>("tenants", folder);
        else
            Array.ForEach(names, name =>
                builder.Services.AddSignalModel<SignalClassifier>(name, $"{folder}/{name}.signals")
            );
        using IHost host = builder.Build();
        host.Start();
        float[] query = Draw(1, new(2));
        foreach (string name in names)
        {
            using ModelLease<SignalClassifier> lease =
                way == "folder"
                    ? host.Services.GetRequiredService<ModelFolder<SignalClassifier>>().Lease(name)
                    : host.Services.GetRequiredKeyedService<HostedModel<SignalClassifier>>(name).Lease();
            lease.Model.Predict<float>(query);
        }

        using var self = Process.GetCurrentProcess();
        double seconds = (DateTime.Now - self.StartTime).TotalSeconds;
        Row(way, Time(seconds), Time(self.TotalProcessorTime.TotalSeconds), $"{self.WorkingSet64 / 1e6:0} MB");
        host.StopAsync().GetAwaiter().GetResult();
    }

    /// <returns>The median time.</returns>
    private static string Change(string path, ChangeMode mode, Action<SignalClassifier, Rows> change, Random random)
    {
        using ServiceProvider services = new ServiceCollection()
            .AddSignalModel<SignalClassifier>("model", path, new() { Changes = mode })
            .BuildServiceProvider();
        var hosted = services.GetRequiredService<HostedModel<SignalClassifier>>();
        double[] times = new double[mode == ChangeMode.Save ? Corrections / 10 : Corrections];
        for (int id = 0; id < times.Length; id++)
        {
            Rows row = Rows.From(Draw(1, random), Width).WithIds([id]);
            times[id] = Seconds(() => hosted.Change(model => change(model, row)));
        }

        return Time(Quantile(times, 0.5));
    }

    private static void Save(string path, int count, SignalOptions options, Random random)
    {
        float[] values = Draw(count, random);
        var labels = new Label[count];
        for (int row = 0; row < count; row++)
        {
            // Each class is high in one column.
            labels[row] = row % Classes;
            values[(row * Width) + (row % Classes)] += 1;
        }

        using var model = SignalClassifier.Fit(Rows.From(values, Width), labels, options);
        model.Save(path);
    }

    private static float[] Draw(int count, Random random) =>
        [.. Enumerable.Range(0, count * Width).Select(_ => random.NextSingle())];
}
