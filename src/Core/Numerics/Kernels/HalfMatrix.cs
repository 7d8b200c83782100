namespace SimdSignals;

/// <summary>
/// A matrix of bfloat16 numbers, each the upper half of a float. It is half as much to read as floats are, and a shift
/// or a mask widens it. Each entry of a product is summed in float in the order of the rows, so its bits do not depend
/// on how many queries are multiplied together.
/// </summary>
/// <remarks>
/// Columns come in blocks of 32, and each block holds all the rows in turn. A row of a block is one cache line of 16
/// words. Word i has column i in its low half, and column i + 16 in its high half.
/// </remarks>
internal sealed unsafe class HalfMatrix
{
    public const int BlockColumns = 32;
    public const int BlockWords = BlockColumns / 2;

    /// <summary>Far above any fitted number, and low enough that no sum of squares overflows a float.</summary>
    public const float Largest = 1e6f;

    private const uint HighHalf = 0xFFFF0000;

    private readonly MemoryBlock<uint> words;

    /// <summary>Rounds each entry to the nearest, and pads the columns with zeros to whole blocks.</summary>
    public HalfMatrix(Matrix<float> values)
        : this(values.Rows, Padded(values.Columns))
    {
        Span<uint> all = words.Span;
        for (int row = 0; row < Rows; row++)
        {
            ReadOnlySpan<float> entries = values[row];
            for (int column = 0; column < entries.Length; column++)
            {
                uint bits = BitConverter.SingleToUInt32Bits(Math.Clamp(entries[column], -Largest, Largest));
                all[PlaceOf(row, column)] |= ((bits + (1u << 15)) & HighHalf) >> ShiftOf(column);
            }
        }
    }

    private HalfMatrix(int rows, int columns)
    {
        Rows = rows;
        Columns = columns;
        words = MemoryBlock<uint>.Managed((long)rows * columns / 2);
    }

    public int Rows { get; }

    public int Columns { get; }

    public float this[int row, int column] =>
        BitConverter.UInt32BitsToSingle((words.Span[PlaceOf(row, column)] << ShiftOf(column)) & HighHalf);

    public static int Padded(int columns) => (columns + BlockColumns - 1) & -BlockColumns;

    public static HalfMatrix Read(ModelReader reader, int rows, int columns)
    {
        uint[] saved = reader.Array<uint>();
        reader.Require(saved.Length == (long)rows * Padded(columns) / 2, "the size of the compact signal");
        reader.Require(Array.TrueForAll(saved, word => IsBounded(word << 16) && IsBounded(word)), "the compact signal");
        var matrix = new HalfMatrix(rows, Padded(columns));
        saved.CopyTo(matrix.words.Span);
        return matrix;

        static bool IsBounded(uint bits) => Math.Abs(BitConverter.UInt32BitsToSingle(bits & HighHalf)) <= Largest;
    }

    public void Write(ModelWriter writer) => writer.Array<uint>(words.Span);

    /// <summary>results = queries times this.</summary>
    [MethodImpl(Hot)]
    public void Multiply(Matrix<float> queries, Matrix<float> results)
    {
        if (queries.Columns != Rows || results.Columns != Columns || results.Rows != queries.Rows)
            throw new ArgumentException("The matrices' sizes do not match.");
        fixed (
            float* factors = queries,
                sums = results
        )
        fixed (uint* entries = words.Span)
            Run<EveryRow>(
                new(entries, Rows, Columns, factors, null, Rows, sums),
                queries.Rows,
                queries.Stride,
                results.Stride
            );
    }

    /// <summary>The sum of some rows, each times its factor. The caller has made sure that the rows exist.</summary>
    [MethodImpl(Hot)]
    public void SumRows(ReadOnlySpan<int> rows, ReadOnlySpan<float> factors, Span<float> sum)
    {
        fixed (
            float* shares = factors[..rows.Length],
                sums = sum[..Columns]
        )
        fixed (uint* entries = words.Span)
        fixed (int* listed = rows)
            Run<ListedRows>(new(entries, Rows, Columns, shares, listed, rows.Length, sums), 1, 0, 0);
    }

    [MethodImpl(Inline)]
    private static void Run<TRows>(in HalfProduct product, int queries, int queryStride, int sumStride)
        where TRows : IRowChoice
    {
        if (InstructionSet.Avx512)
            HalfKernel<Lanes512<float>, TRows>.Run(product, queries, queryStride, sumStride);
        else if (InstructionSet.Avx256)
            HalfKernel<Lanes256<float>, TRows>.Run(product, queries, queryStride, sumStride);
        else
            HalfKernel<Lanes128<float>, TRows>.Run(product, queries, queryStride, sumStride);
    }

    private static int ShiftOf(int column) => column % BlockColumns < BlockWords ? 16 : 0;

    private int PlaceOf(int row, int column) =>
        (((column / BlockColumns * Rows) + row) * BlockWords) + (column % BlockWords);
}
