using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime;

namespace SimdSignals;

/// <summary>Repeats made-up queries until the runtime has compiled and optimised all that they run.</summary>
internal static class Warming
{
    /// <summary>The runtime optimises a hot method in steps, each up to 100 ms after the last.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(250);

    /// <summary>Other threads may keep the compiler busy for good.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(3);

    /// <summary>A method counts as hot after 30 calls.</summary>
    private const int LeastRounds = 64;

    /// <summary>Odd and even rounds take different ways.</summary>
    private const int TrialRounds = 2;

    /// <summary>The kinds of model that this process has warmed.</summary>
    private static readonly ConcurrentDictionary<(Type Model, bool IsSketched), bool> Warmed = new();

    /// <summary>Code is compiled for the process, so a model that needs no new code is warm already.</summary>
    public static void Run(Model model, Action<int> round, CancellationToken cancellation)
    {
        (Type, bool) kind = (model.GetType(), model is IRowModel { Rows.Store.Basis: not null });
        if (Warmed.ContainsKey(kind) && !Compiles(round, cancellation))
            return;
        RunUntilQuiet(round, cancellation);
        Warmed[kind] = true;
    }

    private static bool Compiles(Action<int> round, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        long before = JitInfo.GetCompiledMethodCount(currentThread: true);
        for (int i = 0; i < TrialRounds; i++)
            round(i);
        return JitInfo.GetCompiledMethodCount(currentThread: true) != before;
    }

    private static void RunUntilQuiet(Action<int> round, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        long lastCompiled = start;
        long methods = -1;
        for (int i = 0; Stopwatch.GetElapsedTime(start) < Longest; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            round(i);
            if (JitInfo.GetCompiledMethodCount() != methods)
            {
                methods = JitInfo.GetCompiledMethodCount();
                lastCompiled = Stopwatch.GetTimestamp();
            }

            if (
                i >= LeastRounds
                && (!RuntimeFeature.IsDynamicCodeCompiled || Stopwatch.GetElapsedTime(lastCompiled) > Quiet)
            )
                return;
        }
    }

    /// <summary>Answers one of the model's own rows, which takes the branches that real queries take.</summary>
    public static void AnswerStoredRow(ModelHolder holder, Random random)
    {
        using Model model = holder.Lease();
        if (model is not IRowModel { Rows: { Count: > 1, Store: var store } } local)
            return;
        using RowWorkspace workspace = local.Searches.Rent();
        workspace.NeedsNeighbors = true;
        workspace.Tile.Load(0, new LeftOut(0, random.Next(store.Segments[0].Members.Count)));
        workspace.Tile[0].LeftOut = null;
        workspace.Search(1);
        workspace.Solve(0);
    }
}
