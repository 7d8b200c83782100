namespace SimdSignals.Bench;

/// <summary>Adds 10,000 images to the paper's model one at a time. The queries are other images.</summary>
internal static class Updates
{
    public static void Run(string folder)
    {
        (Labelled train, Labelled test) = Labelled.Load(folder);
        using SignalClassifier model = train.Fit(SignalOptions.Paper);

        // The added images are training images with their pixels dimmed at random, so that no query finds itself.
        var random = new Random(1);
        Labelled added = train
            .Slice(0, Math.Min(10_000, train.Rows.Count))
            .Changed(pixel => (byte)(pixel * random.Next(128, 256) / 255));
        (double Single, double Batch) before = Times();
        double[] adding =
        [
            .. Enumerable
                .Range(0, added.Rows.Count)
                .Select(i => Seconds(() => model.Add(added.Rows.Slice(i, 1), added.Labels.AsSpan(i, 1)))),
        ];
        (double Single, double Batch) after = Times();
        Header("what", "time", "against before");
        Row("adding one image, mean", Time(adding.Average()), "");
        Row("adding one image, longest", Time(adding.Max()), "");
        Row("one prediction, after", "", $"{Ratio(after.Single / before.Single)} times as long");
        Row("a batch, after", "", $"{Ratio(after.Batch / before.Batch)} times as long");

        (double, double) Times() => (Single(model, test.Rows).Median / 1e6, BatchSeconds(model, test.Rows));
    }
}
