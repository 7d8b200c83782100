using System.Diagnostics;

namespace SimdSignals.Tests;

/// <summary>
/// What is allocated once for a process, as a cached delegate or a default comparer is, shows only in a new one.
/// </summary>
public sealed class FirstQueryTests
{
    public const string Command = "first-queries";

    [Fact]
    public async Task AWarmModelAllocatesNothingWhenItFirstMeetsAddedCopies()
    {
        using var files = new Folder();
        using (var model = SignalClassifier.Fit(Points(), Labels(classes: 2), new() { Pool = 8 }))
            model.Save(files["m.signals"]);
        var start = new ProcessStartInfo(
            "dotnet",
            [typeof(FirstQueryTests).Assembly.Location, Command, files["m.signals"]]
        )
        {
            RedirectStandardOutput = true,
        };
        using Process process = Process.Start(start)!;

        string printed = await process.StandardOutput.ReadToEndAsync(TestContext.Current.CancellationToken);

        Assert.Equal("predicting: 0, ranking: 0", printed);
    }

    /// <summary>The new process. It prints the bytes that its first queries allocate.</summary>
    internal static int Run(string path)
    {
        using var model = SignalClassifier.Open(path);
        model.WarmUp();
        model.Add(Points().Slice(0, 20), Labels(classes: 3).AsSpan(0, 20));
        var ranked = new RankedClass[3];
        long predicting = Allocated(place => model.Predict<double>([place]));
        long ranking = Allocated(place => model.Rank<double>([place], ranked, out _));
        Console.Write($"predicting: {predicting}, ranking: {ranking}");
        return 0;
    }

    private static long Allocated(Action<double> ask)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int place = 0; place < 20; place++)
            ask(place);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    /// <summary>Evenly spaced, so that neighbours tie.</summary>
    private static Rows Points() => Rows.From(Enumerable.Range(0, 100).ToArray(), width: 1);

    private static Label[] Labels(int classes) => [.. Enumerable.Range(0, 100).Select(row => new Label(row % classes))];
}
