namespace SimdSignals;

/// <summary>
/// Gives a list a tight threshold before the scan starts: it takes the blocks with the nearest centres, and verifies their
/// most promising rows. A poor guess costs time, never a neighbour.
/// </summary>
internal sealed class Seeder(SearchSize size)
{
    private const int Rows = SketchBlock.Rows, Chunk = 64, LeastBlocks = 8, SpareRows = 2, MaxStages = 4;

    private readonly int[] blocks = new int[Chunk];
    private readonly Slab<float> sums = Slab<float>.Managed(Chunk * Rows);
    private readonly Lowest nearBlocks = new(Chunk), nearRows = new(Math.Max(size.Neighbors, size.Classes) + SpareRows);

    [MethodImpl(Hot)]
    public void Seed(in RowRange range, SketchIndex index, int stages, Query query)
    {
        int firstBlock = range.Start / Rows, endBlock = SketchIndex.BlocksFor(range.End), wanted = query.Target.Capacity;
        nearBlocks.Clear(Math.Clamp(wanted, LeastBlocks, Chunk));
        SketchProbe whole = query.Probes[0] with { IsLast = true };
        for (int first = firstBlock / Rows, end = SketchIndex.BlocksFor(endBlock); first < end; first += Chunk)
        {
            var centres = new Survivors(blocks, sums.Span);
            SketchKernel.Start(index.Centres, first, Math.Min(Chunk, end - first), whole, nearBlocks.Limit, ref centres);
            nearBlocks.Take(centres, firstBlock, endBlock);
        }

        var survivors = new Survivors(blocks, sums.Span, nearBlocks.Items.Length);
        nearBlocks.Items.CopyTo(blocks);
        survivors.Sums[..(survivors.Count * Rows)].Clear();
        for (int s = 0, last = Math.Min(stages, MaxStages) - 1; s <= last; s++)
            SketchKernel.Refine(index.Stage(s), query.Probes[s] with { IsLast = s == last }, float.PositiveInfinity, ref survivors, cold: true);

        nearRows.Clear(wanted + SpareRows);
        nearRows.Take(survivors, range.Start, range.End);
        foreach (int slot in nearRows.Items) Vectors.Prefetch(range.Segment.Rows(index.RowOfSlot[slot]));
        foreach (int slot in nearRows.Items) range.Verify(query, index.RowOfSlot[slot]);
    }

    /// <summary>The slots with the lowest bounds seen, in order.</summary>
    private sealed class Lowest(int capacity)
    {
        private readonly float[] bounds = new float[capacity];
        private readonly int[] slots = new int[capacity];
        private int count, wanted;

        public float Limit { get; private set; }

        public ReadOnlySpan<int> Items => slots.AsSpan(0, count);

        public void Clear(int keep) => (count, wanted, Limit) = (0, keep, float.PositiveInfinity);

        [MethodImpl(Hot)]
        public void Take(in Survivors survivors, int start, int end)
        {
            ReadOnlySpan<float> sums = survivors.Sums[..(survivors.Count * Rows)];
            for (int i = 0; (i = Vectors.NextAtMost(sums, i, Limit)) >= 0; i++)
            {
                int slot = (survivors.Blocks[i / Rows] * Rows) + (i % Rows);
                if (slot < start || slot >= end) continue;
                int place = count < wanted ? count++ : count - 1;
                for (; place > 0 && sums[i] < bounds[place - 1]; place--) (bounds[place], slots[place]) = (bounds[place - 1], slots[place - 1]);
                (bounds[place], slots[place]) = (sums[i], slot);
                if (count == wanted) Limit = bounds[count - 1];
            }
        }
    }
}
