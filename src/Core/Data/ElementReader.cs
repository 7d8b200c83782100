using System.Buffers.Binary;

namespace SimdSignals;

#pragma warning disable CA1720 // The members name number types on purpose.

/// <summary>A kind of number in a buffer or a file. The C library numbers them the same way.</summary>
public enum ElementType
{
    /// <summary><see cref="byte"/>, which takes the fastest path.</summary>
    UInt8,

    /// <summary><see cref="sbyte"/>.</summary>
    Int8,

    /// <summary><see cref="ushort"/>.</summary>
    UInt16,

    /// <summary><see cref="short"/>.</summary>
    Int16,

    /// <summary><see cref="uint"/>.</summary>
    UInt32,

    /// <summary><see cref="int"/>.</summary>
    Int32,

    /// <summary><see cref="ulong"/>.</summary>
    UInt64,

    /// <summary><see cref="long"/>.</summary>
    Int64,

    /// <summary><see cref="Half"/>.</summary>
    Float16,

    /// <summary><see cref="float"/>.</summary>
    Float32,

    /// <summary><see cref="double"/>.</summary>
    Float64,
}

/// <summary>Reads the numbers of one <see cref="ElementType"/> from bytes, in either byte order.</summary>
internal abstract class ElementReader(int size)
{
    /// <summary>In the order of <see cref="ElementType"/>.</summary>
    private static readonly ElementReader[] All =
    [
        new Typed<byte>(),
        new Typed<sbyte>(),
        new Typed<ushort>(),
        new Typed<short>(),
        new Typed<uint>(),
        new Typed<int>(),
        new Typed<ulong>(),
        new Typed<long>(),
        new Typed<Half>(),
        new Typed<float>(),
        new Typed<double>(),
    ];

    /// <summary>The bytes in one element.</summary>
    public int Size => size;

    public static ElementReader For(ElementType type) =>
        (uint)type < All.Length ? All[(int)type] : throw new ArgumentException($"{type} is not an element type.");

    public static ElementType TypeOf<T>()
        where T : unmanaged, INumberBase<T>
    {
        int index = Array.FindIndex(All, reader => reader.Reads<T>());
        if (index >= 0)
            return (ElementType)index;
        throw new ArgumentException(
            $"Rows of {typeof(T).Name} are not supported; use a fixed-size integer type, Half, float or double."
        );
    }

    /// <summary>One stored column of a row. The caller has checked that it exists.</summary>
    [MethodImpl(Inline)]
    public static T ReadAt<T>(ref byte row, in RowLayout layout, int column)
        where T : unmanaged
    {
        T value = Unsafe.ReadUnaligned<T>(in Unsafe.Add(ref row, (nint)(column * layout.ColumnStride)));
        return layout.BigEndian ? Reverse(value) : value;
    }

    /// <summary>Whether the elements are of this type.</summary>
    public bool Reads<T>()
        where T : unmanaged, INumberBase<T> => this is Typed<T>;

    /// <summary>Converts elements that lie end to end.</summary>
    public abstract void Widen(ReadOnlySpan<byte> source, bool bigEndian, Span<double> values);

    /// <summary>Converts elements that lie apart or out of order. The caller has checked that they exist.</summary>
    /// <param name="row">The row's first stored element.</param>
    /// <param name="layout">The stride and the byte order.</param>
    /// <param name="order">The stored column of each column, or null if they are in order.</param>
    /// <param name="first">The first column to convert.</param>
    /// <param name="values">Receives as many as it holds.</param>
    public abstract void Gather(ref byte row, in RowLayout layout, int[]? order, int first, Span<double> values);

    /// <summary>Reads a whole number exactly, which a double could not always hold.</summary>
    public abstract bool TryReadInteger(ReadOnlySpan<byte> source, bool bigEndian, out long value);

    [MethodImpl(Inline)]
    private static T Reverse<T>(T value)
        where T : unmanaged =>
        Unsafe.SizeOf<T>() switch
        {
            2 => Unsafe.BitCast<ushort, T>(BinaryPrimitives.ReverseEndianness(Unsafe.BitCast<T, ushort>(value))),
            4 => Unsafe.BitCast<uint, T>(BinaryPrimitives.ReverseEndianness(Unsafe.BitCast<T, uint>(value))),
            8 => Unsafe.BitCast<ulong, T>(BinaryPrimitives.ReverseEndianness(Unsafe.BitCast<T, ulong>(value))),
            _ => value,
        };

    private sealed class Typed<T>() : ElementReader(Unsafe.SizeOf<T>())
        where T : unmanaged, INumberBase<T>
    {
        [MethodImpl(Hot)]
        public override void Widen(ReadOnlySpan<byte> source, bool bigEndian, Span<double> values)
        {
            if (!bigEndian || Unsafe.SizeOf<T>() == 1)
            {
                Conversions.ToDoubles(MemoryMarshal.Cast<byte, T>(source)[..values.Length], values);
                return;
            }

            for (int i = 0; i < values.Length; i++)
                values[i] = double.CreateTruncating(Read(source[(i * Unsafe.SizeOf<T>())..], bigEndian));
        }

        [MethodImpl(Hot)]
        public override void Gather(ref byte row, in RowLayout layout, int[]? order, int first, Span<double> values)
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = double.CreateTruncating(ReadAt<T>(ref row, in layout, order?[first + i] ?? (first + i)));
        }

        public override bool TryReadInteger(ReadOnlySpan<byte> source, bool bigEndian, out long value)
        {
            T number = Read(source, bigEndian);
            value = long.CreateSaturating(number);
            return T.IsInteger(number) && Int128.CreateSaturating(number) == value;
        }

        [MethodImpl(Inline)]
        private static T Read(ReadOnlySpan<byte> source, bool bigEndian)
        {
            T value = MemoryMarshal.Read<T>(source);
            return bigEndian ? Reverse(value) : value;
        }
    }
}
