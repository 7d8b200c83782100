namespace SimdSignals.Fuzz;

/// <summary>Made-up rows with three classes and two values, and the small models that are fitted on them.</summary>
internal static class Samples
{
    private const int Classes = 3;

    public static Rows Table { get; } = MakeTable(120);

    public static Rows Plain { get; } = Numbers<double>(40, 3);

    public static Rows Embeddings { get; } = UnitRows(64, 64);

    public static Rows Images { get; } = Numbers<byte>(24, 36).AsImages(6, 6);

    /// <summary>Enough rows for byte codes.</summary>
    public static Rows Coded { get; } = Numbers<float>(64, 48);

    /// <summary>Enough columns for sketches with tails.</summary>
    public static Rows Wide { get; } = Numbers<byte>(48, 256);

    /// <summary>Their widths differ, so a model's tells which it was fitted on.</summary>
    public static Rows[] All { get; } = [Table, Plain, Embeddings, Images, Coded, Wide];

    public static Label[] Labels(int rows, int classes = Classes) =>
        [.. Enumerable.Range(0, rows).Select(row => new Label($"c{row % classes}"))];

    public static double[] Targets(int row) => [row % Classes, row % 7];

    public static Rows Values(int rows) => Rows.From<double>([.. Enumerable.Range(0, rows).SelectMany(Targets)], 2);

    /// <summary>Between them they have every part and section that only format 3 has.</summary>
    public static IEnumerable<(string Name, SignalModel Model)> Models()
    {
        SignalOptions compact = SignalOptions.Compact with { Centres = 32 };
        SignalOptions trend = SignalOptions.Auto with { Trend = true };
        Rows tagged = Plain
            .WithWeights([.. Enumerable.Range(0, Plain.Count).Select(row => 1.0 + (row % 2))])
            .WithGroups(Labels(Plain.Count, classes: 10))
            .WithTimes([.. Enumerable.Range(0, Plain.Count).Select(row => (double)row)]);
        yield return ("compact-table-classes", Classifier(Table, compact with { UnknownRate = 0.05 }));
        yield return ("compact-table-values", Regressor(Table, compact));
        yield return ("compact-embedding-classes", Classifier(Embeddings, compact, classes: 16));
        yield return ("compact-embedding-values", Regressor(Embeddings, compact));
        yield return ("compact-images", Classifier(Images, compact));
        yield return ("compact-decision", Classifier(Plain, compact with { Positive = "c1" }, classes: 2));
        yield return ("trend-classes", Classifier(Table, trend));
        yield return ("trend-values", Regressor(Table, trend));
        yield return ("tagged-classes", Classifier(tagged, SignalOptions.Auto));
        yield return ("tagged-values", Regressor(tagged, SignalOptions.Auto));
        yield return ("decision", Classifier(Plain, SignalOptions.Auto with { Positive = "c1" }, classes: 2));
        yield return ("images", Classifier(Images, SignalOptions.Auto));
        yield return ("nibbles", Classifier(Coded, new() { Pruning = Pruning.Nibbles }));
        yield return ("boxes", Classifier(Wide, new() { Pruning = Pruning.Boxes }));
        yield return ("index-dot", NearestIndex.Build(Plain, DistanceMetric.Dot));
        yield return ("index-cosine", NearestIndex.Build(Embeddings, DistanceMetric.Cosine));
        yield return ("index-codes", NearestIndex.Build(Coded));
        yield return ("index-bytes", NearestIndex.Build(Wide));
        yield return ("index-remainders", NearestIndex.Build(Rows.From([long.MaxValue - 5, 1, 2, long.MaxValue], 2)));

        SignalClassifier grown = Classifier(Embeddings, SignalOptions.Auto);
        grown.Add(UnitRows(2, Embeddings.Width), ["new", "new"]);
        grown.Correct(Embeddings.Slice(0, 1), ["c2"]);
        yield return ("new-classes", grown);
    }

    /// <summary>A damaged change may bring a far row, and so a refit, which for these is short.</summary>
    public static IEnumerable<(string Name, SignalModel Model)> QuickModels()
    {
        SignalOptions pooled = new() { Pool = 8, KeepRows = true };
        yield return ("table-classes", Classifier(Table, pooled));
        yield return ("table-values", Regressor(Table, pooled));
        yield return ("plain-classes", Classifier(Plain, pooled with { Calibrate = true }));
        yield return ("images", Classifier(Images, SignalOptions.Paper));
        yield return ("index-dot", NearestIndex.Build(Plain, DistanceMetric.Dot));
        yield return ("index-cosine", NearestIndex.Build(Coded, DistanceMetric.Cosine));
        yield return ("index-bytes", NearestIndex.Build(Images));
    }

    private static SignalClassifier Classifier(Rows rows, SignalOptions options, int classes = Classes) =>
        SignalClassifier.Fit(rows, Labels(rows.Count, classes), options);

    private static SignalRegressor Regressor(Rows rows, SignalOptions options) =>
        SignalRegressor.Fit(rows, Values(rows.Count), options);

    private static double[] Draw(int count, int width)
    {
        var random = new Random(count);
        return
        [
            .. Enumerable
                .Range(0, count * width)
                .Select(i => (200 * random.NextDouble()) + (i / width % Classes == i % width % Classes ? 50 : 0)),
        ];
    }

    private static Rows Numbers<T>(int count, int width)
        where T : unmanaged, System.Numerics.INumberBase<T> =>
        Rows.From(Array.ConvertAll(Draw(count, width), T.CreateSaturating), width);

    private static Rows UnitRows(int count, int width)
    {
        IEnumerable<float> values = Draw(count, width)
            .Chunk(width)
            .SelectMany(row => row.Select(value => (float)(value / Math.Sqrt(row.Sum(other => other * other)))));
        return Rows.From(values.ToArray(), width);
    }

    private static Rows MakeTable(int count)
    {
        TableValue[][] records =
        [
            .. Enumerable
                .Range(0, count)
                .Select(row =>
                    new TableValue[]
                    {
                        row % 11 == 0 ? default : new TableValue((row % Classes) + (row % 4)),
                        $"k{row % 4}",
                        row % 5 == 0,
                        $"{20 + (row % 6)}/{1 + (row % 2)}/2020",
                        $"${row % 7}.50",
                    }
                ),
        ];
        IEnumerable<SchemaColumn> columns = records[0]
            .Select((_, place) => SchemaColumn.Infer($"x{place}", records.Select(record => record[place])));
        return Rows.FromRecords(new(columns), records);
    }
}
