namespace SimdSignals;

/// <summary>
/// The pooled rule, for classes and for values. A first search finds a few points, and if they have one class, that is
/// the <em>early answer</em>. Only the other queries are searched again for a whole pool, and solved. See "The pooled
/// rule" in docs/method.md.
/// </summary>
/// <param name="Pool">The distinct points in a system.</param>
/// <param name="Agreement">The points of the first search; 0 if there is none.</param>
/// <param name="ValueCount">The values in an answer; 0 for classes.</param>
internal sealed record PooledRule(int Pool, int Agreement, int ValueCount) : Rule(new(Pool, IsDistinct: true), Pool)
{
    public override int TargetBytes => ValueCount > 0 ? ValueCount * sizeof(double) : sizeof(int);

    /// <summary>Where the early answer applies, most searches are for its few points.</summary>
    public override SearchSize UsualSearch => Agreement > 0 ? Search with { Neighbors = Agreement } : Search;

    public static PooledRule For(SignalOptions options, int valueCount) =>
        new(options.Pool, valueCount > 0 ? 0 : Math.Min(options.Agreement, options.Pool), valueCount);

    /// <summary>A point is listed once for each of its classes.</summary>
    public override int MaxNeighbors(RowStore store, int classCount) =>
        (int)Math.Max(Pool, Math.Min((long)Pool * classCount, (long)store.Count * store.Layout.Copies));

    protected override Rule ForShards(int classCount) => this with { Agreement = 0 };

    protected override RuleWorkspace NewWorkspace(Pipeline pipeline, QueryTile tile) =>
        new PooledWorkspace(this, pipeline, tile);
}

internal sealed class PooledWorkspace(PooledRule rule, Pipeline pipeline, QueryTile tile)
    : RuleWorkspace(pipeline, tile, rule.ValueCount > 0 ? 0 : rule.Pool, rule.ValueCount)
{
    /// <summary>How fast the strength falls with the nearest distance, in typical distances.</summary>
    private const double NoveltyRate = 2;

    /// <summary>
    /// The points that an early answer's probabilities look at for rival classes. None is solved for.
    /// </summary>
    private const int EvidencePoints = 48;

    private readonly PooledSystem system = new(tile.Store.Space, rule.Pool);
    private readonly double[] weights = new double[rule.Pool];
    private readonly bool[] isEarly = new bool[tile.Capacity];
    private readonly Query[] regrouped = new Query[tile.Capacity];

    public static RowWorkspaces<PooledWorkspace> For(StoredRows rows)
    {
        Pipeline pipeline = rows.Pipeline;
        var rule = PooledRule.For(pipeline.Options, rows.Store.Layout.ValueCount);
        return RowWorkspaces<PooledWorkspace>.Create(rows.Store, rule.Search, tile => new(rule, pipeline, tile));
    }

    [MethodImpl(Hot)]
    public override void Search(int count)
    {
        ReadOnlySpan<Query> queries = Tile.Prepare(count);
        int few = rule.Agreement;
        if (few > 0)
            Tile.Searcher.FindNearest(Store, queries, few);
        int undecided = 0;
        int early = count;
        for (int slot = 0; slot < count; slot++)
        {
            isEarly[slot] = few > 0 && Gather(slot) && system.IsUnanimous();
            regrouped[isEarly[slot] ? --early : undecided++] = queries[slot];
        }

        if (undecided > 0)
            Tile.Searcher.FindNearest(Store, regrouped.AsSpan(..undecided), rule.Pool);
        if (early < count && GathersEvidence)
            Tile.Searcher.FindNearest(
                Store,
                regrouped.AsSpan(early..count),
                Math.Clamp(EvidencePoints, few, rule.Pool)
            );
    }

    [MethodImpl(Hot)]
    public override bool Solve(int slot)
    {
        bool hasRows = Gather(slot);
        if (hasRows && !isEarly[slot])
            system.Solve(Store, Tile[slot], Pipeline.Rate, Pipeline.Options.Alpha).CopyTo(weights);
        Sum(slot);
        return hasRows;
    }

    /// <summary>Answers a slot under each of some kernels in turn, and measures its points only once.</summary>
    /// <param name="slot">One that has been searched.</param>
    /// <param name="kernels">Those with the same gamma stand together.</param>
    /// <param name="answered">Is told each kernel's place while its answer is in the workspace.</param>
    /// <returns>Whether anything had to be solved.</returns>
    public bool SolveUnder(int slot, (double Gamma, double Alpha)[] kernels, Action<int> answered)
    {
        if (!Gather(slot))
            return false;
        bool solves = !isEarly[slot];
        if (solves)
            system.MeasureForTrials(Store);
        for (int i = 0; i < kernels.Length; i++)
        {
            if (solves && (i == 0 || kernels[i].Gamma != kernels[i - 1].Gamma))
                system.ApplyKernel(KernelMatrix.Rate(kernels[i].Gamma, Pipeline.Unit));
            if (solves)
                system.Solve(kernels[i].Alpha).CopyTo(weights);
            Sum(slot);
            answered(i);
        }

        return solves;
    }

    /// <summary>
    /// The signals always add up to 1, so a new kind of query shows in a weak winner and a far neighbour.
    /// </summary>
    public override double Strength() =>
        Math.Min(1, Scores.Entries[Scores.Strongest()].Signal) * Math.Exp(-NoveltyRate * Scores.Entries[0].Nearest);

    public override int Explain(Span<Neighbor> neighbors)
    {
        int count = 0;
        for (int place = 0; place < system.Size; place++)
            count += system.TargetsAt(place).Length;
        CheckRoom(count, neighbors);
        int next = 0;
        for (int place = 0; place < system.Size; place++)
        {
            foreach ((int classIndex, double copies) in system.TargetsAt(place))
            {
                double weight = weights[place] * (copies / system.System.Counts[place]);
                neighbors[next++] = Describe(FirstOfClass(place, classIndex), (int)copies, weight);
            }
        }

        return count;
    }

    /// <summary>Writes the points behind the values of slot 0, and returns how many.</summary>
    public int Explain(Span<WeightedRow> neighbors)
    {
        ReadOnlySpan<Candidate> rows = system.Neighbors.Rows;
        ArgumentOutOfRangeException.ThrowIfLessThan(neighbors.Length, rows.Length);
        for (int i = 0; i < rows.Length; i++)
            neighbors[i] = new(rows[i].Id, DistanceOf(0, rows[i]), system.System.Counts[i], weights[i]);
        return rows.Length;
    }

    /// <summary>Takes a slot's points, and returns whether it has any.</summary>
    private bool Gather(int slot)
    {
        system.Gather(Store, Tile.Searcher, Tile[slot]);
        return system.Size > 0;
    }

    /// <summary>Adds up the weighted targets.</summary>
    [MethodImpl(Hot)]
    private void Sum(int slot)
    {
        if (rule.ValueCount > 0)
        {
            Array.Clear(Values);
            system.AddWeighted(weights, Values);
            Variance = system.System.Variance;
            return;
        }

        if (isEarly[slot])
            WeighEqually(Math.Min(rule.Agreement, system.Size));
        Scores.Clear(isEarly[slot]);
        ReadOnlySpan<Candidate> rows = system.Neighbors.Rows;
        for (int place = 0; place < rows.Length; place++)
        {
            foreach ((int classIndex, double copies) in system.TargetsAt(place))
            {
                int known = Scores.PlaceOf(classIndex);
                ref ClassScore entry = ref known >= 0
                    ? ref Scores.Entries[known]
                    : ref Scores.Add(classIndex, Relative(slot, rows[place]));
                double share = copies / system.System.Counts[place];
                entry.Signal += weights[place] * share;
                entry.Score = entry.Signal;
                entry.Share += share / rows.Length;
            }
        }
    }

    private void WeighEqually(int count)
    {
        weights.AsSpan(..count).Fill(1.0 / count);
        weights.AsSpan(count..system.Size).Clear();
    }

    /// <summary>The row with the lowest id among those of one class at a point.</summary>
    private Candidate FirstOfClass(int place, int classIndex)
    {
        Candidate first = system.Neighbors.Rows[place] with { Class = classIndex };
        if (Store.Segments[first.Segment].ClassOf(first.Member) == classIndex)
            return first;
        first = first with { Id = long.MaxValue };
        foreach ((int at, Hit hit) in Tile.Searcher.FindCopies(Store, Tile[0], Tile[0].Lists[0]))
        {
            if (at != place)
                continue;
            foreach (int member in hit.Members)
            {
                if (hit.Part.ClassOf(member) != classIndex)
                    continue;
                Candidate found = hit.CandidateFor(member) with { Class = classIndex };
                first = found.Precedes(first) ? found : first;
                break;
            }
        }

        return first;
    }
}
