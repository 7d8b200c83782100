using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace SimdSignals;

/// <summary>
/// Dot products in which each 32-bit lane is a row: four unsigned codes of that row times four signed codes of the
/// query. A sum may be off by any amount that depends on the query alone, since the kernel starts from the opposite.
/// </summary>
internal interface ISketchProduct<TInts, TFloats>
{
    static abstract TInts Add(TInts sum, TInts codes, TInts query);

    /// <summary>Adds the squares of bytes under 128, with no offset.</summary>
    static abstract TInts AddSquares(TInts sum, TInts bytes);

    static abstract TInts Join(TInts sum, TInts other);

    /// <summary>The sum that cancels <paramref name="sum"/>.</summary>
    static abstract TInts Negate(TInts sum);

    static abstract TFloats Total(TInts sum);
}

/// <summary>The 16-bit scheme from plain multiplies; it also serves NEON without the dot product.</summary>
internal readonly struct PortableSketch : ISketchProduct<Lanes128<int>, Lanes128<float>>
{
    [MethodImpl(Inline)]
    public static Lanes128<int> Add(Lanes128<int> sum, Lanes128<int> codes, Lanes128<int> query)
    {
        Vector128<short> c = codes.Value.AsInt16();
        Vector128<short> q = query.Value.AsInt16();
        return new(
            (
                sum.Value.AsInt16() + ((c & Vector128.Create((short)0xFF)) * ((q << 8) >> 8)) + ((c >>> 8) * (q >> 8))
            ).AsInt32()
        );
    }

    [MethodImpl(Inline)]
    public static Lanes128<int> AddSquares(Lanes128<int> sum, Lanes128<int> bytes) => Add(sum, bytes, bytes);

    [MethodImpl(Inline)]
    public static Lanes128<int> Join(Lanes128<int> sum, Lanes128<int> other) =>
        new((sum.Value.AsInt16() + other.Value.AsInt16()).AsInt32());

    [MethodImpl(Inline)]
    public static Lanes128<int> Negate(Lanes128<int> sum) => new((-sum.Value.AsInt16()).AsInt32());

    [MethodImpl(Inline)]
    public static Lanes128<float> Total(Lanes128<int> sum) =>
        new(Vector128.ConvertToSingle(((sum.Value << 16) >> 16) + (sum.Value >> 16)));
}

internal readonly struct Avx2Sketch : ISketchProduct<Lanes256<int>, Lanes256<float>>
{
    [MethodImpl(Inline)]
    public static Lanes256<int> Add(Lanes256<int> sum, Lanes256<int> codes, Lanes256<int> query) =>
        new((sum.Value.AsInt16() + Avx2.MultiplyAddAdjacent(codes.Value.AsByte(), query.Value.AsSByte())).AsInt32());

    [MethodImpl(Inline)]
    public static Lanes256<int> AddSquares(Lanes256<int> sum, Lanes256<int> bytes) => Add(sum, bytes, bytes);

    [MethodImpl(Inline)]
    public static Lanes256<int> Join(Lanes256<int> sum, Lanes256<int> other) =>
        new((sum.Value.AsInt16() + other.Value.AsInt16()).AsInt32());

    [MethodImpl(Inline)]
    public static Lanes256<int> Negate(Lanes256<int> sum) => new((-sum.Value.AsInt16()).AsInt32());

    [MethodImpl(Inline)]
    public static Lanes256<float> Total(Lanes256<int> sum) =>
        new(Vector256.ConvertToSingle(Avx2.MultiplyAddAdjacent(sum.Value.AsInt16(), Vector256<short>.One)));
}

/// <summary>
/// Keeps two 16-bit sums in each lane, which runs at nearly twice the rate of 256-bit VNNI.
/// The limits in <see cref="SketchBlock"/> keep the products from saturating and the finished sums in range.
/// </summary>
internal readonly struct Avx512Sketch : ISketchProduct<Lanes512<int>, Lanes512<float>>
{
    [MethodImpl(Inline)]
    public static Lanes512<int> Add(Lanes512<int> sum, Lanes512<int> codes, Lanes512<int> query) =>
        new(
            (sum.Value.AsInt16() + Avx512BW.MultiplyAddAdjacent(codes.Value.AsByte(), query.Value.AsSByte())).AsInt32()
        );

    [MethodImpl(Inline)]
    public static Lanes512<int> AddSquares(Lanes512<int> sum, Lanes512<int> bytes) => Add(sum, bytes, bytes);

    [MethodImpl(Inline)]
    public static Lanes512<int> Join(Lanes512<int> sum, Lanes512<int> other) =>
        new((sum.Value.AsInt16() + other.Value.AsInt16()).AsInt32());

    [MethodImpl(Inline)]
    public static Lanes512<int> Negate(Lanes512<int> sum) => new((-sum.Value.AsInt16()).AsInt32());

    [MethodImpl(Inline)]
    public static Lanes512<float> Total(Lanes512<int> sum) =>
        new(Vector512.ConvertToSingle(Avx512BW.MultiplyAddAdjacent(sum.Value.AsInt16(), Vector512<short>.One)));
}

internal readonly struct VnniSketch : ISketchProduct<Lanes256<int>, Lanes256<float>>
{
    [MethodImpl(Inline)]
    public static Lanes256<int> Add(Lanes256<int> sum, Lanes256<int> codes, Lanes256<int> query) =>
        new(AvxVnni.MultiplyWideningAndAdd(sum.Value, codes.Value.AsByte(), query.Value.AsSByte()));

    [MethodImpl(Inline)]
    public static Lanes256<int> AddSquares(Lanes256<int> sum, Lanes256<int> bytes) => Add(sum, bytes, bytes);

    [MethodImpl(Inline)]
    public static Lanes256<int> Join(Lanes256<int> sum, Lanes256<int> other) => sum + other;

    [MethodImpl(Inline)]
    public static Lanes256<int> Negate(Lanes256<int> sum) => new(-sum.Value);

    [MethodImpl(Inline)]
    public static Lanes256<float> Total(Lanes256<int> sum) => new(Vector256.ConvertToSingle(sum.Value));
}

/// <summary>NEON's dot product wants both sides signed, so the codes are moved down by 128.</summary>
internal readonly struct NeonDotSketch : ISketchProduct<Lanes128<int>, Lanes128<float>>
{
    [MethodImpl(Inline)]
    public static Lanes128<int> Add(Lanes128<int> sum, Lanes128<int> codes, Lanes128<int> query) =>
        new(Dp.DotProduct(sum.Value, codes.Value.AsSByte() ^ Vector128.Create(sbyte.MinValue), query.Value.AsSByte()));

    [MethodImpl(Inline)]
    public static Lanes128<int> AddSquares(Lanes128<int> sum, Lanes128<int> bytes) =>
        new(Dp.DotProduct(sum.Value, bytes.Value.AsSByte(), bytes.Value.AsSByte()));

    [MethodImpl(Inline)]
    public static Lanes128<int> Join(Lanes128<int> sum, Lanes128<int> other) => sum + other;

    [MethodImpl(Inline)]
    public static Lanes128<int> Negate(Lanes128<int> sum) => new(-sum.Value);

    [MethodImpl(Inline)]
    public static Lanes128<float> Total(Lanes128<int> sum) => new(Vector128.ConvertToSingle(sum.Value));
}

/// <summary>A loop over byte codes that waits for its instruction set.</summary>
internal interface ICodeJob
{
    int Run<TInts, TFloats, TProduct>()
        where TInts : unmanaged, ILanes<TInts, int>
        where TFloats : unmanaged, ILanes<TFloats, float>
        where TProduct : ISketchProduct<TInts, TFloats>;
}

/// <summary>Runs a job on the best instruction set at hand. The choice folds away at compile time.</summary>
internal static class CodeJobs
{
    [MethodImpl(Inline)]
    public static int Run<TJob>(ref TJob job)
        where TJob : struct, ICodeJob
    {
        if (InstructionSet.Avx512)
            return job.Run<Lanes512<int>, Lanes512<float>, Avx512Sketch>();
        if (InstructionSet.Vnni)
            return job.Run<Lanes256<int>, Lanes256<float>, VnniSketch>();
        if (InstructionSet.Avx256)
            return job.Run<Lanes256<int>, Lanes256<float>, Avx2Sketch>();
        if (InstructionSet.NeonDot)
            return job.Run<Lanes128<int>, Lanes128<float>, NeonDotSketch>();
        return job.Run<Lanes128<int>, Lanes128<float>, PortableSketch>();
    }
}
