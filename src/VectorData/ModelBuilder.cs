using System.Diagnostics.CodeAnalysis;

namespace SimdSignals.VectorData;

/// <summary>Reads a record's attributes or definition, and refuses by name what the store cannot do.</summary>
internal sealed class ModelBuilder()
    : CollectionModelBuilder(new() { SupportsMultipleVectors = true, RequiresAtLeastOneVector = false })
{
    public const string VectorTypes = "ReadOnlyMemory<float>, Embedding<float>, float[]";

    private static readonly Type[] KeyTypes =
    [
        typeof(string),
        typeof(Guid),
        typeof(int),
        typeof(long),
        typeof(uint),
        typeof(ulong),
    ];

    /// <summary>Whether a property holds a vector, and not something to generate one from.</summary>
    public static bool IsVector(Type type) =>
        (Nullable.GetUnderlyingType(type) ?? type) == typeof(ReadOnlyMemory<float>)
        || type == typeof(Embedding<float>)
        || type == typeof(float[]);

    protected override bool IsDataPropertyTypeValid(Type type, [NotNullWhen(false)] out string? supportedTypes)
    {
        supportedTypes = $"{Scalars.Names}, an enum, or an array or a List of one of these";
        return Column.For("", type) is not null;
    }

    protected override bool IsVectorPropertyTypeValid(Type type, [NotNullWhen(false)] out string? supportedTypes)
    {
        supportedTypes = VectorTypes;
        return IsVector(type);
    }

    protected override void ValidateProperty(PropertyModel propertyModel, VectorStoreCollectionDefinition? definition)
    {
        base.ValidateProperty(propertyModel, definition);
        bool isReadBack = propertyModel is not VectorPropertyModel || IsVector(propertyModel.Type);
        string? fault = propertyModel switch
        {
            KeyPropertyModel key when !KeyTypes.Contains(key.Type) =>
                $"is a key of type {key.Type.Name}, which is not supported. "
                    + $"Use one of {string.Join(", ", KeyTypes.Select(type => type.Name))}",
            DataPropertyModel { IsFullTextIndexed: true } =>
                "sets IsFullTextIndexed, but keyword and hybrid search are not supported",
            VectorPropertyModel { IndexKind: not (null or IndexKind.Flat) } vector =>
                $"has the index kind '{vector.IndexKind}', which is not supported. "
                    + "The search is exact, so use IndexKind.Flat or leave it out",
            VectorPropertyModel { Dimensions: > Limits.Width } => $"has more than {Limits.Width} dimensions",
            { PropertyInfo.CanWrite: false } when isReadBack => "has no setter, so it could not be read back",
            _ => null,
        };
        if (fault is not null)
            throw new NotSupportedException($"Property '{propertyModel.ModelName}' {fault}.");
    }
}
