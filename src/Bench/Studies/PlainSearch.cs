using System.Numerics.Tensors;

namespace SimdSignals.Bench;

/// <summary>The ten nearest rows, beside other libraries' exact searches and hnswlib's graph.</summary>
internal static class PlainSearch
{
    private const int Neighbors = 10;

    /// <summary>A peer's exact search is slow, so it gets only this many single queries.</summary>
    private const int SlowQueries = 200;

    /// <summary>A folder's rows, and ten times as many.</summary>
    public static void Run(string folder)
    {
        (Labelled train, Labelled test) = Labelled.Load(folder);
        Start(test.Rows.Count);
        Compare(train.Rows, test.Rows);
        Compare(Blended(train, 10), test.Rows);
    }

    /// <summary>An array's rows at length 1. Some of them are taken out to be the queries.</summary>
    public static void RunWords(string file)
    {
        const int Queries = 1000;
        Rows given = DataFile.Open(file).OpenArray().Rows;
        float[][] words = [.. Floats(given).Chunk(given.Width).Where(word => TensorPrimitives.Norm(word) > 0)];
        Array.ForEach(words, word => TensorPrimitives.Divide(word, TensorPrimitives.Norm(word), word));
        ILookup<bool, float[]> isQuery = words
            .Index()
            .ToLookup(word => word.Index % (words.Length / Queries) == 0 && word.Index > 0, word => word.Item);
        Start(isQuery[true].Count());
        Compare(Joined(isQuery[false]), Joined(isQuery[true]));

        Rows Joined(IEnumerable<float[]> some) =>
            Rows.From<float>(some.SelectMany(word => word).ToArray(), given.Width);
    }

    private static void Start(int queries) =>
        Header("rows", "library", "recall", "build", $"{queries:N0} queries", "one query", "p99", "size");

    private static void Compare(Rows rows, Rows queries)
    {
        using var peers = new Peers();
        peers.Write<float>("rows", rows.Count, rows.Width, rows.CopyRow);
        peers.Write<long>("starts", 2, 1, (end, row) => row[0] = end * rows.Count);
        peers.Write<float>("queries", queries.Count, queries.Width, queries.CopyRow);

        double build = Best(() => NearestIndex.Build(rows).Dispose());
        using NearestIndex index = NearestIndex.Build(rows);
        var matches = new NearestRow[queries.Count * Neighbors];
        double batch = Best(() => index.SearchBatch(queries, matches));
        Cli.Latency single = Cli.Latency.Measure(index, new Search(index), queries, 2000);
        Show("SimdSignals", "exact", Time(build), new(batch, single.Median / 1e6, single.P99 / 1e6), ModelBytes(index));

        double rowBytes = 4.0 * rows.Count * rows.Width;
        Show("OpenBLAS scan", "exact", "none", Times.Of(Python("blas")), rowBytes);
        Show("faiss IndexFlatL2", "exact", "none", Times.Of(Python("faiss-one")), rowBytes);
        Show("USearch", "exact", "none", TimeUSearch(rows, queries, matches[^Neighbors].Id), rowBytes);
        Dictionary<string, double> graph = Python("hnswlib");
        Show("hnswlib", $"{100 * graph["recall"]:0.0}%", Time(graph["build"]), Times.Of(graph), graph["bytes"]);

        Dictionary<string, double> Python(string job) => peers.Python("search.py", job, $"{Neighbors}");

        void Show(string library, string recall, string built, Times times, double bytes) =>
            Row(
                $"{rows.Count:N0}",
                library,
                recall,
                built,
                Time(times.Batch),
                Time(times.Median),
                Time(times.P99),
                $"{bytes / 1e6:0} MB"
            );
    }

    private static Times TimeUSearch(Rows rows, Rows queries, long lastNearest)
    {
        var peer = new USearch(Floats(rows), rows.Width, Neighbors);
        float[] asked = Floats(queries);
        (long nearest, double batch) = Timed(() => peer.Search(asked, Environment.ProcessorCount));
        if (nearest != lastNearest)
            throw new InvalidOperationException($"USearch found row {nearest}, and we found {lastNearest}.");
        double[] single =
        [
            .. asked.Chunk(rows.Width).Take(SlowQueries).Select(query => Seconds(() => peer.Search(query, threads: 1))),
        ];
        return new(batch, Quantile(single, 0.5), Quantile(single, 0.99));
    }

    private static float[] Floats(Rows rows)
    {
        float[] values = new float[rows.Count * rows.Width];
        for (int row = 0; row < rows.Count; row++)
            rows.CopyRow(row, values.AsSpan(row * rows.Width, rows.Width));
        return values;
    }

    /// <summary>Each row several times, moved part of the way to another of its class.</summary>
    public static Rows Blended(Labelled data, int times)
    {
        var random = new Random(1);
        Dictionary<Label, int[]> members = Enumerable
            .Range(0, data.Rows.Count)
            .GroupBy(row => data.Labels[row])
            .ToDictionary(group => group.Key, group => group.ToArray());
        int width = data.Rows.Width;
        float[] values = new float[times * data.Rows.Count * width];
        float[] other = new float[width];
        for (int row = 0; row < times * data.Rows.Count; row++)
        {
            int source = row % data.Rows.Count;
            Span<float> blend = values.AsSpan(row * width, width);
            data.Rows.CopyRow(source, blend);
            data.Rows.CopyRow<float>(random.GetItems(members[data.Labels[source]], 1)[0], other);
            TensorPrimitives.Lerp(blend, other, random.NextSingle() / 2, blend);
            TensorPrimitives.Divide(blend, TensorPrimitives.Norm(blend), blend);
        }

        return Rows.From(values, width);
    }

    /// <summary>The seconds of a whole batch, and of one query alone.</summary>
    private sealed record Times(double Batch, double Median, double P99)
    {
        public static Times Of(Dictionary<string, double> figures) =>
            new(figures["batch"], figures["single"], figures["p99"]);
    }

    private sealed class Search(NearestIndex index) : Cli.ISingleQuery
    {
        private readonly NearestRow[] matches = new NearestRow[Neighbors];

        public void Ask<T>(ReadOnlySpan<T> query)
            where T : unmanaged, System.Numerics.INumberBase<T> => index.Search(query, matches);
    }
}
