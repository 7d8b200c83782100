namespace SimdSignals;

/// <summary>
/// Sixteen boxes, each around the first-stage sketches of some rows, laid out like a block of sketches.
/// </summary>
internal unsafe struct BoxBlock
{
    public const int Boxes = SketchBlock.Rows;

    /// <summary>The least and the greatest stored code on each axis.</summary>
    public fixed int Lows[SketchBlock.Quads * Boxes];
    public fixed int Highs[SketchBlock.Quads * Boxes];

    /// <summary>
    /// The least that a row's bias adds to a bound beyond the weighted squares of its codes; negative.
    /// </summary>
    public fixed float Allowances[Boxes];
    public fixed float LowLeftovers[Boxes];
    public fixed float HighLeftovers[Boxes];
}

/// <summary>A query's first stage, as <see cref="BoxKernel"/> takes it.</summary>
internal unsafe struct BoxProbe
{
    /// <summary>The codes as a row would store them.</summary>
    public fixed int Quads[SketchBlock.Quads];

    /// <summary>What one unit of squared distance between codes adds to the bound.</summary>
    public float Weight;

    /// <summary>
    /// The weighted squares of the codes, negated: the query's bias holds them, and so does a box's distance.
    /// </summary>
    public float SquaredNorm;
    public float Leftover;

    public void Set(in SketchProbe probe)
    {
        Vector256<int> stored = SketchBlock.Stored(probe.Sketch.Codes);
        for (int quad = 0; quad < SketchBlock.Quads; quad++)
            Quads[quad] = stored[quad];
        Weight = probe.DotWeight / -2;
        SquaredNorm = -Weight * probe.Sketch.SquaredCodes();
        Leftover = probe.Sketch.Leftover;
    }
}

/// <summary>
/// The first-stage bound for whole boxes of rows: the query's squared distance from a box is at most that from any
/// sketch in it. See "Boxes" in docs/search.md.
/// </summary>
internal unsafe struct BoxKernel : ICodeJob
{
    private const int Boxes = BoxBlock.Boxes;

    /// <summary>A gap counts for at most this, in each byte, so that eight squares fit 16 bits.</summary>
    private const int MaxGaps = 63 * 0x01010101;

    private BoxBlock* boxes;
    private BoxProbe* probe;
    private float limit;

    /// <summary>A bit for each box that may hold a row whose first-stage bound is within the limit.</summary>
    [MethodImpl(Inline)]
    public static uint Test(in BoxBlock block, in BoxProbe probe, float limit)
    {
        fixed (BoxBlock* boxes = &block)
        fixed (BoxProbe* query = &probe)
        {
            var job = new BoxKernel
            {
                boxes = boxes,
                probe = query,
                limit = limit - probe.SquaredNorm,
            };
            return (uint)CodeJobs.Run(ref job);
        }
    }

    [MethodImpl(Hot)]
    public readonly int Run<TInts, TFloats, TProduct>()
        where TInts : unmanaged, ILanes<TInts, int>
        where TFloats : unmanaged, ILanes<TFloats, float>
        where TProduct : ISketchProduct<TInts, TFloats>
    {
        const int Half = SketchBlock.Quads / 2;
        int* quads = probe->Quads;
        TFloats leftover = TFloats.Broadcast(probe->Leftover);
        uint passed = 0;
        for (int lane = 0; lane < Boxes; lane += TInts.Count)
        {
            TFloats squares = default;
            for (int first = 0; first < SketchBlock.Quads; first += Half)
            {
                int* lows = boxes->Lows + (first * Boxes) + lane;
                TInts sum = TProduct.AddSquares(default, Gap<TInts>(lows, quads[first]));
                sum = TProduct.AddSquares(sum, Gap<TInts>(lows + Boxes, quads[first + 1]));
                sum = TProduct.AddSquares(sum, Gap<TInts>(lows + (2 * Boxes), quads[first + 2]));
                sum = TProduct.AddSquares(sum, Gap<TInts>(lows + (3 * Boxes), quads[first + 3]));
                squares += TProduct.Total(sum);
            }

            TFloats below = TFloats.Load(boxes->LowLeftovers + lane) - leftover;
            TFloats above = leftover - TFloats.Load(boxes->HighLeftovers + lane);
            TFloats gap = TFloats.Max(TFloats.Max(below, above), default);
            TFloats bound = TFloats.MultiplyAdd(
                squares,
                TFloats.Broadcast(probe->Weight),
                TFloats.Load(boxes->Allowances + lane)
            );
            passed |= TFloats.AtMostBits(TFloats.MultiplyAdd(gap, gap, bound), TFloats.Broadcast(limit)) << lane;
        }

        return (int)passed;
    }

    /// <summary>How far each code of the query lies outside its range.</summary>
    [MethodImpl(Inline)]
    private static TInts Gap<TInts>(int* lows, int quad)
        where TInts : unmanaged, ILanes<TInts, int>
    {
        TInts query = TInts.Broadcast(quad);
        TInts highs = TInts.Load(lows + (SketchBlock.Quads * Boxes));
        TInts gap = TInts.ByteMax(query, TInts.Load(lows)) - TInts.ByteMin(query, highs);
        return TInts.ByteMin(gap, TInts.Broadcast(MaxGaps));
    }
}
