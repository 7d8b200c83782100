using System.Diagnostics.CodeAnalysis;

namespace SimdSignals;

/// <summary>One row on its way into a model: bytes where its values allow, else doubles. It is reused.</summary>
internal sealed class Sample(int width)
{
    /// <summary>Half the gap between doubles near the largest 64-bit integer.</summary>
    public const int LargestRemainder = 1024;

    /// <summary>A double that is no larger than this is the very integer that it was made from.</summary>
    private const double ExactIntegers = (1L << 53) - 1;

    /// <summary>The row number of a query that is not part of a batch.</summary>
    private const int SingleQuery = -1;

    private readonly short[] remainders = new short[width];

    public byte[] Bytes { get; } = new byte[width];

    public double[] Values { get; } = new double[width];

    /// <summary>Which of the two arrays holds the row.</summary>
    public bool IsBytes { get; set; }

    public bool IsZero => !(IsBytes ? Bytes.AsSpan().ContainsAnyExcept((byte)0) : Values.AsSpan().ContainsAnyExcept(0));

    /// <summary>What each value lost on becoming a double. Only 64-bit integers lose anything.</summary>
    public ReadOnlySpan<short> Remainders => remainders;

    /// <summary>Whether any remainder is not 0.</summary>
    public bool HasRemainders { get; private set; }

    /// <exception cref="ArgumentException">The width is wrong, or a value is not finite.</exception>
    public void Load<T>(ReadOnlySpan<T> query)
        where T : unmanaged, INumberBase<T>
    {
        CheckWidth(query.Length);
        SetRemainders([]);
        IsBytes = typeof(T) == typeof(byte);
        if (IsBytes)
        {
            MemoryMarshal.AsBytes(query).CopyTo(Bytes);
            return;
        }

        Conversions.ToDoubles(query, Values);
        CheckAndNarrow(SingleQuery, double.MaxValue);
        if ((typeof(T) == typeof(long) || typeof(T) == typeof(ulong)) && MayHaveLostDigits())
            Split(query);
    }

    /// <exception cref="ArgumentException">A value is not finite or exceeds <paramref name="limit"/>.</exception>
    public void Load(Rows rows, int row, double limit)
    {
        SetRemainders([]);
        IsBytes = rows.ElementType == ElementType.UInt8;
        if (IsBytes)
        {
            rows.CopyRow<byte>(row, Bytes);
            return;
        }

        rows.CopyRow<double>(row, Values);
        CheckAndNarrow(rows.NumberOf(row), limit);
        if (rows.ElementType == ElementType.Int64 && MayHaveLostDigits())
            LoadIntegers<long>(rows, row);
        else if (rows.ElementType == ElementType.UInt64 && MayHaveLostDigits())
            LoadIntegers<ulong>(rows, row);
    }

    /// <summary>Gives the loaded values their remainders; an empty span says that they have none.</summary>
    public void SetRemainders(ReadOnlySpan<short> given)
    {
        if (HasRemainders)
            Array.Clear(remainders);
        given.CopyTo(remainders);
        HasRemainders = given.ContainsAnyExcept((short)0);
    }

    public void CopyTo(Span<double> destination)
    {
        if (IsBytes)
            Conversions.ToDoubles<byte>(Bytes, destination);
        else
            Values.CopyTo(destination);
    }

    /// <summary>Refuses values that are not finite or exceed the limit. A row below zero is a single query.</summary>
    [MethodImpl(Hot)]
    public static void Check(ReadOnlySpan<double> values, int row, double limit, string what = "Row")
    {
        int column = Conversions.IndexOutside(values, limit);
        if (column >= 0)
            ThrowBadValue(row < 0 ? "The query" : $"{what} {row}", column, values[column], limit);
    }

    [DoesNotReturn]
    private static void ThrowBadValue(string place, int column, double value, double limit) =>
        throw new ArgumentException(
            Invariant($"{place}, column {column}, is {value}; ")
                + (double.IsFinite(value) ? Invariant($"the limit is {limit}.") : "values must be finite.")
        );

    private bool MayHaveLostDigits() => Conversions.IndexOutside(Values, ExactIntegers) >= 0;

    private void LoadIntegers<T>(Rows rows, int row)
        where T : unmanaged, INumberBase<T>
    {
        Span<T> integers = MemoryMarshal.Cast<double, T>(Values.AsSpan());
        rows.CopyRow(row, integers);
        Split<T>(integers);
    }

    /// <summary>
    /// Writes each integer as a double and a remainder. The integers may lie in <see cref="Values"/>.
    /// </summary>
    private void Split<T>(ReadOnlySpan<T> integers)
        where T : unmanaged, INumberBase<T>
    {
        for (int i = 0; i < integers.Length; i++)
        {
            T integer = integers[i];
            Values[i] = double.CreateTruncating(integer);
            remainders[i] = (short)(Int128.CreateTruncating(integer) - (Int128)Values[i]);
            HasRemainders |= remainders[i] != 0;
        }
    }

    private void CheckWidth(int length)
    {
        if (length != width)
            throw new ArgumentException($"The query has {length} values, but the model takes {width}.");
    }

    /// <summary>Checks the doubles, and turns to bytes if those hold them exactly.</summary>
    private void CheckAndNarrow(int row, double limit)
    {
        IsBytes = false;
        Check(Values, row, limit);
        IsBytes = Conversions.TryToBytes(Values, Bytes);
    }
}
