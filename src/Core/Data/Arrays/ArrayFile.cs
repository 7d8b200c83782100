namespace SimdSignals;

/// <summary>A file that holds one array of any rank: mapped, or in memory if it is gzip. Thread-safe.</summary>
/// <remarks>
/// While it is open, replace the file only by renaming another over it. After Dispose, its rows throw
/// <see cref="ObjectDisposedException"/>.
/// </remarks>
public abstract class ArrayFile : IDisposable
{
    private readonly RowBuffer buffer;
    private readonly string name;
    private readonly Rows rows;
    private readonly RowLayout layout;
    private int disposed;

    private protected ArrayFile(
        MemoryBlock<byte> bytes,
        string name,
        Func<MemoryBlock<byte>, string, ArrayHeader> readHeader
    )
    {
        this.name = name;
        buffer = RowBuffer.Over(bytes);
        try
        {
            FileBytes.RefuseNonData(bytes, name);
            Header = readHeader(bytes, name);
            (int count, int width) = CheckSize(bytes.Length);
            long size = Header.CellSize;
            layout = Header.ColumnMajor
                ? new(Header.Type, Header.Offset, size, count * size, Header.BigEndian)
                : new(Header.Type, Header.Offset, width * size, size, Header.BigEndian);
            rows = View(layout, count, width, Header.Dimensions[1..]);
        }
        catch
        {
            buffer.Release();
            throw;
        }
    }

    /// <summary>The array as rows along its first axis. With two further axes, they are images.</summary>
    /// <exception cref="InvalidDataException">The array holds texts.</exception>
    public Rows Rows =>
        Header.TextLength == 0
            ? rows
            : throw new InvalidDataException($"{name}: the file holds texts, which can only be labels.");

    internal ArrayHeader Header { get; }

    /// <summary>The most columns that a file of labels may have; the first is the label.</summary>
    private protected abstract int MaxLabelColumns { get; }

    /// <summary>
    /// The array as queries for a model. That is <see cref="Rows"/>, unless the whole array is one query saved without
    /// an axis for rows: a flat array of the model's width, or one image of its shape.
    /// </summary>
    /// <param name="width">The number of values in a query.</param>
    /// <param name="shape">The size of the model's images, if it has any.</param>
    /// <inheritdoc cref="Rows" path="/exception"/>
    public Rows AsQueries(int width, ImageShape? shape = null)
    {
        long[] axes = Header.Dimensions;
        bool isFlat = axes is [_];
        bool isImage = axes is [var down, var across, ..] && down == shape?.Height && across == shape?.Width;
        if (Rows.Width == width || (long)rows.Count * rows.Width != width || !(isFlat || isImage))
            return rows;
        return View(layout with { RowStride = 0, ColumnStride = Header.CellSize }, count: 1, width, axes);
    }

    /// <summary>Reads the array as one label for each row.</summary>
    /// <remarks>Byte strings are read as UTF-8 if all of them are valid, and otherwise as Windows-1252.</remarks>
    /// <exception cref="InvalidDataException">The array does not hold labels, or a number is not whole.</exception>
    public Label[] ReadLabels()
    {
        if (rows.Shape is not null || rows.Width > MaxLabelColumns)
        {
            throw new InvalidDataException(
                $"{name}: expected labels, but it holds {rows.Count} "
                    + (rows.Shape is { } shape ? $"images of {shape}" : $"rows of {rows.Width} values")
                    + ". Are the data and the labels swapped?"
            );
        }

        ObjectDisposedException.ThrowIf(!buffer.TryAddReference(), this);
        try
        {
            return new ArrayLabels(buffer, layout, Header, name).Read(rows.Count);
        }
        finally
        {
            buffer.Release();
        }
    }

    /// <summary>Closes the file.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref disposed, 1) == 0)
            buffer.Release();
        GC.SuppressFinalize(this);
    }

    /// <summary>
    /// For each place in a row, last axis fastest, the place that it has with the first axis fastest.
    /// </summary>
    private static int[] ColumnMajorOrder(int[] axes, int width)
    {
        int[] order = new int[width];
        for (int column = 0; column < width; column++)
        {
            int rest = column;
            for (int axis = axes.Length - 1; axis >= 0; axis--)
            {
                order[column] = (order[column] * axes[axis]) + (rest % axes[axis]);
                rest /= axes[axis];
            }
        }

        return order;
    }

    private Rows View(RowLayout places, int count, int width, long[] rowAxes)
    {
        // An axis of length 1, such as a grey image's channel, is passed over, unless it is one of an image's two.
        int[] axes = [.. rowAxes.Where(axis => axis > 1 || rowAxes.Length == 2).Select(axis => (int)axis)];
        ImageShape? shape = axes.Length == 2 ? new(axes[0], axes[1]) : null;
        int[]? order = Header.ColumnMajor && axes.Length > 1 ? ColumnMajorOrder(axes, width) : null;
        return new(new RowReader(buffer, places, width, order), count, shape);
    }

    private (int Count, int Width) CheckSize(long fileLength)
    {
        // Doubles are exact for every size that passes, and a product held at this one cannot overflow.
        const double Absurd = 1e30;
        double count = Header.Dimensions[0];
        double width = Header.Dimensions.Skip(1).Aggregate(1.0, (product, axis) => Math.Min(product * axis, Absurd));
        double promised = count * width * Header.CellSize;
        double held = fileLength - Header.Offset;
        string shape = string.Join(" x ", Header.Dimensions);
        if (promised != held)
        {
            throw new InvalidDataException(
                Invariant(
                    $"{name}: the header promises {shape} values in {promised:0} bytes, but the file holds {held:0}"
                ) + (promised > held ? "; it is cut short, or the header is wrong." : ", which is more.")
            );
        }

        if (count > Limits.Rows || width is < 1 or > Limits.Width)
        {
            throw new InvalidDataException(
                $"{name}: {shape} is outside the limits of {Limits.Rows} rows and 1 to {Limits.Width} values in a row."
            );
        }
        return ((int)count, (int)width);
    }
}

/// <summary>What the header of an array file says.</summary>
/// <param name="Type">The element type, or for texts the type of one character.</param>
/// <param name="Dimensions">The size along each axis; the first counts rows.</param>
/// <param name="Offset">Where the data starts.</param>
/// <param name="BigEndian">The byte order.</param>
/// <param name="ColumnMajor">Whether the first axis runs fastest.</param>
/// <param name="TextLength">Characters in each element, or 0 for numbers.</param>
internal sealed record ArrayHeader(
    ElementType Type,
    long[] Dimensions,
    long Offset,
    bool BigEndian,
    bool ColumnMajor = false,
    int TextLength = 0
)
{
    public ElementReader Reader => ElementReader.For(Type);

    /// <summary>The bytes in one number or one text.</summary>
    public int CellSize => Reader.Size * Math.Max(1, TextLength);
}
