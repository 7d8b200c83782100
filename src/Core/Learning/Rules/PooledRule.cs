namespace SimdSignals;

/// <summary>
/// The pooled rule, for classes and for values. A first search finds a few points, and if they have one class, that is
/// the <em>early answer</em>. Only the other queries are searched again for a whole pool, and solved. See "The pooled
/// rule" in docs/method.md.
/// </summary>
/// <param name="Pool">The distinct points in a system.</param>
/// <param name="Agreement">The points of the first search; 0 if there is none.</param>
/// <param name="ValueCount">The values in an answer; 0 for classes.</param>
internal record PooledRule(int Pool, int Agreement, int ValueCount) : Rule(new(Pool, IsDistinct: true), Pool)
{
    public override TargetSize Targets => new(ValueCount > 0 ? ValueCount * sizeof(double) : sizeof(int));

    /// <summary>Where the early answer applies, most searches are for its few points.</summary>
    public override SearchSize UsualSearch => Agreement > 0 ? Search with { Neighbors = Agreement } : Search;

    public static PooledRule For(SignalOptions options, int valueCount, Trend? trend) =>
        trend is not null
            ? new TrendRule(trend, options.Pool, valueCount)
            : new PooledRule(options.Pool, valueCount > 0 ? 0 : Math.Min(options.Agreement, options.Pool), valueCount);

    /// <summary>The workspaces of some rows that have a pool.</summary>
    public static RowWorkspaces<PooledWorkspace> WorkspacesFor(StoredRows rows, Trend? trend)
    {
        Pipeline pipeline = rows.Pipeline;
        PooledRule rule = For(pipeline.Options, rows.Store.Layout.ValueCount, trend);
        return RowWorkspaces<PooledWorkspace>.Create(rows.Store, rule.Search, tile =>
            rule.NewWorkspace(pipeline, tile)
        );
    }

    /// <summary>A point is listed once for each of its classes.</summary>
    public override int MaxNeighbors(RowStore store, int classCount) =>
        (int)Math.Max(Pool, Math.Min((long)Pool * classCount, (long)store.Count * store.Layout.Copies));

    protected override Rule ForShards(int classCount) => this with { Agreement = 0 };

    protected override PooledWorkspace NewWorkspace(Pipeline pipeline, QueryTile tile) => new(this, pipeline, tile);
}
