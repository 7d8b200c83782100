namespace SimdSignals;

/// <summary>
/// The pooled rule for classes. A first search finds a few points, and if they agree, that is the answer. Only the
/// other queries are searched again for a whole pool, and solved. See "The pooled rule" in docs/method.md.
/// </summary>
internal sealed class PooledWorkspace(StoredRows form, QueryTile tile)
    : ClassifierWorkspace(form.Pipeline, tile, form.Pipeline.Options.Pool)
{
    /// <summary>How fast the strength falls with the nearest distance, in typical distances.</summary>
    private const double NoveltyRate = 2;

    /// <summary>
    /// The points that an early answer's probabilities look at for rival classes. Nothing is solved for them.
    /// </summary>
    private const int EvidencePoints = 48;

    private readonly PooledSystem system = new(form.Store.Space, form.Pipeline.Options.Pool);
    private readonly double[] weights = new double[form.Pipeline.Options.Pool];
    private readonly bool[] isEarly = new bool[tile.Capacity];
    private readonly Query[] regrouped = new Query[tile.Capacity];

    [MethodImpl(Hot)]
    public override void Search(Model model, int count)
    {
        RowStore store = model.Rows!.Store;
        ReadOnlySpan<Query> queries = Tile.Prepare(store, count);
        int few = Math.Min(model.Options.Agreement, model.Options.Pool);
        if (few > 0)
            Tile.Searcher.FindNearest(store, queries, few);
        int undecided = 0;
        int early = count;
        for (int slot = 0; slot < count; slot++)
        {
            if (few > 0)
                system.Gather(store, Tile.Searcher, queries[slot]);
            isEarly[slot] = few > 0 && system.IsUnanimous();
            regrouped[isEarly[slot] ? --early : undecided++] = queries[slot];
        }

        if (undecided > 0)
            Tile.Searcher.FindNearest(store, regrouped.AsSpan(..undecided), model.Options.Pool);
        if (early < count && GathersEvidence)
            Tile.Searcher.FindNearest(
                store,
                regrouped.AsSpan(early..count),
                Math.Clamp(EvidencePoints, few, model.Options.Pool)
            );
    }

    [MethodImpl(Hot)]
    public override void Solve(Model model, int slot)
    {
        RowStore store = model.Rows!.Store;
        system.Gather(store, Tile.Searcher, Tile[slot]);
        Scores.Clear(isEarly[slot]);
        if (system.Size == 0)
            return;
        if (isEarly[slot])
            WeighEqually(Math.Min(model.Options.Agreement, system.Size));
        else
            system.Solve(store, Tile[slot], model.Rate, model.Options.Alpha).CopyTo(weights);
        ReadOnlySpan<Candidate> rows = system.Neighbors.Rows;
        for (int place = 0; place < rows.Length; place++)
        {
            foreach ((int classIndex, double copies) in system.TargetsAt(place))
            {
                int known = Scores.PlaceOf(classIndex);
                ref ClassScore entry = ref known >= 0
                    ? ref Scores.Entries[known]
                    : ref Scores.Add(classIndex, Relative(model, slot, rows[place]));
                double share = copies / system.System.Counts[place];
                entry.Signal += weights[place] * share;
                entry.Score = entry.Signal;
                entry.Share += share / rows.Length;
            }
        }
    }

    /// <summary>
    /// The signals always add up to 1, so what tells a new kind of query is a weak winner and a far neighbour.
    /// </summary>
    public override double Strength() =>
        Math.Min(1, Scores.Entries[Scores.Strongest()].Signal) * Math.Exp(-NoveltyRate * Scores.Entries[0].Nearest);

    public override int Explain(Model model, ClassTable classes, Span<Neighbor> neighbors)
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
                Candidate row = FirstOfClass(model.Rows!.Store, place, classIndex);
                double weight = weights[place] * (copies / system.System.Counts[place]);
                neighbors[next++] = Describe(model, classes, row) with { Count = (int)copies, Weight = weight };
            }
        }

        return count;
    }

    private void WeighEqually(int count)
    {
        weights.AsSpan(..count).Fill(1.0 / count);
        weights.AsSpan(count..system.Size).Clear();
    }

    /// <summary>The row with the lowest id among those of one class at a point.</summary>
    private Candidate FirstOfClass(RowStore store, int place, int classIndex)
    {
        Candidate first = system.Neighbors.Rows[place] with { Class = classIndex };
        if (store.Segments[first.Segment].ClassOf(first.Member) == classIndex)
            return first;
        first = first with { Id = long.MaxValue };
        foreach ((int at, Hit hit) in Tile.Searcher.FindCopies(store, Tile[0], Tile[0].Lists[0]))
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
