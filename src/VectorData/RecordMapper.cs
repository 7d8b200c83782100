namespace SimdSignals.VectorData;

/// <summary>Turns a user's records, which are objects or dictionaries, into stored ones and back.</summary>
internal sealed class RecordMapper
{
    private readonly PropertyModel[] properties;
    private readonly VectorPropertyModel[] vectors;
    private readonly bool[] vectorMayBeNull;

    public RecordMapper(CollectionModel model)
    {
        Model = model;
        properties = [model.KeyProperty, .. ByName(model.DataProperties)];
        vectors = [.. ByName(model.VectorProperties)];
        vectorMayBeNull = Array.ConvertAll(vectors, vector => vector.IsNullable);
        Schema = new(
            Array.ConvertAll(properties, property => Column.For(property.StorageName, property.Type)!),
            Array.ConvertAll(vectors, vector => new VectorColumn(
                vector.StorageName,
                vector.Dimensions,
                Scoring.Of(vector).Metric
            ))
        );
    }

    public CollectionModel Model { get; }

    public Schema Schema { get; }

    /// <summary>The place among the schema's columns of a key or a data property.</summary>
    public int ColumnOf(string name) =>
        Model.PropertyMap.GetValueOrDefault(name) switch
        {
            null => throw new InvalidOperationException($"'{name}' is not a stored property of the collection."),
            VectorPropertyModel => throw new NotSupportedException(
                $"Filtering or ordering by the vector property '{name}' is not supported."
            ),
            var property => Array.IndexOf(properties, property),
        };

    /// <summary>The place among the schema's vectors.</summary>
    public int PlaceOf(VectorPropertyModel vector) => Array.IndexOf(vectors, vector);

    /// <summary>Refuses a key of another type, which would silently match nothing.</summary>
    public object CheckKey(object? key)
    {
        ArgumentNullException.ThrowIfNull(key);
        Type type = Model.KeyProperty.Type;
        return key.GetType() == type
            ? key
            : throw new ArgumentException($"The key {key} has type {key.GetType().Name}, and not {type.Name}.");
    }

    /// <summary>Copies records. It generates their vectors, with one call for each property, and empty keys.</summary>
    public async Task<StoredRecord[]> StoreAsync(object[] records, CancellationToken cancellation)
    {
        StoredRecord[] stored = Array.ConvertAll(records, record => new StoredRecord(
            StoreValues(record),
            new float[]?[vectors.Length]
        ));
        for (int place = 0; place < vectors.Length; place++)
        {
            VectorPropertyModel property = vectors[place];
            object?[] given = Array.ConvertAll(records, property.GetValueAsObject);
            if (!ModelBuilder.IsVector(property.Type))
                await GenerateAsync(property, given, cancellation).ConfigureAwait(false);
            for (int i = 0; i < records.Length; i++)
            {
                if (given[i] is null && vectorMayBeNull[place])
                    continue;
                ReadOnlyMemory<float> vector = AsVector(given[i]) ?? default;
                if (Schema.Vectors[place].FaultOf(vector.Span) is { } fault)
                    throw new ArgumentException($"'{property.ModelName}' of the record '{stored[i].Key}' {fault}.");
                stored[i].Vectors[place] = vector.ToArray();
            }
        }

        return stored;
    }

    /// <summary>The vector to search for: the value itself, or its embedding.</summary>
    public async ValueTask<ReadOnlyMemory<float>> QueryAsync(
        object value,
        VectorPropertyModel property,
        CancellationToken cancellation
    )
    {
        if (AsVector(value) is null)
        {
            if (property.EmbeddingGenerator is null)
                throw new NotSupportedException(
                    VectorDataStrings.InvalidSearchInputAndNoEmbeddingGeneratorWasConfigured(
                        value.GetType(),
                        ModelBuilder.VectorTypes
                    )
                );
            value = await property.GenerateEmbeddingAsync(value, cancellation).ConfigureAwait(false);
        }

        ReadOnlyMemory<float> vector = AsVector(value) ?? default;
        return Schema.Vectors[PlaceOf(property)].FaultOf(vector.Span) is { } fault
            ? throw new ArgumentException($"The vector to search '{property.ModelName}' for {fault}.")
            : vector;
    }

    /// <summary>A new record, which shares nothing that can be changed with the store.</summary>
    public TRecord Restore<TRecord>(StoredRecord stored)
        where TRecord : class
    {
        TRecord record = Model.CreateRecord<TRecord>();
        for (int column = 0; column < properties.Length; column++)
            Set(record, properties[column], RestoreValue(stored.Values[column], properties[column].Type));
        for (int place = 0; place < stored.Vectors.Length; place++)
            Set(record, vectors[place], RestoreVector(stored.Vectors[place], vectors[place].Type));
        return record;
    }

    private static IEnumerable<T> ByName<T>(IEnumerable<T> properties)
        where T : PropertyModel => properties.OrderBy(property => property.StorageName, StringComparer.Ordinal);

    private static bool AllowsNull(Type type) => !type.IsValueType || Nullable.GetUnderlyingType(type) is not null;

    private static ReadOnlyMemory<float>? AsVector(object? value) =>
        value switch
        {
            ReadOnlyMemory<float> memory => memory,
            float[] array => array,
            Embedding<float> embedding => embedding.Vector,
            _ => default(ReadOnlyMemory<float>?),
        };

    /// <summary>Replaces each input but null by its embedding.</summary>
    private static async Task GenerateAsync(
        VectorPropertyModel property,
        object?[] inputs,
        CancellationToken cancellation
    )
    {
        object?[] present = Array.FindAll(inputs, input => input is not null);
        if (present.Length == 0)
            return;
        var embeddings = await property.GenerateEmbeddingsAsync(present, cancellation).ConfigureAwait(false);
        if (embeddings.Count != present.Length)
            throw new InvalidOperationException(
                $"The generator of '{property.ModelName}' gave {embeddings.Count} vectors for {present.Length} inputs."
            );
        int next = 0;
        for (int i = 0; i < inputs.Length; i++)
        {
            if (inputs[i] is not null)
                inputs[i] = embeddings[next++];
        }
    }

    private static object? RestoreValue(object? value, Type type)
    {
        if (value is null)
            return AllowsNull(type) ? null : throw new VectorStoreException($"A stored null is not a {type.Name}.");
        Type plain = Nullable.GetUnderlyingType(type) ?? type;
        if (value is not object?[] items)
            return plain.IsEnum ? Enum.ToObject(plain, value) : value;
        Type element = Column.ElementOf(type)!;
        var array = Array.CreateInstance(element, items.Length);
        for (int i = 0; i < items.Length; i++)
            array.SetValue(RestoreValue(items[i], element), i);
        return type.IsArray ? array : Activator.CreateInstance(type, [array]);
    }

    private static object? RestoreVector(float[]? vector, Type type)
    {
        if (vector is null || type == typeof(float[]))
            return vector;
        return type == typeof(Embedding<float>) ? new Embedding<float>(vector) : new ReadOnlyMemory<float>(vector);
    }

    private static void Set(object record, PropertyModel property, object? value)
    {
        // The model's own setter skips null, which would leave a property's initial value in its place.
        if (property.PropertyInfo is { } member)
            member.SetValue(record, value);
        else
            property.SetValueAsObject(record, value);
    }

    private object?[] StoreValues(object record)
    {
        KeyPropertyModel key = Model.KeyProperty;
        if (key.IsAutoGenerated && (key.GetValueAsObject(record) ?? Guid.Empty).Equals(Guid.Empty))
            key.SetValueAsObject(record, Guid.NewGuid());
        return Array.ConvertAll(properties, property =>
        {
            object? value = property.GetValueAsObject(record);
            if (value is null && (property == key || !AllowsNull(property.Type)))
                throw new ArgumentException($"A record has no value for '{property.ModelName}', which needs one.");
            return Column.Store(value);
        });
    }
}
