namespace SimdSignals.Tests;

/// <summary>What the folder format-3-store among Core's fixtures holds. Like that folder, it never changes.</summary>
internal static class SavedStore
{
    public static readonly Guid Key = Guid.Parse("01234567-89ab-cdef-0123-456789abcdef");

    /// <summary>The data of the one record of the collection "all types", by the properties' names.</summary>
    public static readonly Dictionary<string, object> Data = new()
    {
        ["string"] = "caf\u00e9",
        ["bool"] = true,
        ["byte"] = (byte)200,
        ["short"] = short.MinValue,
        ["int"] = int.MinValue,
        ["uint"] = uint.MaxValue,
        ["long"] = long.MinValue,
        ["ulong"] = ulong.MaxValue,
        ["float"] = 0.1f,
        ["double"] = Math.PI,
        ["decimal"] = 1.50m,
        ["guid"] = Key,
        ["moment"] = new DateTime(2032, 2, 29, 1, 2, 3, DateTimeKind.Utc),
        ["offset"] = new DateTimeOffset(2032, 2, 29, 1, 2, 3, TimeSpan.FromMinutes(-150)),
        ["date"] = new DateOnly(2031, 12, 24),
        ["time"] = new TimeOnly(23, 59, 1),
        ["span"] = TimeSpan.FromMinutes(-90),
        ["enum"] = DayOfWeek.Friday,
        ["array"] = new int?[] { 1, null },
        ["list"] = new List<string> { "a", "" },
    };

    public static VectorStoreCollectionDefinition AllTypes =>
        new()
        {
            Properties =
            [
                new VectorStoreKeyProperty("key", typeof(Guid)),
                .. Data.Select(pair => new VectorStoreDataProperty(pair.Key, pair.Value.GetType())),
            ],
        };

    public sealed record Note
    {
        [VectorStoreKey]
        public string Id { get; set; } = "";

        [VectorStoreData(StorageName = "owner")]
        public string? Tenant { get; set; }

        [VectorStoreVector(2)]
        public ReadOnlyMemory<float> Meaning { get; set; }

        [VectorStoreVector(2, DistanceFunction = DistanceFunction.EuclideanDistance)]
        public float[]? Place { get; set; }
    }
}
