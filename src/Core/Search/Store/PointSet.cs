namespace SimdSignals;

/// <summary>
/// Stored points, class by class. A point stands as a run of <see cref="Copies"/> rows: itself, and then any
/// augmented copies of it. Rows that <see cref="RowSpace.Shifter"/> can make have a number, but are not stored.
/// </summary>
/// <param name="Space">The form of a stored row.</param>
/// <param name="Copies">Rows for each point.</param>
/// <param name="Classes">The classes present, ascending.</param>
/// <param name="Starts">The first point of each class, and then the number of points.</param>
/// <param name="Data">The stored rows.</param>
internal sealed record PointSet(RowSpace Space, int Copies, int[] Classes, int[] Starts, MemoryBlock<byte> Data)
{
    private readonly int storedCopies = Space.StoredCopies(Copies);

    public int Count => Starts[^1];

    public int RowCount => Count * Copies;

    /// <summary>Makes room for points, which the caller then writes.</summary>
    public static PointSet Allocate(RowSpace space, int copies, int[] classes, int[] starts) =>
        new(
            space,
            copies,
            classes,
            starts,
            MemoryBlock<byte>.Allocate((long)starts[^1] * space.StoredCopies(copies) * space.RowBytes)
        );

    public static PointSet Read(ModelReader reader, RowSpace space, int copies, int classCount)
    {
        int[] classes = reader.Array<int>();
        int[] starts = reader.Array<int>();
        bool classesExist = classes.Length > 0 && classes[0] >= 0 && classes[^1] < classCount;
        reader.Require(classesExist && Ascends(classes), "the list of classes");
        reader.Require(starts.Length == classes.Length + 1 && starts[0] == 0 && Ascends(starts), "the size of a class");
        reader.Require((long)starts[^1] * copies <= Limits.Rows, "the number of rows");
        long bytes = (long)starts[^1] * space.StoredCopies(copies) * space.RowBytes;
        return new(space, copies, classes, starts, reader.Section<byte>("ROWS", bytes));
    }

    public static bool Ascends(ReadOnlySpan<int> values)
    {
        for (int i = 1; i < values.Length; i++)
        {
            if (values[i] <= values[i - 1])
                return false;
        }

        return true;
    }

    public void Write(ModelWriter writer)
    {
        writer.Array<int>(Classes);
        writer.Array<int>(Starts);
        writer.Section("ROWS", Data);
    }

    /// <summary>All the stored rows of a point.</summary>
    public Span<byte> Point(int point) => Stored(point * storedCopies, storedCopies);

    /// <summary>The first row of a point.</summary>
    public Span<byte> Original(int point) => Stored(point * storedCopies, 1);

    /// <summary>The stored row that a row is, or is made from.</summary>
    [MethodImpl(Inline)]
    public ReadOnlySpan<byte> SourceOf(int row)
    {
        if (Space.Shifter is null)
            return Stored(row, 1);
        (int point, int copy) = Math.DivRem(row, Copies);
        return Stored((point * storedCopies) + (copy < storedCopies ? copy : 0), 1);
    }

    /// <summary>A row: where it is stored, or else made in the scratch.</summary>
    [MethodImpl(Inline)]
    public ReadOnlySpan<byte> Row(int row, Span<byte> scratch)
    {
        if (Space.Shifter is null || row % Copies < storedCopies)
            return SourceOf(row);
        Span<byte> moved = scratch[..Space.RowBytes];
        Space.Shifter.Shift((ImageCopy)(row % Copies), SourceOf(row), moved);
        return moved;
    }

    public void CopyRow(int row, Span<byte> destination) => Row(row, destination).CopyTo(destination);

    /// <summary>A run of rows: where they are stored, or else gathered in the scratch.</summary>
    public ReadOnlySpan<byte> Rows(int first, int count, Span<byte> scratch)
    {
        if (Space.Shifter is null)
            return Stored(first, count);
        for (int i = 0; i < count; i++)
            CopyRow(first + i, scratch[(i * Space.RowBytes)..]);
        return scratch[..(count * Space.RowBytes)];
    }

    /// <summary>The rows of a class; an empty range if it has none here.</summary>
    public (int Start, int End) RangeOf(int classIndex)
    {
        int place = Classes.AsSpan().BinarySearch(classIndex);
        return place < 0 ? default : (Starts[place] * Copies, Starts[place + 1] * Copies);
    }

    public int ClassOf(int point) => Classes[PlaceOfClassOf(point)];

    /// <summary>The place in <see cref="Classes"/> of a point's class.</summary>
    [MethodImpl(Inline)]
    public int PlaceOfClassOf(int point)
    {
        int place = Classes.Length == 1 ? 0 : Starts.AsSpan().BinarySearch(point);
        return place < 0 ? ~place - 1 : place;
    }

    [MethodImpl(Inline)]
    private Span<byte> Stored(int first, int count) => Data.Slice((long)first * Space.RowBytes, count * Space.RowBytes);
}
