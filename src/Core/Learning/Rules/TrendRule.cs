namespace SimdSignals;

/// <summary>
/// The pooled rule over a trend: a compact signal answers, and the nearest rows correct it by their residuals, as in
/// universal kriging. Where they could change nothing, nothing is searched. See "The trend" in docs/auto.md.
/// </summary>
internal sealed record TrendRule(Trend Trend, int Pool, int ValueCount) : PooledRule(Pool, Agreement: 0, ValueCount)
{
    public override TargetSize Targets => base.Targets with { ResidualBytes = Trend.Layout.Length * sizeof(double) };

    /// <summary>A shard is always searched, since its rows may join others.</summary>
    protected override Rule ForShards(int classCount) => new PooledRule(Pool, Agreement: 0, ValueCount);

    protected override PooledWorkspace NewWorkspace(Pipeline pipeline, QueryTile tile) =>
        new TrendWorkspace(this, pipeline, tile);
}

internal sealed class TrendWorkspace(TrendRule rule, Pipeline pipeline, QueryTile tile)
    : PooledWorkspace(rule, pipeline, tile, rule.Trend.Outputs, rule.Trend.Layout.SummedLength)
{
    /// <summary>Added rows leave a class at least this share of the probability that it had without them.</summary>
    private const double LeastShareLeft = 0.1;

    private readonly CompactWorkspace trend = new(pipeline, rule.Trend.Signal, tile.Capacity);
    private readonly int[] classOfCentre =
        rule.ValueCount > 0 ? [] : CompactClassWorkspace.ClassesOfCentres(rule.Trend.Signal);
    private readonly ResidualLayout layout = rule.Trend.Layout;
    private readonly AddedRows added = new(rule.Trend, rule.Pool, hasClasses: rule.ValueCount == 0);

    /// <summary>The weights of simple kriging, which fall to 0 away from the rows.</summary>
    private readonly double[] localWeights = new double[rule.Pool];

    // For one query: the trend's outputs, the local signal of the residuals, and the answer before and after that.
    private readonly double[] outputs = new double[rule.Trend.Outputs];
    private readonly double[] local = new double[rule.Trend.Outputs];
    private readonly double[] before = new double[rule.Trend.Outputs];
    private readonly double[] after = new double[rule.Trend.Outputs];
    private double novelty;

    /// <summary>Unknown answers go by the nearest row, which shows more than the nearest centre does.</summary>
    private bool JudgesByRows => Pipeline.Options.UnknownRate > 0;

    private bool Searches =>
        rule.Trend is not { LocalWeight: 0, HasAddedRows: false } || JudgesByRows || NeedsNeighbors;

    [MethodImpl(Hot)]
    public override void Load(int slot)
    {
        trend.Lift(slot, Encoder.Input);
        Tile[slot].LeftOut = null;
        if (Searches)
            base.Load(slot);
    }

    [MethodImpl(Hot)]
    public override void Search(int count)
    {
        trend.Search(count);
        if (Searches)
            base.Search(count);
    }

    [MethodImpl(Hot)]
    public override bool Solve(int slot)
    {
        if (Searches)
            return base.Solve(slot);
        Points.Clear();
        Begin(slot);
        Weigh(slot, 0);
        Sum(slot, 0);
        return true;
    }

    protected override double LocalWeight => rule.Trend.LocalWeight;

    protected override bool Begin(int slot)
    {
        if (Tile[slot].LeftOut is { } left)
        {
            ReadOnlySpan<double> run = Store.Segments[left.Segment].ResidualOf(left.Member);
            run[layout.Answer].CopyTo(outputs);
            novelty = run[layout.Novelty];
        }
        else
        {
            trend.Solve(slot);
            trend.Values.CopyTo(outputs, 0);
            novelty = trend.Novelty;
        }

        for (uint lost = rule.Trend.LostClasses; lost != 0; lost &= lost - 1)
            outputs[BitOperations.TrailingZeroCount(lost)] = float.MinValue;
        outputs.CopyTo(before, 0);
        if (rule.ValueCount == 0)
            Softmax.Apply(before);
        return added.Find(Points) | (Points.Size > 0 && (LocalWeight > 0 || IsTrying));
    }

    [MethodImpl(Hot)]
    protected override void Weigh(int slot, double alpha)
    {
        Array.Clear(local);
        Array.Clear(localWeights);
        if (Points.Size > 0 && (LocalWeight > 0 || IsTrying))
        {
            Vectors.AddScaled<double>(
                localWeights.AsSpan(0, Points.Size),
                Points.System.Solve(alpha, Points),
                Points.System.Scale
            );
            for (int place = 0; place < Points.Size; place++)
                Vectors.AddScaled<double>(
                    local,
                    Points.ResidualsAt(place)[layout.Residual],
                    localWeights[place] / Points.System.Counts[place]
                );
        }

        added.Weigh(Points, Pipeline.Options.Gamma!.Value * Pipeline.TypicalDistance);
    }

    /// <summary>The added rows' share of the answer takes the place of as much of the local signal.</summary>
    [MethodImpl(Hot)]
    protected override void Sum(int slot, double localWeight)
    {
        for (int i = 0; i < after.Length; i++)
            after[i] = outputs[i] + (localWeight * local[i]);
        if (rule.ValueCount == 0 && localWeight > 0)
            Softmax.Apply(after);
        else if (rule.ValueCount == 0)
            before.CopyTo(after, 0);
        for (int place = 0; place < Points.Size; place++)
            Weights[place] = ((1 - added.Share) * localWeight * localWeights[place]) + added.WeightAt(place);
        for (int i = 0; added.AreInPool && i < after.Length; i++)
        {
            double moved = after[i] + (added.Share * (before[i] - after[i])) + added.Correction[i];
            after[i] = rule.ValueCount > 0 ? moved : Math.Max(moved, LeastShareLeft * after[i]);
        }

        // Near an added row, a query is not new, however far it lies from what the trend has seen.
        double nearest = added.AreInPool
            ? Math.Min(novelty, Relative(slot, Points.Neighbors.Rows[added.Nearest]))
            : novelty;
        if (rule.ValueCount == 0)
        {
            Score(
                JudgesByRows ? Relative(slot, Points.Neighbors.Rows[0]) : nearest,
                localWeight > 0 || added.AreInPool || JudgesByRows
            );
            return;
        }

        after.CopyTo(Values, 0);
        added.Errors.CopyTo(AddedErrors, 0);
        Variance = CompactWorkspace.VarianceAt(nearest);
    }

    /// <summary>A class that the trend does not know has only what its rows give it.</summary>
    private void Score(double nearest, bool usesRows)
    {
        int first = usesRows ? Points.TargetsAt(0)[0].Index : classOfCentre[trend.NearestCentre];
        Scores.Clear();
        Scores.Add(first, nearest).Signal = first < after.Length ? after[first] : 0;
        for (int known = 0; known < after.Length; known++)
        {
            if (known != first)
                Scores.Add(known, nearest).Signal = after[known];
        }

        if (added.AreInPool)
            added.ScoreNewClasses(Points, Scores, nearest);
        Scores.Normalize();
    }
}
