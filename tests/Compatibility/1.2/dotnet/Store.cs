using Microsoft.Extensions.VectorData;
using SimdSignals.VectorData;
using static Compatibility.Output;

namespace Compatibility;

internal static class Store
{
    public static async Task Use()
    {
        var options = new SimdSignalsVectorStoreOptions { Folder = "store", EmbeddingGenerator = null };
        using (var first = new SimdSignalsVectorStore(options: options))
        {
            using var written = new SimdSignalsCollection<string, Note>(store: first, name: "notes", options: new());
            await written.EnsureCollectionExistsAsync();
            await written.UpsertAsync([
                new Note { Id = "boiler", Tenant = "north", Year = 2030, Vector = new float[] { 1, 0, 0 } },
                new Note { Id = "roof", Tenant = "north", Year = 2031, Vector = new float[] { 0, 1, 0 } },
                new Note { Id = "stove", Tenant = "south", Year = 2032, Vector = new float[] { 1, 0.5f, 0 } },
            ]);
            await written.UpsertAsync(new Note { Id = "door", Vector = new float[] { 0, 0, 1 } });
            await written.DeleteAsync("door");
        }

        using var store = new SimdSignalsVectorStore(options);
        Show(await store.ListCollectionNamesAsync().ToListAsync(), await store.CollectionExistsAsync("other"));
        VectorStoreCollection<string, Note> notes = store.GetCollection<string, Note>("notes");
        float[] query = [1, 0.5f, 0];
        await foreach (var hit in notes.SearchAsync(query, top: 5, new() { Filter = note => note.Tenant == "north" }))
            Show(hit.Record.Id, hit.Score, hit.Record.Vector.Length);
        Note? stove = await notes.GetAsync("stove", new() { IncludeVectors = true });
        Show(notes.Name, stove!.Vector.ToArray(), await notes.GetAsync("door"));
        Show((await notes.GetAsync(note => note.Year >= 2031, top: 5).ToListAsync()).Select(note => note.Id).Order());

        var definition = new VectorStoreCollectionDefinition
        {
            Properties =
            [
                new VectorStoreKeyProperty("key", typeof(int)),
                new VectorStoreVectorProperty("at", typeof(float[]), 3) { DistanceFunction = DistanceFunction.EuclideanDistance },
            ],
        };
        var places = store.GetDynamicCollection("places", definition);
        await places.EnsureCollectionExistsAsync();
        await places.UpsertAsync(new Dictionary<string, object?> { ["key"] = 7, ["at"] = new float[] { 4, 4.5f, 0 } });
        await foreach (var hit in places.SearchAsync(query, top: 1))
            Show(hit.Record["key"], hit.Score);
        await store.EnsureCollectionDeletedAsync("places");
        Show(await places.CollectionExistsAsync());
    }

    private sealed class Note
    {
        [VectorStoreKey]
        public string Id { get; set; } = "";

        [VectorStoreData]
        public string Tenant { get; set; } = "";

        [VectorStoreData]
        public int Year { get; set; }

        [VectorStoreVector(3)]
        public ReadOnlyMemory<float> Vector { get; set; }
    }
}
