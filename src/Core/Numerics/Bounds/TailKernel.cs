namespace SimdSignals;

/// <summary>
/// The stages after the blocks, for one row, in two cache lines. So few rows come this far that a block would be
/// fetched for the sake of one or two.
/// </summary>
internal unsafe struct SketchTail
{
    /// <summary>Four stages, less the room that the two floats take. A basis leaves the last eight axes zero.</summary>
    public const int Axes = 120;
    public const int Bytes = 128;

    public fixed byte Codes[Axes];
    public float Bias;
    public float Leftover;

    [MethodImpl(Hot)]
    public void Set(ReadOnlySpan<Sketch> stages)
    {
        Span<Vector256<sbyte>> parts = MemoryMarshal.Cast<SketchTail, Vector256<sbyte>>(new Span<SketchTail>(ref this));
        float bias = 0;
        for (int s = 0; s < stages.Length; s++)
        {
            parts[s] = Vector256.Create<sbyte>(stages[s].Codes) + Vector256.Create((sbyte)SketchBlock.MaxCode);
            bias += stages[s].Bias;
        }

        Bias = bias;
        Leftover = stages[^1].Leftover;
    }
}

/// <summary>
/// A query's stages after the blocks. Its last eight codes are zero, so a row's floats add nothing to a product.
/// </summary>
internal unsafe struct TailProbe
{
    public fixed sbyte Codes[SketchTail.Bytes];

    /// <summary>The <see cref="SketchProbe.DotWeight"/> of each four codes.</summary>
    public fixed float Weights[SketchTail.Bytes / 4];

    public float Leftover;

    [MethodImpl(Hot)]
    public void Set(ReadOnlySpan<SketchProbe> stages)
    {
        this = default;
        Span<sbyte> codes = MemoryMarshal.CreateSpan(ref Codes[0], SketchTail.Bytes);
        Span<float> weights = MemoryMarshal.CreateSpan(ref Weights[0], SketchTail.Bytes / sizeof(int));
        for (int s = 0; s < stages.Length; s++)
        {
            ((ReadOnlySpan<sbyte>)stages[s].Sketch.Codes).CopyTo(codes[(s * SketchBlock.Axes)..]);
            weights.Slice(s * SketchBlock.Quads, SketchBlock.Quads).Fill(stages[s].DotWeight);
        }

        codes[SketchTail.Axes..].Clear();

        Leftover = stages[^1].Sketch.Leftover;
    }
}

/// <summary>
/// The cascade's last step, a row at a time: what <see cref="SketchKernel"/> adds, for four stages at once.
/// </summary>
internal unsafe struct TailKernel : ICodeJob
{
    private const int Quads = SketchTail.Bytes / sizeof(int);

    /// <summary>Rows between a prefetch and its use: about one trip to memory.</summary>
    private const int Ahead = 32;

    private SketchTail* rows;
    private TailProbe* query;

    private int* slots;
    private float* sums;
    private int count;

    /// <summary>Turns the sums of the slots into whole bounds.</summary>
    public static void Refine(
        MemoryBlock<SketchTail> tails,
        in TailProbe probe,
        ReadOnlySpan<int> slots,
        Span<float> sums
    )
    {
        if (slots.ContainsAnyExceptInRange(0, (int)tails.Length - 1))
            throw new ArgumentOutOfRangeException(nameof(slots));
        fixed (SketchTail* rows = tails.Span)
        fixed (TailProbe* query = &probe)
        fixed (int* kept = slots)
        fixed (float* bounds = sums[..slots.Length])
        {
            var job = new TailKernel
            {
                rows = rows,
                query = query,
                slots = kept,
                sums = bounds,
                count = slots.Length,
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
        int* quads = (int*)query->Codes;
        float* weights = query->Weights;
        int* starts = stackalloc int[Quads];
        TInts zeroCodes = TInts.Broadcast(SketchBlock.CodeOffsets);
        for (int at = 0; at < Quads; at += TInts.Count)
            TProduct.Negate(TProduct.Add(default, zeroCodes, TInts.Load(quads + at))).Store(starts + at);
        for (int i = 0; i < Math.Min(Ahead, count); i++)
            Prefetch(rows + slots[i]);

        for (nint i = 0; i < count; i++)
        {
            if (i + Ahead < count)
                Prefetch(rows + slots[i + Ahead]);
            SketchTail* row = rows + slots[i];
            TFloats terms = default;
            for (nint at = 0; at < Quads; at += TInts.Count)
            {
                TInts dots = TProduct.Add(TInts.Load(starts + at), TInts.Load((int*)row + at), TInts.Load(quads + at));
                terms = TFloats.MultiplyAdd(TProduct.Total(dots), TFloats.Load(weights + at), terms);
            }

            float gap = query->Leftover - row->Leftover;
            sums[i] = sums[i] + row->Bias + (gap * gap) + Vector128.Sum(terms.Fold());
        }

        return count;
    }

    [MethodImpl(Inline)]
    private static void Prefetch(SketchTail* row)
    {
        Vectors.Prefetch(row);
        Vectors.Prefetch((byte*)row + NativeAllocation.CacheLine);
    }
}
