namespace SimdSignals.Tests;

/// <summary>What each <see cref="RefitScope"/> renews, and what it leaves.</summary>
public class RefitTests
{
    private const int FirstRows = 50;

    /// <summary>Rows that were not kept are recovered from floats.</summary>
    private const double Tolerance = 1e-4;

    private static readonly SignalOptions Scaled = new()
    {
        Pool = 16,
        Agreement = 0,
        Scale = Scaling.Standard,
    };

    private readonly Dice dice = new(9);

    [Theory]
    [InlineData(true, Projection.Whitened, 0)]
    [InlineData(true, Projection.None, 0)]
    [InlineData(false, Projection.None, Tolerance)]
    public void RenewingAllGivesAFreshFitOfTheRowsThatAreLeft(bool keeps, Projection projection, double tolerance)
    {
        SignalOptions options = Scaled with { KeepRows = keeps, Projection = projection };
        Blobs all = Drifting(150);
        using SignalClassifier model = Grown(all, options);
        model.Remove([.. Enumerable.Range(140, 10).Select(id => (long)id)]);
        using SignalClassifier fresh = Part(all, ..140).Fit(options);
        Assert.NotEqual(Signals(fresh, all), Signals(model, all), (a, b) => Math.Abs(a - b) <= Tolerance);

        Renews(RefitScope.All, model);

        Check.Near(Signals(fresh, all), Signals(model, all), tolerance);
    }

    [Fact]
    public void ARegressorKeepsEachValueWithItsRow()
    {
        Rows rows = Drifting(150).Rows;
        Rows values = Problem.Table(dice.Points(rows.Count, 1));
        using var model = SignalRegressor.Fit(rows.Slice(0, FirstRows), values.Slice(0, FirstRows), Scaled);
        model.Add(rows.Slice(FirstRows, 100), values.Slice(FirstRows, 100));
        model.Remove([0]);
        using var fresh = SignalRegressor.Fit(rows.Slice(1, 149), values.Slice(1, 149), Scaled);

        Renews(RefitScope.All, model);

        foreach (double[] query in Drifting(80).Values)
            Check.Near(fresh.Predict<double>(query), model.Predict<double>(query), Tolerance);
    }

    [Theory]
    [InlineData(false, RefitScope.AllButConstantColumns)]
    [InlineData(true, RefitScope.All)]
    public void AColumnThatWasConstantGainsASayOnlyIfRowsWereKept(bool keeps, RefitScope scope)
    {
        SignalOptions options = Scaled with { KeepRows = keeps };
        Blobs all = Drifting(150);
        Blobs flat = all with { Values = [.. all.Values.Select(row => (double[])[.. row[..^1], 7])] };
        all = all with { Values = [.. flat.Values[..FirstRows], .. all.Values[FirstRows..]] };
        using SignalClassifier model = Grown(all, options);
        using SignalClassifier fresh = (keeps ? all : flat).Fit(options);

        Renews(scope, model);

        Check.Near(Signals(fresh, all), Signals(model, all), Tolerance);
    }

    /// <summary>A learned projection flatters the rows of its fit, so it needs 200 added ones.</summary>
    [Theory]
    [InlineData(Projection.Principal, 100, FirstRows + 100)]
    [InlineData(Projection.Whitened, 200, 200)]
    public void RenewingTheCalibrationLeavesTheSignals(Projection projection, int added, int calibrating)
    {
        // The first classes lie apart and the later ones overlap, so the first calibration is too sure.
        Blobs later = Blobs.Draw(dice, added, radius: 0.5);
        Blobs queries = Blobs.Draw(dice, 300, radius: 0.5);
        SignalOptions options = Scaled with { Projection = projection, Calibrate = true };
        using SignalClassifier model = Blobs.Draw(dice, FirstRows, radius: 6).Fit(options);
        model.Add(later.Rows, later.Labels);
        double[] signals = Signals(model, queries);
        double overconfidence = Overconfidence();

        Renews(RefitScope.Calibration, model);

        Assert.Equal(signals, Signals(model, queries));
        Assert.Equal(calibrating / (calibrating + 1.0), model.MaxCoverage());
        Assert.InRange(Math.Abs(Overconfidence()), 0, overconfidence / 2);

        double Overconfidence() =>
            queries.Values.Average(query => Probabilities(model, query).Max()) - queries.Accuracy(model);
    }

    [Theory]
    [InlineData(Projection.Principal, false)]
    [InlineData(Projection.Whitened, true)]
    public void RenewingNothingLeavesEveryAnswer(Projection projection, bool calibrates)
    {
        Blobs all = Drifting(FirstRows + 199);
        using SignalClassifier model = Grown(all, Scaled with { Projection = projection, Calibrate = calibrates });
        model.Remove([3]);
        using var before = (SignalClassifier)model.Clone();

        Renews(RefitScope.Nothing, model);

        Problem.AssertSameAnswers(before, model, all.Values);
        if (calibrates)
            Assert.Equal(Probabilities(before, all.Values[0]), Probabilities(model, all.Values[0]));
    }

    [Fact]
    public void AGlobalModelRefuses()
    {
        using SignalClassifier model = Drifting(FirstRows).Fit(new() { Mode = SignalMode.Global });

        Assert.Equal(RefitScope.Nothing, model.RefitScope);
        Check.Fails<NotSupportedException>("Refitting", () => model.Refit());
    }

    [Theory]
    [InlineData(true, RefitScope.All)]
    [InlineData(false, RefitScope.Calibration)]
    public async Task QueriesDuringARefitGetTheOldAnswerAndThenTheNew(bool keeps, RefitScope scope)
    {
        const int Readers = 3;
        Blobs all = Drifting(300);
        SignalOptions options = Scaled with { KeepRows = keeps, Projection = Projection.Principal, Calibrate = true };
        using SignalClassifier model = Grown(all, options);
        double[][] queries = Drifting(FirstRows + 20).Values[FirstRows..];
        double[][] before = [.. queries.Select(query => Probabilities(model, query))];
        using SignalClassifier twin = Grown(all, options);
        twin.Refit();
        double[][] after = [.. queries.Select(query => Probabilities(twin, query))];
        Assert.All(before.Zip(after), pair => Assert.NotEqual(pair.First, pair.Second));
        using var reading = new CountdownEvent(Readers);
        Task refit = Start(() =>
        {
            reading.Wait();
            Renews(scope, model);
        });

        await Task.WhenAll([refit, .. Enumerable.Range(0, Readers).Select(_ => Start(Read))]);

        static Task Start(Action work) => Task.Factory.StartNew(work, TaskCreationOptions.LongRunning);

        void Read()
        {
            reading.Signal();
            bool isRenewed = false;
            bool isLastRound = false;
            while (!isLastRound)
            {
                isLastRound = refit.IsCompleted;
                for (int i = 0; i < queries.Length; i++)
                {
                    double[] answer = Probabilities(model, queries[i]);
                    isRenewed |= isLastRound || !answer.SequenceEqual(before[i]);
                    Assert.Equal(isRenewed ? after[i] : before[i], answer);
                }
            }
        }
    }

    private static void Renews(RefitScope scope, SignalModel model)
    {
        long[] ids = [.. model.ListIds()];
        Assert.Equal(scope, model.RefitScope);
        Assert.Equal(scope, model.Refit());
        Assert.Equal(ids, model.ListIds());
    }

    private static Blobs Part(Blobs all, Range rows) => new(all.Values[rows], all.Labels[rows]);

    private static SignalClassifier Grown(Blobs all, SignalOptions options)
    {
        SignalClassifier model = Part(all, ..FirstRows).Fit(options);
        Blobs later = Part(all, FirstRows..);
        model.Add(later.Rows, later.Labels);
        return model;
    }

    private static double[] Signals(SignalClassifier model, Blobs queries) =>
        [
            .. queries.Values.SelectMany(query =>
            {
                double[] signals = new double[model.Classes.Count];
                model.Predict<double>(query, signals);
                return signals;
            }),
        ];

    private static double[] Probabilities(SignalClassifier model, double[] query)
    {
        double[] probabilities = new double[model.Classes.Count];
        model.PredictProbabilities<double>(query, probabilities);
        return probabilities;
    }

    /// <summary>After the first rows, one column spreads out, so that their scaling no longer suits.</summary>
    private Blobs Drifting(int count)
    {
        Blobs blobs = Blobs.Draw(dice, count);
        foreach (double[] row in blobs.Values[FirstRows..])
            row[2] *= 10;
        return blobs;
    }
}
