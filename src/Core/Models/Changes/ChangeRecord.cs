using System.Collections.ObjectModel;

namespace SimdSignals;

/// <summary>One record of a model's change log: steps that are made together or not at all.</summary>
/// <param name="Id">Random, and never 0. A model file names the last change that it holds by this.</param>
/// <param name="IsKept">Whether it is made again to any file that takes the model's place.</param>
/// <param name="Steps">Each is a <see cref="ChangeStep"/> in a model file's container.</param>
internal sealed record ChangeRecord(long Id, bool IsKept, IReadOnlyList<byte[]> Steps)
{
    private const int HeadBytes = sizeof(long) + sizeof(int);

    /// <summary>The record's place in the log, with nothing to do.</summary>
    public ChangeRecord Marker => new(Id, IsKept: false, []);

    public static ChangeRecord Parse(ReadOnlySpan<byte> bytes, string path)
    {
        Require(bytes.Length >= HeadBytes);
        List<byte[]> steps = [];
        for (
            ReadOnlySpan<byte> rest = bytes[HeadBytes..];
            !rest.IsEmpty;
            rest = rest[(sizeof(int) + steps[^1].Length)..]
        )
        {
            Require(MemoryMarshal.TryRead(rest, out int length) && (uint)length <= rest.Length - sizeof(int));
            steps.Add(rest.Slice(sizeof(int), length).ToArray());
        }

        return new(BitConverter.ToInt64(bytes), BitConverter.ToInt32(bytes[sizeof(long)..]) == 1, steps);

        void Require(bool holds)
        {
            if (!holds)
                throw new InvalidDataException($"{path}: the log does not hold changes to a model.");
        }
    }

    public byte[] ToBytes()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Id);
        writer.Write(IsKept ? 1 : 0);
        foreach (byte[] step in Steps)
        {
            writer.Write(step.Length);
            writer.Write(step);
        }

        return stream.ToArray();
    }
}

/// <summary>Writes down the steps of a change as they are made, since their rows may not outlast the call.</summary>
/// <param name="kind">The kind of model.</param>
/// <param name="keeps">Whether the change is to be made again to a retrained model.</param>
internal sealed class ChangeRecorder(ModelKind kind, bool keeps)
{
    /// <summary>The most bytes of rows in one change. More are a bulk load, which belongs in the model file.</summary>
    private const int MostBytes = 256 << 20;

    private readonly List<byte[]> steps = [];
    private long bytes;

    /// <summary>Whether the model must be saved whole, as after a refit, which is too slow to make again.</summary>
    public bool NeedsSaving { get; private set; }

    /// <summary>The rows that the steps brought or removed.</summary>
    public int Rows { get; private set; }

    public ChangeRecord ToRecord() => new(Random.Shared.NextInt64(1, long.MaxValue), keeps, steps);

    /// <param name="step">Null for a change of any other sort.</param>
    /// <param name="before">The model that it was made to.</param>
    /// <param name="after">The model that it made.</param>
    /// <exception cref="ArgumentException">The step cannot be kept, and so must not be made.</exception>
    public void Note(ChangeStep? step, Model before, Model after)
    {
        long more = (step?.Rows?.ValueBytes ?? 0) + (step?.Values?.ValueBytes ?? 0);
        bool fits = bytes + more <= MostBytes;
        if (keeps && !fits)
            throw new ArgumentException($"A change that is kept may bring at most {MostBytes >> 20} MB of rows.");
        if (keeps && step?.Rows is { Count: > 0, OwnIds: null })
            throw new ArgumentException(
                "Rows that are kept across deployments need your own ids, so that a retrained model does not get them "
                    + "twice; see Rows.WithIds."
            );
        NeedsSaving |= step is null || !fits || FitOf(before) != FitOf(after);
        if (step is null || !fits)
            return;
        using var stream = new MemoryStream();
        TableSchema? schema = after.Pipeline.Encoding.Table?.Schema;
        ModelWriter.Write(
            stream,
            kind,
            writer => step.Write(writer, schema),
            ReadOnlyDictionary<string, string>.Empty,
            Workers.Single
        );
        steps.Add(stream.ToArray());
        bytes += more;
        Rows += step.Rows?.Count ?? step.RemovedIds.Length;
    }

    private static FitRecord FitOf(Model model) => ((IRowModel)model).Rows.Fit;
}
