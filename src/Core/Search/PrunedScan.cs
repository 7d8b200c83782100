namespace SimdSignals;

/// <summary>Runs the cascade of bounds over a range, and verifies only the rows that pass it all. One thread's scratch.</summary>
internal sealed class PrunedScan(int capacity)
{
    // A run of first-stage blocks stays in the first-level cache for a group of queries;
    // a chunk, with its later stages, stays in the second-level cache for all the groups.
    private const int Run = 32, Chunk = 256, Group = 8, MaxPending = 64, Rows = SketchBlock.Rows;

    private readonly int[] blocks = new int[Math.Min(capacity, Group) * Chunk], counts = new int[Group];
    private readonly Slab<float> sums = Slab<float>.Managed(Math.Min(capacity, Group) * Chunk * Rows);
    private readonly Seeder seeder = new();
    private readonly Candidate[] pending = new Candidate[MaxPending];
    private int pendingCount;

    [MethodImpl(Hot)]
    public void Search(in RowRange range, SketchIndex index, int stages, ReadOnlySpan<Query> queries)
    {
        pendingCount = 0;
        foreach (Query query in queries)
        {
            if (!query.Target.IsFull) seeder.Seed(range, index, stages, query);
        }

        for (int first = range.Start / Rows, end = SketchIndex.BlocksFor(range.End); first < end; first += Chunk)
        {
            for (int done = 0; done < queries.Length; done += Group)
            {
                ReadOnlySpan<Query> group = queries.Slice(done, Math.Min(Group, queries.Length - done));
                FirstStage(index, group, first, Math.Min(first + Chunk, end), range.Counts);

                // The rows that the last group found have had time to arrive.
                VerifyPending(range, queries, stages);
                for (int i = 0; i < group.Length; i++) LaterStages(range, index, stages, queries, done + i, SurvivorsOf(i));
            }
        }

        VerifyPending(range, queries, stages);
    }

    [MethodImpl(Inline)]
    private static float Limit(Query query, int stage) => Sketcher.Limit(query.Probes[stage], query.Target.Threshold);

    [MethodImpl(Inline)]
    private Survivors SurvivorsOf(int member) =>
        new(blocks.AsSpan(member * Chunk, Chunk), sums.Slice(member * Chunk * Rows, Chunk * Rows), counts[member]);

    [MethodImpl(Hot)]
    private void FirstStage(SketchIndex index, ReadOnlySpan<Query> group, int first, int end, SearchCounts work)
    {
        ReadOnlySpan<SketchBlock> stage = index.Stage(0);
        Array.Clear(counts);
        work.Blocks[0] += (end - first) * group.Length;
        for (int run = group.Length == 1 ? Chunk : Run; first < end; first += run)
        {
            for (int i = 0; i < group.Length; i++)
            {
                Survivors survivors = SurvivorsOf(i);
                SketchKernel.Start(stage, first, Math.Min(run, end - first), group[i].Probes[0], Limit(group[i], 0), ref survivors);
                counts[i] = survivors.Count;
            }
        }
    }

    [MethodImpl(Hot)]
    private void LaterStages(in RowRange range, SketchIndex index, int stages, ReadOnlySpan<Query> queries, int which, Survivors survivors)
    {
        Query query = queries[which];
        for (int s = 1; s < stages && survivors.Count > 0; s++)
        {
            range.Counts.Blocks[s] += survivors.Count;
            SketchKernel.Refine(index.Stage(s), query.Probes[s], Limit(query, s), ref survivors, cold: which < Group);
        }

        ReadOnlySpan<float> bounds = survivors.Sums[..(survivors.Count * Rows)];
        for (int i = 0; (i = Vectors.NextAtMost(bounds, i, Limit(query, stages - 1))) >= 0; i++)
        {
            int slot = (survivors.Blocks[i / Rows] * Rows) + (i % Rows);
            if (slot < range.Start || slot >= range.End) continue;
            int row = index.RowOfSlot[slot];
            if (range.IsListed(query, row)) continue;
            Vectors.Prefetch(range.Segment.Rows(row));
            pending[pendingCount++] = new(which, row, bounds[i]);
            if (pendingCount == MaxPending) VerifyPending(range, queries, stages);
        }
    }

    [MethodImpl(Hot)]
    private void VerifyPending(in RowRange range, ReadOnlySpan<Query> queries, int stages)
    {
        foreach (Candidate candidate in pending.AsSpan(0, pendingCount))
        {
            Query query = queries[candidate.Query];
            if (candidate.Bound <= Limit(query, stages - 1)) range.Verify(query, candidate.Row);
        }

        pendingCount = 0;
    }

    private readonly record struct Candidate(int Query, int Row, float Bound);
}
