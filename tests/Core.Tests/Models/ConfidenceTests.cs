namespace SimdSignals.Tests;

public class ConfidenceTests
{
    private const int Rows = 1000;
    private const int Queries = 2000;

    [Property(MaxTest = 4, IsStatistical = true)]
    public void LabelSetsCoverAtTheirRateAndProbabilitiesAreCalibrated(Dice dice)
    {
        int classes = dice.Count(3, 7);
        SignalOptions options = dice.Pick(SignalOptions.Auto, SignalOptions.Default with { Calibrate = true });
        using SignalClassifier model = Blobs.Draw(dice, Rows, classes, radius: 1.2).Fit(options);
        Blobs test = Blobs.Draw(dice, Queries, classes, radius: 1.2);
        double[] probabilities = new double[classes];
        int[] set = new int[classes];
        int covered = 0;
        double stated = 0;
        foreach ((double[] query, Label truth) in test.Values.Zip(test.Labels))
        {
            Prediction answer = model.PredictProbabilities<double>(query, probabilities);
            Assert.Equal(model.Predict<double>(query).Label, answer.Label);
            Assert.Equal(answer.ClassIndex, Array.IndexOf(probabilities, probabilities.Max()));
            Check.Near(1, probabilities.Sum(), 1e-9);
            stated += probabilities.Max();
            covered += set[..model.LabelSet(probabilities, 0.9, set)].Count(index => model.Classes[index] == truth);
        }

        Check.Near(0.9, (double)covered / Queries, Error(0.9));
        Check.Near(test.Accuracy(model), stated / Queries, Error(0.5));
    }

    [Property(MaxTest = 2, IsStatistical = true)]
    public void IntervalsCoverAtTheirRate(Dice dice)
    {
        double[] Measure(double[] point) => [280 + double.SinPi(point[0]) + (0.2 * dice.Normal())];
        double[][] points = dice.Points(Rows, 3);
        using var model = SignalRegressor.Fit(Problem.Table(points), Problem.Table([.. points.Select(Measure)]));
        double[] value = new double[1];
        double[] error = new double[1];
        int covered = dice.Points(Queries, 3)
            .Count(query =>
            {
                model.Predict<double>(query, value, error);
                return Math.Abs(Measure(query)[0] - value[0]) <= model.IntervalFactor(0.9) * error[0];
            });
        Check.Near(0.9, (double)covered / Queries, Error(0.9));
        Check.Near(0.2, error[0], 0.05);
    }

    /// <summary>
    /// Of 20 rows, each is in turn the query and the others calibrate. That gives the promised rate exactly, where a
    /// sample could not tell a threshold from its neighbour.
    /// </summary>
    [Theory]
    [InlineData(0.95, 19)]
    [InlineData(0.9, 18)]
    [InlineData(0.82, 17)]
    [InlineData(0.5, 10)]
    public void SetsAndIntervalsCoverTheFewestRowsThatReachTheRate(double coverage, int covered)
    {
        // As probabilities of the true class, they never make it the answer, which every set holds.
        double[] scores = [.. Enumerable.Range(1, 20).Select(rank => rank / 50.0)];

        Assert.Equal(covered, scores.Count(score => IsInSet(score, forEachClass: false)));
        Assert.Equal(covered, scores.Count(score => IsInSet(score, forEachClass: true)));
        Assert.Equal(covered, scores.Count(IsInInterval));

        bool IsInSet(double score, bool forEachClass)
        {
            (int, double)[] others = [.. scores.Except([score]).Select(other => (0, other))];
            var calibration = ClassCalibration.Of([], others, others.Length, classCount: 2);
            return calibration.WriteSet([score, 1 - score], 2, new(coverage, forEachClass), new int[2]) == 2;
        }

        bool IsInInterval(double error)
        {
            Residual[] others = [.. scores.Except([error]).Select(other => new Residual(other, Variance: 1))];
            var calibration = ValueCalibration.Fit(others, alpha: 0.1);
            return error <= calibration.Factor(coverage) * calibration.StandardError(1);
        }
    }

    [Fact]
    public void TooFewRowsPromiseNothingAndANewClassIsCovered()
    {
        var dice = new Dice(3);
        using SignalClassifier model = Blobs.Draw(dice, 30, radius: 9).Fit();
        model.Add(
            Problem.Table([
                [40, 40, 0, 0],
            ]),
            ["late"]
        );
        double[] probabilities = new double[4];
        int[] set = new int[4];
        model.PredictProbabilities<double>([9, 0, 0, 0], probabilities);
        Assert.Equal(30.0 / 31, model.MaxCoverage());
        Assert.Equal(4, model.LabelSet(probabilities, 0.99, set));
        Assert.Contains(3, set[..model.LabelSet(probabilities, 0.5, set, forEachClass: true)]);
    }

    [Fact]
    public void AnEmptySpanAsksForNoProbabilities()
    {
        var blobs = Blobs.Draw(new(1), 30);
        using SignalClassifier model = blobs.Fit(new() { Calibrate = true });
        Assert.Equal(model.Predict<double>(blobs.Values[0]), model.PredictProbabilities<double>(blobs.Values[0], []));
    }

    [Fact]
    public void AClassThatWasLeftOutIsUnknown()
    {
        Blobs all = Blobs.Draw(new Dice(4), 1600, classes: 4, radius: 5);
        int[] known = [.. Enumerable.Range(0, 1000).Where(row => all.Labels[row] != 3)];
        var train = new Blobs([.. known.Select(row => all.Values[row])], [.. known.Select(row => all.Labels[row])]);
        using SignalClassifier model = train.Fit(SignalOptions.Auto with { UnknownRate = 0.05 });
        ILookup<bool, double> unknown = Enumerable
            .Range(1000, 600)
            .ToLookup(row => all.Labels[row] == 3, row => model.Predict<double>(all.Values[row]).IsUnknown ? 1.0 : 0);
        Assert.InRange(unknown[true].Average(), 0.9, 1);
        Assert.InRange(unknown[false].Average(), 0.01, 0.1);
    }

    [Fact]
    public void APlantedWrongLabelIsTheFirstSuspect()
    {
        Blobs train = Blobs.Draw(new Dice(6), 200, radius: 6);
        train.Labels[41] = (train.Labels[41].Number + 1) % 3;
        using SignalClassifier model = train.Fit();
        Assert.Equal(41, model.FindSuspects()[0].Id);
    }

    /// <summary>Three binomial standard errors, of the held-out rows and the queries together.</summary>
    private static double Error(double rate) => 3 * Math.Sqrt(rate * (1 - rate) * ((1.0 / Rows) + (1.0 / Queries)));
}
