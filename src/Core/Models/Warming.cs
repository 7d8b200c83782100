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
    private const int RoundsWhenWarm = 2;

    private static readonly ConcurrentDictionary<QueryPath, bool> Warmed = new();

    /// <summary>Code is compiled for the process, so only the first model on each path waits for that.</summary>
    public static void Run(ModelHolder holder, Action<int> round, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        var path = QueryPath.Of(holder);
        if (Warmed.ContainsKey(path))
        {
            // The model still needs its own scratch.
            for (int i = 0; i < RoundsWhenWarm; i++)
                round(i);
            return;
        }

        RunUntilQuiet(round, cancellation);
        Warmed[path] = true;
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

    /// <summary>What decides the code that a model's queries run, but for small branches.</summary>
    private readonly record struct QueryPath(
        Type Model,
        Type Workspace,
        Type? Space,
        bool IsSketched,
        bool HasCodes,
        bool HasNibbles,
        bool IsTable,
        bool IsCalibrated,
        Features Features
    )
    {
        public static QueryPath Of(ModelHolder holder)
        {
            using Model model = holder.Lease();
            using Workspace workspace = model.Rent();
            RowStore? store = (model as IRowModel)?.Rows.Store;
            return new(
                model.GetType(),
                workspace.GetType(),
                store?.Space.GetType(),
                store?.Basis is not null,
                store?.Segments[0].Segment.Codes is not null,
                store?.Segments[0].Segment.Nibbles is not null,
                model.Pipeline.Encoding.Table is not null,
                model.Options.Calibrate,
                model.Options.Features
            );
        }
    }
}
