#if NET9_0_OR_GREATER
using System.Runtime.Intrinsics.X86;
#endif

namespace SimdSignals;

/// <summary>An AVX-512 register.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Lanes512<T>(Vector512<T> value) : ILanes<Lanes512<T>, T>
    where T : unmanaged
{
    public readonly Vector512<T> Value = value;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => Vector512<T>.Count;
    }

    [MethodImpl(Inline)]
    public static Lanes512<T> Broadcast(T value) => new(Vector512.Create(value));

    [MethodImpl(Inline)]
    public static Lanes512<T> Load(void* source) => new(Vector512.Load((T*)source));

    [MethodImpl(Inline)]
    public static Lanes512<T> operator +(Lanes512<T> left, Lanes512<T> right) => new(left.Value + right.Value);

    [MethodImpl(Inline)]
    public static Lanes512<T> operator -(Lanes512<T> left, Lanes512<T> right) => new(left.Value - right.Value);

    [MethodImpl(Inline)]
    public static Lanes512<T> operator *(Lanes512<T> left, Lanes512<T> right) => new(left.Value * right.Value);

    [MethodImpl(Inline)]
    public static Lanes512<T> operator &(Lanes512<T> left, Lanes512<T> right) => new(left.Value & right.Value);

    [MethodImpl(Inline)]
    public static Lanes512<T> MultiplyAdd(Lanes512<T> left, Lanes512<T> right, Lanes512<T> addend) =>
        new(
            typeof(T) == typeof(float)
                ? Vector512
                    .MultiplyAddEstimate(left.Value.AsSingle(), right.Value.AsSingle(), addend.Value.AsSingle())
                    .As<float, T>()
                : Vector512
                    .MultiplyAddEstimate(left.Value.AsDouble(), right.Value.AsDouble(), addend.Value.AsDouble())
                    .As<double, T>()
        );

    [MethodImpl(Inline)]
    public static Lanes512<T> Sqrt(Lanes512<T> value) => new(Vector512.Sqrt(value.Value));

    [MethodImpl(Inline)]
    public static Lanes512<T> AtMost(Lanes512<T> left, Lanes512<T> right) =>
        new(Vector512.LessThanOrEqual(left.Value, right.Value));

    [MethodImpl(Inline)]
    public static uint AtMostBits(Lanes512<T> left, Lanes512<T> right) =>
        (uint)Vector512.LessThanOrEqual(left.Value, right.Value).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Lanes512<T> ByteMin(Lanes512<T> left, Lanes512<T> right) =>
        new(Vector512.Min(left.Value.AsByte(), right.Value.AsByte()).As<byte, T>());

    [MethodImpl(Inline)]
    public static Lanes512<T> ByteMax(Lanes512<T> left, Lanes512<T> right) =>
        new(Vector512.Max(left.Value.AsByte(), right.Value.AsByte()).As<byte, T>());

    [MethodImpl(Inline)]
    public static Lanes512<T> Max(Lanes512<T> left, Lanes512<T> right) =>
        new(
            typeof(T) == typeof(float)
                ? Vector512.MaxNative(left.Value.AsSingle(), right.Value.AsSingle()).As<float, T>()
                : Vector512.Max(left.Value, right.Value)
        );

    [MethodImpl(Inline)]
    public static Lanes512<T> ShiftIntoExponent(Lanes512<T> value) =>
        typeof(T) == typeof(float)
            ? new((value.Value.AsInt32() << 23).As<int, T>())
            : new((value.Value.AsInt64() << 52).As<long, T>());

    [MethodImpl(Inline)]
    public static Lanes512<T> RaiseLowHalves(Lanes512<T> value) => new((value.Value.AsInt32() << 16).As<int, T>());

    [MethodImpl(Inline)]
    public static Lanes512<T> LowerNibbles(Lanes512<T> value) => new((value.Value.AsInt32() >>> 4).As<int, T>());

    [MethodImpl(Inline)]
    public void Store(void* destination) => Value.Store((T*)destination);

    [MethodImpl(Inline)]
    public Vector128<T> Fold() => new Lanes256<T>(Value.GetLower() + Value.GetUpper()).Fold();

#if NET9_0_OR_GREATER
    [MethodImpl(Inline)]
    public static Lanes512<T> LoadFirst(T* source, int count) =>
        new(Avx512F.MaskLoad((int*)source, FirstLanes(count), Vector512<int>.Zero).As<int, T>());

    [MethodImpl(Inline)]
    public void StoreFirst(T* destination, int count) =>
        Avx512F.MaskStore((int*)destination, FirstLanes(count), Value.AsInt32());

    [MethodImpl(Inline)]
    private static Vector512<int> FirstLanes(int count) =>
        Vector512.LessThan(Vector512<int>.Indices, Vector512.Create(count * (sizeof(T) / sizeof(int))));
#else
    // .NET 8 has masks only for half a register. A count below 0 masks every lane.
    [MethodImpl(Inline)]
    public static Lanes512<T> LoadFirst(T* source, int count) =>
        new(
            Vector512.Create(
                Lanes256<T>.LoadFirst(source, count).Value,
                Lanes256<T>.LoadFirst(source + (Count / 2), count - (Count / 2)).Value
            )
        );

    [MethodImpl(Inline)]
    public void StoreFirst(T* destination, int count)
    {
        new Lanes256<T>(Value.GetLower()).StoreFirst(destination, count);
        new Lanes256<T>(Value.GetUpper()).StoreFirst(destination + (Count / 2), count - (Count / 2));
    }
#endif
}
