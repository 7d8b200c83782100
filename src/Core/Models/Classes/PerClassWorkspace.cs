namespace SimdSignals;

/// <summary>
/// The paper's rule: take the k nearest rows of each competing class, solve their system, and sum the weights by class.
/// Each row brings its identical copies. See "The paper's rule" in docs/method.md.
/// </summary>
internal sealed class PerClassWorkspace(StoredRows form, LocalSize size, QueryTile tile)
    : ClassifierWorkspace(form.Pipeline, tile, size.Search.Classes),
        ISystemRows
{
    private readonly double[] weights = new double[size.Rows];

    /// <summary>The rows of the system, class by class.</summary>
    public Neighborhood Neighbors { get; } = new(form.Store.Space, size.Rows);

    public override void Search(Model model, int count) =>
        Tile.Searcher.FindPerClass(model.Rows!.Store, Tile.Prepare(model.Rows.Store, count));

    [MethodImpl(Hot)]
    public override void Solve(Model model, int slot)
    {
        Scores.Clear();
        if (Tile[slot].Lists.IsEmpty)
            return;
        Gather(model.Rows!.Store, slot);
        SmallSystem system = Neighbors.System;
        system.ApplyKernel(model.Rate, Tile[slot].ExtraDistance);
        ReadOnlySpan<double> scores = system.Solve(model.Options.Alpha, this);
        int i = 0;
        foreach (NearestRows list in Tile[slot].Lists)
        {
            ref ClassScore entry = ref Scores.Add(list.Items[0].Class, Relative(model, slot, list.Items[0]));
            entry.Share = (double)list.Count / system.Size;
            for (int end = i + list.Count; i < end; i++)
            {
                weights[i] = scores[i] * system.Scale;
                entry.Score += scores[i];
                entry.Signal += weights[i];
            }
        }
    }

    /// <summary>Fills the system with a slot's squared distances and counts.</summary>
    [MethodImpl(Hot)]
    public void Gather(RowStore store, int slot)
    {
        Neighbors.Clear();
        foreach (NearestRows list in Tile[slot].Lists)
        {
            Neighbors.Add(list.Items);
            if (list.MayOmitCopies)
                CountUnlisted(store, Tile[slot], list, Neighbors.System.Counts[^list.Count..]);
        }

        Neighbors.MeasurePairs(store);
    }

    public override int Explain(Model model, ClassTable classes, Span<Neighbor> neighbors)
    {
        ReadOnlySpan<int> counts = Neighbors.System.Counts;
        CheckRoom(counts.Length, neighbors);
        for (int i = 0; i < counts.Length; i++)
            neighbors[i] = Describe(model, classes, Neighbors.Rows[i]) with { Count = counts[i], Weight = weights[i] };
        return counts.Length;
    }

    bool ISystemRows.HaveSameValues(int first, int second) =>
        Neighbors.Rows[first].Class == Neighbors.Rows[second].Class;

    long ISystemRows.IdOf(int row) => Neighbors.Rows[row].Id;

    /// <summary>The first listed row at a point also stands for the copies that the list had no room for.</summary>
    private void CountUnlisted(RowStore store, Query query, NearestRows list, Span<int> counts)
    {
        foreach ((int place, Hit hit) in Tile.Searcher.FindCopies(store, query, list))
        {
            counts[place] += hit.Count;
            foreach (ref readonly Candidate listed in list.Items[place..])
            {
                if (listed.SquaredDistance > hit.SquaredDistance)
                    break;
                counts[place] -= hit.IsRowOf(listed) ? 1 : 0;
            }
        }
    }
}
