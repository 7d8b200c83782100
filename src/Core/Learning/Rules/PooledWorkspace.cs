namespace SimdSignals;

/// <summary>The settings of a pooled rule that can be tried on one search.</summary>
/// <param name="Pool">At most that of the search.</param>
/// <param name="Gamma">The kernel's rate.</param>
/// <param name="Alpha">Its smoothing.</param>
/// <param name="LocalWeight">Under a trend: the factor on the local signal.</param>
internal readonly record struct Trial(int Pool, double Gamma, double Alpha, double LocalWeight = 0);

/// <summary>The search and the solve of a <see cref="PooledRule"/>. One thread's scratch.</summary>
/// <param name="rule">The sizes.</param>
/// <param name="pipeline">From a user's row to a point.</param>
/// <param name="tile">The queries and their searcher.</param>
/// <param name="moreClasses">Those that may compete without a row in the pool.</param>
/// <param name="residualLength">As for a <see cref="PooledSystem"/>.</param>
internal class PooledWorkspace(
    PooledRule rule,
    Pipeline pipeline,
    QueryTile tile,
    int moreClasses = 0,
    int residualLength = 0
) : RuleWorkspace(pipeline, tile, rule.ValueCount > 0 ? 0 : rule.Pool + moreClasses, rule.ValueCount)
{
    /// <summary>How fast the strength falls with the nearest distance, in typical distances.</summary>
    private const double NoveltyRate = 2;

    /// <summary>
    /// The points that an early answer's probabilities look at for rival classes. None is solved for.
    /// </summary>
    private const int EvidencePoints = 48;

    private readonly bool[] isEarly = new bool[tile.Capacity];
    private readonly Query[] regrouped = new Query[tile.Capacity];

    public override bool IsCorrected => Points.IsAtCorrection;

    protected PooledSystem Points { get; } = new(tile.Store.Space, rule.Pool, residualLength);

    /// <summary>What each point gave to the answer.</summary>
    protected double[] Weights { get; } = new double[rule.Pool];

    /// <summary>Whether settings are being tried, in place of the model's own.</summary>
    protected bool IsTrying { get; private set; }

    protected virtual double LocalWeight => 0;

    [MethodImpl(Hot)]
    public override void Search(int count)
    {
        ReadOnlySpan<Query> queries = Tile.Prepare(count);

        // Probabilities look past the first few points anyway.
        bool looksFirst = rule.Agreement > 0 && !GathersEvidence;
        if (looksFirst)
            Tile.Searcher.FindNearest(Store, queries, rule.Agreement, needsOneClass: true);
        int undecided = 0;
        for (int slot = 0; slot < count; slot++)
        {
            isEarly[slot] = looksFirst && Agrees(slot);
            if (!isEarly[slot])
                regrouped[undecided++] = queries[slot];
        }

        if (undecided > 0)
            Tile.Searcher.FindNearest(Store, regrouped.AsSpan(..undecided), rule.Pool);

        // A first search gives up on a guess, so it is the pool that decides.
        for (int slot = 0; rule.Agreement > 0 && slot < count; slot++)
            isEarly[slot] = isEarly[slot] || Agrees(slot);
    }

    [MethodImpl(Hot)]
    public override bool Solve(int slot)
    {
        IsTrying = false;
        if (!Gather(slot, rule.Pool))
            return false;
        if (Begin(slot))
            Points.Measure(Store, Tile[slot], Pipeline.Rate);
        Weigh(slot, Pipeline.Options.Alpha);
        Sum(slot, LocalWeight);
        if (!NewClasses.Sizes.IsEmpty)
            Scores.Favour(NewClasses);
        return true;
    }

    /// <summary>Answers a slot under each of some settings in turn, and does no step twice running.</summary>
    /// <param name="slot">One that has been searched.</param>
    /// <param name="trials">In order of pool, then gamma, then alpha.</param>
    /// <param name="answered">Is told each trial's place while its answer is in the workspace.</param>
    /// <returns>Whether anything had to be solved.</returns>
    public bool SolveUnder(int slot, Trial[] trials, Action<int> answered)
    {
        IsTrying = true;
        bool solves = false;
        for (int i = 0; i < trials.Length; i++)
        {
            bool isNew = i == 0 || trials[i].Pool != trials[i - 1].Pool;
            if (isNew && !Gather(slot, trials[i].Pool))
                return false;
            solves = isNew ? Begin(slot) : solves;
            if (isNew && solves)
                Points.MeasureForTrials(Store);
            isNew = isNew || trials[i].Gamma != trials[i - 1].Gamma;
            if (isNew && solves)
                Points.ApplyKernel(KernelMatrix.Rate(trials[i].Gamma, Pipeline.Unit));
            if (isNew || trials[i].Alpha != trials[i - 1].Alpha)
                Weigh(slot, trials[i].Alpha);
            Sum(slot, trials[i].LocalWeight);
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
        for (int place = 0; place < Points.Size; place++)
            count += Points.TargetsAt(place).Length;
        CheckRoom(count, neighbors);
        int next = 0;
        for (int place = 0; place < Points.Size; place++)
        {
            foreach ((int classIndex, double copies) in Points.TargetsAt(place))
            {
                double gain = Scores.PlaceOf(classIndex) is >= 0 and var known ? Scores.Entries[known].Gain : 1;
                double weight = gain * Weights[place] * (copies / Points.System.Counts[place]);
                neighbors[next++] = Describe(FirstOfClass(place, classIndex), copies, weight);
            }
        }

        return count;
    }

    /// <summary>Writes the points behind the values of slot 0, and returns how many.</summary>
    public int Explain(Span<WeightedRow> neighbors)
    {
        ReadOnlySpan<Candidate> rows = Points.Neighbors.Rows;
        ArgumentOutOfRangeException.ThrowIfLessThan(neighbors.Length, rows.Length);
        for (int i = 0; i < rows.Length; i++)
            neighbors[i] = new(rows[i].Id, DistanceOf(0, rows[i]), Whole(Points.System.Counts[i]), Weights[i]);
        return rows.Length;
    }

    /// <summary>Starts on the points of a slot, and returns whether their system is needed.</summary>
    protected virtual bool Begin(int slot) => !isEarly[slot];

    /// <summary>Works out the points' weights.</summary>
    [MethodImpl(Hot)]
    protected virtual void Weigh(int slot, double alpha)
    {
        int count = Math.Min(rule.Agreement, Points.Size);
        if (isEarly[slot])
        {
            Weights.AsSpan(..count).Fill(1.0 / count);
            Weights.AsSpan(count..Points.Size).Clear();
        }
        else
        {
            Points.Solve(alpha).CopyTo(Weights);
        }
    }

    /// <summary>Adds up the weighted targets.</summary>
    [MethodImpl(Hot)]
    protected virtual void Sum(int slot, double localWeight)
    {
        if (rule.ValueCount > 0)
        {
            Array.Clear(Values);
            Points.AddWeighted(Weights, Values);
            Variance = Points.System.Variance;
            return;
        }

        Scores.Clear(isEarly[slot]);
        ReadOnlySpan<Candidate> rows = Points.Neighbors.Rows;
        for (int place = 0; place < rows.Length; place++)
        {
            foreach ((int classIndex, double copies) in Points.TargetsAt(place))
            {
                ref ClassScore entry = ref Scores.FindOrAdd(classIndex, Relative(slot, rows[place]));
                double share = copies / Points.System.Counts[place];
                entry.Signal += Weights[place] * share;
                entry.Score = entry.Signal;
                entry.Share += share / rows.Length;
            }
        }
    }

    /// <summary>Takes up to so many of a slot's points, and returns whether it has any.</summary>
    private bool Gather(int slot, int most)
    {
        if (isEarly[slot])
            most = GathersEvidence ? Math.Clamp(EvidencePoints, rule.Agreement, rule.Pool) : rule.Agreement;
        Points.Gather(Store, Tile.Searcher, Tile[slot], most);
        return Points.Size > 0;
    }

    private bool Agrees(int slot)
    {
        Points.Gather(Store, Tile.Searcher, Tile[slot], rule.Agreement);
        return Points.IsUnanimous();
    }

    /// <summary>The row with the lowest id among those of one class at a point.</summary>
    private Candidate FirstOfClass(int place, int classIndex)
    {
        Candidate first = Points.Neighbors.Rows[place] with { Class = classIndex };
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
