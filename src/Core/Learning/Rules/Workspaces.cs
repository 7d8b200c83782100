using Microsoft.Extensions.ObjectPool;

namespace SimdSignals;

/// <summary>A model's pooled scratch.</summary>
internal interface IWorkspaces<out T>
    where T : Workspace
{
    /// <summary>The most queries that a batch searches together.</summary>
    int TileSize { get; }

    /// <summary>The most single queries that have run at once, as far as their scratch is kept.</summary>
    int MostAtOnce { get; }

    T Rent(bool forBatch = false);
}

internal sealed class Workspaces<T> : IWorkspaces<T>
    where T : Workspace
{
    private readonly ObjectPool<T> singles;
    private readonly ObjectPool<T> tiles;
    private long singlesMade;

    /// <param name="tileSize">The most queries that a batch searches together.</param>
    /// <param name="create">Makes a workspace for so many queries.</param>
    public Workspaces(int tileSize, Func<int, T> create)
    {
        TileSize = tileSize;
        tiles = PoolOf(() => create(tileSize));
        singles = PoolOf(() =>
        {
            Interlocked.Increment(ref singlesMade);
            return create(1);
        });
    }

    public int TileSize { get; }

    public int MostAtOnce => (int)Math.Min(Interlocked.Read(ref singlesMade), ScratchPool.Retained);

    public T Rent(bool forBatch = false) => forBatch ? tiles.Get() : singles.Get();

    private static ObjectPool<T> PoolOf(Func<T> create)
    {
        ObjectPool<T>? pool = null;
        return pool = ScratchPool.Of(() =>
        {
            T workspace = create();
            workspace.GiveBack = () => pool!.Return(workspace);
            return workspace;
        });
    }
}

/// <summary>Scratch that searches one store. A model that follows from another shares its pools.</summary>
internal sealed class RowWorkspaces<T>(Workspaces<T> pools, RowStore store, NewClasses? newClasses = null)
    : IWorkspaces<T>
    where T : RowWorkspace
{
    public int TileSize => pools.TileSize;

    public int MostAtOnce => pools.MostAtOnce;

    public static RowWorkspaces<T> Create(RowStore store, SearchSize size, Func<QueryTile, T> create)
    {
        // The pools outlive these rows, and so must not keep them.
        var form = RowStore.Empty(store.Layout, store.Plan);
        return new(new(QueryTile.CapacityFor(store.Space, size), capacity => create(new(form, size, capacity))), store);
    }

    public RowWorkspaces<T> For(RowStore next, NewClasses? added = null) => new(pools, next, added);

    public T Rent(bool forBatch = false)
    {
        T workspace = pools.Rent(forBatch);
        workspace.Tile.Store = store;
        workspace.NewClasses = newClasses ?? NewClasses.None;
        return workspace;
    }
}

/// <summary>Searches for many queries, a tile at a time, and calls finish(workspace, slot, row) for each.</summary>
internal static class Batches
{
    public static void ForEachQuery<T>(
        this IWorkspaces<T> workspaces,
        Rows queries,
        RunOptions run,
        Action<T, int, int> finish,
        Action<T>? prepare = null
    )
        where T : Workspace
    {
        workspaces.ForEach(queries.Count, run, Load, finish);

        void Load(T workspace, int slot, int row)
        {
            prepare?.Invoke(workspace);
            workspace.Encoder.Input.Load(queries, row, double.MaxValue);
            workspace.Load(slot);
        }
    }

    /// <summary>The same for queries that load(workspace, slot, row) brings.</summary>
    public static void ForEach<T>(
        this IWorkspaces<T> workspaces,
        int count,
        RunOptions run,
        Action<T, int, int> load,
        Action<T, int, int> finish
    )
        where T : Workspace
    {
        Workers workers = run.Workers;
        int finished = 0;
        int piece = workers.EvenPiece(count, workspaces.TileSize);
        workers.Run(count, piece, () => workspaces.Rent(forBatch: true), AnswerTile, workspace => workspace.Dispose());

        void AnswerTile(T workspace, int start, int size)
        {
            for (int slot = 0; slot < size; slot++)
                load(workspace, slot, start + slot);
            workspace.Search(size);
            for (int slot = 0; slot < size; slot++)
                finish(workspace, slot, start + slot);
            run.Progress?.Report(Interlocked.Add(ref finished, size));
        }
    }
}
