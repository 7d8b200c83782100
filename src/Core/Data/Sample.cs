using System.Diagnostics.CodeAnalysis;

namespace SimdSignals;

/// <summary>One row on its way into a model: bytes where its values allow, else doubles. It is reused.</summary>
internal sealed class Sample(int width)
{
    /// <summary>The row number of a query that is not part of a batch.</summary>
    private const int SingleQuery = -1;

    public byte[] Bytes { get; } = new byte[width];

    public double[] Values { get; } = new double[width];

    /// <summary>Which of the two arrays holds the row.</summary>
    public bool IsBytes { get; set; }

    /// <exception cref="ArgumentException">The width is wrong, or a value is not finite.</exception>
    public void Load<T>(ReadOnlySpan<T> query)
        where T : unmanaged, INumberBase<T>
    {
        CheckWidth(query.Length);
        IsBytes = typeof(T) == typeof(byte);
        if (IsBytes)
        {
            MemoryMarshal.AsBytes(query).CopyTo(Bytes);
            return;
        }

        Conversions.ToDoubles(query, Values);
        CheckAndNarrow(SingleQuery, double.MaxValue);
    }

    /// <exception cref="ArgumentException">A value is not finite or exceeds <paramref name="limit"/>.</exception>
    public void Load(Rows rows, int row, double limit)
    {
        IsBytes = rows.ElementType == ElementType.UInt8;
        if (IsBytes)
        {
            rows.CopyRow<byte>(row, Bytes);
            return;
        }

        rows.CopyRow<double>(row, Values);
        CheckAndNarrow(rows.NumberOf(row), limit);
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
