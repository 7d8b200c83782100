using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace SimdSignals.Bench;

/// <summary>The ways to time a call.</summary>
internal static class Clocks
{
    private const int QuickRounds = 31;
    private const int BestRounds = 200;

    /// <summary>Rounds are short, so that on a busy machine most of them run without a break.</summary>
    private const double RoundSeconds = 0.002;

    /// <summary>The median of a few rounds.</summary>
    public static Cost Quick(Action call) => InRounds(call, QuickRounds, quantile: 0.5);

    /// <summary>The least of many rounds, which is what a core can do when nothing disturbs it.</summary>
    public static Cost Least(Action call) => InRounds(call, BestRounds, quantile: 0);

    /// <summary>
    /// BenchmarkDotNet's median, in this process: it builds nothing, so no build can time out. Its count of bytes would
    /// take in its own threads', so that is ours.
    /// </summary>
    public static Cost Thorough(Action call)
    {
        Job job = Job
            .Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(Perfolizer.Horology.TimeInterval.FromMilliseconds(100))
            .WithWarmupCount(4)
            .WithIterationCount(20);
        using var scratch = new Peers();
        var log = new AccumulationLogger();
        IConfig config = ManualConfig.CreateEmpty().AddJob(job).AddLogger(log).WithArtifactsPath(scratch.Folder);
        TimedCall.Current = call;
        return BenchmarkRunner.Run<TimedCall>(config).Reports is [{ ResultStatistics: { } times }]
            ? Quick(call) with
            {
                Seconds = times.Median / 1e9,
            }
            : throw new InvalidOperationException($"BenchmarkDotNet gave no result.\n{log.GetLog()}");
    }

    private static Cost InRounds(Action call, int rounds, double quantile)
    {
        // The first call compiles the code.
        call();
        long calls = 1;
        while (Round(call, calls) < RoundSeconds)
            calls *= 2;

        double[] times = new double[rounds];
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int round = 0; round < rounds; round++)
            times[round] = Round(call, calls) / calls;
        double bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        return new(Quantile(times, quantile), bytes / (calls * rounds));
    }

    private static double Round(Action call, long calls)
    {
        long start = Stopwatch.GetTimestamp();
        for (long i = 0; i < calls; i++)
            call();
        return (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
    }
}

/// <summary>BenchmarkDotNet makes its own instance of this, so the call comes through a static.</summary>
public class TimedCall
{
    private readonly Action call = Current!;

    internal static Action? Current { get; set; }

    [Benchmark]
    public void Call() => call();
}
