using System.Diagnostics.CodeAnalysis;
using System.Linq.Expressions;
using System.Runtime.CompilerServices;

namespace SimdSignals.VectorData;

/// <summary>The settings of a <see cref="SimdSignalsCollection{TKey, TRecord}"/>.</summary>
public sealed class SimdSignalsCollectionOptions : VectorStoreCollectionOptions;

/// <summary>
/// A collection of a <see cref="SimdSignalsVectorStore"/>. The store owns the records, so disposing this frees nothing.
/// </summary>
/// <typeparam name="TKey">A string, Guid, int, long, uint or ulong; or object, for any of these.</typeparam>
/// <typeparam name="TRecord">Your class; or, with a definition, a dictionary from names to values.</typeparam>
[SuppressMessage("Naming", "CA1711", Justification = "Microsoft's guide for connectors asks for this name.")]
public sealed class SimdSignalsCollection<TKey, TRecord> : VectorStoreCollection<TKey, TRecord>
    where TKey : notnull
    where TRecord : class
{
    private readonly SimdSignalsVectorStore store;
    private readonly RecordMapper mapper;
    private readonly VectorStoreCollectionMetadata metadata;

    /// <summary>Checks the record's properties. It does not look at whether the collection exists.</summary>
    /// <exception cref="NotSupportedException">A property has a type or a setting that the store lacks.</exception>
    [RequiresDynamicCode(SimdSignalsVectorStore.UsesReflection)]
    [RequiresUnreferencedCode(SimdSignalsVectorStore.UsesReflection)]
    public SimdSignalsCollection(
        SimdSignalsVectorStore store,
        string name,
        SimdSignalsCollectionOptions? options = null
    )
    {
        ArgumentNullException.ThrowIfNull(store);
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        this.store = store;
        Name = name;
        mapper = new(BuildModel(options?.Definition, options?.EmbeddingGenerator ?? store.EmbeddingGenerator));
        metadata = new()
        {
            VectorStoreSystemName = SimdSignalsVectorStore.SystemName,
            VectorStoreName = store.Name,
            CollectionName = name,
        };
    }

    /// <inheritdoc/>
    public override string Name { get; }

    private Table Table => store.Catalog.Open(Name, mapper.Schema);

    /// <inheritdoc/>
    public override Task<bool> CollectionExistsAsync(CancellationToken cancellationToken = default) =>
        store.CollectionExistsAsync(Name, cancellationToken);

    /// <inheritdoc/>
    public override async Task EnsureCollectionExistsAsync(CancellationToken cancellationToken = default)
    {
        cancellationToken.ThrowIfCancellationRequested();
        store.Run("EnsureCollectionExists", Name, () => store.Catalog.Ensure(Name, mapper.Schema));
    }

    /// <inheritdoc/>
    public override Task EnsureCollectionDeletedAsync(CancellationToken cancellationToken = default) =>
        store.EnsureCollectionDeletedAsync(Name, cancellationToken);

    /// <inheritdoc/>
    public override async Task<TRecord?> GetAsync(
        TKey key,
        RecordRetrievalOptions? options = null,
        CancellationToken cancellationToken = default
    ) => Get([key], options, cancellationToken).SingleOrDefault();

    /// <inheritdoc/>
    public override async IAsyncEnumerable<TRecord> GetAsync(
        IEnumerable<TKey> keys,
        RecordRetrievalOptions? options = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        foreach (TRecord record in Get(keys, options, cancellationToken))
            yield return record;
    }

    /// <inheritdoc/>
    public override async IAsyncEnumerable<TRecord> GetAsync(
        Expression<Func<TRecord, bool>> filter,
        int top,
        FilteredRecordRetrievalOptions<TRecord>? options = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(filter);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(top);
        cancellationToken.ThrowIfCancellationRequested();
        options ??= new();
        var page = new Page(options.Skip, top, CheckVectors(options.IncludeVectors));
        Condition condition = FilterTranslator.Translate(filter, mapper);
        (int, bool)[] order =
        [
            .. (options.OrderBy?.Invoke(new()).Values ?? []).Select(sort =>
                (ColumnToOrderBy(sort.PropertySelector), sort.Ascending)
            ),
        ];
        foreach (TRecord record in store.Run("Get", Name, () => Restore(Table.Get(condition, order, page))))
            yield return record;
    }

    /// <inheritdoc/>
    public override Task DeleteAsync(TKey key, CancellationToken cancellationToken = default) =>
        DeleteAsync([key], cancellationToken);

    /// <summary>Deletes those of the records that exist, in one change.</summary>
    public override async Task DeleteAsync(IEnumerable<TKey> keys, CancellationToken cancellationToken = default)
    {
        object[] deleted = CheckKeys(keys);
        cancellationToken.ThrowIfCancellationRequested();
        store.Run("Delete", Name, () => Table.Change([], deleted, cancellationToken));
    }

    /// <inheritdoc/>
    public override Task UpsertAsync(TRecord record, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(record);
        return UpsertAsync([record], cancellationToken);
    }

    /// <summary>Stores copies of all the records, or on an error of none. A key's last record counts.</summary>
    public override async Task UpsertAsync(IEnumerable<TRecord> records, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(records);
        object[] given = [.. records];
        if (Array.Exists(given, record => record is null))
            throw new ArgumentException("A record is null.", nameof(records));
        cancellationToken.ThrowIfCancellationRequested();

        // A missing collection is reported before any embeddings are paid for.
        Table table = store.Run("Upsert", Name, () => Table);
        StoredRecord[] upserted = await mapper.StoreAsync(given, cancellationToken).ConfigureAwait(false);
        store.Run("Upsert", Name, () => table.Change(upserted, [], cancellationToken));
    }

    /// <inheritdoc/>
    public override async IAsyncEnumerable<VectorSearchResult<TRecord>> SearchAsync<TInput>(
        TInput searchValue,
        int top,
        VectorSearchOptions<TRecord>? options = null,
        [EnumeratorCancellation] CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(searchValue);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(top);
        cancellationToken.ThrowIfCancellationRequested();
        options ??= new();
        if (options.ScoreThreshold is double.NaN)
            throw new ArgumentException("ScoreThreshold must be a number, not NaN.", nameof(options));
        var page = new Page(options.Skip, top, CheckVectors(options.IncludeVectors));
        VectorPropertyModel property = mapper.Model.GetVectorPropertyOrSingle(options);
        Condition? condition = options.Filter is null ? null : FilterTranslator.Translate(options.Filter, mapper);
        var query = await mapper.QueryAsync(searchValue, property, cancellationToken).ConfigureAwait(false);

        Scoring scoring = Scoring.Of(property);
        VectorSearchResult<TRecord>[] results = store.Run("Search", Name, () =>
            Array.ConvertAll(
                Table.Search(mapper.PlaceOf(property), query, condition, page),
                match => new VectorSearchResult<TRecord>(
                    mapper.Restore<TRecord>(match.Record),
                    scoring.Score(match.Distance)
                )
            )
        );
        foreach (VectorSearchResult<TRecord> result in results)
        {
            if (scoring.Passes(result.Score!.Value, options.ScoreThreshold))
                yield return result;
        }
    }

    /// <inheritdoc/>
    public override object? GetService(Type serviceType, object? serviceKey = null) =>
        SimdSignalsVectorStore.Offer(serviceType, serviceKey, [metadata, this]);

    private static CollectionModel BuildModel(
        VectorStoreCollectionDefinition? definition,
        IEmbeddingGenerator? generator
    )
    {
        if (typeof(TRecord) != typeof(Dictionary<string, object?>))
            return new ModelBuilder().Build(typeof(TRecord), typeof(TKey), definition, generator);
        ArgumentNullException.ThrowIfNull(definition);
        return new ModelBuilder().BuildDynamic(definition, definition.EmbeddingGenerator ?? generator);
    }

    private TRecord[] Get(IEnumerable<TKey> keys, RecordRetrievalOptions? options, CancellationToken cancellation)
    {
        object[] wanted = CheckKeys(keys);
        bool withVectors = CheckVectors(options?.IncludeVectors ?? false);
        cancellation.ThrowIfCancellationRequested();
        return store.Run("Get", Name, () => Restore(Table.Get(wanted, withVectors)));
    }

    private TRecord[] Restore(StoredRecord[] records) => Array.ConvertAll(records, mapper.Restore<TRecord>);

    private object[] CheckKeys(IEnumerable<TKey> keys)
    {
        ArgumentNullException.ThrowIfNull(keys);
        return [.. keys.Select(key => mapper.CheckKey(key))];
    }

    /// <summary>A property that a vector is generated from has no room for that vector.</summary>
    private bool CheckVectors(bool areWanted) =>
        areWanted && mapper.Model.EmbeddingGenerationRequired
            ? throw new NotSupportedException(VectorDataStrings.IncludeVectorsNotSupportedWithEmbeddingGeneration)
            : areWanted;

    private int ColumnToOrderBy(Expression<Func<TRecord, object?>> selector)
    {
        string name = mapper.Model.GetDataOrKeyProperty(selector).ModelName;
        int column = mapper.ColumnOf(name);
        return mapper.Schema.Columns[column].IsList
            ? throw new NotSupportedException($"Ordering by the list '{name}' is not supported.")
            : column;
    }
}
