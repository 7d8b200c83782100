namespace SimdSignals.Tests;

/// <summary>Models that are given rows unlike those of their fit.</summary>
public class GrowthTests
{
    private static readonly SignalOptions Options = SignalOptions.Auto with { Pool = 24 };

    private readonly Dice dice = new(8);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ARefitLearnsCategoriesThatCameByAdd(bool hasModelsSchema)
    {
        TableValue[][] first = Orders("abcd", 100);
        TableValue[][] more = Orders("egkm", 200);
        TableSchema schema = TableSchema.Infer(["shop", "x"], first);
        using var model = SignalClassifier.Fit(Rows.FromRecords(schema, first), Lateness(first), Options);
        Rows added = Rows.FromRecords(hasModelsSchema ? schema : TableSchema.Infer(["shop", "x"], more), more);

        model.Add(added.Slice(0, 1), Lateness(more[..1]));
        model.Add(
            added.Slice(1, 199).WithIds([.. Enumerable.Range(500, 199).Select(id => (long)id)]),
            Lateness(more[1..])
        );
        using var opened = SignalClassifier.Open(new MemoryStream(Problem.Save(model)));
        opened.Refit();

        TableValue[][] asked = Orders("abcdegkm", 100);
        Assert.Equal(Lateness(asked), asked.Select(record => opened.PredictRecord(record).Label));
        Assert.Equal(schema.Columns[0].Categories, opened.Schema!.Columns[0].Categories.Take(4));
        opened.PredictBatch(Rows.FromRecords(schema, first), new Prediction[first.Length]);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ACorrectionMayBringACategory(bool hasModelsSchema)
    {
        TableValue[][] first = Orders("abcd", 40);
        TableValue[][] more = Orders("e", 1);
        TableSchema schema = TableSchema.Infer(["shop", "x"], first);
        using var model = SignalClassifier.Fit(Rows.FromRecords(schema, first), Lateness(first), Options);
        TableSchema own = new([new("shop", ColumnKind.Category, ["e"]), schema.Columns[1]]);

        model.Correct(Rows.FromRecords(hasModelsSchema ? schema : own, more), ["lost"]);

        Assert.Equal("lost", model.PredictRecord(more[0]).Label);
    }

    [Fact]
    public void AModelThatKeepsItsRowsRefitsForAFarOne()
    {
        Rows first = Rows.From<double>([1, 1, 1, 1 + 1e-11], 2);
        Rows far = Rows.From<double>([5, 7, -5, -7], 2);
        using var keeping = SignalClassifier.Fit(first, [0, 1], SignalOptions.Auto);
        using var other = SignalClassifier.Fit(first, [0, 1], new SignalOptions { Scale = Scaling.Standard });

        keeping.Add(far, [2, 3]);

        Assert.False(keeping.HasOutgrownFit);
        Assert.Equal(new Label(3), keeping.Predict<double>([-5, -7]).Label);
        Check.Fails<ArgumentException>("further out", () => other.Add(far, [2, 3]));
    }

    [Theory]
    [InlineData(64)]
    [InlineData(600)]
    public void AFitOnTenEmbeddingsCanTellLaterClassesApart(int width)
    {
        double[][] centres = dice.Many(22, () => dice.Many(width, dice.Normal));
        using SignalClassifier model = Embedded(10, 0, 2).Fit(Options);
        Blobs more = Embedded(200, 2, 20);

        model.Add(more.Rows, more.Labels);

        Assert.InRange(Embedded(200, 2, 20).Accuracy(model), 0.97, 1);
        Assert.Equal(RefitScope.All, model.RefitScope);

        Blobs Embedded(int count, int firstClass, int classes)
        {
            int[] labels = [.. Enumerable.Range(0, count).Select(row => firstClass + (row % classes))];
            double[] Near(int label) => Naive.Unit([.. centres[label].Select(value => value + dice.Normal())]);
            return new([.. labels.Select(Near)], [.. labels.Select(label => new Label(label))]);
        }
    }

    [Theory]
    [InlineData(true, RefitScope.Calibration)]
    [InlineData(false, RefitScope.Nothing)]
    public void ARefitThatRenewsLittleIsNotDueAgainAtOnce(bool calibrates, RefitScope scope)
    {
        var options = new SignalOptions
        {
            Pool = 16,
            Projection = Projection.Principal,
            Calibrate = calibrates,
        };
        using SignalClassifier model = Blobs.Draw(dice, 50).Fit(options);
        Blobs more = Blobs.Draw(dice, 60);
        model.Add(more.Rows, more.Labels);
        Assert.True(model.HasOutgrownFit);

        Assert.Equal(scope, model.Refit());

        Assert.False(model.HasOutgrownFit);
    }

    [Fact]
    public void RowsAddedPastTheRanksKeepTheirPlaces()
    {
        Rows days = Rows.From<double>([.. Enumerable.Range(0, 400).Select(day => (double)day)], 1);
        var options = new SignalOptions
        {
            Pool = 8,
            Scale = Scaling.Rank,
            Alpha = 0.001,
        };
        using var model = SignalRegressor.Fit(days.Slice(0, 100), days.Slice(0, 100), options);

        model.Add(days.Slice(100, 300), days.Slice(100, 300));

        Check.Near(321.5, model.Predict<double>([321.5]), 0.1);
    }

    private static Label[] Lateness(TableValue[][] orders) =>
        [.. orders.Select(order => order[0].Text is "a" or "e" or "g" ? "late" : "prompt")];

    private TableValue[][] Orders(string shops, int count) =>
        dice.Many(count, () => new TableValue[] { $"{shops[dice.Below(shops.Length)]}", dice.Normal() });
}
