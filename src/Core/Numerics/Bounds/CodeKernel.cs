namespace SimdSignals;

/// <summary>One stage of a query's codes, as <see cref="CodeKernel"/> takes it.</summary>
internal struct CodeStage
{
    public SketchCodes Codes;

    /// <inheritdoc cref="SketchProbe.Start"/>
    public int Start;
}

/// <summary>One query as <see cref="CodeKernel"/> takes it, and where its bounds go.</summary>
/// <param name="stages">Its codes.</param>
/// <param name="weight">What a unit of the dot product adds, for a row of scale 1.</param>
/// <param name="bounds">
/// Sixteen for each block. They must be of a <see cref="MemoryBlock{T}"/>, which never moves.
/// </param>
internal readonly unsafe struct CodeProbe(MemoryBlock<CodeStage> stages, float weight, Span<float> bounds)
{
    public readonly CodeStage* Stages = (CodeStage*)Unsafe.AsPointer(ref stages.Span[0]);
    public readonly float* Bounds = (float*)Unsafe.AsPointer(ref bounds[0]);
    public readonly float Weight = weight;
}

/// <summary>
/// bound = bias + scale * weight * dot, for every row of some blocks of codes. A block is sixteen rows: their biases,
/// their scales, and then their codes a stage at a time, laid out as in a <see cref="SketchBlock"/>.
/// </summary>
internal static unsafe class CodeKernel
{
    public const int Rows = SketchBlock.Rows;

    /// <summary>This many queries share each load of the rows, as in <see cref="FirstStageKernel"/>.</summary>
    public const int Width = 4;

    // In four-byte words.
    public const int ScalesAt = Rows;
    public const int CodesAt = 2 * Rows;
    private const int StageWords = SketchBlock.Quads * Rows;

    /// <summary>Words between a prefetch and its use: about one trip to memory.</summary>
    private const int Ahead = 1024;

    public static int BlockWords(int stages) => CodesAt + (stages * StageWords);

    /// <summary>Writes each probe's bounds for some whole blocks.</summary>
    [MethodImpl(Hot)]
    public static void Run(ReadOnlySpan<int> blocks, int stages, ReadOnlySpan<CodeProbe> probes)
    {
        int count = blocks.Length / BlockWords(stages);
        fixed (int* first = blocks)
        fixed (CodeProbe* all = probes)
        {
            int done = 0;
            for (; done + Width <= probes.Length; done += Width)
            {
                var job = new Job<Four>(first, count, stages, all + done);
                CodeJobs.Run(ref job);
            }

            for (; done < probes.Length; done++)
            {
                var job = new Job<One>(first, count, stages, all + done);
                CodeJobs.Run(ref job);
            }
        }
    }

    private readonly struct Job<TProbes>(int* blocks, int count, int stages, CodeProbe* probes) : ICodeJob
        where TProbes : IConstant
    {
        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        public int Run<TInts, TFloats, TProduct>()
            where TInts : unmanaged, ILanes<TInts, int>
            where TFloats : unmanaged, ILanes<TFloats, float>
            where TProduct : ISketchProduct<TInts, TFloats>
        {
            // The dot products so far wait here, since the registers are full of a stage's own.
            float* dots = stackalloc float[Width * Rows];
            new Span<float>(dots, Width * Rows).Clear();
            int* block = blocks;
            for (nint row = 0; row < count * Rows; row += Rows, block += BlockWords(stages))
            {
                for (int lane = 0; lane < Rows; lane += 2 * TInts.Count)
                    Tile<TInts, TFloats, TProduct>.AddStages<TProbes>(
                        block + CodesAt + lane,
                        stages,
                        probes,
                        dots + lane
                    );
                for (int i = 0; i < TProbes.Value; i++)
                    Finish<TFloats>(block, probes[i].Weight, dots + (i * Rows), probes[i].Bounds + row);
            }

            return 0;
        }

        /// <summary>Turns a block's dot products into bounds, and clears them for the next.</summary>
        [MethodImpl(Inline)]
        private static void Finish<TFloats>(int* block, float weight, float* dots, float* bounds)
            where TFloats : unmanaged, ILanes<TFloats, float>
        {
            for (int lane = 0; lane < Rows; lane += TFloats.Count)
            {
                TFloats weighted = TFloats.Load(dots + lane) * TFloats.Broadcast(weight);
                TFloats scales = TFloats.Load(block + ScalesAt + lane);
                TFloats.MultiplyAdd(weighted, scales, TFloats.Load(block + lane)).Store(bounds + lane);
                default(TFloats).Store(dots + lane);
            }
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
        private CodeStage* first;
        private CodeStage* second;
        private CodeStage* third;
        private CodeStage* fourth;

        [MethodImpl(Inline)]
        public static void AddStages<TProbes>(int* codes, int stages, CodeProbe* probes, float* dots)
            where TProbes : IConstant
        {
            Tile<TInts, TFloats, TProduct> tile = default;
            tile.first = probes[0].Stages;
            if (TProbes.Value > 1)
            {
                tile.second = probes[1].Stages;
                tile.third = probes[2].Stages;
                tile.fourth = probes[3].Stages;
            }

            for (int* end = codes + (stages * StageWords); codes < end; codes += StageWords)
                tile.AddStage<TProbes>(codes, dots);
        }

        [MethodImpl(Inline)]
        private void AddStage<TProbes>(int* codes, float* dots)
            where TProbes : IConstant
        {
            a = new(first->Start);
            if (TProbes.Value > 1)
            {
                b = new(second->Start);
                c = new(third->Start);
                d = new(fourth->Start);
            }

            // Written out, since the compiler does not unroll a loop of this size.
            Add<TProbes>(codes, 0);
            Add<TProbes>(codes, 1);
            Add<TProbes>(codes, 2);
            Add<TProbes>(codes, 3);
            Add<TProbes>(codes, 4);
            Add<TProbes>(codes, 5);
            Add<TProbes>(codes, 6);
            Add<TProbes>(codes, 7);

            AddTotals(a, dots);
            first++;
            if (TProbes.Value > 1)
            {
                AddTotals(b, dots + Rows);
                AddTotals(c, dots + (2 * Rows));
                AddTotals(d, dots + (3 * Rows));
                second++;
                third++;
                fourth++;
            }
        }

        [MethodImpl(Inline)]
        private void Add<TProbes>(int* codes, int quad)
            where TProbes : IConstant
        {
            // A lone query reads from memory, faster than the processor's own prefetcher runs ahead.
            if (TProbes.Value == 1)
                Vectors.Prefetch(codes + (quad * Rows) + Ahead);
            TInts low = TInts.Load(codes + (quad * Rows));
            TInts high = TInts.Count < Rows ? TInts.Load(codes + (quad * Rows) + TInts.Count) : default;
            a.Add(low, high, TInts.Broadcast(((int*)first)[quad]));
            if (TProbes.Value > 1)
            {
                b.Add(low, high, TInts.Broadcast(((int*)second)[quad]));
                c.Add(low, high, TInts.Broadcast(((int*)third)[quad]));
                d.Add(low, high, TInts.Broadcast(((int*)fourth)[quad]));
            }
        }

        [MethodImpl(Inline)]
        private static void AddTotals(SumPair<TInts, TFloats, TProduct> sums, float* dots)
        {
            (TProduct.Total(sums.Low) + TFloats.Load(dots)).Store(dots);
            if (TInts.Count < Rows)
                (TProduct.Total(sums.High) + TFloats.Load(dots + TInts.Count)).Store(dots + TInts.Count);
        }
    }
}
