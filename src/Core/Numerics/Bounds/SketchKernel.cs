namespace SimdSignals;

/// <summary>
/// One stage of the cascade: sum += bias + weight * dot, and a block survives if any of its rows has
/// sum + (the difference of leftovers)^2 &lt;= limit. No branch depends on the data. docs/search.md derives the bound.
/// </summary>
internal static unsafe class SketchKernel
{
    private const int Rows = SketchBlock.Rows;

    /// <summary>What the sums of a pass start from.</summary>
    private interface IPass
    {
        static abstract bool AddsToSums { get; }
    }

    /// <summary>
    /// The <see cref="SketchProbe.Start"/> of a query, for rows that store each code plus some offset.
    /// </summary>
    [MethodImpl(Inline)]
    public static int StartFor(SketchCodes query, int offset = SketchBlock.MaxCode)
    {
        var job = new StartJob((int*)&query, offset * SketchBlock.EachByte);
        return CodeJobs.Run(ref job);
    }

    /// <summary>Tests the first stage of the blocks that are listed as survivors, and drops those that fail.</summary>
    /// <param name="stage">All the blocks.</param>
    /// <param name="biases">Sixteen for each block, to take in place of its own; or empty.</param>
    /// <param name="probe">The query.</param>
    /// <param name="limit">The greatest bound that passes.</param>
    /// <param name="survivors">The list.</param>
    /// <param name="prefetches">Whether the blocks may be far from the cache.</param>
    public static void StartListed(
        ReadOnlySpan<SketchBlock> stage,
        ReadOnlySpan<float> biases,
        in SketchProbe probe,
        float limit,
        Survivors survivors,
        bool prefetches
    ) => Run<First>(stage, biases, probe, limit, survivors, prefetches);

    /// <summary>Tests the blocks that an equally long stage left, and drops those that fail.</summary>
    public static void Refine(
        ReadOnlySpan<SketchBlock> stage,
        in SketchProbe probe,
        float limit,
        Survivors survivors,
        bool prefetches
    ) => Run<Later>(stage, [], probe, limit, survivors, prefetches);

    [MethodImpl(Inline)]
    private static void Run<TPass>(
        ReadOnlySpan<SketchBlock> stage,
        ReadOnlySpan<float> biases,
        in SketchProbe probe,
        float limit,
        Survivors survivors,
        bool prefetches
    )
        where TPass : IPass
    {
        fixed (SketchBlock* blocks = stage)
        fixed (
            float* otherBiases = biases,
                sums = survivors.Sums
        )
        fixed (SketchProbe* query = &probe)
        fixed (
            int* listed = survivors.Blocks,
                places = survivors.Places
        )
        fixed (ushort* rows = survivors.Rows)
        {
            var job = new Job<TPass>
            {
                Blocks = blocks,
                Biases = biases.IsEmpty ? (float*)blocks + SketchBlock.BiasesAt : otherBiases,
                BiasStride = biases.IsEmpty ? sizeof(SketchBlock) / sizeof(float) : Rows,
                Count = survivors.Count,
                Probe = query,
                Limit = limit,
                Listed = listed,
                Places = places,
                PassingRows = rows,
                Sums = sums,
                Prefetches = prefetches,
            };
            survivors.Count = CodeJobs.Run(ref job);
        }
    }

    private readonly struct First : IPass
    {
        public static bool AddsToSums => false;
    }

    private readonly struct Later : IPass
    {
        public static bool AddsToSums => true;
    }

    private readonly struct StartJob(int* quads, int offsets) : ICodeJob
    {
        [MethodImpl(Hot)]
        public int Run<TInts, TFloats, TProduct>()
            where TInts : unmanaged, ILanes<TInts, int>
            where TFloats : unmanaged, ILanes<TFloats, float>
            where TProduct : ISketchProduct<TInts, TFloats>
        {
            TInts start = StageLanes<TInts, TFloats, TProduct>.StartFor(quads, offsets);

            // Every lane is the same.
            return *(int*)&start;
        }
    }

    private struct Job<TPass> : ICodeJob
        where TPass : IPass
    {
        public SketchBlock* Blocks;
        public float* Biases;
        public nint BiasStride;
        public int Count;
        public SketchProbe* Probe;
        public float Limit;
        public int* Listed;
        public int* Places;
        public ushort* PassingRows;
        public float* Sums;
        public bool Prefetches;

        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        public readonly int Run<TInts, TFloats, TProduct>()
            where TInts : unmanaged, ILanes<TInts, int>
            where TFloats : unmanaged, ILanes<TFloats, float>
            where TProduct : ISketchProduct<TInts, TFloats>
        {
            var query = new StageLanes<TInts, TFloats, TProduct>(Probe, Limit);
            int* listed = Listed;
            nint end = Count;
            nint lastPrefetched = Prefetches ? end - SketchBlock.Ahead : 0;
            for (int i = 0; Prefetches && i < Math.Min(SketchBlock.Ahead, end); i++)
                SketchBlock.Prefetch(Blocks + listed[i]);
            int* places = Places;
            ushort* passingRows = PassingRows;
            nint passed = 0;
            for (nint i = 0; i < end; i++)
            {
                if (i < lastPrefetched)
                    SketchBlock.Prefetch(Blocks + listed[i + SketchBlock.Ahead]);
                nint index = listed[i];
                nint place = TPass.AddsToSums ? places[i] : i * Rows;
                int* block = (int*)(Blocks + index);
                float* biases = TPass.AddsToSums ? (float*)block + SketchBlock.BiasesAt : Biases + (index * BiasStride);
                float* sums = Sums + place;

                // Written out, since the compiler does not unroll a loop of this size.
                uint rows = query.Test(block, biases, sums, 0, TPass.AddsToSums);
                if (TInts.Count < Rows)
                    rows |= query.Test(block, biases, sums, TInts.Count, TPass.AddsToSums);
                if (2 * TInts.Count < Rows)
                {
                    rows |= query.Test(block, biases, sums, 2 * TInts.Count, TPass.AddsToSums);
                    rows |= query.Test(block, biases, sums, 3 * TInts.Count, TPass.AddsToSums);
                }

                // Every block is listed; one that failed is overwritten by the next.
                listed[passed] = (int)index;
                places[passed] = (int)place;
                passingRows[passed] = (ushort)rows;
                passed += rows != 0 ? 1 : 0;
            }

            return (int)passed;
        }
    }
}
