namespace SimdSignals;

[InlineArray(SketchBlock.Axes)]
internal struct SketchCodes
{
    private sbyte first;
}

/// <summary>One stage of the sketch of one row or query.</summary>
internal struct Sketch
{
    public SketchCodes Codes;

    /// <summary>
    /// What this side alone adds to the bound: its weighted squared norm, less all allowances for error.
    /// </summary>
    public float Bias;

    /// <summary>The norm of what the axes up to this stage leave out.</summary>
    public float Leftover;

    public readonly int SquaredCodes()
    {
        (Vector256<short> low, Vector256<short> high) = Vector256.Widen(Vector256.Create<sbyte>(Codes));
        (Vector256<int> first, Vector256<int> second) = Vector256.Widen((low * low) + (high * high));
        return Vector256.Sum(first + second);
    }
}

/// <summary>One stage of a query, as the kernel takes it.</summary>
internal struct SketchProbe
{
    public Sketch Sketch;

    /// <summary>What one unit of the codes' dot product adds to the bound; negative.</summary>
    public float DotWeight;

    /// <summary>What each dot product starts from, to cancel the offsets that storage and the processor add.</summary>
    public int Start;
}

/// <summary>One stage of sixteen rows, laid out so that a vector load gives one lane to each row.</summary>
internal unsafe struct SketchBlock
{
    public const int Rows = 16;
    public const int Axes = 32;
    public const int Quads = Axes / 4;

    /// <summary>
    /// Rows store code + 90 in a byte. Two products of 180 by 90 stay under 2^15, so nothing saturates.
    /// </summary>
    public const int MaxCode = 90;

    /// <summary>
    /// Rounding adds at most sqrt(32) / 2 to a norm, and 180.9^2 is under 2^15, so a dot product fits 16 bits.
    /// </summary>
    public const int MaxNorm = 178;

    /// <summary>A one in each byte of a word.</summary>
    public const int EachByte = 0x01010101;
    public const int CodeOffsets = MaxCode * EachByte;

    /// <summary>Where the floats start, in four-byte words.</summary>
    public const int BiasesAt = Quads * Rows;
    public const int LeftoversAt = BiasesAt + Rows;

    /// <summary>Blocks between a prefetch and its use: about one trip to memory.</summary>
    public const int Ahead = 8;

    public fixed int Codes[Quads * Rows];
    public fixed float Biases[Rows];
    public fixed float Leftovers[Rows];

    /// <summary>Codes as they are stored, four to a word.</summary>
    public static Vector256<int> Stored(in SketchCodes codes, int offset = MaxCode) =>
        (Vector256.Create<sbyte>(codes) + Vector256.Create((sbyte)offset)).AsInt32();

    /// <summary>A prefetch never faults, so the block may be past the end.</summary>
    [MethodImpl(Inline)]
    public static void Prefetch(SketchBlock* block)
    {
        // Two lines a turn halve the loop's own cost.
        const int Line = NativeAllocation.CacheLine;
        for (int at = 0; at < sizeof(SketchBlock); at += 2 * Line)
        {
            Vectors.Prefetch((byte*)block + at);
            Vectors.Prefetch((byte*)block + at + Line);
        }
    }

    [MethodImpl(Hot)]
    public void Set(int lane, in Sketch sketch)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)lane, (uint)Rows);
        Vector256<int> quads = Stored(sketch.Codes);
        for (int quad = 0; quad < Quads; quad++)
            Codes[(quad * Rows) + lane] = quads[quad];
        Biases[lane] = sketch.Bias;
        Leftovers[lane] = sketch.Leftover;
    }

    public readonly Sketch Get(int lane)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)lane, (uint)Rows);
        var sketch = new Sketch { Bias = Biases[lane], Leftover = Leftovers[lane] };
        Span<int> quads = MemoryMarshal.Cast<sbyte, int>((Span<sbyte>)sketch.Codes);
        for (int quad = 0; quad < Quads; quad++)
            quads[quad] = Codes[(quad * Rows) + lane];
        (Vector256.Create<sbyte>(sketch.Codes) - Vector256.Create((sbyte)MaxCode)).CopyTo(sketch.Codes);
        return sketch;
    }
}
