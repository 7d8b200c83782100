// Searches one tenant's help articles by a question. The first run saves them in FOLDER for later ones.
using Microsoft.Extensions.VectorData;
using SimdSignals.VectorData;
using Web;

if (args is not [string folder, string tenant, string question])
{
    Console.Error.WriteLine("Usage: Search FOLDER TENANT QUESTION, where TENANT is library or garage.");
    return 2;
}

// This generator goes by spelling, and needs no download. Put any other in its place to search by meaning.
using var generator = new LetterEmbeddings();
using VectorStore store = new SimdSignalsVectorStore(new() { Folder = folder, EmbeddingGenerator = generator });

// From here on, all is Microsoft's interface.
VectorStoreCollection<string, Article> articles = store.GetCollection<string, Article>("articles");
await articles.EnsureCollectionExistsAsync();
if (await articles.GetAsync("library/hours") is null)
{
    await articles.UpsertAsync([
        Article.Of("library", "hours", "The reading room is open from nine until six."),
        Article.Of("library", "renew", "Renew a borrowed book online, up to three times."),
        Article.Of("library", "lost", "If you have lost your card, the desk prints a new one."),
        Article.Of("garage", "hours", "The workshop is open on weekdays until five."),
        Article.Of("garage", "tyres", "We store your winter tyres over the summer."),
        Article.Of("garage", "lost", "A lost key takes two days to replace."),
    ]);
    Console.WriteLine($"Saved the articles in {folder}.");
}

var options = new VectorSearchOptions<Article> { Filter = article => article.Tenant == tenant };
await foreach (VectorSearchResult<Article> hit in articles.SearchAsync(question, top: 2, options))
    Console.WriteLine($"{hit.Record.Id} ({hit.Score:0.00}): {hit.Record.Text}");
return 0;

internal sealed class Article
{
    [VectorStoreKey]
    public string Id { get; set; } = "";

    [VectorStoreData]
    public string Tenant { get; set; } = "";

    [VectorStoreData]
    public string Text { get; set; } = "";

    /// <summary>The store embeds this text, and keeps the vector.</summary>
    [VectorStoreVector(LetterEmbeddings.Width)]
    public string Embedding => Text;

    public static Article Of(string tenant, string name, string text) =>
        new()
        {
            Id = $"{tenant}/{name}",
            Tenant = tenant,
            Text = text,
        };
}
