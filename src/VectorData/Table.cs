using System.Diagnostics.CodeAnalysis;

namespace SimdSignals.VectorData;

/// <summary>
/// One collection: its records, an index for each vector property, and any file. A change is made on clones of the
/// indexes, then written, and only then shown. So it is made wholly or not at all, and readers wait only for that last
/// step.
/// </summary>
internal sealed class Table : IDisposable
{
    /// <summary>The most values that are gathered to be added to an index at once: 256 MB of them.</summary>
    private const int MostValuesAtOnce = 1 << 26;

    private readonly object changing = new();

    [SuppressMessage("Usage", "CA2213", Justification = "Readers may still be waiting for it at disposal.")]
    private readonly ReaderWriterLockSlim gate = new();
    private readonly RecordSet records;
    private readonly CollectionFile? file;
    private NearestIndex[] indexes;
    private long nextId;
    private bool isClosed;

    /// <param name="schema">What it stores.</param>
    /// <param name="file">Where changes are written; null for a store in memory.</param>
    /// <param name="saved">The records that the file holds.</param>
    public Table(Schema schema, CollectionFile? file, StoredRecord[] saved)
    {
        Schema = schema;
        records = new(schema.Columns.Length);
        indexes = Array.ConvertAll(schema.Vectors, vector => NearestIndex.Create(vector.Dimensions, vector.Metric));
        Change(saved, [], default);
        this.file = file;
    }

    public Schema Schema { get; }

    /// <summary>Deletes some keys, and adds records in place of any with theirs. A key's last record counts.</summary>
    public void Change(StoredRecord[] upserted, object[] deleted, CancellationToken cancellation)
    {
        StoredRecord[] added = [.. Enumerable.Reverse(upserted).DistinctBy(record => record.Key).Reverse()];
        lock (changing)
        {
            CheckOpen();
            object[] gone = [.. records.IdsOf(deleted).Distinct().Select(id => records[id][Schema.KeyColumn]!)];
            if (added.Length + gone.Length == 0)
                return;
            long[] removed = [.. records.IdsOf(gone.Union(added.Select(record => record.Key)))];
            NearestIndex[] spare = Array.ConvertAll(indexes, index => (NearestIndex)index.Clone());
            try
            {
                for (int place = 0; place < spare.Length; place++)
                    ChangeIndex(spare[place], place, removed, added, new() { Cancellation = cancellation });
                cancellation.ThrowIfCancellationRequested();
                file?.Append(added, gone);
                Show(ref spare, removed, added);
            }
            finally
            {
                Array.ForEach(spare, index => index.Dispose());
            }

            file?.CompactIfDue(records.Count, () => records.Ids.Order().Select(id => Copy(id, withVectors: true)));
        }
    }

    public StoredRecord[] Get(object[] keys, bool withVectors) =>
        Read(() => records.IdsOf(keys).Select(id => Copy(id, withVectors)).ToArray());

    /// <summary>A page of the records that a condition allows. Those that tie come as they were upserted.</summary>
    public StoredRecord[] Get(Condition condition, (int Column, bool Ascending)[] order, Page page)
    {
        var byValues = Comparer<object?[]>.Create(Compare);
        return Read(() =>
            records
                .Where(condition)
                .OrderBy(id => records[id], byValues)
                .ThenBy(id => id)
                .Skip(page.Skip)
                .Take(page.Top)
                .Select(id => Copy(id, page.WithVectors))
                .ToArray()
        );

        int Compare(object?[] left, object?[] right)
        {
            foreach ((int column, bool ascending) in order)
            {
                if (Column.Compare(left[column], right[column]) is not 0 and int sign)
                    return ascending ? sign : -sign;
            }

            return 0;
        }
    }

    /// <summary>A page of the allowed records that are nearest by the vector at a place in the schema.</summary>
    public (StoredRecord Record, double Distance)[] Search(
        int place,
        ReadOnlyMemory<float> query,
        Condition? condition,
        Page page
    ) =>
        Read(() =>
        {
            NearestIndex index = indexes[place];
            var matches = new NearestRow[Math.Min((long)page.Skip + page.Top, index.Count)];
            int count = condition is null
                ? index.Search(query.Span, matches)
                : index.SearchWithin(query.Span, matches, records.FilterFor(condition));
            return Array.ConvertAll(matches[Math.Min(page.Skip, count)..count], match =>
                (Copy(match.Id, page.WithVectors), match.Distance)
            );
        });

    /// <summary>Waits for the calls that are under way, and frees the indexes.</summary>
    public void Dispose()
    {
        lock (changing)
        {
            gate.EnterWriteLock();
            isClosed = true;
            gate.ExitWriteLock();
            Array.ForEach(indexes, index => index.Dispose());
        }
    }

    private void CheckOpen()
    {
        if (isClosed)
            throw new VectorStoreException("The collection has just been deleted, or its store disposed.");
    }

    private T Read<T>(Func<T> read)
    {
        gate.EnterReadLock();
        try
        {
            CheckOpen();
            return read();
        }
        finally
        {
            gate.ExitReadLock();
        }
    }

    private void ChangeIndex(NearestIndex index, int place, long[] removed, StoredRecord[] added, RunOptions run)
    {
        if (Array.FindAll(removed, index.Contains) is { Length: > 0 } held)
            index.Remove(held, run);
        int width = index.Width;
        IEnumerable<int> withVector = Enumerable.Range(0, added.Length).Where(i => added[i].Vectors[place] is not null);
        foreach (int[] batch in withVector.Chunk(MostValuesAtOnce / width))
        {
            float[] values = new float[batch.Length * width];
            for (int row = 0; row < batch.Length; row++)
                added[batch[row]].Vectors[place]!.CopyTo(values, row * width);
            index.Add(Rows.From(values, width).WithIds(Array.ConvertAll(batch, i => nextId + i)), run);
        }
    }

    /// <summary>Lets readers see a change, and hands back the indexes that they saw before.</summary>
    private void Show(ref NearestIndex[] changed, long[] removed, StoredRecord[] added)
    {
        gate.EnterWriteLock();
        try
        {
            (indexes, changed) = (changed, indexes);
            Array.ForEach(removed, records.Remove);
            foreach (StoredRecord record in added)
                records.Add(nextId++, record.Values);
        }
        finally
        {
            gate.ExitWriteLock();
        }
    }

    private StoredRecord Copy(long id, bool withVectors) =>
        new(records[id], withVectors ? Array.ConvertAll(indexes, index => VectorOf(index, id)) : []);

    /// <summary>The index holds the only copy of a vector, and gives it back as it was given.</summary>
    private static float[]? VectorOf(NearestIndex index, long id)
    {
        if (!index.Contains(id))
            return null;
        double[] values = new double[index.Width];
        index.CopyRow(id, values);
        return Array.ConvertAll(values, value => (float)value);
    }
}

/// <summary>Which of the results are wanted, and whether with their vectors.</summary>
internal readonly record struct Page(int Skip, int Top, bool WithVectors);
