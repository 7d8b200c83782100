namespace SimdSignals;

/// <summary>One stage of a query in registers, to be held against one vector of a block's rows at a time.</summary>
internal readonly unsafe struct StageLanes<TInts, TFloats, TProduct>
    where TInts : unmanaged, ILanes<TInts, int>
    where TFloats : unmanaged, ILanes<TFloats, float>
    where TProduct : ISketchProduct<TInts, TFloats>
{
    private const int Rows = SketchBlock.Rows;

    private readonly TInts q0;
    private readonly TInts q1;
    private readonly TInts q2;
    private readonly TInts q3;
    private readonly TInts q4;
    private readonly TInts q5;
    private readonly TInts q6;
    private readonly TInts q7;
    private readonly TInts start;
    private readonly StageBound<TFloats> bound;

    [MethodImpl(Inline)]
    public StageLanes(SketchProbe* probe, float limit)
    {
        int* quads = (int*)&probe->Sketch.Codes;
        q0 = TInts.Broadcast(quads[0]);
        q1 = TInts.Broadcast(quads[1]);
        q2 = TInts.Broadcast(quads[2]);
        q3 = TInts.Broadcast(quads[3]);
        q4 = TInts.Broadcast(quads[4]);
        q5 = TInts.Broadcast(quads[5]);
        q6 = TInts.Broadcast(quads[6]);
        q7 = TInts.Broadcast(quads[7]);
        start = TInts.Broadcast(probe->Start);
        bound = new(probe, TFloats.Broadcast(limit));
    }

    /// <summary>
    /// The sum that makes a row of zero codes give zero, whatever offsets storage and the processor add.
    /// </summary>
    [MethodImpl(Inline)]
    public static TInts StartFor(int* quads, int offsets)
    {
        TInts sum = default;
        for (int quad = 0; quad < SketchBlock.Quads; quad++)
            sum = TProduct.Add(sum, TInts.Broadcast(offsets), TInts.Broadcast(quads[quad]));
        return TProduct.Negate(sum);
    }

    /// <summary>
    /// Writes the new sums of the rows from <paramref name="lane"/>, and returns a bit for each that passes.
    /// </summary>
    [MethodImpl(Inline)]
    public uint Test(int* block, float* biases, float* sums, int lane, bool addsToSums)
    {
        // Two chains: with one, the processor's window fills with instructions that only wait.
        int* codes = block + lane;
        TInts even = TProduct.Add(start, TInts.Load(codes), q0);
        TInts odd = TProduct.Add(default, TInts.Load(codes + Rows), q1);
        even = TProduct.Add(even, TInts.Load(codes + (2 * Rows)), q2);
        odd = TProduct.Add(odd, TInts.Load(codes + (3 * Rows)), q3);
        even = TProduct.Add(even, TInts.Load(codes + (4 * Rows)), q4);
        odd = TProduct.Add(odd, TInts.Load(codes + (5 * Rows)), q5);
        even = TProduct.Add(even, TInts.Load(codes + (6 * Rows)), q6);
        odd = TProduct.Add(odd, TInts.Load(codes + (7 * Rows)), q7);
        TFloats sum = TFloats.Load(biases + lane);
        if (addsToSums)
            sum += TFloats.Load(sums + lane);
        TFloats dots = TProduct.Total(TProduct.Join(even, odd));
        return bound.Test(dots, sum, TFloats.Load(codes + SketchBlock.LeftoversAt), sums + lane) << lane;
    }
}

/// <summary>The float part of one stage of a query, which turns dot products into bounds and tests them.</summary>
internal readonly unsafe struct StageBound<TFloats>
    where TFloats : unmanaged, ILanes<TFloats, float>
{
    private readonly TFloats weight;
    private readonly TFloats leftover;
    private readonly TFloats limit;

    [MethodImpl(Inline)]
    public StageBound(SketchProbe* probe, TFloats limit)
    {
        weight = TFloats.Broadcast(probe->DotWeight);
        leftover = TFloats.Broadcast(probe->Sketch.Leftover);
        this.limit = limit;
    }

    /// <summary>Writes the sums of one vector of rows, and returns a bit for each row that passes.</summary>
    [MethodImpl(Inline)]
    public uint Test(TFloats dots, TFloats biases, TFloats leftovers, float* sums)
    {
        TFloats sum = TFloats.MultiplyAdd(dots, weight, biases);
        sum.Store(sums);
        TFloats gap = leftover - leftovers;
        return TFloats.AtMostBits(TFloats.MultiplyAdd(gap, gap, sum), limit);
    }
}

/// <summary>
/// One query's dot products with two vectors of a block's rows, or with one where that is the whole block.
/// </summary>
[method: MethodImpl(Inline)]
internal struct SumPair<TInts, TFloats, TProduct>(int start)
    where TInts : unmanaged, ILanes<TInts, int>
    where TProduct : ISketchProduct<TInts, TFloats>
{
    public TInts Low = TInts.Broadcast(start);
    public TInts High = TInts.Broadcast(start);

    [MethodImpl(Inline)]
    public void Add(TInts lowCodes, TInts highCodes, TInts query)
    {
        Low = TProduct.Add(Low, lowCodes, query);
        if (TInts.Count < SketchBlock.Rows)
            High = TProduct.Add(High, highCodes, query);
    }
}
