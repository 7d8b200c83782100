using System.Diagnostics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using SimdSignals.Hosting;

namespace SimdSignals.Tests;

/// <summary>The process that the tests kill. It prints each change's number once the change has returned.</summary>
internal static class ChangeWriter
{
    public const string Command = "write-changes";

    /// <summary>So many that the model file is saved after every few changes.</summary>
    public const int RowsEach = 100;

    /// <summary>It ends by itself if nobody kills it.</summary>
    private const int MostChanges = 1000;

    public static Process Start(string folder, ChangeMode mode, int first) =>
        Process.Start(
            new ProcessStartInfo(
                "dotnet",
                [typeof(ChangeWriter).Assembly.Location, Command, folder, $"{mode}", $"{first}"]
            )
            {
                RedirectStandardOutput = true,
            }
        )!;

    public static async Task<int> Run(string folder, ChangeMode mode, int first)
    {
        var options = new ModelFolderOptions<SignalClassifier> { Changes = mode, PollInterval = Watch.Interval };
        await using ServiceProvider services = new ServiceCollection()
            .AddSignalFolder("all", folder, options)
            .BuildServiceProvider();
        var models = services.GetRequiredService<ModelFolder<SignalClassifier>>();

        // Warming would hold up the polls, which are what saves the file.
        using (SignalModel model = SavedModel.Open(Path.Combine(folder, "m.signals")))
            model.WarmUp();
        await services.GetServices<IHostedService>().OfType<BackgroundService>().Single().StartAsync(default);
        for (int number = first; number < first + MostChanges; number++)
        {
            long[] values = [.. Enumerable.Range(number * RowsEach, RowsEach).Select(value => (long)value)];
            Rows rows = mode == ChangeMode.LogAndKeep ? Rows.From(values, 1).WithIds(values) : Rows.From(values, 1);
            models.Change("m", model => model.Add(rows, [.. Enumerable.Repeat<Label>(number, RowsEach)]));
            Console.WriteLine(number);
            await Task.Delay(Watch.Interval);
        }

        return 0;
    }
}
