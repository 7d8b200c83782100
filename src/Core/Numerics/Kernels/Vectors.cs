using System.Runtime.Intrinsics.X86;

namespace SimdSignals;

/// <summary>Small loops over one row.</summary>
internal static unsafe class Vectors
{
    public const int WordBits = 64;

    /// <summary>target += scale * source, rounded the same way on every instruction set.</summary>
    [MethodImpl(Hot)]
    public static void AddScaled<T>(Span<T> target, ReadOnlySpan<T> source, T scale)
        where T : unmanaged, INumberBase<T>
    {
        Span<Vector<T>> targets = MemoryMarshal.Cast<T, Vector<T>>(target);
        ReadOnlySpan<Vector<T>> sources = MemoryMarshal.Cast<T, Vector<T>>(source[..target.Length]);
        for (int i = 0; i < targets.Length; i++)
            targets[i] += sources[i] * scale;
        for (int i = targets.Length * Vector<T>.Count; i < target.Length; i++)
            target[i] += source[i] * scale;
    }

    /// <summary>target = scale * source.</summary>
    [MethodImpl(Hot)]
    public static void Widen(ReadOnlySpan<byte> source, float scale, Span<float> target)
    {
        ReadOnlySpan<Vector128<byte>> sources = MemoryMarshal.Cast<byte, Vector128<byte>>(source);
        Span<Vector256<float>> targets = MemoryMarshal.Cast<float, Vector256<float>>(target[..source.Length]);
        for (int i = 0; i < sources.Length; i++)
        {
            (Vector256<uint> low, Vector256<uint> high) = Vector256.Widen(
                Vector256.WidenLower(sources[i].ToVector256Unsafe())
            );
            targets[2 * i] = Vector256.ConvertToSingle(low.AsInt32()) * scale;
            targets[(2 * i) + 1] = Vector256.ConvertToSingle(high.AsInt32()) * scale;
        }

        for (int i = source.Length & ~15; i < source.Length; i++)
            target[i] = source[i] * scale;
    }

    /// <summary>
    /// The squared distance of float rows that are padded to eight values, in double. Its order of operations is fixed
    /// and unfused, so that neighbours rank alike on every instruction set.
    /// </summary>
    [MethodImpl(Hot)]
    public static double RankingDistance(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        ReadOnlySpan<Vector256<float>> a = MemoryMarshal.Cast<float, Vector256<float>>(left);
        ReadOnlySpan<Vector256<float>> b = MemoryMarshal.Cast<float, Vector256<float>>(right)[..a.Length];
        Vector256<double> low = default;
        Vector256<double> high = default;
        for (int i = 0; i < a.Length; i++)
        {
            Vector256<double> x = Vector256.WidenLower(a[i]) - Vector256.WidenLower(b[i]);
            Vector256<double> y = Vector256.WidenUpper(a[i]) - Vector256.WidenUpper(b[i]);
            low += x * x;
            high += y * y;
        }

        return Total(low + high);
    }

    /// <summary>
    /// The squared distance from a point to a byte row that is divided, exactly, and then scaled. Both are padded to
    /// sixteen values, and the order of operations is fixed.
    /// </summary>
    [MethodImpl(Hot)]
    public static double RankingDistance(ReadOnlySpan<double> point, ReadOnlySpan<byte> row, int divisor, double scale)
    {
        ReadOnlySpan<Vector256<double>> points = MemoryMarshal.Cast<double, Vector256<double>>(point);
        ReadOnlySpan<uint> quads = MemoryMarshal.Cast<byte, uint>(row)[..points.Length];
        Vector256<double> sum = default;
        for (int i = 0; i < points.Length; i++)
        {
            Vector128<int> values = Vector128
                .WidenLower(Vector128.WidenLower(Vector128.CreateScalar(quads[i]).AsByte()))
                .AsInt32();
            Vector128<float> floats = Vector128.ConvertToSingle(values);
            if (divisor > 1)
                floats /= divisor;
            Vector256<double> difference = points[i] - (Vector256.WidenLower(floats.ToVector256()) * scale);
            sum += difference * difference;
        }

        return Total(sum);
    }

    /// <summary>
    /// A bit for each of the first <see cref="WordBits"/> values, or as many as there are, that is at most the limit.
    /// </summary>
    [MethodImpl(Inline)]
    public static ulong AtMostBits(ReadOnlySpan<float> values, float limit)
    {
        int count = Math.Min(values.Length, WordBits);
        ulong bits = 0;
        int i = 0;
        for (; i + Vector256<float>.Count <= count; i += Vector256<float>.Count)
        {
            var eight = Vector256.LoadUnsafe(in values[0], (nuint)i);
            bits |= (ulong)Vector256.LessThanOrEqual(eight, Vector256.Create(limit)).ExtractMostSignificantBits() << i;
        }

        for (; i < count; i++)
            bits |= (values[i] <= limit ? 1UL : 0) << i;
        return bits;
    }

    /// <summary>
    /// How many of a few values are at most a limit. Unlike a binary search, it has no branch to mispredict.
    /// </summary>
    [MethodImpl(Inline)]
    public static int CountAtMost(ReadOnlySpan<double> values, double limit)
    {
        ReadOnlySpan<Vector256<double>> fours = MemoryMarshal.Cast<double, Vector256<double>>(values);
        Vector256<long> minusCounts = default;
        foreach (Vector256<double> four in fours)
            minusCounts += Vector256.LessThanOrEqual(four, Vector256.Create(limit)).AsInt64();
        int count = -(int)Vector256.Sum(minusCounts);
        foreach (double value in values[(fours.Length * Vector256<double>.Count)..])
            count += value <= limit ? 1 : 0;
        return count;
    }

    /// <summary>The first place of the largest of some values above 0, which fill whole vectors.</summary>
    [MethodImpl(Hot)]
    public static int PlaceOfLargest(ReadOnlySpan<float> values)
    {
        // Such floats have the order of their bits, and integers are quicker to compare.
        ReadOnlySpan<int> bits = MemoryMarshal.Cast<float, int>(values);
        Vector256<int> tops = default;
        foreach (Vector256<int> eight in MemoryMarshal.Cast<int, Vector256<int>>(bits))
            tops = Vector256.Max(tops, eight);
        Vector128<int> four = Vector128.Max(tops.GetLower(), tops.GetUpper());
        return Math.Max(0, bits.IndexOf(Math.Max(Math.Max(four[0], four[1]), Math.Max(four[2], four[3]))));
    }

    /// <summary>A bit for each of the first 64 values that is not zero.</summary>
    [MethodImpl(Inline)]
    public static ulong NonZeroBits(ReadOnlySpan<ushort> values)
    {
        int count = Math.Min(values.Length, WordBits);
        ulong bits = 0;
        int i = 0;
        for (; i + Vector256<ushort>.Count <= count; i += Vector256<ushort>.Count)
        {
            var sixteen = Vector256.LoadUnsafe(in values[0], (nuint)i);
            bits |= (ulong)(~Vector256.Equals(sixteen, default)).ExtractMostSignificantBits() << i;
        }

        for (; i < count; i++)
            bits |= (values[i] != 0 ? 1UL : 0) << i;
        return bits;
    }

    /// <summary>Four vectors of whole numbers from -128 to 127, as one of bytes.</summary>
    [MethodImpl(Inline)]
    public static Vector256<sbyte> NarrowToBytes(ReadOnlySpan<Vector256<float>> values) =>
        Vector256.Narrow(
            Vector256.Narrow(Vector256.ConvertToInt32Native(values[0]), Vector256.ConvertToInt32Native(values[1])),
            Vector256.Narrow(Vector256.ConvertToInt32Native(values[2]), Vector256.ConvertToInt32Native(values[3]))
        );

    /// <summary>Starts bringing memory into the cache. .NET has no such instruction for Arm.</summary>
    [MethodImpl(Inline)]
    public static void Prefetch(ReadOnlySpan<byte> memory)
    {
        const int Line = NativeAllocation.CacheLine;
        byte* start = (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(memory));
        for (byte* line = (byte*)((nint)start & -Line); Sse.IsSupported && line < start + memory.Length; line += Line)
            Prefetch(line);
    }

    [MethodImpl(Inline)]
    public static void Prefetch(void* line)
    {
        if (Sse.IsSupported)
            Sse.Prefetch0(line);
    }

    [MethodImpl(Inline)]
    public static double Total(Vector256<double> sums) => sums[0] + sums[1] + (sums[2] + sums[3]);
}
