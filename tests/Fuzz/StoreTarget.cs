using Microsoft.Extensions.VectorData;
using SimdSignals.VectorData;

namespace SimdSignals.Fuzz;

/// <summary>Opens a vector store's collection from a damaged file, and searches it.</summary>
internal sealed class StoreTarget(string folder) : ITarget
{
    private const string Name = "notes";
    private const int Top = 10;

    private readonly string store = Directory.CreateDirectory(Path.Join(folder, "store")).FullName;

    private string FilePath => Path.Join(store, $"collection-{Name}.log");

    public IEnumerable<(string Name, byte[] File)> Seeds()
    {
        using var opened = new SimdSignalsVectorStore(new() { Folder = store });
        using VectorStoreCollection<string, Note> notes = opened.GetCollection<string, Note>(Name);
        notes.EnsureCollectionExistsAsync().Wait();
        notes.UpsertAsync([new() { Id = "a" }, new() { Id = "b", Tags = null }, new() { Id = "c" }]).Wait();
        notes.DeleteAsync("c").Wait();
        notes.UpsertAsync(new Note { Id = "a", Count = 2 }).Wait();
        return [(Name, File.ReadAllBytes(FilePath))];
    }

    public byte[] Mutate(byte[] file, Random random) =>
        LogFile.Mutate(file, random, record => Mutation.Of(record, step: 1, random));

    public void Try(byte[] file)
    {
        LogFile.Reseal(file);
        File.WriteAllBytes(FilePath, file);
        using var opened = new SimdSignalsVectorStore(new() { Folder = store });
        using VectorStoreCollection<string, Note> notes = opened.GetCollection<string, Note>(Name);
        try
        {
            Search(notes);
        }
        catch (VectorStoreException error) when (error.InnerException is VectorStoreException or InvalidDataException)
        {
            // The file was refused, or holds other properties or a null that the record cannot take.
        }
    }

    private static void Search(VectorStoreCollection<string, Note> notes)
    {
        float[] query = [1, 2, 3];
        Drain(notes.GetAsync(note => note.Count > 0, Top, new() { OrderBy = by => by.Ascending(note => note.Price) }));
        Drain(notes.GetAsync(["a", "b"], new() { IncludeVectors = true }));
        Drain(notes.SearchAsync(query, Top, new() { VectorProperty = note => note.Other }));
        Drain(
            notes.SearchAsync(
                query,
                Top,
                new() { VectorProperty = note => note.Vector, Filter = note => note.Tags!.Contains("x") }
            )
        );
    }

    private static void Drain<T>(IAsyncEnumerable<T> found) => _ = found.ToBlockingEnumerable().ToArray();

    /// <summary>A column of each type that has bytes which are no value.</summary>
    private sealed class Note
    {
        [VectorStoreKey]
        public string Id { get; set; } = "";

        [VectorStoreData]
        public int Count { get; set; } = 1;

        [VectorStoreData]
        public decimal Price { get; set; } = 1.5m;

        [VectorStoreData]
        public Guid Mark { get; set; }

        [VectorStoreData]
        public DateTime Time { get; set; } = DateTime.UnixEpoch;

        [VectorStoreData]
        public DateTimeOffset Moment { get; set; } = DateTimeOffset.UnixEpoch;

        [VectorStoreData]
        public DateOnly Day { get; set; }

        [VectorStoreData]
        public TimeOnly Hour { get; set; }

        [VectorStoreData]
        public List<string>? Tags { get; set; } = ["x", "y"];

        [VectorStoreData]
        public int[] Numbers { get; set; } = [1, 2];

        [VectorStoreVector(3)]
        public float[]? Vector { get; set; } = [1, 0, 0];

        [VectorStoreVector(3, DistanceFunction = DistanceFunction.DotProductSimilarity)]
        public float[]? Other { get; set; } = [3, 2, 1];
    }
}
