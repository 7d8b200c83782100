using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace SimdSignals.VectorData;

/// <summary>The settings of a <see cref="SimdSignalsVectorStore"/>.</summary>
public sealed class SimdSignalsVectorStoreOptions
{
    /// <summary>
    /// Where the collections are saved. It is created if need be, and only one store can have it open. Without it, they
    /// are kept only in memory.
    /// </summary>
    public string? Folder { get; set; }

    /// <summary>Makes the vectors of every collection that has no generator of its own.</summary>
    public IEmbeddingGenerator? EmbeddingGenerator { get; set; }
}

/// <summary>A vector store in this process, with exact search. It and its collections may serve many threads.</summary>
public sealed class SimdSignalsVectorStore : VectorStore
{
    internal const string SystemName = "simdsignals";
    internal const string UsesReflection = "Records are mapped by reflection.";

    private readonly VectorStoreMetadata metadata;

    /// <summary>Opens a store. A saved collection is read at its first use.</summary>
    /// <exception cref="VectorStoreException">The folder cannot be written, or another store has it open.</exception>
    public SimdSignalsVectorStore(SimdSignalsVectorStoreOptions? options = null)
    {
        EmbeddingGenerator = options?.EmbeddingGenerator;
        metadata = new() { VectorStoreSystemName = SystemName, VectorStoreName = options?.Folder };
        Catalog = Run("Open", null, () => new Catalog(options?.Folder));
    }

    internal Catalog Catalog { get; }

    internal IEmbeddingGenerator? EmbeddingGenerator { get; }

    internal string? Name => metadata.VectorStoreName;

    /// <inheritdoc/>
    [RequiresDynamicCode(UsesReflection)]
    [RequiresUnreferencedCode(UsesReflection)]
    public override VectorStoreCollection<TKey, TRecord> GetCollection<TKey, TRecord>(
        string name,
        VectorStoreCollectionDefinition? definition = null
    ) =>
        typeof(TRecord) == typeof(Dictionary<string, object?>)
            ? throw new ArgumentException(VectorDataStrings.GetCollectionWithDictionaryNotSupported)
            : new SimdSignalsCollection<TKey, TRecord>(this, name, new() { Definition = definition });

    /// <inheritdoc/>
    public override VectorStoreCollection<object, Dictionary<string, object?>> GetDynamicCollection(
        string name,
        VectorStoreCollectionDefinition definition
    ) => new SimdSignalsCollection<object, Dictionary<string, object?>>(this, name, new() { Definition = definition });

    /// <inheritdoc/>
    public override async IAsyncEnumerable<string> ListCollectionNamesAsync(
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        cancellationToken.ThrowIfCancellationRequested();
        foreach (string name in Catalog.Names)
            yield return name;
    }

    /// <inheritdoc/>
    public override async Task<bool> CollectionExistsAsync(string name, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        cancellationToken.ThrowIfCancellationRequested();
        return Catalog.Has(name);
    }

    /// <inheritdoc/>
    public override async Task EnsureCollectionDeletedAsync(string name, CancellationToken cancellationToken = default)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        cancellationToken.ThrowIfCancellationRequested();
        Run("EnsureCollectionDeleted", name, () => Catalog.Delete(name));
    }

    /// <inheritdoc/>
    public override object? GetService(Type serviceType, object? serviceKey = null) =>
        Offer(serviceType, serviceKey, [metadata, this]);

    internal static object? Offer(Type serviceType, object? serviceKey, object[] services)
    {
        ArgumentNullException.ThrowIfNull(serviceType);
        return serviceKey is null ? Array.Find(services, serviceType.IsInstanceOfType) : null;
    }

    /// <summary>Does some work, and reports a failure of the store as the interface asks.</summary>
    internal T Run<T>(string operation, string? collection, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error)
            when (error
                    is VectorStoreException
                        or IOException
                        or InvalidDataException
                        or UnauthorizedAccessException
                        or InsufficientMemoryException
            )
        {
            string place = collection is null ? "" : $" on '{collection}'";
            throw new VectorStoreException($"{operation}{place} failed. {error.Message}", error)
            {
                VectorStoreSystemName = SystemName,
                VectorStoreName = Name,
                CollectionName = collection,
                OperationName = operation,
            };
        }
    }

    internal void Run(string operation, string collection, Action work) => Run(operation, collection, () =>
        {
            work();
            return true;
        });

    /// <summary>Frees the collections and the folder, once the calls that are under way have finished.</summary>
    protected override void Dispose(bool disposing)
    {
        if (disposing)
            Catalog.Dispose();
        base.Dispose(disposing);
    }
}
