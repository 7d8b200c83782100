namespace SimdSignals.Tests;

public class IndexPlanTests
{
    [Fact]
    public void PruningIsChosenOnlyWhereItPays()
    {
        var dice = new Dice(1);
        Label[] labels = dice.Many(6000, () => new Label(dice.Below(2)));
        double[][] directions = dice.Points(6, 256);
        double[][] columns =
        [
            .. Enumerable.Range(0, 256).Select(i => directions.Select(direction => direction[i]).ToArray()),
        ];
        double[][] flat =
        [
            .. dice.Points(labels.Length, 6).Select(mix => columns.Select(column => Naive.Dot(mix, column)).ToArray()),
        ];
        using SignalClassifier compressible = SignalClassifier.Fit(Problem.Table(flat), labels);
        using SignalClassifier small = SignalClassifier.Fit(Problem.Table(flat[..500]), labels[..500]);
        using SignalClassifier noise = SignalClassifier.Fit(
            Rows.From(dice.Bytes(labels.Length * 512), 512),
            labels,
            new() { Scale = Scaling.None }
        );
        Assert.Equal(
            [true, false, false],
            new[] { compressible, small, noise }.Select(model => Problem.BasisOf(model) is not null)
        );
    }

    [Theory]
    [InlineData(200, true)]
    [InlineData(1500, false)]
    public void NibblesAreKeptOnlyWhereTheyRuleOutMostRows(int width, bool isKept)
    {
        // The more columns noise has, the more alike its distances are. Its mean is far from 0, which must not matter.
        const int Values = 17_000_000;
        float[] values = Array.ConvertAll(new Dice(3).Bytes(Values / width * width), value => 1000f + value);
        using var built = NearestIndex.Build(Rows.From<float>(values, width));
        using var file = new MemoryStream();
        built.Save(file);
        file.Position = 0;
        using var index = NearestIndex.Open(file);
        Assert.Equal(isKept, index.Holder.Current.Rows.Store.Segments[0].Segment.Nibbles is not null);

        // A batch reads the bytes, and a lone query the nibbles.
        var batch = new NearestRow[20];
        var lone = new NearestRow[10];
        index.SearchBatch(Rows.From<float>(values.AsMemory(7, 2 * width), width), batch);
        Assert.Equal(0, AllocationTests.Allocated(() => index.Search<float>(values.AsSpan(7, width), lone)));
        Assert.Equal(batch[..10], lone);
    }

    [Fact]
    public void AnIndexForLoneQueriesAloneLeavesBatchesTheSame()
    {
        var dice = new Dice(2);
        double[][] rows = dice.Many(12_000, () =>
            Enumerable.Range(1, 400).Select(axis => dice.Normal() / Math.Pow(axis, 0.7)).ToArray()
        );
        using var fitted = SignalClassifier.Fit(
            Problem.Table(rows[8..]),
            dice.Many(rows.Length - 8, () => new Label(dice.Below(3))),
            new() { Scale = Scaling.None }
        );
        using var model = SignalClassifier.Open(new MemoryStream(Problem.Save(fitted)));
        Assert.False(Problem.BasisOf(model)!.ServesBatches);
        var batch = new Prediction[8];
        model.PredictBatch(Problem.Table(rows[..8]), batch);
        Assert.Equal(rows[..8].Select(query => model.Predict<double>(query)), batch);
    }
}
