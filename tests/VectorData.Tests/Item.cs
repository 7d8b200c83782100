namespace SimdSignals.Tests;

public enum Shade
{
    Red,
    Green,
    Blue,
}

/// <summary>A record with each kind of property that a filter treats in its own way.</summary>
public sealed record Item
{
    public int Id { get; set; }

    public string? Tenant { get; set; } = "unset";

    public int Year { get; set; }

    public float? Price { get; set; }

    public bool IsOpen { get; set; }

    public Shade Shade { get; set; }

    public string[] Tags { get; set; } = [];

    public float[]? Vector { get; set; }

    public static VectorStoreCollectionDefinition Definition(int width = 2, string? function = null) =>
        new()
        {
            Properties =
            [
                new VectorStoreKeyProperty(nameof(Id), typeof(int)),
                new VectorStoreDataProperty(nameof(Tenant), typeof(string)) { IsIndexed = true },
                new VectorStoreDataProperty(nameof(Year), typeof(int)),
                new VectorStoreDataProperty(nameof(Price), typeof(float?)),
                new VectorStoreDataProperty(nameof(IsOpen), typeof(bool)),
                new VectorStoreDataProperty(nameof(Shade), typeof(Shade)),
                new VectorStoreDataProperty(nameof(Tags), typeof(string[])),
                new VectorStoreVectorProperty(nameof(Vector), typeof(float[]), width) { DistanceFunction = function },
            ],
        };

    public static async Task<VectorStoreCollection<int, Item>> In(
        VectorStore store,
        int width = 2,
        string? function = null
    )
    {
        var items = store.GetCollection<int, Item>("items", Definition(width, function));
        await items.EnsureCollectionExistsAsync();
        return items;
    }

    /// <summary>Everything in it, to compare by.</summary>
    public string Text() => $"{this} {string.Join(',', Tags)} {string.Join(',', Vector ?? [])}";
}
