using System.Numerics.Tensors;

namespace SimdSignals;

/// <summary>The loops over a row's values that every query passes through. Each gives what a cast would.</summary>
internal static class Conversions
{
    /// <summary>Values converted at a time through the stack.</summary>
    public const int Piece = 256;

    /// <summary>Adding 2^52 to a small whole number leaves that number in the low bits.</summary>
    private const double IntegerShift = 1L << 52;

    [MethodImpl(Hot)]
    public static void ToDoubles<T>(ReadOnlySpan<T> source, Span<double> values)
        where T : unmanaged, INumberBase<T>
    {
        values = values[..source.Length];
        if (typeof(T) == typeof(double))
        {
            MemoryMarshal.Cast<T, double>(source).CopyTo(values);
            return;
        }

        if (typeof(T) == typeof(Half))
        {
            HalvesToDoubles(MemoryMarshal.Cast<T, Half>(source), values);
            return;
        }

        int done = 0;
        if (IsWidened<T>() && Vector.IsHardwareAccelerated)
        {
            for (; done + Vector<T>.Count <= source.Length; done += Vector<T>.Count)
                Store(Vector.LoadUnsafe(in source[done]), ref values[done]);
        }

        for (int i = done; i < source.Length; i++)
            values[i] = double.CreateTruncating(source[i]);
    }

    /// <summary>Rounds to floats, which take the first half of the doubles' memory.</summary>
    [MethodImpl(Hot)]
    public static Span<float> ToFloatsInPlace(Span<double> values)
    {
        Span<float> floats = MemoryMarshal.Cast<double, float>(values)[..values.Length];
        int i = 0;
        for (; i + Vector<float>.Count <= values.Length; i += Vector<float>.Count)
        {
            Vector<double> lower = new(values[i..]);
            Vector<double> upper = new(values[(i + Vector<double>.Count)..]);
            Vector.Narrow(lower, upper).CopyTo(floats[i..]);
        }

        for (; i < values.Length; i++)
            floats[i] = (float)values[i];
        return floats;
    }

    /// <summary>Replaces each value by the nearest float.</summary>
    [MethodImpl(Hot)]
    public static void RoundToFloats(Span<double> values)
    {
        Span<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        foreach (ref Vector<double> vector in vectors)
            vector = Vector.WidenLower(Vector.Narrow(vector, vector));
        foreach (ref double value in values[(vectors.Length * Vector<double>.Count)..])
            value = (float)value;
    }

    /// <summary>The place of the first value that is NaN or larger in size than the limit, or -1.</summary>
    [MethodImpl(Hot)]
    public static int IndexOutside(ReadOnlySpan<double> values, double limit)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        var limits = new Vector<double>(limit);
        int passed = 0;
        while (passed < vectors.Length && Vector.LessThanOrEqualAll(Vector.Abs(vectors[passed]), limits))
            passed++;
        for (int i = passed * Vector<double>.Count; i < values.Length; i++)
        {
            if (!(Math.Abs(values[i]) <= limit))
                return i;
        }

        return -1;
    }

    /// <summary>Whether two rows are equal as numbers, among which -0 is 0.</summary>
    public static bool AreEqual(ReadOnlySpan<double> row, ReadOnlySpan<double> other) =>
        MemoryMarshal.AsBytes(row).SequenceEqual(MemoryMarshal.AsBytes(other)) || row.SequenceEqual(other);

    /// <summary>Whether every value is a whole number from 0 to 255. If so, the bytes hold them.</summary>
    [MethodImpl(Hot)]
    public static bool TryToBytes(ReadOnlySpan<double> values, Span<byte> bytes)
    {
        ReadOnlySpan<Vector<double>> wide = MemoryMarshal.Cast<double, Vector<double>>(values);
        Span<Vector<byte>> narrow = MemoryMarshal.Cast<byte, Vector<byte>>(bytes[..values.Length]);
        for (int i = 0; i < narrow.Length; i++)
        {
            ReadOnlySpan<Vector<double>> group = wide.Slice(i * sizeof(double), sizeof(double));
            Vector<long> exact = Vector<long>.AllBitsSet;
            narrow[i] = Vector.Narrow(LowBytes(group, ref exact), LowBytes(group[4..], ref exact));
            if (exact != Vector<long>.AllBitsSet)
                return false;
        }

        for (int i = narrow.Length * Vector<byte>.Count; i < values.Length; i++)
        {
            bytes[i] = (byte)double.ConvertToIntegerNative<int>(values[i]);
            if (bytes[i] != values[i])
                return false;
        }

        return true;
    }

    /// <summary>Narrows four vectors to one.</summary>
    [MethodImpl(Inline)]
    private static Vector<ushort> LowBytes(ReadOnlySpan<Vector<double>> values, ref Vector<long> exact) =>
        Vector.Narrow(
            Vector.Narrow(LowByte(values[0], ref exact), LowByte(values[1], ref exact)),
            Vector.Narrow(LowByte(values[2], ref exact), LowByte(values[3], ref exact))
        );

    /// <summary>Clears the lanes of <paramref name="exact"/> in which the byte is not the value.</summary>
    [MethodImpl(Inline)]
    private static Vector<ulong> LowByte(Vector<double> values, ref Vector<long> exact)
    {
        var shift = new Vector<double>(IntegerShift);
        Vector<ulong> low = (values + shift).As<double, ulong>() & new Vector<ulong>(byte.MaxValue);
        exact &= Vector.Equals((low.As<ulong, double>() | shift) - shift, values);
        return low;
    }

    [MethodImpl(Inline)]
    private static bool IsWidened<T>() =>
        typeof(T) == typeof(float)
        || typeof(T) == typeof(int)
        || typeof(T) == typeof(short)
        || typeof(T) == typeof(ushort)
        || typeof(T) == typeof(byte);

    /// <summary>Stores every lane as a double, doubling the size of the lanes until they are that wide.</summary>
    [MethodImpl(Inline)]
    private static void Store<T>(Vector<T> lanes, ref double first)
    {
        ref double middle = ref Unsafe.Add(ref first, Vector<T>.Count / 2);
        if (typeof(T) == typeof(float))
        {
            StoreFloats(lanes.As<T, float>(), ref first);
        }
        else if (typeof(T) == typeof(int))
        {
            Vector.ConvertToDouble(Vector.WidenLower(lanes.As<T, int>())).StoreUnsafe(ref first);
            Vector.ConvertToDouble(Vector.WidenUpper(lanes.As<T, int>())).StoreUnsafe(ref middle);
        }
        else if (typeof(T) == typeof(short))
        {
            StoreFloats(Vector.ConvertToSingle(Vector.WidenLower(lanes.As<T, short>())), ref first);
            StoreFloats(Vector.ConvertToSingle(Vector.WidenUpper(lanes.As<T, short>())), ref middle);
        }
        else if (typeof(T) == typeof(ushort))
        {
            StoreWords(lanes.As<T, ushort>(), ref first);
        }
        else
        {
            StoreWords(Vector.WidenLower(lanes.As<T, byte>()), ref first);
            StoreWords(Vector.WidenUpper(lanes.As<T, byte>()), ref middle);
        }
    }

    /// <summary>A float holds any 16 bits exactly, and every processor converts vectors of those.</summary>
    [MethodImpl(Inline)]
    private static void StoreWords(Vector<ushort> lanes, ref double first)
    {
        ref double middle = ref Unsafe.Add(ref first, Vector<float>.Count);
        StoreFloats(Vector.ConvertToSingle(Vector.WidenLower(lanes).As<uint, int>()), ref first);
        StoreFloats(Vector.ConvertToSingle(Vector.WidenUpper(lanes).As<uint, int>()), ref middle);
    }

    [MethodImpl(Inline)]
    private static void StoreFloats(Vector<float> lanes, ref double first)
    {
        Vector.WidenLower(lanes).StoreUnsafe(ref first);
        Vector.WidenUpper(lanes).StoreUnsafe(ref first, (nuint)Vector<double>.Count);
    }

    [MethodImpl(Hot)]
    private static void HalvesToDoubles(ReadOnlySpan<Half> source, Span<double> values)
    {
        Span<float> piece = stackalloc float[Piece];
        for (int start = 0; start < source.Length; start += Piece)
        {
            int count = Math.Min(Piece, source.Length - start);
            TensorPrimitives.ConvertToSingle(source.Slice(start, count), piece);
            ToDoubles<float>(piece[..count], values[start..]);
        }
    }
}
