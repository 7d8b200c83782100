namespace SimdSignals;

/// <summary>Copies rows out of a buffer, whatever their number type, byte order and strides.</summary>
/// <param name="buffer">The bytes.</param>
/// <param name="layout">Where each value lies in them.</param>
/// <param name="width">The number of values in a row.</param>
/// <param name="columnOrder">For each column, the stored column that holds it; null when they are in order.</param>
internal sealed class RowReader(RowBuffer buffer, RowLayout layout, int width, int[]? columnOrder = null)
{
    private readonly ElementReader reader = ElementReader.For(layout.Type);
    private readonly int lastStoredColumn = columnOrder?.Max() ?? (width - 1);

    public int Width => width;

    public ElementType Type => layout.Type;

    private bool IsDense => columnOrder is null && layout.ColumnStride == reader.Size;

    public RowReader SelectColumns(int[] columns) =>
        new(buffer, layout, columns.Length, Array.ConvertAll(columns, column => columnOrder?[column] ?? column));

    /// <exception cref="ObjectDisposedException">The rows' file is closed.</exception>
    public void CopyRow<T>(int storedRow, Span<T> destination)
        where T : unmanaged, INumberBase<T>
    {
        ObjectDisposedException.ThrowIf(!buffer.TryAddReference(), typeof(Rows));
        try
        {
            Copy(layout.Offset + (storedRow * layout.RowStride), destination);
        }
        finally
        {
            buffer.Release();
        }
    }

    [MethodImpl(Hot)]
    private void Copy<T>(long start, Span<T> destination)
        where T : unmanaged, INumberBase<T>
    {
        if (reader.Reads<T>())
        {
            CopyUnconverted(start, destination);
            return;
        }

        if (typeof(T) == typeof(double))
        {
            Widen(start, 0, MemoryMarshal.Cast<T, double>(destination));
            return;
        }

        Span<double> piece = stackalloc double[Conversions.Piece];
        for (int column = 0; column < Width; column += piece.Length)
        {
            int count = Math.Min(piece.Length, Width - column);
            Widen(start, column, piece[..count]);
            for (int i = 0; i < count; i++)
                destination[column + i] = T.CreateSaturating(piece[i]);
        }
    }

    /// <summary>Keeps every bit, which a 64-bit integer would not on its way through a double.</summary>
    [MethodImpl(Hot)]
    private void CopyUnconverted<T>(long start, Span<T> destination)
        where T : unmanaged
    {
        if (IsDense && (!layout.BigEndian || reader.Size == 1))
        {
            buffer.Slice(start, Width * reader.Size).CopyTo(MemoryMarshal.AsBytes(destination));
            return;
        }

        ref byte row = ref CheckedRow(start);
        for (int column = 0; column < destination.Length; column++)
            destination[column] = ElementReader.ReadAt<T>(ref row, in layout, columnOrder?[column] ?? column);
    }

    [MethodImpl(Hot)]
    private void Widen(long start, int first, Span<double> values)
    {
        if (IsDense)
            reader.Widen(
                buffer.Slice(start + (first * reader.Size), values.Length * reader.Size),
                layout.BigEndian,
                values
            );
        else
            reader.Gather(ref CheckedRow(start), in layout, columnOrder, first, values);
    }

    /// <summary>A strided row can outreach a span, so its two ends are checked, and what lies between is not.</summary>
    private ref byte CheckedRow(long start)
    {
        _ = buffer.Slice(start + (lastStoredColumn * layout.ColumnStride), reader.Size);
        return ref MemoryMarshal.GetReference(buffer.Slice(start, reader.Size));
    }
}
