using System.Linq.Expressions;
using Microsoft.Extensions.AI;
using Row = System.Collections.Generic.Dictionary<string, object?>;

namespace SimdSignals.Tests;

/// <summary>From a user's records and vectors to stored ones and back, and what cannot be stored.</summary>
public sealed class MappingTests : StoreTest
{
    [Fact]
    public async Task TheStoreSharesNothingWithItsCallers()
    {
        var items = await Item.In(Store);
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
        var items = await Item.In(Store);
        Item[] batch = [new() { Id = 1, Vector = East }, new() { Id = 7, Vector = vector }];
        await Fails<ArgumentException>($"'Vector' of the record '7' {fault}", () => items.UpsertAsync(batch));
        Assert.Null(await items.GetAsync(1));
        await Fails<ArgumentException>(fault, async () => await items.SearchAsync(vector, 1).ToArrayAsync());
    }

    [Fact]
    public async Task AGuidKeyIsGeneratedAndEachVectorHasItsOwnSearch()
    {
        var pairs = Store.GetCollection<Guid, Pair>("pairs");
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

        var items = await Item.In(Store);
        await Fails<NotSupportedException>("no embedding generator", async () =>
            await items.SearchAsync("a", 1).ToArrayAsync()
        );
    }

    [Fact]
    public async Task DictionariesAndAClassShareACollection()
    {
        var items = await Item.In(Store);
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
        var rows = Store.GetDynamicCollection("items", Item.Definition());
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
        Check.Fails<NotSupportedException>("'Tags' has no setter", () => Store.GetCollection<int, Unsettable>("c"));

        void Refuses(string named, params VectorStoreProperty[] properties) =>
            Check.Fails<NotSupportedException>(named, () =>
                Store.GetDynamicCollection("c", new() { Properties = properties })
            );
    }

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
