using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace SimdSignals;

/// <summary>What a distance or dot kernel adds up over a pair of rows.</summary>
internal unsafe interface IPairTerm<TLanes>
{
    /// <summary>How many bytes of a row one <see cref="Load"/> takes.</summary>
    static abstract int StepBytes { get; }

    /// <summary>
    /// True when <see cref="Shift"/> makes each sum wrong by an amount that depends on the left row alone.
    /// That amount is then the sum against a row of zeros.
    /// </summary>
    static virtual bool Biased => false;

    static abstract TLanes Load(byte* source);

    /// <summary>Readies the right operand, once for all the left rows that meet it.</summary>
    [MethodImpl(Inline)]
    static virtual TLanes Shift(TLanes right) => right;

    static abstract TLanes Add(TLanes sum, TLanes left, TLanes right);
}

internal readonly unsafe struct Product<TLanes, T> : IPairTerm<TLanes>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged
{
    public static int StepBytes => sizeof(TLanes);

    [MethodImpl(Inline)]
    public static TLanes Load(byte* source) => TLanes.Load(source);

    [MethodImpl(Inline)]
    public static TLanes Add(TLanes sum, TLanes left, TLanes right) => TLanes.MultiplyAdd(left, right, sum);
}

internal readonly unsafe struct SquaredDifference<TLanes, T> : IPairTerm<TLanes>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged
{
    public static int StepBytes => sizeof(TLanes);

    [MethodImpl(Inline)]
    public static TLanes Load(byte* source) => TLanes.Load(source);

    [MethodImpl(Inline)]
    public static TLanes Add(TLanes sum, TLanes left, TLanes right)
    {
        TLanes difference = left - right;
        return TLanes.MultiplyAdd(difference, difference, sum);
    }
}

internal readonly unsafe struct ByteSquaredDifference<TLanes, TProduct> : IPairTerm<TLanes>
    where TLanes : unmanaged, ILanes<TLanes, uint>
    where TProduct : IPairTerm<TLanes>
{
    public static int StepBytes => TProduct.StepBytes;

    [MethodImpl(Inline)]
    public static TLanes Load(byte* source) => TProduct.Load(source);

    [MethodImpl(Inline)]
    public static TLanes Add(TLanes sum, TLanes left, TLanes right)
    {
        // No byte borrows from the next, so the lanes' own subtraction serves.
        TLanes difference = TLanes.ByteMax(left, right) - TLanes.ByteMin(left, right);
        return UnbiasedProduct<TLanes, TProduct>.Add(sum, difference, difference);
    }
}

/// <summary>A byte product that cancels its own bias at each step, for rows that meet only once.</summary>
internal readonly unsafe struct UnbiasedProduct<TLanes, TProduct> : IPairTerm<TLanes>
    where TLanes : unmanaged, ILanes<TLanes, uint>
    where TProduct : IPairTerm<TLanes>
{
    public static int StepBytes => TProduct.StepBytes;

    [MethodImpl(Inline)]
    public static TLanes Load(byte* source) => TProduct.Load(source);

    [MethodImpl(Inline)]
    public static TLanes Add(TLanes sum, TLanes left, TLanes right)
    {
        sum = TProduct.Add(sum, left, TProduct.Shift(right));
        return TProduct.Biased ? sum - TProduct.Add(default, left, TProduct.Shift(default)) : sum;
    }
}

internal readonly unsafe struct PortableProduct : IPairTerm<Lanes128<uint>>
{
    public static int StepBytes => 8;

    [MethodImpl(Inline)]
    public static Lanes128<uint> Load(byte* source) =>
        new(Vector128.WidenLower(Vector128.CreateScalar(Unsafe.ReadUnaligned<ulong>(source)).AsByte()).AsUInt32());

    [MethodImpl(Inline)]
    public static Lanes128<uint> Add(Lanes128<uint> sum, Lanes128<uint> left, Lanes128<uint> right)
    {
        Vector128<uint> products = (left.Value.AsUInt16() * right.Value.AsUInt16()).AsUInt32();
        return new(sum.Value + (products & Vector128.Create(0xFFFFu)) + (products >>> 16));
    }
}

internal readonly unsafe struct Avx2Product : IPairTerm<Lanes256<uint>>
{
    public static int StepBytes => 16;

    [MethodImpl(Inline)]
    public static Lanes256<uint> Load(byte* source) => new(Avx2.ConvertToVector256Int16(source).AsUInt32());

    [MethodImpl(Inline)]
    public static Lanes256<uint> Add(Lanes256<uint> sum, Lanes256<uint> left, Lanes256<uint> right) =>
        new(sum.Value + Avx2.MultiplyAddAdjacent(left.Value.AsInt16(), right.Value.AsInt16()).AsUInt32());
}

internal readonly unsafe struct Avx512Product : IPairTerm<Lanes512<uint>>
{
    public static int StepBytes => 32;

    [MethodImpl(Inline)]
    public static Lanes512<uint> Load(byte* source) =>
        new(Avx512BW.ConvertToVector512Int16(Vector256.Load(source)).AsUInt32());

    [MethodImpl(Inline)]
    public static Lanes512<uint> Add(Lanes512<uint> sum, Lanes512<uint> left, Lanes512<uint> right) =>
        new(sum.Value + Avx512BW.MultiplyAddAdjacent(left.Value.AsInt16(), right.Value.AsInt16()).AsUInt32());
}

// Products of unsigned bytes on each instruction set. None saturates, and the sums wrap modulo 2^32,
// so a total is exact whenever it fits: 255 * 255 * 65,536 does.

/// <summary>VNNI multiplies unsigned by signed bytes, so the right row is moved down by 128.</summary>
internal readonly unsafe struct VnniProduct : IPairTerm<Lanes256<uint>>
{
    public static int StepBytes => 32;

    public static bool Biased => true;

    [MethodImpl(Inline)]
    public static Lanes256<uint> Load(byte* source) => Lanes256<uint>.Load(source);

    [MethodImpl(Inline)]
    public static Lanes256<uint> Shift(Lanes256<uint> right) => new(right.Value ^ Vector256.Create(0x80808080u));

    [MethodImpl(Inline)]
    public static Lanes256<uint> Add(Lanes256<uint> sum, Lanes256<uint> left, Lanes256<uint> right) =>
        new(AvxVnni.MultiplyWideningAndAdd(sum.Value.AsInt32(), left.Value.AsByte(), right.Value.AsSByte()).AsUInt32());
}

internal readonly unsafe struct NeonProduct : IPairTerm<Lanes128<uint>>
{
    public static int StepBytes => 16;

    [MethodImpl(Inline)]
    public static Lanes128<uint> Load(byte* source) => Lanes128<uint>.Load(source);

    [MethodImpl(Inline)]
    public static Lanes128<uint> Add(Lanes128<uint> sum, Lanes128<uint> left, Lanes128<uint> right)
    {
        Vector128<byte> a = left.Value.AsByte();
        Vector128<byte> b = right.Value.AsByte();
        var lower = AdvSimd.AddPairwiseWideningAndAdd(
            sum.Value,
            AdvSimd.MultiplyWideningLower(a.GetLower(), b.GetLower())
        );
        return new(AdvSimd.AddPairwiseWideningAndAdd(lower, AdvSimd.MultiplyWideningUpper(a, b)));
    }
}

internal readonly unsafe struct NeonDotProduct : IPairTerm<Lanes128<uint>>
{
    public static int StepBytes => 16;

    [MethodImpl(Inline)]
    public static Lanes128<uint> Load(byte* source) => Lanes128<uint>.Load(source);

    [MethodImpl(Inline)]
    public static Lanes128<uint> Add(Lanes128<uint> sum, Lanes128<uint> left, Lanes128<uint> right) =>
        new(Dp.DotProduct(sum.Value, left.Value.AsByte(), right.Value.AsByte()));
}
