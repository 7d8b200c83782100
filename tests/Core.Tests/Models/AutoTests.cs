namespace SimdSignals.Tests;

public class AutoTests
{
    [Fact]
    public void WhiteningShrinksTheDirectionInWhichAClassVaries()
    {
        // Within a class the variances are 0 and 25. Twice their mean is added, so the columns' own variances, 1 and
        // 25, are divided by 25 and 50.
        Rows rows = Rows.From<double>([-1, -5, -1, 5, 1, -5, 1, 5], 2);
        var options = new SignalOptions { Scale = Scaling.None, Projection = Projection.Whitened };
        using var model = SignalClassifier.Fit(rows, [0, 0, 1, 1], options);
        double[] squares =
        [
            .. Problem.Explain(model, [-1, -5]).Neighbors.Select(row => row.Distance * row.Distance).Order(),
        ];
        Check.Near([0, 2 / 27.0, 25 / 27.0, 1], squares.Select(square => square / squares[^1]), 1e-6);
    }

    [Fact]
    public void AModelThatStartedEmptyGoesOnRefittingAfterASave()
    {
        using var started = SignalClassifier.Create(1);
        started.Add(Rows.From<double>([0, 1], 1), [0, 1]);
        using var opened = SignalClassifier.Open(new MemoryStream(Problem.Save(started)));
        foreach (SignalClassifier model in new[] { started, opened })
            model.Add(Rows.From<double>([100, 200, 300, 400], 1), [0, 1, 0, 1]);
        Assert.False(opened.HasOutgrownFit);
        Assert.Equal(started.Predict<double>([140]), opened.Predict<double>([140]));
    }

    private readonly Dice dice = new(5);

    [Fact]
    public void ItLearnsWhichColumnsMatter()
    {
        Blobs train = Blobs.Draw(dice, 500, width: 25, radius: 3);
        Blobs test = Blobs.Draw(dice, 1000, width: 25, radius: 3);
        using SignalClassifier model = train.Fit();
        Assert.InRange(model.Importances[0] + model.Importances[1], 0.4, 1);
        Assert.InRange(test.Accuracy(model), 0.97, 1);
        Check.Near(test.Accuracy(model), model.HeldOutScore!.Value, 0.03);
    }

    [Fact]
    public void ImportanceIsWhatTheAnswersDependOn()
    {
        // The rare flag counts for little in the distances, and for as much as the first column in the value.
        double[][] rows = dice.Many(1500, () => new[] { dice.Normal(), dice.Below(10) == 0 ? 1 : 0, dice.Normal() });
        Rows values = Rows.From<double>([.. rows.Select(row => row[0] + (row[1] / 0.3) + (0.3 * dice.Normal()))], 1);

        using var model = SignalRegressor.Fit(
            Problem.Table(rows),
            values,
            SignalOptions.Auto with
            {
                Projection = Projection.Principal,
            }
        );

        Check.Near([0.5, 0.5, 0], model.Importances, 0.07);
    }

    [Fact]
    public void EveryThreadCountMakesTheSameFile()
    {
        Blobs train = Blobs.Draw(dice, 700, width: 12);
        using SignalClassifier one = train.Fit(threads: 1);
        using SignalClassifier three = train.Fit(threads: 3);
        Assert.Equal(Problem.Save(one), Problem.Save(three));
    }

    [Fact]
    public void ItsChoicesGiveTheSameModelByHandAndFromItsFile()
    {
        Blobs train = Blobs.Draw(dice, 300, width: 8);
        double[][] queries = Blobs.Draw(dice, 30, width: 8).Values;
        using SignalClassifier model = train.Fit();
        Assert.Equal(AutoChoices.None, model.Options.Choose);
        using SignalClassifier byHand = train.Fit(model.Options);
        using SignalClassifier alike = model.FitAlike(train.Rows, train.Labels);
        using SignalClassifier opened = SignalClassifier.Open(new MemoryStream(Problem.Save(model)));
        Assert.All([byHand, alike, opened], other => Problem.AssertSameAnswers(model, other, queries));
    }

    [Fact]
    public void ASettingThatIsGivenIsNotChosen()
    {
        using SignalClassifier model = Blobs.Draw(dice, 100).Fit(SignalOptions.Auto with { Alpha = 0.123, Axes = 2 });
        Assert.Equal((0.123, 2), (model.Options.Alpha, model.Options.Axes));
    }

    [Theory]
    [InlineData(2, 2, 3)]
    [InlineData(12, 3, 500)]
    [InlineData(1500, 1000, 6)]
    public void OddShapesKnowTheirOwnRows(int rows, int classes, int width)
    {
        double[][] centres = dice.Points(classes, width);
        double[] Near(int row) => [.. centres[row % classes].Select(value => value + (0.001 * dice.Normal()))];
        int[] places = [.. Enumerable.Range(0, rows)];
        var train = new Blobs([.. places.Select(Near)], [.. places.Select(row => new Label(row % classes))]);
        using SignalClassifier model = train.Fit();
        Assert.InRange(train.Accuracy(model), 0.99, 1);
    }

    [Fact]
    public void AHeldOutRowIsNotAnsweredByItsCopy()
    {
        double[][] rows = dice.Points(300, 3);
        Label[] coins = dice.Many(rows.Length, () => new Label(dice.Below(2)));
        using var model = SignalClassifier.Fit(
            Problem.Table([.. rows, .. rows]),
            [.. coins, .. coins],
            SignalOptions.Auto
        );
        Assert.InRange((double)model.HeldOutScore!, 0.35, 0.65);
    }

    [Fact]
    public void EqualRowsGiveTheCommonestClass()
    {
        var train = new Blobs(
            dice.Many(40, () => new[] { 1.0, 2 }),
            [.. Enumerable.Range(0, 40).Select(i => i < 9 ? "a" : "b")]
        );
        using SignalClassifier model = train.Fit();
        Assert.Equal("b", model.Predict<double>([5, 5]).Label);
    }

    [Fact]
    public void AModelThatStartsEmptyFollowsItsData()
    {
        using var model = SignalClassifier.Create(4, SignalOptions.Auto);
        Check.Fails<InvalidOperationException>("no rows yet", () => model.Predict<double>([0, 0, 0, 0]));
        Blobs train = Blobs.Draw(dice, 150, radius: 4);
        for (int row = 0; row < train.Labels.Length; row++)
            model.Add(train.Rows.Slice(row, 1).WithIds([1000 - row]), [train.Labels[row]]);

        Assert.Equal(RefitScope.All, model.Refit());
        Assert.InRange(Blobs.Draw(dice, 300, radius: 4).Accuracy(model), 0.98, 1);
        double[] row7 = new double[4];
        model.CopyRow(993, row7);
        Assert.Equal(train.Values[7], row7);
        Assert.Equal(train.Labels[7], model.LabelOf(993));
    }

    [Fact]
    public void AFailedChangeLeavesTheModelAsItWas()
    {
        using SignalClassifier model = Blobs.Draw(dice, 60).Fit();
        byte[] before = Problem.Save(model);
        Rows two = Problem.Table(dice.Points(2, 4));
        Check.Fails<ArgumentException>("id 5", () => model.Add(two.WithIds([900, 5]), ["new", "new"]));
        Check.Fails<ArgumentException>("twice", () => model.Upsert(two.WithIds([5, 5]), ["new", "new"]));
        Assert.Equal(before, Problem.Save(model));
    }

    [Fact]
    public void NoQueryAllocates()
    {
        Blobs train = Blobs.Draw(dice, 300);
        using SignalClassifier classifier = train.Fit();
        using var regressor = SignalRegressor.Fit(train.Rows, train.Rows.SelectColumns([0]));
        using var index = NearestIndex.Build(train.Rows);
        double[] probabilities = new double[3];
        double[] value = new double[1];
        double[] error = new double[1];
        int[] set = new int[3];
        var matches = new NearestRow[10];
        Assert.Equal(0, Enumerable.Range(0, 4).Min(_ => Allocated()));

        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (double[] query in train.Values)
            {
                classifier.Predict<double>(query);
                classifier.PredictProbabilities<double>(query, probabilities);
                classifier.LabelSet(probabilities, 0.9, set);
                regressor.Predict<double>(query, value, error);
                index.Search<double>(query, matches);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }
}
