using System.Collections.Concurrent;

namespace SimdSignals.VectorData;

/// <summary>A store's collections by name. One that is in the folder is read at its first use.</summary>
internal sealed class Catalog : IDisposable
{
    // With the prefix, no name is a hidden file, or a device on Windows.
    private const string Prefix = "collection-";
    private const string Suffix = ".log";

    private readonly object changing = new();

    /// <summary>Every collection; null for one that has not been read yet.</summary>
    private readonly ConcurrentDictionary<string, Table?> tables = new();
    private readonly IDisposable? turn;
    private volatile bool isDisposed;

    /// <param name="folder">Null for a store in memory.</param>
    public Catalog(string? folder)
    {
        if (folder is null)
            return;
        Folder = Directory.CreateDirectory(folder).FullName;
        turn = ModelLock.Take(Path.Join(Folder, "store"), () =>
            throw new IOException($"{Folder}: another store has this folder open, in this process or in another.")
        );
        try
        {
            foreach (string path in Directory.EnumerateFiles(Folder, $"{Prefix}*{Suffix}"))
            {
                string name = Uri.UnescapeDataString(Path.GetFileName(path)[Prefix.Length..^Suffix.Length]);
                if (PathOf(name) == path)
                    tables[name] = null;
            }
        }
        catch
        {
            turn?.Dispose();
            throw;
        }
    }

    public string? Folder { get; }

    public string[] Names => [.. Tables.Keys.Order(StringComparer.Ordinal)];

    private ConcurrentDictionary<string, Table?> Tables =>
        isDisposed ? throw new ObjectDisposedException(nameof(SimdSignalsVectorStore)) : tables;

    public bool Has(string name) => Tables.ContainsKey(name);

    /// <summary>The collection, which must exist and have this schema.</summary>
    public Table Open(string name, Schema schema)
    {
        Table table = Tables.GetValueOrDefault(name) ?? Load(name, schema);
        schema.Require(table.Schema.Description);
        return table;
    }

    public void Ensure(string name, Schema schema)
    {
        lock (changing)
        {
            if (!Has(name))
                tables[name] = Create(name, schema);
            Open(name, schema);
        }
    }

    public void Delete(string name)
    {
        lock (changing)
        {
            if (!Tables.TryGetValue(name, out Table? table))
                return;
            table?.Dispose();
            if (Folder is not null)
            {
                // If the file cannot be deleted, the collection is read again at its next use.
                tables[name] = null;
                File.Delete(PathOf(name));
                if (!OperatingSystem.IsWindows())
                    Posix.TryFlushFolder(Folder);
            }

            tables.TryRemove(name, out _);
        }
    }

    public void Dispose()
    {
        lock (changing)
        {
            isDisposed = true;
            foreach (Table? table in tables.Values)
                table?.Dispose();
            tables.Clear();
            turn?.Dispose();
        }
    }

    /// <summary>All but letters, digits and "-._~" are escaped, so a name cannot lead out of the folder.</summary>
    private string PathOf(string name) => Path.Join(Folder, Prefix + Uri.EscapeDataString(name) + Suffix);

    private Table Create(string name, Schema schema)
    {
        if (Folder is null)
            return new(schema, null, []);
        string path = PathOf(name);
        if (
            tables.Keys.FirstOrDefault(other => PathOf(other).Equals(path, StringComparison.OrdinalIgnoreCase)) is
            { } twin
        )
            throw new ArgumentException($"On some disks, '{name}' would have the file of the collection '{twin}'.");
        if (File.Exists(path))
            throw new IOException($"{path}: this file came after the store was opened; open the store again.");
        var file = new CollectionFile(path, schema);
        file.Write([]);
        return new(schema, file, []);
    }

    private Table Load(string name, Schema schema)
    {
        lock (changing)
        {
            if (!Tables.TryGetValue(name, out Table? table))
                throw new VectorStoreException("The collection does not exist; call EnsureCollectionExistsAsync.");
            if (table is not null)
                return table;
            var file = new CollectionFile(PathOf(name), schema);
            return tables[name] = new(schema, file, file.Read());
        }
    }
}
