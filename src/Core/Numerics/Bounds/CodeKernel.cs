namespace SimdSignals;

/// <summary>How finely the rows of a copy are rounded.</summary>
/// <param name="InByte">The codes that share a byte.</param>
/// <param name="MaxCode">Codes lie within this of 0, and are stored with it added.</param>
internal sealed record CodeSize(int InByte, int MaxCode)
{
    public static readonly CodeSize Bytes = new(1, SketchBlock.MaxCode);
    public static readonly CodeSize Nibbles = new(2, 7);

    /// <summary>The four-byte words of a block.</summary>
    public int BlockWords(int stages) => CodeKernel.CodesAt(InByte) + (stages * CodeKernel.StageWords / InByte);
}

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
/// <param name="errorWeight">What a unit of a row's rounding error adds, if it has nibbles.</param>
/// <param name="bounds">
/// Sixteen for each block. They must be of a <see cref="MemoryBlock{T}"/>, which never moves.
/// </param>
internal readonly unsafe struct CodeProbe(
    MemoryBlock<CodeStage> stages,
    float weight,
    float errorWeight,
    Span<float> bounds
)
{
    public readonly CodeStage* Stages = (CodeStage*)Unsafe.AsPointer(ref stages.Span[0]);
    public readonly float* Bounds = (float*)Unsafe.AsPointer(ref bounds[0]);
    public readonly float Weight = weight;
    public readonly float ErrorWeight = errorWeight;
}

/// <summary>
/// bound = bias + scale * weight * dot, for every row of some blocks of codes. A block is sixteen rows: their biases,
/// their scales, and then their codes a stage at a time, laid out as in a <see cref="SketchBlock"/>.
/// With nibbles, the rows' errors come before the codes, and add a term to the bound. Two groups of four codes then
/// lie in the place of one, the first in the low halves of its bytes.
/// </summary>
internal static unsafe class CodeKernel
{
    public const int Rows = SketchBlock.Rows;

    /// <summary>This many queries share each load of the rows, as in <see cref="FirstStageKernel"/>.</summary>
    public const int Width = 4;

    // In four-byte words.
    public const int ScalesAt = Rows;
    public const int ErrorsAt = 2 * Rows;
    public const int StageWords = SketchBlock.Quads * Rows;

    /// <summary>Words between a prefetch and its use: about one trip to memory.</summary>
    private const int Ahead = 1024;

    private const int LowNibbles = 0x0F * SketchBlock.EachByte;

    [MethodImpl(Inline)]
    public static int CodesAt(int inByte) => inByte == 1 ? ErrorsAt : ErrorsAt + Rows;

    /// <summary>Writes each probe's bounds for some whole blocks.</summary>
    [MethodImpl(Hot)]
    public static void Run(ReadOnlySpan<int> blocks, CodeSize size, int stages, ReadOnlySpan<CodeProbe> probes)
    {
        int count = blocks.Length / size.BlockWords(stages);
        fixed (int* first = blocks)
        fixed (CodeProbe* all = probes)
        {
            int done = 0;
            for (; size.InByte == 1 && done + Width <= probes.Length; done += Width)
                Run<Four, One>(first, count, stages, all + done);
            for (; done < probes.Length; done++)
            {
                if (size.InByte == 1)
                    Run<One, One>(first, count, stages, all + done);
                else
                    Run<One, Two>(first, count, stages, all + done);
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Run<TProbes, TInByte>(int* blocks, int count, int stages, CodeProbe* probes)
        where TProbes : IConstant
        where TInByte : IConstant
    {
        var job = new Job<TProbes, TInByte>(blocks, count, stages * StageWords / TInByte.Value, probes);
        CodeJobs.Run(ref job);
    }

    private readonly struct Job<TProbes, TInByte>(int* blocks, int count, int codeWords, CodeProbe* probes) : ICodeJob
        where TProbes : IConstant
        where TInByte : IConstant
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
            for (nint row = 0; row < count * Rows; row += Rows, block += CodesAt(TInByte.Value) + codeWords)
            {
                for (int lane = 0; lane < Rows; lane += 2 * TInts.Count)
                    Tile<TInts, TFloats, TProduct>.AddStages(
                        block + CodesAt(TInByte.Value) + lane,
                        codeWords,
                        probes,
                        dots + lane
                    );
                for (int i = 0; i < TProbes.Value; i++)
                    Finish<TFloats>(block, probes + i, dots + (i * Rows), probes[i].Bounds + row);
            }

            return 0;
        }

        /// <summary>Turns a block's dot products into bounds, and clears them for the next.</summary>
        [MethodImpl(Inline)]
        private static void Finish<TFloats>(int* block, CodeProbe* probe, float* dots, float* bounds)
            where TFloats : unmanaged, ILanes<TFloats, float>
        {
            for (int lane = 0; lane < Rows; lane += TFloats.Count)
            {
                TFloats sums = TFloats.Load(block + lane);
                if (TInByte.Value > 1)
                    sums += TFloats.Load(block + ErrorsAt + lane) * TFloats.Broadcast(probe->ErrorWeight);
                TFloats weighted = TFloats.Load(dots + lane) * TFloats.Broadcast(probe->Weight);
                TFloats.MultiplyAdd(weighted, TFloats.Load(block + ScalesAt + lane), sums).Store(bounds + lane);
                default(TFloats).Store(dots + lane);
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
            public static void AddStages(int* codes, int words, CodeProbe* probes, float* dots)
            {
                Tile<TInts, TFloats, TProduct> tile = default;
                tile.first = probes[0].Stages;
                if (TProbes.Value > 1)
                {
                    tile.second = probes[1].Stages;
                    tile.third = probes[2].Stages;
                    tile.fourth = probes[3].Stages;
                }

                for (int* end = codes + words; codes < end; codes += StageWords / TInByte.Value)
                    tile.AddStage(codes, dots);
            }

            [MethodImpl(Inline)]
            private void AddStage(int* codes, float* dots)
            {
                a = new(first->Start);
                if (TProbes.Value > 1)
                {
                    b = new(second->Start);
                    c = new(third->Start);
                    d = new(fourth->Start);
                }

                // Written out, since the compiler does not unroll a loop of this size.
                Add(codes, 0);
                Add(codes, 1);
                Add(codes, 2);
                Add(codes, 3);
                Add(codes, 4);
                Add(codes, 5);
                Add(codes, 6);
                Add(codes, 7);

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
            private void Add(int* codes, int quad)
            {
                int* line = codes + (quad / TInByte.Value * Rows);

                // A lone query reads from memory, faster than the processor's own prefetcher runs ahead.
                if (TProbes.Value == 1 && quad % TInByte.Value == 0)
                    Vectors.Prefetch(line + Ahead);
                TInts low = Load(line, quad);
                TInts high = TInts.Count < Rows ? Load(line + TInts.Count, quad) : default;
                a.Add(low, high, TInts.Broadcast(((int*)first)[quad]));
                if (TProbes.Value > 1)
                {
                    b.Add(low, high, TInts.Broadcast(((int*)second)[quad]));
                    c.Add(low, high, TInts.Broadcast(((int*)third)[quad]));
                    d.Add(low, high, TInts.Broadcast(((int*)fourth)[quad]));
                }
            }

            [MethodImpl(Inline)]
            private static TInts Load(int* words, int quad)
            {
                TInts codes = TInts.Load(words);
                if (TInByte.Value == 1)
                    return codes;
                return (quad % 2 == 0 ? codes : TInts.LowerNibbles(codes)) & TInts.Broadcast(LowNibbles);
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
}
