namespace SimdSignals;

/// <summary>One query as <see cref="FirstStageKernel"/> takes it, and where its results go.</summary>
internal unsafe struct FirstStageProbe
{
    public SketchProbe Query;
    public float Limit;

    /// <summary>The biases of the first block's rows, and the floats from there to those of the next block.</summary>
    public float* Biases;
    public nint BiasStride;

    public float* Sums;
    public ushort* PassingRows;

    /// <summary>Four of the query's codes, as one word.</summary>
    [MethodImpl(Inline)]
    public int Quad(int quad) => Unsafe.Add(ref Unsafe.As<SketchCodes, int>(ref Query.Sketch.Codes), quad);

    /// <summary>Each span must be of a <see cref="MemoryBlock{T}"/>, whose memory never moves.</summary>
    /// <param name="blocks">The blocks to test.</param>
    /// <param name="biases">Sixteen for each of them, to take in place of its own; or empty.</param>
    /// <param name="query">The query's first stage.</param>
    /// <param name="limit">The greatest bound that passes.</param>
    /// <param name="results">Receives the sums and the passing rows of every block.</param>
    [MethodImpl(Inline)]
    public void Set(
        ReadOnlySpan<SketchBlock> blocks,
        ReadOnlySpan<float> biases,
        in SketchProbe query,
        float limit,
        Survivors results
    )
    {
        Query = query;
        Limit = limit;
        Biases = biases.IsEmpty ? (float*)AddressOf(blocks) + SketchBlock.BiasesAt : AddressOf(biases);
        BiasStride = biases.IsEmpty ? sizeof(SketchBlock) / sizeof(float) : SketchBlock.Rows;
        Sums = AddressOf<float>(results.Sums[..(blocks.Length * SketchBlock.Rows)]);
        PassingRows = AddressOf<ushort>(results.Rows[..blocks.Length]);
    }

    [MethodImpl(Inline)]
    private static T* AddressOf<T>(ReadOnlySpan<T> span)
        where T : unmanaged => (T*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(span));
}

/// <summary>
/// The first stage over a run of blocks: the bound of <see cref="SketchKernel"/>, for four queries at once. For one
/// query, the second-level cache cannot deliver blocks as fast as they are multiplied. See "The cascade" in
/// docs/search.md.
/// </summary>
internal static unsafe class FirstStageKernel
{
    /// <summary>Each query has two vectors of sums, so four take half of AVX2's registers.</summary>
    public const int Width = 4;

    private const int Rows = SketchBlock.Rows;

    /// <summary>Writes each probe's sums and passing rows, for the blocks that it was set for.</summary>
    [MethodImpl(Hot)]
    public static void Run(ReadOnlySpan<SketchBlock> blocks, Span<FirstStageProbe> probes)
    {
        fixed (SketchBlock* first = blocks)
        fixed (FirstStageProbe* all = probes)
        {
            int done = 0;
            for (; done + Width <= probes.Length; done += Width)
            {
                var job = new Job<Four>(first, blocks.Length, all + done);
                CodeJobs.Run(ref job);
            }

            for (; done < probes.Length; done++)
            {
                var job = new Job<One>(first, blocks.Length, all + done);
                CodeJobs.Run(ref job);
            }
        }
    }

    private readonly struct Job<TProbes>(SketchBlock* blocks, int count, FirstStageProbe* probes) : ICodeJob
        where TProbes : IConstant
    {
        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        public int Run<TInts, TFloats, TProduct>()
            where TInts : unmanaged, ILanes<TInts, int>
            where TFloats : unmanaged, ILanes<TFloats, float>
            where TProduct : ISketchProduct<TInts, TFloats>
        {
            FirstStageProbe* queries = probes;
            int* block = (int*)blocks;
            nint end = count;
            for (nint index = 0; index < end; index++)
            {
                // A lone query reads from memory, faster than the processor's own prefetcher runs ahead.
                if (TProbes.Value == 1)
                    SketchBlock.Prefetch((SketchBlock*)block + SketchBlock.Ahead);
                for (int lane = 0; lane < Rows; lane += 2 * TInts.Count)
                    Tile<TInts, TFloats, TProduct>.Test<TProbes>(block + lane, queries, index, lane);
                block += sizeof(SketchBlock) / sizeof(int);
            }

            return 0;
        }
    }

    /// <summary>Up to four queries by two vectors of rows, or by one where that is a whole block.</summary>
    private struct Tile<TInts, TFloats, TProduct>
        where TInts : unmanaged, ILanes<TInts, int>
        where TFloats : unmanaged, ILanes<TFloats, float>
        where TProduct : ISketchProduct<TInts, TFloats>
    {
        private SumPair<TInts, TFloats, TProduct> a;
        private SumPair<TInts, TFloats, TProduct> b;
        private SumPair<TInts, TFloats, TProduct> c;
        private SumPair<TInts, TFloats, TProduct> d;

        [MethodImpl(Inline)]
        public static void Test<TProbes>(int* codes, FirstStageProbe* probes, nint block, int lane)
            where TProbes : IConstant
        {
            Tile<TInts, TFloats, TProduct> tile = default;
            tile.a = new(probes[0].Query.Start);
            if (TProbes.Value > 1)
            {
                tile.b = new(probes[1].Query.Start);
                tile.c = new(probes[2].Query.Start);
                tile.d = new(probes[3].Query.Start);
            }

            // Written out, since the compiler does not unroll a loop of this size.
            tile.Add<TProbes>(codes, probes, 0);
            tile.Add<TProbes>(codes, probes, 1);
            tile.Add<TProbes>(codes, probes, 2);
            tile.Add<TProbes>(codes, probes, 3);
            tile.Add<TProbes>(codes, probes, 4);
            tile.Add<TProbes>(codes, probes, 5);
            tile.Add<TProbes>(codes, probes, 6);
            tile.Add<TProbes>(codes, probes, 7);

            float* leftovers = (float*)codes + SketchBlock.LeftoversAt;
            TFloats low = TFloats.Load(leftovers);
            TFloats high = TInts.Count < Rows ? TFloats.Load(leftovers + TInts.Count) : default;
            Finish(tile.a, low, high, probes, block, lane);
            if (TProbes.Value > 1)
            {
                Finish(tile.b, low, high, probes + 1, block, lane);
                Finish(tile.c, low, high, probes + 2, block, lane);
                Finish(tile.d, low, high, probes + 3, block, lane);
            }
        }

        [MethodImpl(Inline)]
        private void Add<TProbes>(int* codes, FirstStageProbe* probes, int quad)
            where TProbes : IConstant
        {
            TInts low = TInts.Load(codes + (quad * Rows));
            TInts high = TInts.Count < Rows ? TInts.Load(codes + (quad * Rows) + TInts.Count) : default;
            a.Add(low, high, TInts.Broadcast(probes[0].Quad(quad)));
            if (TProbes.Value > 1)
            {
                b.Add(low, high, TInts.Broadcast(probes[1].Quad(quad)));
                c.Add(low, high, TInts.Broadcast(probes[2].Quad(quad)));
                d.Add(low, high, TInts.Broadcast(probes[3].Quad(quad)));
            }
        }

        [MethodImpl(Inline)]
        private static void Finish(
            SumPair<TInts, TFloats, TProduct> dots,
            TFloats low,
            TFloats high,
            FirstStageProbe* probe,
            nint block,
            int lane
        )
        {
            var bound = new StageBound<TFloats>(&probe->Query, TFloats.Broadcast(probe->Limit));
            float* biases = probe->Biases + (block * probe->BiasStride) + lane;
            float* sums = probe->Sums + (block * Rows) + lane;
            uint rows = bound.Test(TProduct.Total(dots.Low), TFloats.Load(biases), low, sums);
            int next = TInts.Count;
            if (next < Rows)
                rows |= bound.Test(TProduct.Total(dots.High), TFloats.Load(biases + next), high, sums + next) << next;
            // With narrow vectors a block takes two tiles, and the second adds its rows to the first's.
            if (2 * next < Rows && lane > 0)
                rows = (rows << lane) | probe->PassingRows[block];
            probe->PassingRows[block] = (ushort)rows;
        }
    }
}
