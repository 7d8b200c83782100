namespace SimdSignals;

/// <summary>
/// bound = bias + scale * weight * dot, for every row of some blocks of byte codes. A block is sixteen rows: their
/// biases, their scales, and then their codes a stage at a time, laid out as in a <see cref="SketchBlock"/>.
/// </summary>
internal unsafe struct CodeKernel : ICodeJob
{
    public const int Rows = SketchBlock.Rows;

    // In four-byte words.
    public const int ScalesAt = Rows;
    public const int CodesAt = 2 * Rows;
    public const int StageWords = SketchBlock.Quads * Rows;

    private int* blocks;
    private int blockCount;
    private int* quads;
    private int stages;
    private float weight;
    private float* bounds;

    public static int BlockWords(int stages) => CodesAt + (stages * StageWords);

    /// <param name="blocks">Whole blocks.</param>
    /// <param name="query">The query's codes: whole stages.</param>
    /// <param name="weight">What a unit of the dot product adds, for a row of scale 1.</param>
    /// <param name="bounds">Sixteen for each block.</param>
    public static void Run(ReadOnlySpan<int> blocks, ReadOnlySpan<sbyte> query, float weight, Span<float> bounds)
    {
        int stages = query.Length / SketchBlock.Axes;
        int count = blocks.Length / BlockWords(stages);
        fixed (int* first = blocks)
        fixed (sbyte* codes = query)
        fixed (float* results = bounds[..(count * Rows)])
        {
            var job = new CodeKernel
            {
                blocks = first,
                blockCount = count,
                quads = (int*)codes,
                stages = stages,
                weight = weight,
                bounds = results,
            };
            CodeJobs.Run(ref job);
        }
    }

    [MethodImpl(Hot)]
    public readonly int Run<TInts, TFloats, TProduct>()
        where TInts : unmanaged, ILanes<TInts, int>
        where TFloats : unmanaged, ILanes<TFloats, float>
        where TProduct : ISketchProduct<TInts, TFloats>
    {
        // Every lane of a start is the same, so one word holds it.
        int* starts = stackalloc int[stages + TInts.Count];
        for (int s = 0; s < stages; s++)
            StageLanes<TInts, TFloats, TProduct>.StartFor(quads + (s * SketchBlock.Quads)).Store(starts + s);
        nint blockWords = BlockWords(stages);
        for (nint i = 0; i < blockCount; i++)
        {
            for (int lane = 0; lane < Rows; lane += 2 * TInts.Count)
                Tile<TInts, TFloats, TProduct>(blocks + (i * blockWords) + lane, starts, bounds + (i * Rows) + lane);
        }

        return blockCount;
    }

    /// <summary>Two vectors of rows, or one where that is the whole block, share each load of the query.</summary>
    [MethodImpl(Inline)]
    private readonly void Tile<TInts, TFloats, TProduct>(int* rows, int* starts, float* results)
        where TInts : unmanaged, ILanes<TInts, int>
        where TFloats : unmanaged, ILanes<TFloats, float>
        where TProduct : ISketchProduct<TInts, TFloats>
    {
        TFloats leftDots = default;
        TFloats rightDots = default;
        int* codes = rows + CodesAt;
        int* query = quads;
        for (int* end = starts + stages; starts < end; starts++, codes += StageWords, query += SketchBlock.Quads)
        {
            TInts left = TInts.Broadcast(*starts);
            TInts right = left;
            AddFourQuads<TInts, TFloats, TProduct>(ref left, ref right, codes, query);
            AddFourQuads<TInts, TFloats, TProduct>(ref left, ref right, codes + (4 * Rows), query + 4);
            leftDots += TProduct.Total(left);
            if (TInts.Count < Rows)
                rightDots += TProduct.Total(right);
        }

        Bound(leftDots, rows).Store(results);
        if (TInts.Count < Rows)
            Bound(rightDots, rows + TInts.Count).Store(results + TInts.Count);
    }

    [MethodImpl(Inline)]
    private static void AddFourQuads<TInts, TFloats, TProduct>(ref TInts left, ref TInts right, int* codes, int* query)
        where TInts : unmanaged, ILanes<TInts, int>
        where TProduct : ISketchProduct<TInts, TFloats>
    {
        TInts q0 = TInts.Broadcast(query[0]);
        TInts q1 = TInts.Broadcast(query[1]);
        TInts q2 = TInts.Broadcast(query[2]);
        TInts q3 = TInts.Broadcast(query[3]);
        left = Add(left, codes, q0, q1, q2, q3);
        if (TInts.Count < Rows)
            right = Add(right, codes + TInts.Count, q0, q1, q2, q3);

        [MethodImpl(Inline)]
        static TInts Add(TInts sum, int* codes, TInts q0, TInts q1, TInts q2, TInts q3)
        {
            sum = TProduct.Add(sum, TInts.Load(codes), q0);
            sum = TProduct.Add(sum, TInts.Load(codes + Rows), q1);
            sum = TProduct.Add(sum, TInts.Load(codes + (2 * Rows)), q2);
            return TProduct.Add(sum, TInts.Load(codes + (3 * Rows)), q3);
        }
    }

    [MethodImpl(Inline)]
    private readonly TFloats Bound<TFloats>(TFloats dots, int* rows)
        where TFloats : unmanaged, ILanes<TFloats, float> =>
        TFloats.MultiplyAdd(dots * TFloats.Broadcast(weight), TFloats.Load(rows + ScalesAt), TFloats.Load(rows));
}
