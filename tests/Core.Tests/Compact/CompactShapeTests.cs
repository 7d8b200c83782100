namespace SimdSignals.Tests;

/// <summary>Odd data gives a sensible compact model, or a clear error.</summary>
public class CompactShapeTests
{
    private static readonly SignalOptions Options = SignalOptions.Compact with { Centres = 32 };

    /// <summary>Plain rows of this width are taken for embeddings.</summary>
    private const int Wide = 104;

    [Theory]
    [InlineData(1, 1, 4)]
    [InlineData(1, 1, Wide)]
    [InlineData(12, 1, 4)]
    [InlineData(12, 1, Wide)]
    [InlineData(2, 2, 4)]
    [InlineData(2, 2, Wide)]
    [InlineData(3, 3, 4)]
    [InlineData(20, 2, 4)]
    [InlineData(20, 2, 30)]
    [InlineData(20, 2, Wide)]
    public void AFewClearRowsAreLearned(int count, int classes, int width)
    {
        var dice = new Dice(1);
        double[][] centres = dice.Points(classes, width);
        Blobs blobs = Around(dice, centres, count);

        using SignalClassifier model = FitAndReopen(blobs.Rows, blobs.Labels);

        Assert.Equal(1, blobs.Accuracy(model));
        Assert.InRange(Around(dice, centres, 30).Accuracy(model), 0.9, 1);
    }

    [Theory]
    [InlineData(4, 1)]
    [InlineData(4, 3)]
    [InlineData(Wide, 1)]
    public void ARareClassThatStandsApartIsFound(int width, int rareRows)
    {
        var dice = new Dice(2);
        double[][] centres = [Corner(0), Corner(1), Corner(2)];
        Blobs common = Around(dice, centres[..2], 99 * rareRows);
        double[][] rare = Around(dice, centres[2..], rareRows).Values;

        using SignalClassifier model = FitAndReopen(
            Problem.Table([.. common.Values, .. rare]),
            [.. common.Labels, .. rare.Select(_ => new Label("rare"))]
        );

        // One row does not show which of its columns matter, so only that row itself is sure to be found.
        Prediction answer = model.Predict<double>(rareRows == 1 ? rare[0] : centres[2]);
        Assert.Equal("rare", answer.Label);
        Assert.Equal(1, common.Accuracy(model));
        Assert.Equal(rareRows == 1, model.MaxCoverage(answer.ClassIndex) == 0);

        double[] Corner(int own) => [.. Enumerable.Range(0, width).Select(column => column % 3 == own ? 1.0 : 0)];
    }

    [Fact]
    public void RowsThatAreAloneInTheirClassCountAsMissesThoughTheyAreLearned()
    {
        Blobs blobs = Around(new(12), new Dice(12).Points(3, 4), 4);

        using SignalClassifier model = blobs.Fit(Options);

        Assert.Equal((1, 0.5), (blobs.Accuracy(model), model.HeldOutScore));
    }

    [Theory]
    [InlineData(4)]
    [InlineData(Wide)]
    public void EqualRowsGiveTheShareOfEachClass(int width)
    {
        Label[] labels = [.. Enumerable.Range(0, 40).Select(row => new Label(row < 30 ? 0 : 1))];
        using SignalClassifier model = FitAndReopen(Rows.From(new double[40 * width], width), labels);
        double[] probabilities = new double[2];

        model.PredictProbabilities<double>(new double[width], probabilities);

        Check.Near(0.75, probabilities[0], 0.1);
    }

    [Theory]
    [InlineData(1, 4)]
    [InlineData(30, 4)]
    [InlineData(1, Wide)]
    [InlineData(30, Wide)]
    public void AConstantTargetIsTheAnswer(int count, int width)
    {
        var dice = new Dice(3);
        using SignalRegressor model = FitAndReopen(dice.Points(count, width), _ => [0.1]);

        Assert.Equal(0.1, model.Predict<double>(dice.Points(1, width, offset: 5)[0]));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1e-310)]
    [InlineData(1e70)]
    public void SeveralTargetsFollowTheirTrendsInAnyUnits(double unit)
    {
        double[][] rows = [.. new Dice(4).Points(150, 2).Select(InUnits)];
        using SignalRegressor model = FitAndReopen(rows, row => [3 * row[0], (100 * unit) - row[1], unit]);

        Check.Near([1.5, 100.5, 1], Answer([0.5, -0.5]), 0.15);
        Check.Near([6, 102, 1], Answer([2, -2]), 1);

        double[] InUnits(double[] values) => Array.ConvertAll(values, value => value * unit);

        IEnumerable<double> Answer(double[] query)
        {
            double[] values = new double[3];
            model.Predict<double>(InUnits(query), values);
            return values.Select(value => value / unit);
        }
    }

    [Fact]
    public void WildTrainingValuesSpoilNeitherAnswersNorTrends()
    {
        double[][] rows = new Dice(5).Points(150, 2);
        rows[0][0] = 1e9;
        using SignalRegressor model = FitAndReopen(rows, row => [row == rows[1] ? -1e12 : 3 * Math.Min(row[0], 1)]);

        Check.Near(1.5, model.Predict<double>([0.5, 0]), 0.5);
        Assert.InRange(model.Predict<double>([-2, 0]), -7, -4);
        Assert.InRange(model.Predict<double>([2e9, 0]), 0, 30);
    }

    [Theory]
    [InlineData(4, 1e9, 0)]
    [InlineData(Wide, 1e9, 1)]
    [InlineData(Wide, 1e70, 1)]
    public void AWildTrainingValueHidesNeitherClassesNorWildQueries(int width, double wild, int wildInQuery)
    {
        var dice = new Dice(6);
        double[][] centres = dice.Points(2, width);
        Blobs blobs = Around(dice, centres, 80);
        blobs.Values[0][0] = wild;
        double[] query = [.. centres[0]];
        query[wildInQuery] = -9999;
        using SignalClassifier model = blobs.Fit(Options with { UnknownRate = 0.05 });

        Assert.InRange(Around(dice, centres, 40).Accuracy(model), 0.95, 1);
        Assert.True(model.Predict<double>(query).IsUnknown, $"{model.Options.Scale}");
    }

    [Theory]
    [InlineData(1e-160)]
    [InlineData(1e70)]
    public void EmbeddingsInExtremeUnitsAreLearned(double unit)
    {
        var dice = new Dice(7);
        Blobs blobs = Around(dice, dice.Points(2, Wide), 30);
        blobs = blobs with { Values = [.. blobs.Values.Select(row => Array.ConvertAll(row, value => value * unit))] };

        using SignalClassifier model = FitAndReopen(blobs.Rows, blobs.Labels);

        Assert.Equal(1, blobs.Accuracy(model));
    }

    [Theory]
    [InlineData(4, double.NaN)]
    [InlineData(4, 1e80)]
    [InlineData(Wide, double.NaN)]
    [InlineData(Wide, 1e80)]
    public void ABadValueIsNamedByItsOwnRow(int width, double bad)
    {
        Blobs blobs = Blobs.Draw(new(8), 40, width: width);
        blobs.Values[17][2] = bad;

        Check.Fails<ArgumentException>("Row 17, column 2", () => blobs.Fit(Options));
    }

    [Theory]
    [InlineData(1, 6, false)]
    [InlineData(1, Wide, false)]
    [InlineData(2, 2, true)]
    [InlineData(5, 4, true)]
    public void BytesAndSmallImagesAreLearned(int height, int width, bool areImages)
    {
        var dice = new Dice(9);
        Blobs blobs = Around(dice, dice.Points(3, height * width), 45);
        byte[] bytes = [.. blobs.Values.SelectMany(row => row).Select(value => (byte)(128 + (90 * value)))];
        Rows rows = Rows.From(bytes, height * width);

        using SignalClassifier model = FitAndReopen(areImages ? rows.AsImages(height, width) : rows, blobs.Labels);

        Assert.Equal(blobs.Labels, bytes.Chunk(height * width).Select(row => model.Predict<byte>(row).Label));
    }

    [Fact]
    public void ValuesAreLearnedFromEmbeddings()
    {
        var dice = new Dice(10);
        double[][] directions = dice.Points(Wide, 3);
        double[][] rows = [.. dice.Points(200, 3).Select(Embed)];

        using SignalRegressor model = FitAndReopen(rows, row => [row[0]]);

        Assert.InRange(model.HeldOutScore!.Value, 0.8, 1);
        Check.Near(rows[0][0], model.Predict<double>(rows[0]), 0.2);

        double[] Embed(double[] hidden) => Array.ConvertAll(directions, direction => Naive.Dot(direction, hidden));
    }

    [Fact]
    public void TooManyClassesAreRefused()
    {
        Blobs blobs = Around(
            new(11),
            new Dice(11).Points(CompactPlan.MostOutputs + 1, 2),
            2 * (CompactPlan.MostOutputs + 1)
        );

        Check.Fails<ArgumentException>("use the auto preset", () => blobs.Fit(Options));
    }

    /// <summary>Tight clusters, whose classes take turns.</summary>
    internal static Blobs Around(Dice dice, double[][] centres, int count)
    {
        int[] classes = [.. Enumerable.Range(0, count).Select(row => row % centres.Length)];
        return new(
            [.. classes.Select(own => Array.ConvertAll(centres[own], value => value + (0.05 * dice.Normal())))],
            [.. classes.Select(own => new Label(own))]
        );
    }

    /// <summary>The reader refuses any number that is not finite, so this also shows that the fit left none.</summary>
    private static SignalClassifier FitAndReopen(Rows rows, Label[] labels)
    {
        using var model = SignalClassifier.Fit(rows, labels, Options);
        return SignalClassifier.Open(new MemoryStream(Problem.Save(model)));
    }

    private static SignalRegressor FitAndReopen(double[][] rows, Func<double[], double[]> valuesOf)
    {
        using var model = SignalRegressor.Fit(Problem.Table(rows), Problem.Table([.. rows.Select(valuesOf)]), Options);
        using var stream = new MemoryStream();
        model.Save(stream);
        return SignalRegressor.Open(new MemoryStream(stream.ToArray()));
    }
}
