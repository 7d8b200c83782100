using System.Buffers;

namespace SimdSignals;

/// <summary>Gathers a model's small fields and large arrays, and writes them as one file.</summary>
internal sealed class ModelWriter(Workers workers) : IDisposable
{
    private readonly List<IDisposable> kept = [];
    private readonly ArrayBufferWriter<byte> fields = new();
    private readonly List<(string Name, MemoryBlock<byte> Bytes)> sections = [];

    public Workers Workers => workers;

    /// <summary>Writes a whole file, around the model that <paramref name="writeModel"/> gives.</summary>
    public static FileHeader Write(
        Stream stream,
        ModelKind kind,
        Action<ModelWriter> writeModel,
        IReadOnlyDictionary<string, string> notes,
        Workers workers
    )
    {
        ArgumentNullException.ThrowIfNull(stream);
        using var writer = new ModelWriter(workers);
        writer.Field(kind);
        writeModel(writer);
        writer.Field(notes.Count);
        foreach ((string name, string text) in notes.OrderBy(note => note.Key, StringComparer.Ordinal))
        {
            writer.Array<char>(name);
            writer.Array<char>(text);
        }

        return writer.WriteTo(stream, workers.Cancellation);
    }

    public void Field<T>(T value)
        where T : unmanaged => fields.Write(MemoryMarshal.AsBytes([value]));

    public void Flag(bool value) => Field(value ? 1 : 0);

    public void Array<T>(ReadOnlySpan<T> values)
        where T : unmanaged
    {
        Field(values.Length);
        fields.Write(MemoryMarshal.AsBytes(values));
    }

    public void Section<T>(string name, MemoryBlock<T> values)
        where T : unmanaged => sections.Add((name, values.AsBytes()));

    /// <summary>Takes over a handle on sections, which must last until they are written.</summary>
    public T Keep<T>(T handle)
        where T : IDisposable
    {
        kept.Add(handle);
        return handle;
    }

    public void Dispose() => kept.ForEach(handle => handle.Dispose());

    private FileHeader WriteTo(Stream stream, CancellationToken cancellation)
    {
        (string Name, MemoryBlock<byte> Bytes)[] all =
        [
            ("FIELDS", MemoryBlock<byte>.CopyOf(fields.WrittenSpan)),
            .. sections,
        ];

        var table = new SectionEntry[all.Length];
        long end = ModelFormat.TableEnd(all.Length);
        for (int i = 0; i < all.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            table[i] = new(
                ModelFormat.Tag(all[i].Name),
                ModelFormat.Align(end),
                all[i].Bytes.Length,
                ModelFormat.Checksum(all[i].Bytes)
            );
            end = table[i].Offset + table[i].Length;
        }

        var header = new FileHeader(ModelFormat.Magic, ModelFormat.Version, (uint)all.Length, end, 0);
        header = header with { Checksum = ModelFormat.Checksum(header, table) };
        stream.Write(MemoryMarshal.AsBytes([header]));
        stream.Write(MemoryMarshal.AsBytes<SectionEntry>(table));
        end = ModelFormat.TableEnd(all.Length);
        for (int i = 0; i < all.Length; i++)
        {
            stream.Write(new byte[table[i].Offset - end]);
            all[i]
                .Bytes.ForEachPiece(piece =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    stream.Write(piece);
                });
            end = table[i].Offset + table[i].Length;
        }

        return header;
    }
}
