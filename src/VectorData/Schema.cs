using System.Collections;

namespace SimdSignals.VectorData;

/// <summary>What a collection stores of each record, whatever class its users map that to.</summary>
/// <param name="columns">The key, and then the data in order of name.</param>
/// <param name="vectors">In order of name.</param>
internal sealed class Schema(Column[] columns, VectorColumn[] vectors)
{
    public const int KeyColumn = 0;

    public Column[] Columns => columns;

    public VectorColumn[] Vectors => vectors;

    /// <summary>A line for each column. Two schemas are the same if their descriptions are.</summary>
    public string Description { get; } = "key " + string.Join<object>('\n', [.. columns, .. vectors]);

    /// <summary>Refuses a collection that was created with another description.</summary>
    public void Require(string stored)
    {
        if (stored == Description)
            return;
        string[] had = stored.Split('\n');
        string[] given = Description.Split('\n');
        throw new VectorStoreException(
            $"The collection was created with other properties. Only it has [{string.Join(", ", had.Except(given))}], "
                + $"and only this record type has [{string.Join(", ", given.Except(had))}]."
        );
    }
}

/// <summary>A key or a data property: one value, or a list of them.</summary>
/// <param name="Name">Its storage name.</param>
/// <param name="Type">One of <see cref="Scalars"/>.</param>
/// <param name="IsList">Whether it is an array or a list, which is stored as an array of objects.</param>
internal sealed record Column(string Name, Type Type, bool IsList)
{
    /// <summary>The column for a property's type, or null if there can be none.</summary>
    public static Column? For(string name, Type type)
    {
        Type? element = ElementOf(type);
        Type stored = StoredType(element ?? type);
        return Scalars.Has(stored) ? new(name, stored, IsList: element is not null) : null;
    }

    public static Type? ElementOf(Type type) =>
        type.IsSZArray ? type.GetElementType()
        : type.IsGenericType && type.GetGenericTypeDefinition() == typeof(List<>) ? type.GenericTypeArguments[0]
        : null;

    /// <summary>A nullable type is stored as its value, and an enum as its number.</summary>
    public static Type StoredType(Type type)
    {
        Type plain = Nullable.GetUnderlyingType(type) ?? type;
        return plain.IsEnum ? Enum.GetUnderlyingType(plain) : plain;
    }

    /// <summary>A value as it is stored. A list is copied, so that its owner may go on changing it.</summary>
    public static object? Store(object? value) =>
        value switch
        {
            Enum => Convert.ChangeType(value, StoredType(value.GetType()), null),
            IList list => list.Cast<object?>().Select(Store).ToArray(),
            _ => value,
        };

    /// <summary>The order of two stored values of one type. Null is first, and text goes by its code units.</summary>
    public static int Compare(object? left, object? right) =>
        left is string text ? string.CompareOrdinal(text, (string?)right) : Comparer.Default.Compare(left, right);

    public override string ToString() => $"{Name}: {Type.Name}{(IsList ? "[]" : "")}";
}

/// <summary>A vector property, by its storage name.</summary>
internal sealed record VectorColumn(string Name, int Dimensions, DistanceMetric Metric)
{
    /// <summary>Why a vector cannot be stored or searched for, or null.</summary>
    public string? FaultOf(ReadOnlySpan<float> vector)
    {
        if (vector.IsEmpty)
            return "is empty. A record that was read without IncludeVectors has no vector";
        if (vector.Length != Dimensions)
            return $"has {vector.Length} dimensions, and not {Dimensions}";
        foreach (float value in vector)
        {
            if (!float.IsFinite(value))
                return "has a value that is not finite";
        }

        bool lacksAngle = Metric == DistanceMetric.Cosine && !vector.ContainsAnyExcept(0f);
        return lacksAngle ? "is all zeros, which has no cosine" : null;
    }

    public override string ToString() => $"{Name}: {Metric} vector of {Dimensions}";
}

/// <summary>A record in the order of a <see cref="Schema"/>. Neither array is changed once it is stored.</summary>
/// <param name="Values">One for each column.</param>
/// <param name="Vectors">One for each vector column; or none at all, if they were not asked for.</param>
internal readonly record struct StoredRecord(object?[] Values, float[]?[] Vectors)
{
    public object Key => Values[Schema.KeyColumn]!;
}
