using System.Linq.Expressions;
using System.Numerics.Tensors;
using Microsoft.Extensions.VectorData;
using SimdSignals.VectorData;

namespace SimdSignals.Bench;

/// <summary>Ten hits by cosine from the vector store, beside a plain loop over the same records.</summary>
internal static class VectorStores
{
    private const int Top = 10;
    private const int Tenants = 200;
    private const int Days = 200;
    private const int Queries = 1000;
    private const int BatchSize = 1000;
    private const int SingleUpserts = 1000;

    /// <summary>Long enough for the runtime to optimise either side.</summary>
    private const double WarmingSeconds = 1;

    /// <summary>The loop sums in float.</summary>
    private const double Tolerance = 1e-5;

    private static readonly string[] TenantNames =
    [
        .. Enumerable.Range(0, Tenants).Select(tenant => $"tenant {tenant}"),
    ];

    /// <summary>Each query's filter is made afresh, as in a service. The loop's is ordinary compiled code.</summary>
    private static readonly FilterKind[] Filters =
    [
        new("none", _ => null, _ => _ => true),
        new("one tenant in 200", name => note => note.Tenant == name, name => note => note.Tenant == name),
        new(
            "that tenant, half the days",
            name => note => note.Tenant == name && note.Day < Days / 2,
            name => note => note.Tenant == name && note.Day < Days / 2
        ),
        new("half the days", _ => note => note.Day < Days / 2, _ => note => note.Day < Days / 2),
        new("a range of one day in 200", _ => note => note.Day < 1, _ => note => note.Day < 1),
    ];

    public static void Run(string folder)
    {
        (Labelled train, Labelled test) = Labelled.Load(folder);
        float[][] queries = Vectors(test.Rows, Queries);
        List<string[]> costs = [];
        Header("records", "filter", "store", "p99", "loop", "p99", "loop ÷ store");
        costs.Add(Compare(Vectors(train.Rows, 10_000), queries));
        costs.Add(Compare(Vectors(PlainSearch.Blended(train, 10), 100_000), queries));
        Header("records", "saving in batches of 1,000", "one more, saved", "p99", "opening", "file");
        costs.ForEach(Row);
    }

    private static float[][] Vectors(Rows rows, int most)
    {
        float[][] vectors = new float[Math.Min(most, rows.Count)][];
        for (int row = 0; row < vectors.Length; row++)
            rows.CopyRow<float>(row, vectors[row] = new float[rows.Width]);
        return vectors;
    }

    /// <summary>Prints the searches, and returns the cells of the other costs.</summary>
    private static string[] Compare(float[][] vectors, float[][] queries)
    {
        var random = new Random(1);
        Note[] notes = [.. vectors.Select(NewNote)];
        using var scratch = new Peers();
        var options = new SimdSignalsVectorStoreOptions { Folder = scratch["store"] };
        double loading;
        double[] upserts;
        using (var store = new SimdSignalsVectorStore(options))
        {
            VectorStoreCollection<int, Note> collection = Open(store, queries[0].Length);
            loading = notes.Chunk(BatchSize).Sum(batch => Seconds(() => collection.UpsertAsync(batch).Wait()));
            foreach (FilterKind filter in Filters)
                CompareSearches(collection, notes, queries, filter);
            IEnumerable<Note> more = queries.Take(SingleUpserts).Select((query, i) => NewNote(query, notes.Length + i));
            upserts = [.. more.Select(note => Seconds(() => collection.UpsertAsync(note).Wait()))];
        }

        using var reopened = new SimdSignalsVectorStore(options);
        double opening = Seconds(() => Open(reopened, queries[0].Length));
        long bytes = new DirectoryInfo(options.Folder).EnumerateFiles().Sum(file => file.Length);
        return [$"{notes.Length:N0}", Time(loading), .. Spread(upserts), Time(opening), $"{bytes / 1e6:0} MB"];

        Note NewNote(float[] vector, int id) =>
            new()
            {
                Id = id,
                Tenant = TenantNames[random.Next(Tenants)],
                Day = random.Next(Days),
                Vector = vector,
            };
    }

    private static VectorStoreCollection<int, Note> Open(VectorStore store, int width)
    {
        VectorStoreCollectionDefinition definition = new()
        {
            Properties =
            [
                new VectorStoreKeyProperty(nameof(Note.Id), typeof(int)),
                new VectorStoreDataProperty(nameof(Note.Tenant), typeof(string)),
                new VectorStoreDataProperty(nameof(Note.Day), typeof(int)),
                new VectorStoreVectorProperty(nameof(Note.Vector), typeof(float[]), width),
            ],
        };
        var collection = store.GetCollection<int, Note>("notes", definition);
        collection.EnsureCollectionExistsAsync().Wait();
        return collection;
    }

    private static void CompareSearches(
        VectorStoreCollection<int, Note> collection,
        Note[] notes,
        float[][] queries,
        FilterKind filter
    )
    {
        (double[] Scores, double Seconds)[] ours = Measure(queries, (query, tenant) =>
            [
                .. collection
                    .SearchAsync(query, Top, new() { Filter = filter.ForStore(tenant) })
                    .ToBlockingEnumerable()
                    .Select(hit => hit.Score!.Value),
            ]
        );
        (double[] Scores, double Seconds)[] loop = Measure(queries, (query, tenant) =>
            Loop(notes, query, filter.ForLoop(tenant))
        );
        foreach ((double[] found, double[] wanted) in ours.Zip(loop, (one, other) => (one.Scores, other.Scores)))
        {
            if (
                found.Length != wanted.Length
                || found.Zip(wanted, (a, b) => Math.Abs(a - b)).Any(gap => gap > Tolerance)
            )
                throw new InvalidOperationException(
                    $"With the filter '{filter.Name}', the store and the loop disagree."
                );
        }

        double[] ourTimes = [.. ours.Select(search => search.Seconds)];
        double[] loopTimes = [.. loop.Select(search => search.Seconds)];
        double ratio = Quantile(loopTimes, 0.5) / Quantile(ourTimes, 0.5);
        Row([$"{notes.Length:N0}", filter.Name, .. Spread(ourTimes), .. Spread(loopTimes), Ratio(ratio)]);
    }

    /// <summary>The tenants take turns.</summary>
    private static (double[] Scores, double Seconds)[] Measure(
        float[][] queries,
        Func<float[], string, double[]> search
    )
    {
        double warmed = 0;
        for (int i = 0; warmed < WarmingSeconds; i++)
            warmed += Ask(i % queries.Length).Seconds;
        return [.. Enumerable.Range(0, queries.Length).Select(Ask)];

        (double[] Scores, double Seconds) Ask(int i) => Timed(() => search(queries[i], TenantNames[i % Tenants]));
    }

    /// <summary>What a careful user would write: the filter first, and a heap of the best ten.</summary>
    private static double[] Loop(Note[] notes, float[] query, Func<Note, bool> allows)
    {
        var best = new PriorityQueue<Note, float>(Top);
        foreach (Note note in notes)
        {
            if (!allows(note))
                continue;
            float score = TensorPrimitives.CosineSimilarity(query, note.Vector);
            if (best.Count < Top)
                best.Enqueue(note, score);
            else
                best.EnqueueDequeue(note, score);
        }

        return [.. best.UnorderedItems.Select(item => (double)item.Priority).OrderDescending()];
    }

    private static string[] Spread(double[] times) => [Time(Quantile(times, 0.5)), Time(Quantile(times, 0.99))];

    private sealed record FilterKind(
        string Name,
        Func<string, Expression<Func<Note, bool>>?> ForStore,
        Func<string, Func<Note, bool>> ForLoop
    );

    private sealed class Note
    {
        public int Id { get; set; }

        public string Tenant { get; set; } = "";

        public int Day { get; set; }

        public float[] Vector { get; set; } = [];
    }
}
