namespace SimdSignals;

/// <summary>A NEON or SSE register, which the runtime emulates where there is neither.</summary>
[method: MethodImpl(Inline)]
internal readonly unsafe struct Lanes128<T>(Vector128<T> value) : ILanes<Lanes128<T>, T>
    where T : unmanaged
{
    public readonly Vector128<T> Value = value;

    public static int Count
    {
        [MethodImpl(Inline)]
        get => Vector128<T>.Count;
    }

    [MethodImpl(Inline)]
    public static Lanes128<T> Broadcast(T value) => new(Vector128.Create(value));

    [MethodImpl(Inline)]
    public static Lanes128<T> Load(void* source) => new(Vector128.Load((T*)source));

    [MethodImpl(Inline)]
    public static Lanes128<T> LoadFirst(T* source, int count)
    {
        if (count >= Count)
            return Load(source);
        Vector128<T> lanes = default;
        for (int i = 0; i < count; i++)
            lanes = lanes.WithElement(i, source[i]);
        return new(lanes);
    }

    [MethodImpl(Inline)]
    public static Lanes128<T> operator +(Lanes128<T> left, Lanes128<T> right) => new(left.Value + right.Value);

    [MethodImpl(Inline)]
    public static Lanes128<T> operator -(Lanes128<T> left, Lanes128<T> right) => new(left.Value - right.Value);

    [MethodImpl(Inline)]
    public static Lanes128<T> operator *(Lanes128<T> left, Lanes128<T> right) => new(left.Value * right.Value);

    [MethodImpl(Inline)]
    public static Lanes128<T> operator &(Lanes128<T> left, Lanes128<T> right) => new(left.Value & right.Value);

    [MethodImpl(Inline)]
    public static Lanes128<T> MultiplyAdd(Lanes128<T> left, Lanes128<T> right, Lanes128<T> addend) =>
        new(
            typeof(T) == typeof(float)
                ? Vector128
                    .MultiplyAddEstimate(left.Value.AsSingle(), right.Value.AsSingle(), addend.Value.AsSingle())
                    .As<float, T>()
                : Vector128
                    .MultiplyAddEstimate(left.Value.AsDouble(), right.Value.AsDouble(), addend.Value.AsDouble())
                    .As<double, T>()
        );

    [MethodImpl(Inline)]
    public static Lanes128<T> Sqrt(Lanes128<T> value) => new(Vector128.Sqrt(value.Value));

    [MethodImpl(Inline)]
    public static Lanes128<T> AtMost(Lanes128<T> left, Lanes128<T> right) =>
        new(Vector128.LessThanOrEqual(left.Value, right.Value));

    [MethodImpl(Inline)]
    public static uint AtMostBits(Lanes128<T> left, Lanes128<T> right) =>
        Vector128.LessThanOrEqual(left.Value, right.Value).ExtractMostSignificantBits();

    [MethodImpl(Inline)]
    public static Lanes128<T> ByteMin(Lanes128<T> left, Lanes128<T> right) =>
        new(Vector128.Min(left.Value.AsByte(), right.Value.AsByte()).As<byte, T>());

    [MethodImpl(Inline)]
    public static Lanes128<T> ByteMax(Lanes128<T> left, Lanes128<T> right) =>
        new(Vector128.Max(left.Value.AsByte(), right.Value.AsByte()).As<byte, T>());

    [MethodImpl(Inline)]
    public static Lanes128<T> Max(Lanes128<T> left, Lanes128<T> right) =>
        new(
            typeof(T) == typeof(float)
                ? Vector128.MaxNative(left.Value.AsSingle(), right.Value.AsSingle()).As<float, T>()
                : Vector128.Max(left.Value, right.Value)
        );

    [MethodImpl(Inline)]
    public static Lanes128<T> ShiftIntoExponent(Lanes128<T> value) =>
        typeof(T) == typeof(float)
            ? new((value.Value.AsInt32() << 23).As<int, T>())
            : new((value.Value.AsInt64() << 52).As<long, T>());

    [MethodImpl(Inline)]
    public static Lanes128<T> RaiseLowHalves(Lanes128<T> value) => new((value.Value.AsInt32() << 16).As<int, T>());

    [MethodImpl(Inline)]
    public static Lanes128<T> LowerNibbles(Lanes128<T> value) => new((value.Value.AsInt32() >>> 4).As<int, T>());

    [MethodImpl(Inline)]
    public void Store(void* destination) => Value.Store((T*)destination);

    [MethodImpl(Inline)]
    public void StoreFirst(T* destination, int count)
    {
        if (count >= Count)
        {
            Store(destination);
        }
        else
        {
            for (int i = 0; i < count; i++)
                destination[i] = Value[i];
        }
    }

    [MethodImpl(Inline)]
    public Vector128<T> Fold() => Value;
}
