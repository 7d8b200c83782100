using System.Runtime.InteropServices;

namespace SimdSignals.Reference;

/// <summary>One of the user's rows as a model file holds it.</summary>
/// <param name="Place">Its place among the file's members.</param>
/// <param name="Id">Its id.</param>
/// <param name="Point">The place of its point.</param>
/// <param name="Class">The class that its point is stored under.</param>
/// <param name="Weight">The copies that it counts as.</param>
/// <param name="IsCorrection">Whether the model chose that weight.</param>
internal sealed record SavedMember(int Place, long Id, int Point, int Class, double Weight, bool IsCorrection);

/// <summary>The rows that a local model or an index holds.</summary>
internal sealed class SavedRows
{
    /// <summary>A stored row is padded to a multiple of this many bytes.</summary>
    private const int Padding = 32;

    /// <summary>The original and the two turned copies.</summary>
    private const int UnmovedCopies = 3;

    /// <summary>A tag is so many words, of which the first is the weight and the last marks a correction.</summary>
    private const int TagWords = 5;

    private readonly SavedFile file;
    private readonly SavedPipeline pipeline;

    public SavedRows(SavedFile file, SavedPipeline pipeline)
    {
        this.file = file;
        this.pipeline = pipeline;
        bool storesMoved = file.Format < 2 || file.Flag();
        StoredCopies = storesMoved ? pipeline.Encoding.Copies : UnmovedCopies;
        if (file.Format > 1 && !file.Flag())
            return;
        int[] classes = file.Array<int>();
        int[] starts = file.Array<int>();
        int points = starts[^1];
        int count = file.Format < 2 ? points : file.Int();
        bool hasTags = file.Format > 2 && file.Flag();
        long[] ids = file.Record<long>("IDS", 0, count);
        if (points > count)
            throw new InvalidDataException("The model file is damaged: it has more points than rows.");
        int[] firsts =
            count > points ? file.Record<int>("MEMBERS", 0, points + 1) : [.. Enumerable.Range(0, points + 1)];
        for (int place = 0; place < classes.Length; place++)
        {
            for (int point = starts[place]; point < starts[place + 1]; point++)
            {
                for (int member = firsts[point]; member < firsts[point + 1]; member++)
                {
                    double[] tag = hasTags ? file.Record<double>("TAGS", member, TagWords) : [1, 0];
                    Members.Add(new(member, ids[member], point, classes[place], tag[0], tag[^1] != 0));
                }
            }
        }

        if (Members.DistinctBy(member => member.Id).Count() != Members.Count)
            throw new InvalidDataException("The model file is damaged: two rows have one id.");
    }

    public List<SavedMember> Members { get; } = [];

    /// <summary>How many of a point's copies are in the file.</summary>
    public int StoredCopies { get; }

    public byte[] BytesOf(SavedMember member, int copy) => Row(member, copy, pipeline.PointWidth);

    public double[] FloatsOf(SavedMember member, int copy)
    {
        byte[] bytes = Row(member, copy, pipeline.PointWidth * sizeof(float));
        return Array.ConvertAll(MemoryMarshal.Cast<byte, float>(bytes).ToArray(), value => (double)value);
    }

    public int ClassOf(SavedMember member) =>
        pipeline.Settings.Pool > 0 ? file.Record<int>("TARGETS", member.Place, 1)[0] : member.Class;

    public double[] ValuesOf(SavedMember member, int count) => file.Record<double>("TARGETS", member.Place, count);

    /// <summary>Under a trend: the row's residual drawn in if it is wild, and whole if the row was added.</summary>
    public (double[] Tamed, double[]? OfAdded) ResidualsOf(SavedMember member, int outputs)
    {
        double[] run = file.Record<double>("RESIDUAL", member.Place, (3 * outputs) + 2);
        return (run[..outputs], run[2 * outputs] > 0 ? run[outputs..(2 * outputs)] : null);
    }

    private byte[] Row(SavedMember member, int copy, int bytes)
    {
        int padded = (bytes + Padding - 1) / Padding * Padding;
        return file.Record<byte>("ROWS", ((long)member.Point * StoredCopies) + copy, padded)[..bytes];
    }
}
