namespace SimdSignals;

/// <summary>Points, the user's rows that they stand for, and their index. Once built, it never changes.</summary>
internal sealed class Segment(PointSet points, Members members) : ReferenceCounted, IDisposable
{
    public PointSet Points => points;

    public Members Members => members;

    /// <summary>Set while the segment is built, where pruning pays.</summary>
    public SketchIndex? Index { get; set; }

    /// <summary>Set while the segment is built, where the plain scan may run over wide float rows.</summary>
    public QuantizedRows? Codes { get; set; }

    /// <summary>Set while the segment is built, where a lone query does better on a copy of half that size.</summary>
    public QuantizedRows? Nibbles { get; set; }

    /// <summary>Makes room for points and members, which the caller then writes.</summary>
    public static Segment Allocate(StoreLayout layout, int[] classes, int[] starts, int memberCount)
    {
        var room = PointSet.Allocate(layout.Space, layout.Copies, classes, starts);
        return new(room, new(memberCount, room.Count, layout.ColumnBytes));
    }

    public static Segment Read(ModelReader reader, StoreLayout layout, int classCount)
    {
        var read = PointSet.Read(reader, layout.Space, layout.Copies, classCount);

        // Format 1 gave every row a point of its own.
        int count = reader.Version == 1 ? read.Count : reader.Number(read.Count, Limits.Rows, "the number of rows");
        return new(read, new(count, read.Count, layout.ColumnBytes, reader));
    }

    public void Write(ModelWriter writer)
    {
        points.Write(writer);
        writer.Field(members.Count);
        members.Write(writer);
    }

    /// <summary>The members of the class at a place in <see cref="PointSet.Classes"/>.</summary>
    public (int Start, int End) MembersOfClassAt(int place) =>
        (members.FirstOf(points.Starts[place]), members.FirstOf(points.Starts[place + 1]));

    /// <summary>Ends the share of whoever made it. Each store that holds it has a share of its own.</summary>
    public void Dispose() => Release();

    protected override void Free()
    {
        points.Data.Dispose();
        members.Dispose();
        Index?.Dispose();
        Codes?.Dispose();
        Nibbles?.Dispose();
    }
}

/// <summary>What a store holds for each point, and for each of the user's rows.</summary>
/// <param name="Space">The form of a stored row.</param>
/// <param name="Copies">Stored rows for each point.</param>
/// <param name="ColumnBytes">
/// The size of a value of each <see cref="MemberColumn"/>; 0 for one that is not kept.
/// </param>
internal sealed record StoreLayout(RowSpace Space, int Copies, int[] ColumnBytes)
{
    public bool Keeps(MemberColumn column) => ColumnBytes[(int)column] > 0;

    /// <summary>The values that each row has for targets; 0 if it has a class, which takes only four bytes.</summary>
    public int ValueCount => ColumnBytes[(int)MemberColumn.Target] / sizeof(double);

    /// <summary>The memory that some rows take at most, without an index.</summary>
    public double BytesFor(long rows) =>
        rows * (((double)Space.StoredCopies(Copies) * Space.RowBytes) + sizeof(long) + ColumnBytes.Sum());
}
