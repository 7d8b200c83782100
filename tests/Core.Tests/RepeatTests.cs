namespace SimdSignals.Tests;

[EveryPath]
public class RepeatTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(100_000)]
    public void CopiesPastTheKthRowStillCount(int factor)
    {
        // At one point the weights are equal, so a class's signal is its copies over (all copies + alpha).
        Label[] labels =
        [
            .. Enumerable.Repeat<Label>("no", 4 * factor),
            .. Enumerable.Repeat<Label>("yes", 9 * factor),
        ];
        using var model = SignalClassifier.Fit(
            Rows.From(new double[labels.Length], 1),
            labels,
            new() { Neighbors = 3 }
        );
        (Prediction prediction, Neighbor[] neighbors) = Problem.Explain(model, [0]);
        Assert.Equal("yes", prediction.Label);
        Check.Near(9.0 * factor / ((13.0 * factor) + 0.1), prediction.Signal, 1e-12);
        Assert.Equal([(4 * factor) - 2, 1, 1, (9 * factor) - 2, 1, 1], neighbors.Select(neighbor => neighbor.Count));

        Assert.Equal(2, model.Store().Segments.Single().Points.Count);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(40)]
    public void UnderUnitScalingAQueryWithFractionsFindsEveryMultipleOfARow(int width)
    {
        const int Multiples = 85;
        byte[] direction = [.. Enumerable.Range(1, width).Select(column => (byte)(column % 4))];
        byte[] rows = [.. Enumerable.Range(1, Multiples).SelectMany(times => direction.Select(x => (byte)(times * x)))];
        var options = new SignalOptions { Scale = Scaling.Unit, Neighbors = 1 };
        using var model = SignalClassifier.Fit(Rows.From(rows, width), new Label[Multiples], options);
        Neighbor nearest = Problem.Explain(model, [.. direction.Select(value => value + 0.5)]).Neighbors.Single();
        Assert.Equal((0, Multiples), (nearest.Id, nearest.Count));
    }

    [Fact]
    public void RemovedAndAddedCopiesChangeTheCount()
    {
        const int Count = 50_000;
        using var model = SignalClassifier.Fit(
            Rows.From(new double[Count], 1),
            [.. Enumerable.Repeat<Label>(1, Count)],
            new() { Neighbors = 2 }
        );
        model.Remove([.. Enumerable.Range(0, 20_001).Select(id => (long)id), 30_000]);
        model.Add(Rows.From([0.0, 0, 0], 1), [1, 1, 1]);
        Neighbor[] neighbors = Problem.Explain(model, [0]).Neighbors;
        Assert.Equal([(20_001L, 30_000), (20_002, 1)], neighbors.Select(neighbor => (neighbor.Id, neighbor.Count)));
    }

    [Property(MaxTest = 30)]
    public void CopiesAmongAugmentedAndUnitRowsCount(Dice dice)
    {
        // Images of one dot, whose shifts and multiples are often each other.
        double[][] images = dice.Many(dice.Count(2, 14), () =>
        {
            int dot = 2 * dice.Below(13);
            double ink = dice.Pick(0, 1, 2, 100);
            return Enumerable.Range(0, 25).Select(i => i == dot ? ink : 0).ToArray();
        });
        long[] labels = dice.Many(images.Length, () => (long)dice.Below(2));
        SignalOptions options = SignalOptions.Paper with
        {
            Scale = dice.Pick(Scaling.Unit, Scaling.None),
            Pruning = dice.Pick(Pruning.Always, Pruning.Never),
        };
        using var model = SignalClassifier.Fit(
            Problem.Table(images).AsImages(5, 5),
            [.. labels.Select(label => new Label(label))],
            options
        );
        NaiveRow[] rows =
        [
            .. images.SelectMany(
                (image, id) =>
                    new NaiveImage(image, 5, 5)
                        .Copies()
                        .Select(
                            (copy, i) =>
                                new NaiveRow(
                                    id,
                                    i,
                                    labels[id],
                                    [.. copy.Pixels.Select(value => Math.Floor(value + 0.5))]
                                )
                        )
            ),
        ];
        var reference = new NaiveClassifier(rows, options.Scale.ToString().ToLowerInvariant(), 1);
        NaiveRow[] system = reference.WithCopies(reference.Neighbors(images[0], options.Neighbors, options.MaxClasses));
        (Prediction prediction, Neighbor[] neighbors) = Problem.Explain(model, images[0]);
        Assert.Equal(system.Length, neighbors.Sum(neighbor => neighbor.Count));
        Check.Near(reference.Signals(system, images[0], options.Alpha).Values.Max(), prediction.Signal, 1e-9);
    }

    [Property(MaxTest = 15)]
    public void LeavingOneRowOutKeepsItsOtherCopies(Dice dice)
    {
        var problem = Problem.Roll(dice, maxRows: 40, maxWidth: 3, Spread.Duplicated, bytes: true);
        var tuning = new TuningOptions
        {
            Neighbors = [1, 3],
            Alphas = [0.3],
            Gammas = [0.02],
            Scales = [Scaling.None],
        };
        foreach (TuningTrial trial in Tuning.Run(problem.Rows, problem.LabelList, tuning: tuning))
        {
            double error = 0;
            for (int row = 0; row < problem.Values.Length; row++)
            {
                using SignalClassifier model = problem.Fit(trial.Options);
                model.Remove([row]);
                double[] signals = new double[model.Classes.Count];
                model.Predict<double>(problem.Values[row], signals);
                error += Naive.SquaredDistance(
                    signals,
                    [.. model.Classes.Select(label => label == problem.Labels[row] ? 1.0 : 0)]
                );
            }

            Check.Near(error / problem.Values.Length, trial.SquaredError, 1e-9);
        }
    }

    [Fact]
    public void ALocalSignalTakesEveryMeasurementOfAStation()
    {
        double[][] points =
        [
            [0],
            [0],
            [0],
            [0],
            [0],
            [9],
        ];
        double[] values = [1, 1, 4, 7, 12, 100];
        var signal = LocalSignal.Fit(Problem.Table(points), Rows.From(values, 1), neighbors: 2, alpha: 0.5, gamma: 1);
        Check.Near(Naive.Signal(points[..5], values[..5], 0.5, 1)([0.3]), signal.Evaluate([0.3]), 1e-12);
    }

    [Property]
    public void ARemovedSetCountsAsAListDoes(Dice dice)
    {
        int size = dice.Pick(70, 30_000);
        int from = dice.Below(size);
        int[] first = [.. Enumerable.Range(from, dice.Below(size - from))];
        int[] second = dice.Many(20, () => dice.Below(size));
        RemovedSet before = RemovedSet.Empty.With(first, size);
        RemovedSet after = before.With(second, size);
        HashSet<int> expected = [.. first, .. second];
        int start = dice.Pick(from, dice.Below(size));
        int[] range = [.. Enumerable.Range(start, dice.Below(size - start))];
        int end = start + range.Length;
        Assert.Equal((first.Length, expected.Count), (before.CountIn(0, size), after.Count));
        Assert.Equal(range.Count(expected.Contains), after.CountIn(start, end));
        Assert.Equal(range.FirstOrDefault(member => !expected.Contains(member), end), after.NextLive(start, end));
    }
}
