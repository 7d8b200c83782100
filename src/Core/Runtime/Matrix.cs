namespace SimdSignals;

/// <summary>A row-major window on a span. It is checked once, here, so that kernels can use pointers.</summary>
internal readonly ref struct Matrix<T>
{
    public Matrix(Span<T> values, int rows, int columns)
        : this(values, rows, columns, columns) { }

    public Matrix(Span<T> values, int rows, int columns, int stride)
    {
        if (
            rows < 0
            || columns < 0
            || stride < columns
            || (rows > 0 && ((rows - 1L) * stride) + columns > values.Length)
        )
        {
            ThrowOutside();
        }
        Values = values;
        Rows = rows;
        Columns = columns;
        Stride = stride;
    }

    public Span<T> Values { get; }

    public int Rows { get; }

    public int Columns { get; }

    public int Stride { get; }

    public Span<T> this[int row] => Values.Slice(row * Stride, Columns);

    /// <summary>For an operand that a kernel only reads.</summary>
    public static Matrix<T> ToRead(ReadOnlySpan<T> values, int rows, int columns) =>
        new(MemoryMarshal.CreateSpan(ref MemoryMarshal.GetReference(values), values.Length), rows, columns);

    [MethodImpl(Inline)]
    public Matrix<T> Window(int row, int column, int rows, int columns) =>
        new(rows == 0 ? default : Values[((row * Stride) + column)..], rows, columns, Stride);

    /// <summary>A copy, with an array of its own.</summary>
    public Matrix<T> Transposed()
    {
        var transposed = new Matrix<T>(new T[Rows * Columns], Columns, Rows);
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j < Columns; j++)
                transposed[j][i] = this[i][j];
        }

        return transposed;
    }

    public ref T GetPinnableReference() => ref MemoryMarshal.GetReference(Values);

    private static void ThrowOutside() => throw new ArgumentException("The matrix reaches outside its span.");
}
