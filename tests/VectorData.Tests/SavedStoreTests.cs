using static SimdSignals.Tests.SavedStore;

namespace SimdSignals.Tests;

/// <summary>A folder that release 1.2 wrote. Every later release must open it.</summary>
public sealed class SavedStoreTests : IDisposable
{
    private readonly Folder folder = new();
    private readonly SimdSignalsVectorStore store;

    public SavedStoreTests()
    {
        // A store writes to its folder, so it gets a copy.
        string saved = Path.Combine(Folder.Project, "tests", "Core.Tests", "Fixtures", "format-3-store");
        foreach (string file in Directory.GetFiles(saved))
            File.Copy(file, folder[Path.GetFileName(file)]);
        store = new(new() { Folder = folder.Root });
    }

    public void Dispose()
    {
        store.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task EveryTypeComesBack()
    {
        Assert.Equal(["all types", "notes"], (await store.ListCollectionNamesAsync().ToListAsync()).Order());
        Dictionary<string, object?> found = (await store.GetDynamicCollection("all types", AllTypes).GetAsync(Key))!;
        Assert.All(Data, pair => Assert.Equal(pair.Value, found[pair.Key]));
    }

    /// <summary>Four notes were upserted. Then "roof" was replaced, and "door" was deleted.</summary>
    [Fact]
    public async Task TheNotesAreAsTheirLastChangesLeftThem()
    {
        var notes = store.GetCollection<string, Note>("notes");
        float[] query = [1, 0];
        var alike = await notes.SearchAsync(query, 9, new() { VectorProperty = note => note.Meaning }).ToListAsync();
        Assert.Equal(["boiler", "roof", "stove"], alike.Select(hit => hit.Record.Id));
        Assert.Equal(["north", "south", null], alike.Select(hit => hit.Record.Tenant));
        Check.Near([1, 0.8, 0.6], alike.Select(hit => hit.Score!.Value), 1e-12);

        var near = await notes.SearchAsync(query, 9, new() { VectorProperty = note => note.Place }).ToListAsync();
        Assert.Equal([("roof", 2), ("boiler", 5)], near.Select(hit => (hit.Record.Id, hit.Score!.Value)));

        await notes.UpsertAsync(new Note { Id = "door", Meaning = query });
        Assert.NotNull(await notes.GetAsync("door"));
    }
}
