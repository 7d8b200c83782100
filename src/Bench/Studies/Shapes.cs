namespace SimdSignals.Bench;

/// <summary>Data that is not like the paper's: many classes of floats, ten times the rows, and pure noise.</summary>
internal static class Shapes
{
    private const int Queries = 2000;

    public static void Run(string folder)
    {
        Header(
            "rows",
            "search chosen",
            "batch",
            "against our full scan",
            "one query",
            "against our full scan",
            "faiss batch",
            "faiss, one query"
        );
        Compare("100,000 by 384 floats in 1,000 classes", Embeddings(100_000 + Queries, 384, 1000));
        byte[] noise = new byte[(100_000 + Queries) * 784];
        new Random(1).NextBytes(noise);
        Compare(
            "100,000 by 784 uniform random bytes",
            new(Rows.From(noise, 784), [.. Enumerable.Range(0, 100_000 + Queries).Select(i => new Label(i % 10))])
        );

        (Labelled train, Labelled test) = Labelled.Load(folder);
        Header("stored rows", "fit", "model file", $"{Queries:N0} queries", "one query");
        foreach (Labelled data in (Labelled[])[train, Shifted(train, 10)])
        {
            (SignalClassifier model, double fit) = Timed(() => data.Fit(SignalOptions.Paper));
            Row(
                $"{7 * data.Rows.Count:N0}",
                Time(fit),
                $"{ModelBytes(model) / 1e6:N0} MB",
                Time(BatchSeconds(model, test.Rows.Slice(0, Queries))),
                Time(Single(model, test.Rows, 300).Median / 1e6)
            );
            model.Dispose();
        }
    }

    /// <summary>
    /// Faiss gets the easier job: the nearest rows of all, as many as our system has, from one index.
    /// </summary>
    private static void Compare(string name, Labelled data)
    {
        Labelled train = data.Slice(Queries, data.Rows.Count - Queries);
        Rows queries = data.Rows.Slice(0, Queries);
        var options = new SignalOptions { Scale = Scaling.None };
        using SignalClassifier chosen = train.Fit(options);
        using SignalClassifier scan = train.Fit(options with { Pruning = Pruning.Never });

        (double Batch, double Single) ours = Times(chosen);
        (double Batch, double Single) full = Times(scan);
        using var peers = new Peers();
        peers.WriteSearch(scan, queries);
        Dictionary<string, double> faiss = peers.Python(
            "search.py",
            "faiss-one",
            $"{options.Neighbors * Math.Min(options.MaxClasses, scan.Classes.Count)}"
        );
        Row(
            name,
            chosen.Store().Basis is not { } basis ? "full scan"
                : basis.ServesBatches ? "pruned"
                : "pruned for one query",
            Time(ours.Batch),
            $"{full.Batch / ours.Batch:0.00} times as fast",
            Time(ours.Single),
            $"{full.Single / ours.Single:0.00} times as fast",
            Time(faiss["batch"]),
            Time(faiss["single"])
        );

        (double, double) Times(SignalClassifier model) =>
            (BatchSeconds(model, queries), Single(model, queries, 300).Median / 1e6);
    }

    /// <summary>
    /// Gaussian classes whose variance on axis i falls as 1 / i, as learned embeddings' roughly does.
    /// </summary>
    private static Labelled Embeddings(int count, int width, int classes)
    {
        var normal = new MathNet.Numerics.Distributions.Normal(new Random(1));
        double[] centres = [.. normal.Samples().Take(classes * width)];
        float[] values = new float[count * width];
        for (int i = 0; i < values.Length; i++)
            values[i] = (float)((centres[i % centres.Length] + (0.7 * normal.Sample())) / Math.Sqrt(1 + (i % width)));
        return new(Rows.From(values, width), [.. Enumerable.Range(0, count).Select(i => new Label(i % classes))]);
    }

    /// <summary>Each image several times: blended with itself one pixel over, by a different share each time.</summary>
    private static Labelled Shifted(Labelled data, int times)
    {
        int width = data.Rows.Width;
        ImageShape shape = data.Rows.Shape!.Value;
        var random = new Random(1);
        byte[] values = new byte[times * data.Rows.Count * width];
        byte[] image = new byte[width];
        for (int row = 0; row < times * data.Rows.Count; row++)
        {
            data.Rows.CopyRow<byte>(row % data.Rows.Count, image);
            int step = random.Next(-1, 2) + (shape.Width * random.Next(-1, 2));
            double share = random.NextDouble();
            for (int i = 0; i < width; i++)
                values[(row * width) + i] = (byte)double.Lerp(image[i], image[(i + step + width) % width], share);
        }

        return new(
            Rows.From(values, width).AsImages(shape.Height, shape.Width),
            [.. Enumerable.Repeat(data.Labels, times).SelectMany(labels => labels)]
        );
    }
}
