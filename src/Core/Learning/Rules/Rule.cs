namespace SimdSignals;

/// <summary>
/// How a local model answers: which rows it takes for a query, and how it weighs them. A rule holds the sizes, and its
/// workspace the search and the solve. docs/method.md describes the rules.
/// </summary>
/// <param name="Search">The most neighbours and classes that a query needs.</param>
/// <param name="SystemRows">The most rows in its system.</param>
internal abstract record Rule(SearchSize Search, int SystemRows)
{
    public bool IsWithinLimit => SystemRows <= Limits.SystemSize;

    /// <summary>
    /// What is kept with each row; nothing if rows are stored class by class instead.
    /// </summary>
    public abstract TargetSize Targets { get; }

    /// <summary>The search that an index must pay for.</summary>
    public virtual SearchSize UsualSearch => Search;

    /// <summary>
    /// The rule of some settings, sized for the rows of any store, and any that are about to join them.
    /// </summary>
    public static Rule For(
        RowEncoding encoding,
        int valueCount,
        Trend? trend = null,
        RowStore? store = null,
        int[]? addedClasses = null
    ) =>
        trend is not null || encoding.Options.Pool > 0
            ? PooledRule.For(encoding.Options, valueCount, trend)
            : PerClassRule.For(encoding, store, addedClasses ?? []);

    public static Rule Of(StoredRows rows, Trend? trend = null) =>
        For(rows.Pipeline.Encoding, rows.Store.Layout.ValueCount, trend, rows.Store);

    /// <summary>Stores rows for the rule of a pipeline that is settled.</summary>
    public static StoredRows Store(
        Pipeline pipeline,
        NewRows rows,
        FitRecord record,
        Workers workers,
        Trend? trend = null
    )
    {
        Rule rule = For(pipeline.Encoding, rows.ValueCount, trend, null, rows.Classes).Checked();
        return StoredRows.Create(pipeline, rows, rule.Targets, rule.UsualSearch, record, workers);
    }

    /// <summary>
    /// Stores other rows as a model stores its own.
    /// </summary>
    public static StoredRows StoreAlike(StoredRows own, Trend? trend, NewRows rows, Workers workers)
    {
        rows = rows with { Residuals = trend?.ResidualsOfShard(rows, own, workers) ?? [] };
        return Store(own.Pipeline, rows, own.Fit.ForShard, workers, trend);
    }

    /// <summary>
    /// A store with no rows yet. The first that are added fit it, and it keeps them to fit again as it grows.
    /// </summary>
    public static StoredRows StoreNothing(int width, int valueCount, SignalOptions options)
    {
        if (options.Mode == SignalMode.Compact)
            throw new ArgumentException("A compact model cannot start empty, since no rows can be added to it.");
        SignalOptions kept = options with { KeepRows = true };
        kept.Validate();
        var none = new NewRows(Rows.From<double>([], width)) { ValueCount = valueCount };
        return Store(Pipeline.Unfitted(width, kept.Pool), none, new(kept, Grows: true), Workers.Single);
    }

    public static StoredRows Read(
        ModelReader reader,
        Pipeline pipeline,
        Trend? trend,
        long nextId,
        int classCount,
        int valueCount
    )
    {
        TargetSize targets = For(pipeline.Encoding, valueCount, trend).Targets;
        return StoredRows.Read(reader, pipeline, targets, nextId, targets.Bytes > 0 ? 1 : classCount, store =>
        {
            Rule rule = For(pipeline.Encoding, valueCount, trend, store);
            reader.Require(rule.IsWithinLimit, "the number of neighbours");
            foreach (LiveSegment part in targets.Bytes > 0 && valueCount == 0 ? store.Segments : [])
            {
                IEnumerable<int> members = Enumerable.Range(0, part.Members.Count);
                reader.Require(members.All(member => (uint)part.ClassOf(member) < classCount), "a row's class");
            }

            return rule.UsualSearch;
        });
    }

    /// <exception cref="ArgumentException">The system could exceed its limit.</exception>
    public Rule Checked() =>
        IsWithinLimit
            ? this
            : throw new ArgumentException(
                $"{Search.Neighbors} neighbours of {Search.Classes} classes make a system of {SystemRows} rows, "
                    + $"over the limit of {Limits.SystemSize}; take fewer neighbours or competing classes."
            );

    /// <summary>The most neighbours that explain one answer.</summary>
    public virtual int MaxNeighbors(RowStore store, int classCount) => SystemRows;

    public RowWorkspaces<RuleWorkspace> WorkspacesFor(StoredRows rows)
    {
        Pipeline pipeline = rows.Pipeline;
        return RowWorkspaces<RuleWorkspace>.Create(rows.Store, Search, tile => NewWorkspace(pipeline, tile));
    }

    /// <summary>
    /// The ids, ascending, of the rows of one shard that an answer over all shards could need: all that are as near as
    /// the last of some list of some query. See docs/clusters.md.
    /// </summary>
    public long[] FindNearby(StoredRows rows, int classCount, Rows queries, RunOptions run)
    {
        rows.Pipeline.Encoding.CheckSize(queries);
        HashSet<long> ids = [];
        ForShards(classCount)
            .WorkspacesFor(rows)
            .ForEachQuery(queries, run, (workspace, slot, _) => Collect(workspace.Tile, slot));
        return [.. ids.Order()];

        void Collect(QueryTile tile, int slot)
        {
            foreach (NearestRows list in tile[slot].Lists)
            {
                // A tie may be a copy of a row that another shard holds, so ties are kept too.
                var within = new IdsWithin(list.Threshold, ids);
                if (list.MayOmitCopies)
                    tile.Searcher.Collect(rows.Store, list.Items[0].Class, tile[slot], within);
                foreach (Candidate found in list.Items)
                    within.Offer(tile[slot].HitAt(rows.Store, found.Segment, found.Row, found.SquaredDistance));
            }
        }
    }

    /// <summary>
    /// This rule without the short cuts that other shards' rows could undo. It is only for searching.
    /// </summary>
    protected abstract Rule ForShards(int classCount);

    protected abstract RuleWorkspace NewWorkspace(Pipeline pipeline, QueryTile tile);
}

/// <summary>The search and the solve of a <see cref="Rule"/>.</summary>
internal abstract class RuleWorkspace(Pipeline pipeline, QueryTile tile, int classCount, int valueCount = 0)
    : RowWorkspace(pipeline, tile, classCount, valueCount)
{
    /// <summary>Writes the neighbours of the query in slot 0, once it is solved, but for their labels.</summary>
    /// <returns>How many there are.</returns>
    public abstract int Explain(Span<Neighbor> neighbors);

    protected static void CheckRoom(int needed, Span<Neighbor> neighbors)
    {
        if (neighbors.Length < needed)
            throw new ArgumentException(
                $"The prediction has {needed} neighbours, which do not fit in a span of {neighbors.Length}."
            );
    }

    /// <summary>The copies that some weight counts as, for a caller.</summary>
    protected static int Whole(double weight) => Math.Max(1, int.CreateSaturating(Math.Round(weight)));

    /// <summary>A neighbour's distance over the typical distance between rows.</summary>
    protected double Relative(int slot, in Candidate found) => DistanceOf(slot, found) / Pipeline.TypicalDistance;

    protected Neighbor Describe(in Candidate found, double count, double weight) =>
        new()
        {
            Id = found.Id,
            ClassIndex = found.Class,
            Distance = DistanceOf(0, found),
            Copy = (ImageCopy)found.Copy,
            Count = Whole(count),
            Weight = weight,
        };
}
