namespace SimdSignals.Tests;

[EveryPath]
public class ClassifierTests
{
    [Property(MaxTest = 100)]
    public void SignalsAreTheReferenceOnesAndSumToTheWhole(Dice dice)
    {
        var problem = Problem.Roll(dice);
        using SignalClassifier model = problem.Fit();
        NaiveClassifier reference = problem.Reference();
        double tolerance = problem.IsExact ? 5e-10 : 5e-6;
        Check.Near(1, model.Options.Gamma!.Value / reference.Gamma, 1e-9);
        foreach (double[] query in problem.Queries)
        {
            NaiveRow[] listed =
            [
                .. Problem.Explain(model, query).Neighbors.Select(neighbor => problem.Row(neighbor.Id)),
            ];
            NaiveRow[] neighbors = reference.WithCopies(listed);
            Dictionary<long, double> expected = reference.Signals(neighbors, query, problem.Options.Alpha);
            double[] signals = new double[model.Classes.Count];
            double[] ranked = [.. expected.Values.OrderDescending(), 0];
            Prediction prediction = model.Predict<double>(query, signals);
            Check.Near(model.Classes.Select(label => expected.GetValueOrDefault(label.Number)), signals, tolerance);
            Check.Near(ranked[0], expected[prediction.Label.Number], tolerance);
            Check.Near(ranked[0] - ranked[1], prediction.Margin, 2 * tolerance);
            Check.Near(
                reference.Signal(neighbors, _ => 1, query, problem.Options.Alpha),
                prediction.Strength,
                tolerance
            );
            Assert.Equal(listed[0].Label, prediction.NearestLabel.Number);
        }
    }

    [Property]
    public void WeightsSumToTheSignalsExactlyAndRanksFollowThem(Dice dice)
    {
        var problem = Problem.Roll(dice);
        using SignalClassifier model = problem.Fit();
        double[] query = problem.Queries[1];
        double[] signals = new double[model.Classes.Count];
        double[] sums = new double[signals.Length];
        Prediction prediction = model.Predict<double>(query, signals);
        foreach (Neighbor neighbor in Problem.Explain(model, query).Neighbors)
            sums[neighbor.ClassIndex] += neighbor.Weight;
        Assert.Equal(signals, sums);

        var ranked = new RankedClass[signals.Length];
        Assert.Equal(prediction, model.Rank<double>(query, ranked, out int count));
        Assert.Equal(Math.Min(signals.Length, problem.Options.MaxClasses), count);
        Assert.Equal((prediction.Label, prediction.Signal), (ranked[0].Label, ranked[0].Signal));
        Assert.Equal(
            ranked[..count].Select(entry => entry.Signal).OrderDescending(),
            ranked[..count].Select(entry => entry.Signal)
        );
    }

    [Property(MaxTest = 40)]
    public void BatchEqualsSingleOnAnyThreads(Dice dice)
    {
        var problem = Problem.Roll(dice, maxRows: 300);
        SignalOptions options = problem.Options with
        {
            Mode = dice.Pick(SignalMode.Local, SignalMode.Local, SignalMode.Global),
        };
        using SignalClassifier model = problem.Fit(options);
        using SignalClassifier other = problem.Fit(options, threads: 3);
        double[][] queries = [.. problem.Queries, .. problem.Values.Take(70)];
        int classes = model.Classes.Count;
        var predictions = new Prediction[queries.Length];
        double[] signals = new double[queries.Length * classes];
        double[] own = new double[classes];
        other.PredictBatch(problem.AsRows(queries), predictions, signals, new() { MaxThreads = dice.Pick(1, 2, 5) });
        for (int i = 0; i < queries.Length; i++)
        {
            Assert.Equal(model.Predict<double>(queries[i], own), predictions[i]);
            Assert.Equal(own, signals[(i * classes)..((i + 1) * classes)]);
        }
    }

    [Property(MaxTest = 40)]
    public void TheOrderOfRowsDoesNotMatter(Dice dice)
    {
        var problem = Problem.Roll(dice, spread: Spread.Clustered, bytes: false);
        if (problem.Values[0].Length == 1)
            problem = problem with { Options = problem.Options with { Scale = Scaling.None } };
        int[] order = dice.Shuffled(problem.Values.Length);
        Problem shuffled = problem with
        {
            Values = [.. order.Select(i => problem.Values[i])],
            Labels = [.. order.Select(i => problem.Labels[i])],
        };
        using SignalClassifier model = problem.Fit();
        using SignalClassifier other = shuffled.Fit();
        foreach (double[] query in problem.Queries)
        {
            Neighbor[] expected = Problem.Explain(model, query).Neighbors;
            Neighbor[] actual = Problem.Explain(other, query).Neighbors;
            Assert.Equal(expected.Select(neighbor => neighbor.Id), actual.Select(neighbor => (long)order[neighbor.Id]));
            Check.Near(expected.Select(neighbor => neighbor.Weight), actual.Select(neighbor => neighbor.Weight), 1e-6);
        }
    }

    [Property(MaxTest = 40)]
    public void AQueryOfAnotherTypeGetsTheRightAnswer(Dice dice)
    {
        var problem = Problem.Roll(dice, spread: Spread.Uniform, bytes: true);
        using SignalClassifier model = problem.Fit();
        double[] whole = problem.Queries[1];
        double[] between = [.. whole.Select(value => (double)(float)(value + dice.Between(-40, 40)))];
        Assert.Equal(
            model.Predict<byte>([.. whole.Select(value => (byte)value)]),
            model.Predict<float>([.. whole.Select(value => (float)value)])
        );
        Assert.Equal(model.Predict<double>(whole), model.Predict<long>([.. whole.Select(value => (long)value)]));

        NaiveClassifier reference = problem.Reference();
        Dictionary<long, double> expected = reference.Signals(
            reference.WithCopies(reference.Neighbors(between, problem.Options.Neighbors, problem.Options.MaxClasses)),
            between,
            problem.Options.Alpha
        );
        Check.Near(
            expected.Values.Max(),
            model.Predict<float>([.. between.Select(value => (float)value)]).Signal,
            1e-6
        );
    }

    [Property(MaxTest = 30)]
    public void TheGlobalClassifierIsTheLocalOneOverAllRows(Dice dice)
    {
        var problem = Problem.Roll(dice, maxRows: 50);
        using SignalClassifier model = problem.Fit(problem.Options with { Mode = SignalMode.Global });
        NaiveRow[] all = [.. problem.Values.Select((_, id) => problem.Row(id))];
        double[] signals = new double[model.Classes.Count];
        model.Predict<double>(problem.Queries[1], signals);
        Dictionary<long, double> expected = problem.Reference().Signals(all, problem.Queries[1], problem.Options.Alpha);
        Check.Near(model.Classes.Select(label => expected[label.Number]), signals, 1e-8);
    }

    [Property(MaxTest = 30)]
    public void TheShardsNearestRowsGiveTheWholeSetsAnswer(Dice dice)
    {
        var problem = Problem.Roll(dice);
        using SignalClassifier whole = problem.Fit();
        Rows queries = problem.AsRows(problem.Queries);
        int cut = 1 + dice.Below(problem.Values.Length - 1);
        using SignalClassifier first = whole.FitAlike(problem.Rows.Slice(0, cut), problem.LabelList[..cut]);
        using SignalClassifier second = whole.FitAlike(
            problem.Rows.Slice(cut, problem.Values.Length - cut),
            problem.LabelList[cut..]
        );
        long[] ids = [.. first.FindNearest(queries), .. second.FindNearest(queries).Select(id => id + cut)];
        using SignalClassifier union = whole.FitAlike(
            problem.AsRows([.. ids.Select(id => problem.Values[id])]),
            [.. ids.Select(id => problem.LabelList[id])]
        );
        Assert.All(problem.Queries, query => Assert.Equal(whole.Predict<double>(query), union.Predict<double>(query)));
    }
}
