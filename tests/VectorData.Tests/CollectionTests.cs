namespace SimdSignals.Tests;

/// <summary>A collection's life, and that each change is made wholly or not at all.</summary>
public sealed class CollectionTests : StoreTest
{
    [Fact]
    public async Task ACollectionExistsOnlyOnceItIsEnsured()
    {
        var items = Store.GetCollection<int, Item>("items", Item.Definition());
        Assert.False(await items.CollectionExistsAsync());
        var error = await Fails<VectorStoreException>("does not exist", () => items.GetAsync(1));
        Assert.Equal(
            ("simdsignals", "items", "Get"),
            (error.VectorStoreSystemName, error.CollectionName, error.OperationName)
        );

        await items.EnsureCollectionExistsAsync();
        await items.UpsertAsync(new Item { Id = 1 });
        await items.EnsureCollectionExistsAsync();
        await items.DeleteAsync(2);
        Assert.Null(await items.GetAsync(2));
        Assert.Equal(1, (await items.GetAsync([2, 1]).SingleAsync()).Id);
        Assert.Equal(["items"], await Store.ListCollectionNamesAsync().ToArrayAsync());
        object? metadata = items.GetService(typeof(VectorStoreCollectionMetadata));
        Assert.Equal("items", Assert.IsType<VectorStoreCollectionMetadata>(metadata).CollectionName);

        await items.EnsureCollectionDeletedAsync();
        await items.EnsureCollectionDeletedAsync();
        Assert.False(await Store.CollectionExistsAsync("items"));
        await items.EnsureCollectionExistsAsync();
        Assert.Null(await items.GetAsync(1));
        Store.Dispose();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => items.GetAsync(1));
    }

    [Fact]
    public async Task ACancelledUpsertStoresNothing()
    {
        var items = await Item.In(Store);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => items.UpsertAsync(new Item(), new(true)));
        Assert.Null(await items.GetAsync(0));
    }

    [Fact]
    public async Task SearchesSeeEachBatchWhollyOrNotAtAll()
    {
        const int Size = 20;
        var items = await Item.In(Store);
        await items.UpsertAsync(Batch(0));
        Task writer = Task.Run(async () =>
        {
            for (int year = 1; year <= 300; year++)
                await items.UpsertAsync(Batch(year));
        });
        do
        {
            var found = await items.SearchAsync(East, 99, new() { Filter = item => item.Tenant == "a" }).ToArrayAsync();
            Assert.Equal(Size, Assert.Single(found.CountBy(hit => hit.Record.Year)).Value);
        } while (!writer.IsCompleted);
        await writer;

        static IEnumerable<Item> Batch(int year) =>
            Enumerable
                .Range(0, Size)
                .Select(id => new Item
                {
                    Id = id,
                    Tenant = "a",
                    Year = year,
                    Vector = [id, year + 1],
                });
    }
}
