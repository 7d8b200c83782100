using System.Runtime.Intrinsics.X86;

namespace SimdSignals;

/// <summary>An AVX2 register.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Lanes256<T>(Vector256<T> value) : ILanes<Lanes256<T>, T>
    where T : unmanaged
{
    public readonly Vector256<T> Value = value;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => Vector256<T>.Count;
    }

    [MethodImpl(Inline)]
    public static Lanes256<T> Broadcast(T value) => new(Vector256.Create(value));

    [MethodImpl(Inline)]
    public static Lanes256<T> Load(void* source) => new(Vector256.Load((T*)source));

    [MethodImpl(Inline)]
    public static Lanes256<T> LoadFirst(T* source, int count) =>
        new(Avx2.MaskLoad((int*)source, FirstLanes(count)).As<int, T>());

    [MethodImpl(Inline)]
    public static Lanes256<T> operator +(Lanes256<T> left, Lanes256<T> right) => new(left.Value + right.Value);

    [MethodImpl(Inline)]
    public static Lanes256<T> operator -(Lanes256<T> left, Lanes256<T> right) => new(left.Value - right.Value);

    [MethodImpl(Inline)]
    public static Lanes256<T> operator *(Lanes256<T> left, Lanes256<T> right) => new(left.Value * right.Value);

    [MethodImpl(Inline)]
    public static Lanes256<T> operator &(Lanes256<T> left, Lanes256<T> right) => new(left.Value & right.Value);

    [MethodImpl(Inline)]
    public static Lanes256<T> MultiplyAdd(Lanes256<T> left, Lanes256<T> right, Lanes256<T> addend) =>
        new(
            typeof(T) == typeof(float)
                ? Vector256
                    .MultiplyAddEstimate(left.Value.AsSingle(), right.Value.AsSingle(), addend.Value.AsSingle())
                    .As<float, T>()
                : Vector256
                    .MultiplyAddEstimate(left.Value.AsDouble(), right.Value.AsDouble(), addend.Value.AsDouble())
                    .As<double, T>()
        );

    [MethodImpl(Inline)]
    public static Lanes256<T> Sqrt(Lanes256<T> value) => new(Vector256.Sqrt(value.Value));

    [MethodImpl(Inline)]
    public static Lanes256<T> AtMost(Lanes256<T> left, Lanes256<T> right) =>
        new(Vector256.LessThanOrEqual(left.Value, right.Value));

    [MethodImpl(Inline)]
    public static uint AtMostBits(Lanes256<T> left, Lanes256<T> right) =>
        Vector256.LessThanOrEqual(left.Value, right.Value).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Lanes256<T> ByteMin(Lanes256<T> left, Lanes256<T> right) =>
        new(Vector256.Min(left.Value.AsByte(), right.Value.AsByte()).As<byte, T>());

    [MethodImpl(Inline)]
    public static Lanes256<T> ByteMax(Lanes256<T> left, Lanes256<T> right) =>
        new(Vector256.Max(left.Value.AsByte(), right.Value.AsByte()).As<byte, T>());

    [MethodImpl(Inline)]
    public static Lanes256<T> Max(Lanes256<T> left, Lanes256<T> right) =>
        new(
            typeof(T) == typeof(float)
                ? Vector256.MaxNative(left.Value.AsSingle(), right.Value.AsSingle()).As<float, T>()
                : Vector256.Max(left.Value, right.Value)
        );

    [MethodImpl(Inline)]
    public static Lanes256<T> ShiftIntoExponent(Lanes256<T> value) =>
        typeof(T) == typeof(float)
            ? new((value.Value.AsInt32() << 23).As<int, T>())
            : new((value.Value.AsInt64() << 52).As<long, T>());

    [MethodImpl(Inline)]
    public static Lanes256<T> RaiseLowHalves(Lanes256<T> value) => new((value.Value.AsInt32() << 16).As<int, T>());

    [MethodImpl(Inline)]
    public static Lanes256<T> LowerNibbles(Lanes256<T> value) => new((value.Value.AsInt32() >>> 4).As<int, T>());

    [MethodImpl(Inline)]
    public void Store(void* destination) => Value.Store((T*)destination);

    [MethodImpl(Inline)]
    public void StoreFirst(T* destination, int count) =>
        Avx2.MaskStore((int*)destination, FirstLanes(count), Value.AsInt32());

    [MethodImpl(Inline)]
    public Vector128<T> Fold() => Value.GetLower() + Value.GetUpper();

    [MethodImpl(Inline)]
    private static Vector256<int> FirstLanes(int count) =>
        Vector256.LessThan(
            Vector256.Create(0, 1, 2, 3, 4, 5, 6, 7),
            Vector256.Create(count * (sizeof(T) / sizeof(int)))
        );
}
