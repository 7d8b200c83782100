using System.Runtime.InteropServices;

namespace SimdSignals.VectorData;

/// <summary>
/// A collection on the disk: one <see cref="ChangeLog"/>, which extends no snapshot. Its first record is the format and
/// the schema, and each later one is a change. See "The files" in docs/vector-store.md.
/// </summary>
internal sealed class CollectionFile
{
    private const int Format = 1;

    /// <summary>A file is not written again for fewer outdated entries than this.</summary>
    private const int LeastWaste = 1000;

    /// <summary>When it is, one change has so many records, so that no buffer is large.</summary>
    private const int RecordsInChange = 256;

    private readonly ChangeLog log;
    private readonly Schema schema;

    /// <summary>The upserts and deletions in the file, outdated or not.</summary>
    private long entries;
    private long entriesBeforeRetry;

    public CollectionFile(string path, Schema schema)
    {
        log = new(path, snapshotPath: path, identify: () => 0);
        this.schema = schema;
    }

    /// <summary>Replaces the file, in one step, by one with only these records.</summary>
    public void Write(IEnumerable<StoredRecord> records)
    {
        byte[] head = Bytes(file =>
        {
            file.Write(Format);
            Scalars.Write(file, schema.Description);
        });

        log.Replace(records.Chunk(RecordsInChange).Select(added => Encode(added, [])).Prepend(head));
    }

    /// <summary>The records that the changes leave, in the order of their last upserts.</summary>
    public StoredRecord[] Read()
    {
        Dictionary<object, (long Entry, StoredRecord Record)> live = [];
        bool hasHead = false;
        try
        {
            log.ReadNew(bytes =>
            {
                using var file = new BinaryReader(new MemoryStream(bytes));
                if (hasHead)
                    ReadChange(file, live);
                else
                    ReadHead(file);
                hasHead = true;
            });
        }
        catch (Exception error) when (error is EndOfStreamException or ArgumentException)
        {
            throw new InvalidDataException($"{log.Path}: the change at byte {log.Length} cannot be read.", error);
        }

        return hasHead
            ? [.. live.Values.OrderBy(found => found.Entry).Select(found => found.Record)]
            : throw new InvalidDataException($"{log.Path}: the file is cut short, or is not a collection.");
    }

    /// <summary>Returns once the change is on the disk.</summary>
    public void Append(StoredRecord[] added, object[] deleted)
    {
        try
        {
            log.Append(Encode(added, deleted));
        }
        catch (InvalidOperationException error)
        {
            throw new IOException($"{log.Path}: the file was changed or deleted while the store was open.", error);
        }

        entries += added.Length + deleted.Length;
    }

    /// <summary>Writes the file again once half of it is outdated, so that each change pays a fixed share.</summary>
    public void CompactIfDue(int count, Func<IEnumerable<StoredRecord>> records)
    {
        if (entries - count < Math.Max(count, LeastWaste) || entries < entriesBeforeRetry)
            return;
        try
        {
            Write(records());
            entries = count;
            entriesBeforeRetry = 0;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The old file is whole and has the change, so the caller has not failed. There may be room later.
            entriesBeforeRetry = entries + Math.Max(count, LeastWaste);
        }
    }

    private static byte[] Bytes(Action<BinaryWriter> write)
    {
        var bytes = new MemoryStream();
        using (var file = new BinaryWriter(bytes))
            write(file);
        return bytes.ToArray();
    }

    private static void WriteValue(BinaryWriter file, object? value)
    {
        file.Write(value is not null);
        if (value is object?[] items)
        {
            file.Write(items.Length);
            Array.ForEach(items, item => WriteValue(file, item));
        }
        else if (value is float[] vector)
            file.Write(MemoryMarshal.AsBytes(vector.AsSpan()));
        else if (value is not null)
            Scalars.Write(file, value);
    }

    private static object? ReadValue(BinaryReader file, Type type, bool isList = false)
    {
        if (!file.ReadBoolean())
            return null;
        if (!isList)
            return Scalars.Read(file, type);
        object?[] items = new object?[Scalars.ReadCount(file)];
        for (int i = 0; i < items.Length; i++)
            items[i] = ReadValue(file, type);
        return items;
    }

    private static float[]? ReadVector(BinaryReader file, VectorColumn column)
    {
        if (!file.ReadBoolean())
            return null;
        float[] vector = new float[column.Dimensions];
        file.BaseStream.ReadExactly(MemoryMarshal.AsBytes(vector.AsSpan()));
        return column.FaultOf(vector) is { } fault ? throw new ArgumentException($"'{column.Name}' {fault}.") : vector;
    }

    private static byte[] Encode(StoredRecord[] added, object[] deleted) =>
        Bytes(file =>
        {
            file.Write(deleted.Length);
            Array.ForEach(deleted, key => Scalars.Write(file, key));
            file.Write(added.Length);
            foreach (object? value in added.SelectMany(record => record.Values.Concat(record.Vectors)))
                WriteValue(file, value);
        });

    private void ReadHead(BinaryReader file)
    {
        if (file.ReadInt32() is not Format and int format)
            throw new InvalidDataException($"{log.Path}: the collection has format {format}; upgrade SimdSignals.");
        schema.Require((string)Scalars.Read(file, typeof(string)));
    }

    private void ReadChange(BinaryReader file, Dictionary<object, (long, StoredRecord)> live)
    {
        int deleted = Scalars.ReadCount(file);
        for (int i = 0; i < deleted; i++)
            live.Remove(Scalars.Read(file, schema.Columns[Schema.KeyColumn].Type));
        entries += deleted;
        int added = Scalars.ReadCount(file);
        for (int i = 0; i < added; i++)
        {
            var record = new StoredRecord(
                Array.ConvertAll(schema.Columns, column => ReadValue(file, column.Type, column.IsList)),
                Array.ConvertAll(schema.Vectors, vector => ReadVector(file, vector))
            );
            live[record.Key] = (entries++, record);
        }
    }
}
