using System.Collections.Immutable;
using System.Linq.Expressions;
using Microsoft.Extensions.AI;
using Row = System.Collections.Generic.Dictionary<string, object?>;

namespace SimdSignals.Tests;

/// <summary>What the interface asks of a connector, and what this one refuses.</summary>
public sealed class CollectionTests : IDisposable
{
    private static readonly float[] East = [1, 0];

    private readonly SimdSignalsVectorStore store = new();

    public void Dispose() => store.Dispose();

    [Fact]
    public async Task ACollectionExistsOnlyOnceItIsEnsured()
    {
        var items = store.GetCollection<int, Item>("items", Item.Definition());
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
        Assert.Equal(["items"], await store.ListCollectionNamesAsync().ToArrayAsync());
        object? metadata = items.GetService(typeof(VectorStoreCollectionMetadata));
        Assert.Equal("items", Assert.IsType<VectorStoreCollectionMetadata>(metadata).CollectionName);

        await items.EnsureCollectionDeletedAsync();
        await items.EnsureCollectionDeletedAsync();
        Assert.False(await store.CollectionExistsAsync("items"));
        await items.EnsureCollectionExistsAsync();
        Assert.Null(await items.GetAsync(1));
        store.Dispose();
        await Assert.ThrowsAsync<ObjectDisposedException>(() => items.GetAsync(1));
    }

    [Fact]
    public async Task TheStoreSharesNothingWithItsCallers()
    {
        var items = await Item.In(store);
        var given = new Item
        {
            Tenant = null,
            Tags = ["a"],
            Vector = [1, 2],
        };
        string before = given.Text();
        await items.UpsertAsync(given);
        foreach (Item held in (Item[])[given, (await items.GetAsync(0, new() { IncludeVectors = true }))!])
        {
            held.Tags[0] = "b";
            held.Vector![0] = 9;
        }

        Assert.Equal(before, (await items.GetAsync(0, new() { IncludeVectors = true }))!.Text());
    }

    [Theory]
    [InlineData(new float[] { 1, 2, 3 }, "has 3 dimensions, and not 2")]
    [InlineData(new float[] { 1, float.NaN }, "has a value that is not finite")]
    [InlineData(new float[] { 0, -0f }, "is all zeros")]
    [InlineData(new float[0], "is empty")]
    public async Task ABadVectorIsNamedAndNothingIsStored(float[] vector, string fault)
    {
        var items = await Item.In(store);
        Item[] batch = [new() { Id = 1, Vector = East }, new() { Id = 7, Vector = vector }];
        await Fails<ArgumentException>($"'Vector' of the record '7' {fault}", () => items.UpsertAsync(batch));
        Assert.Null(await items.GetAsync(1));
        await Fails<ArgumentException>(fault, async () => await items.SearchAsync(vector, 1).ToArrayAsync());
    }

    [Fact]
    public async Task ACancelledUpsertStoresNothing()
    {
        var items = await Item.In(store);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => items.UpsertAsync(new Item(), new(true)));
        Assert.Null(await items.GetAsync(0));
    }

    [Fact]
    public async Task AGuidKeyIsGeneratedAndEachVectorHasItsOwnSearch()
    {
        var pairs = store.GetCollection<Guid, Pair>("pairs");
        await pairs.EnsureCollectionExistsAsync();
        Pair[] given =
        [
            new() { Title = new([1, 0]), Body = new(new float[] { 5, 5, 5 }) },
            new() { Title = new([0, 1]), Body = new(new float[] { 1, 0, 0 }) },
        ];
        await pairs.UpsertAsync(given);
        Assert.Equal(2, given.Select(pair => pair.Id).Except([Guid.Empty]).Count());

        var byTitle = await pairs.SearchAsync(East, 1, new() { VectorProperty = pair => pair.Title }).SingleAsync();
        Assert.Equal(given[0].Id, byTitle.Record.Id);
        var options = new VectorSearchOptions<Pair> { VectorProperty = pair => pair.Body, IncludeVectors = true };
        var byBody = await pairs.SearchAsync(new Embedding<float>(new float[3]), 1, options).SingleAsync();
        Assert.Equal([0, 1, 1, 0, 0], (float[])[.. byBody.Record.Title.Span, .. byBody.Record.Body!.Vector.Span]);
        await Fails<InvalidOperationException>("multiple", async () => await pairs.SearchAsync(East, 1).ToArrayAsync());

        Pair withoutVectors = (await pairs.GetAsync(given[0].Id))!;
        await Fails<ArgumentException>("without IncludeVectors", () => pairs.UpsertAsync(withoutVectors));
    }

    [Fact]
    public async Task AGeneratorEmbedsABatchInOneCallAndAQuery()
    {
        using var generator = new LetterCounts();
        using var generating = new SimdSignalsVectorStore(new() { EmbeddingGenerator = generator });
        var notes = generating.GetCollection<string, Note>("notes");
        await notes.EnsureCollectionExistsAsync();
        await notes.UpsertAsync([
            new() { Id = "x", Text = "aab" },
            new() { Id = "y" },
            new() { Id = "z", Text = "bb" },
        ]);
        Assert.Equal(1, generator.Calls);
        Assert.Equal(["z", "x"], await notes.SearchAsync("b", 5).Select(hit => hit.Record.Id).ToArrayAsync());
        await Fails<NotSupportedException>("Vectors", () => notes.GetAsync("x", new() { IncludeVectors = true }));

        using var own = new LetterCounts();
        using var other = new SimdSignalsCollection<string, Note>(
            generating,
            "notes",
            new() { EmbeddingGenerator = own }
        );
        Assert.Equal("x", (await other.SearchAsync("a", 1).SingleAsync()).Record.Id);
        Assert.Equal(1, own.Calls);

        var items = await Item.In(store);
        await Fails<NotSupportedException>("no embedding generator", async () =>
            await items.SearchAsync("a", 1).ToArrayAsync()
        );
    }

    [Fact]
    public async Task DictionariesAndAClassShareACollection()
    {
        var items = await Item.In(store);
        await items.UpsertAsync(
            new Item
            {
                Id = 1,
                Tenant = "a",
                Year = 5,
                IsOpen = true,
                Tags = ["x"],
                Vector = East,
            }
        );
        var rows = store.GetDynamicCollection("items", Item.Definition());
        Row row = (await rows.GetAsync(1, new() { IncludeVectors = true }))!;
        await rows.UpsertAsync(
            new Row(row)
            {
                ["Id"] = 2,
                ["Tenant"] = "b",
                ["Shade"] = Shade.Blue,
            }
        );
        Assert.Equal(Shade.Blue, (await items.GetAsync(2))!.Shade);

        Expression<Func<Row, bool>> filter = row =>
            (string?)row["Tenant"] == "b"
            && (int)row["Year"]! > 4
            && (bool)row["IsOpen"]!
            && ((string[])row["Tags"]!).Contains("x");
        Assert.Equal(2, (await rows.SearchAsync(East, 5, new() { Filter = filter }).SingleAsync()).Record["Id"]);
        await Fails<ArgumentException>("Int64, and not Int32", () => rows.GetAsync(1L));
        await Fails<ArgumentException>("no value for 'IsOpen'", () => rows.UpsertAsync(new Row { ["Id"] = 3 }));
        await Fails<InvalidCastException>("Year", () => rows.UpsertAsync(new Row(row) { ["Year"] = 5L }));
        await Fails<InvalidOperationException>("'tenant' is not", () => Get(rows, row => row["tenant"] == null));
        await Fails<NotSupportedException>("Int32 and Int64", () => Get(rows, row => row["Year"] == (object)5L));
    }

    [Fact]
    public async Task AGuardInTheMiddleOfAFilterSparesWhatFollows()
    {
        var items = await Item.In(store);
        await items.UpsertAsync(new Item());
        int? year = null;
        Assert.Empty(
            await items.GetAsync(item => !item.IsOpen && year != null && item.Year == year.Value, 1).ToArrayAsync()
        );
        Assert.Single(
            await items.GetAsync(item => item.IsOpen || year == null || item.Year == year.Value, 1).ToArrayAsync()
        );
    }

    [Fact]
    public async Task ANarrowRangeKeepsItsEndsThroughChanges()
    {
        var items = await Item.In(store);
        Assert.Empty(await IdsOf(item => item.Price < 3));
        await items.UpsertAsync(Enumerable.Range(0, 400).Select(id => Priced(id, id / 2)));
        Assert.Equal([2, 3, 4, 5], await IdsOf(item => item.Price >= 1 && item.Price <= 2));
        Assert.Equal([4, 5], await IdsOf(item => 1 < item.Price && 3 > item.Price));
        Assert.Equal([398, 399], await IdsOf(item => item.Price > 198.1));
        Assert.Empty(await IdsOf(item => item.Price > 2 && item.Price < 1));

        await items.UpsertAsync([Priced(2, null), Priced(3, float.NaN), Priced(399, 1.5f), Priced(400, 500)]);
        await items.DeleteAsync(4);
        Assert.Equal([0, 1, 5, 399], await IdsOf(item => item.Price <= 2));
        Assert.Equal([398, 400], await IdsOf(item => item.Price > 198.1));

        static Item Priced(int id, float? price) =>
            new()
            {
                Id = id,
                Price = price,
                Vector = East,
            };

        async Task<List<int>> IdsOf(Expression<Func<Item, bool>> filter) =>
            await items.SearchAsync(East, 99, new() { Filter = filter }).Select(hit => hit.Record.Id).ToListAsync();
    }

    [Fact]
    public async Task AFilterThatCannotBeTranslatedIsNamed()
    {
        var items = await Item.In(store);
        HashSet<string?> anyCase = new(StringComparer.OrdinalIgnoreCase);
        var sortedAnyCase = ImmutableSortedSet.Create<string?>(StringComparer.OrdinalIgnoreCase, "a");
        (Expression<Func<Item, bool>> Filter, string Named)[] cases =
        [
            (item => item.Year % 2 == 0, "item.Year % 2"),
            (item => item.Tenant!.Trim() == "a", "Trim"),
            (item => item.Year == item.Id, "only with a value"),
            (item => (int)item.Price! == 1, "Single to Int32"),
            (item => (uint)item.Year > 1, "Int32 to UInt32"),
            (item => anyCase.Contains(item.Tenant), "default comparer"),
            (item => sortedAnyCase.Contains(item.Tenant), "default comparer"),
            (item => item.Tags.Contains("a", StringComparer.OrdinalIgnoreCase), "Contains"),
            (item => item.Tags.Any(tag => tag != "a"), "Any can only"),
            (item => item.Tags.Any(tag => item.Tenant == "a"), "only the item"),
            (item => item.Vector == null, "vector property 'Vector'"),
        ];
        foreach ((Expression<Func<Item, bool>> filter, string named) in cases)
            await Fails<NotSupportedException>(named, () => Get(items, filter));
    }

    [Fact]
    public void AModelThatCannotBeStoredIsNamed()
    {
        var key = new VectorStoreKeyProperty("Id", typeof(int));
        Refuses("Double", new VectorStoreKeyProperty("Id", typeof(double)));
        Refuses("auto-generation", new VectorStoreKeyProperty("Id", typeof(int)) { IsAutoGenerated = true });
        Refuses("Uri", key, new VectorStoreDataProperty("Link", typeof(Uri)));
        Refuses(
            "IsFullTextIndexed",
            key,
            new VectorStoreDataProperty("T", typeof(string)) { IsFullTextIndexed = true }
        );
        Refuses("Hnsw", key, new VectorStoreVectorProperty("V", typeof(float[]), 2) { IndexKind = IndexKind.Hnsw });
        Refuses("more than 65536", [.. Item.Definition(65_537).Properties]);
        Refuses("HammingDistance", [.. Item.Definition(2, DistanceFunction.HammingDistance).Properties]);
        Check.Fails<NotSupportedException>("'Tags' has no setter", () => store.GetCollection<int, Unsettable>("c"));

        void Refuses(string named, params VectorStoreProperty[] properties) =>
            Check.Fails<NotSupportedException>(named, () =>
                store.GetDynamicCollection("c", new() { Properties = properties })
            );
    }

    [Fact]
    public async Task SearchesSeeEachBatchWhollyOrNotAtAll()
    {
        const int Size = 20;
        var items = await Item.In(store);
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

    internal static async Task<T> Fails<T>(string saying, Func<Task> work)
        where T : Exception
    {
        T error = await Assert.ThrowsAsync<T>(work);
        Assert.Contains(saying, error.Message);
        return error;
    }

    private static async Task Get<TKey, T>(VectorStoreCollection<TKey, T> records, Expression<Func<T, bool>> filter)
        where TKey : notnull
        where T : class => await records.GetAsync(filter, 1).ToArrayAsync();

    private sealed class Pair
    {
        [VectorStoreKey]
        public Guid Id { get; set; }

        [VectorStoreVector(2)]
        public ReadOnlyMemory<float> Title { get; set; }

        [VectorStoreVector(3, DistanceFunction = DistanceFunction.EuclideanDistance)]
        public Embedding<float>? Body { get; set; }
    }

    private sealed class Note
    {
        [VectorStoreKey]
        public string Id { get; set; } = "";

        [VectorStoreData]
        public string? Text { get; set; }

        [VectorStoreVector(2)]
        public string? Embedding => Text;
    }

    private sealed class Unsettable
    {
        [VectorStoreKey]
        public int Id { get; set; }

        [VectorStoreData]
        public List<string> Tags { get; } = [];
    }

    /// <summary>Embeds a text as its numbers of a's and b's.</summary>
    private sealed class LetterCounts : IEmbeddingGenerator<string, Embedding<float>>
    {
        public int Calls { get; private set; }

        public async Task<GeneratedEmbeddings<Embedding<float>>> GenerateAsync(
            IEnumerable<string> values,
            EmbeddingGenerationOptions? options = null,
            CancellationToken cancellationToken = default
        )
        {
            Calls++;
            await Task.Yield();
            return [.. values.Select(text => new Embedding<float>(new float[] { text.Count('a'), text.Count('b') }))];
        }

        public object? GetService(Type serviceType, object? serviceKey = null) => null;

        public void Dispose() { }
    }
}
