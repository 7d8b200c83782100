namespace SimdSignals.Tests;

/// <summary>No silent wrong answer, labels as given, and stated limits.</summary>
public class ContractTests
{
    private static readonly Rows Line = Rows.From([0.0, 1, 2, 10, 11, 12], 1);
    private static readonly Label[] Sides = ["low", "low", "low", "high", "high", "high"];

    public static TheoryData<SignalMode> Modes => [SignalMode.Local, SignalMode.Global];

    [Theory]
    [MemberData(nameof(Modes))]
    public void AFarQueryGetsTheRightClassWithNoStrength(SignalMode mode)
    {
        using SignalClassifier floats = SignalClassifier.Fit(Line, Sides, new() { Mode = mode });
        using SignalClassifier bytes = SignalClassifier.Fit(
            Rows.From<byte>([0, 1, 2, 10, 11, 12], 1),
            Sides,
            new() { Mode = mode, Scale = Scaling.None }
        );
        SignalClassifier[] models = [floats, bytes];
        double[] distances = [1e5, 1e12, 1e40, 1e200, double.MaxValue];
        foreach (SignalClassifier model in models)
        {
            foreach (double far in distances)
            {
                Prediction above = model.Predict([far]);
                Prediction below = model.Predict([-far]);
                Assert.Equal(
                    ("high", 0.0, "low", 0.0),
                    ($"{above.Label}", above.Strength, $"{below.Label}", below.Strength)
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(Modes))]
    public void RepeatedRowsAtAlphaZeroAreMergedOrReported(SignalMode mode)
    {
        var options = new SignalOptions
        {
            Alpha = 0,
            Gamma = 1,
            Scale = Scaling.None,
            Mode = mode,
        };
        using SignalClassifier repeated = SignalClassifier.Fit(
            Rows.From([0.0, 3, 0, 3, 3], 1),
            [1, 2, 1, 2, 2],
            options
        );
        using SignalClassifier single = SignalClassifier.Fit(Rows.From([0.0, 3], 1), [1, 2], options);
        Check.Near(single.Predict([1.0]).Signal, repeated.Predict([1.0]).Signal, 1e-12);

        SingularSystemException error = Assert.Throws<SingularSystemException>(() =>
            SignalClassifier.Fit(Rows.From([5.0, 0, 3, 0], 1), [1, 1, 2, 2], options).Predict([1.0])
        );
        Assert.Equal([1, 3], error.Rows);
    }

    [Fact]
    public void LabelsComeBackAsGiven()
    {
        Label[] labels = [long.MinValue, 1, "1", "", "näh 🙂", long.MaxValue];
        using SignalClassifier fitted = SignalClassifier.Fit(Line, labels);
        using SignalClassifier model = SignalClassifier.Open(new MemoryStream(Problem.Save(fitted)));
        Assert.Equal(labels, new[] { 0.0, 1, 2, 10, 11, 12 }.Select(x => model.Predict([x]).Label));
    }

    [Fact]
    public void OnlyTheNearestClassesCompete()
    {
        using SignalClassifier model = SignalClassifier.Fit(
            Rows.From(Enumerable.Range(0, 1000).ToArray(), 1),
            [.. Enumerable.Range(0, 1000).Select(i => new Label(i))]
        );
        double[] signals = new double[1000];
        Assert.Equal(500, model.Predict([500.2], signals).Label.Number);
        Assert.Equal(Enumerable.Range(493, 16), Enumerable.Range(0, 1000).Where(i => signals[i] != 0));
    }

    [Fact]
    public void BadRowsAreNamed()
    {
        using SignalClassifier model = SignalClassifier.Fit(Line, Sides);
        Check.Fails<ArgumentException>("Row 1, column 1, is NaN", () =>
            SignalClassifier.Fit(Rows.From([0, 0, 0, double.NaN], 2), [1, 2])
        );
        Check.Fails<ArgumentException>("the limit is 1E+75", () =>
            SignalClassifier.Fit(Rows.From([0, 1e80], 1), [1, 2])
        );
        Check.Fails<ArgumentException>("no rows", () => SignalClassifier.Fit(Rows.From(Array.Empty<float>(), 2), []));
        Check.Fails<ArgumentException>("6 rows but 1 labels", () => SignalClassifier.Fit(Line, [1]));
        Check.Fails<ArgumentException>("has 2 values, but the model takes 1", () => model.Predict([1.0, 2]));
        Check.Fails<ArgumentException>("column 0, is Infinity", () => model.Predict([float.PositiveInfinity]));
        Check.Fails<ArgumentException>("Row 1, column 0, is NaN", () =>
            model.PredictBatch(Rows.From([0, double.NaN], 1), new Prediction[2])
        );
        Check.Fails<ArgumentException>("room for 1 signals", () => model.Predict([1.0], new double[1]));
        Check.Fails<ArgumentException>("do not fit", () => model.Explain([1.0], new Neighbor[2], out _));
    }

    [Fact]
    public void BadOptionsAndSizesAreNamed()
    {
        foreach (
            (string saying, SignalOptions options) in new (string, SignalOptions)[]
            {
                ("Alpha", new() { Alpha = -1 }),
                ("Alpha", new() { Alpha = double.NaN }),
                ("Gamma", new() { Gamma = 0 }),
                ("Neighbors", new() { Neighbors = 0 }),
                ("MaxClasses", new() { MaxClasses = -3 }),
                ("Scaling", new() { Scale = (Scaling)9 }),
                ("UnknownRate", new() { UnknownRate = 1 }),
                ("need images", SignalOptions.Paper),
            }
        )
        {
            Check.Fails<ArgumentException>(saying, () => SignalClassifier.Fit(Line, Sides, options));
        }

        Rows many = Rows.From(new byte[200_000], 1);
        Check.Fails<ArgumentException>("65536", () => Rows.From(new byte[70_000], 70_000));
        Check.Fails<ArgumentException>("over the limit of 4096", () =>
            SignalClassifier.Fit(many, new Label[many.Count], new() { Neighbors = 5000 })
        );
        Check.Fails<InsufficientMemoryException>("local mode", () =>
            SignalClassifier.Fit(many, new Label[many.Count], new() { Mode = SignalMode.Global })
        );
        Check.Fails<InsufficientMemoryException>("320 GB", () => GlobalSignal.Fit(many, null, 1));
    }

    [Fact]
    public void TheUnknownThresholdRejectsItsShareOfLikeRowsAndAllStrangers()
    {
        var dice = new Dice(5);
        double[][] known = dice.Many(1500, () => dice.Many(6, dice.Normal));
        double[][] fresh = dice.Many(1000, () => dice.Many(6, dice.Normal));
        using SignalClassifier model = SignalClassifier.Fit(
            Problem.Table(known),
            [.. known.Select(row => new Label(Math.Sign(row[0])))],
            new() { UnknownRate = 0.1 }
        );
        Assert.InRange(fresh.Count(query => model.Predict<double>(query).IsUnknown), 60, 140);
        Assert.All(dice.Points(20, 6, offset: 5), query => Assert.True(model.Predict<double>(query).IsUnknown));
    }

    [Fact]
    public void ABatchReportsProgressAndCanBeCancelled()
    {
        using SignalClassifier model = SignalClassifier.Fit(Line, Sides);
        Rows queries = Rows.From(new double[5000], 1);
        var predictions = new Prediction[5000];
        var seen = new List<int>();
        model.PredictBatch(queries, predictions, run: new() { MaxThreads = 1, Progress = new Watcher(seen.Add) });
        Assert.True(seen.Count > 1 && seen[^1] == 5000 && seen.SequenceEqual(seen.Order()));

        using var source = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() =>
            model.PredictBatch(
                queries,
                predictions,
                run: new() { Cancellation = source.Token, Progress = new Watcher(_ => source.Cancel()) }
            )
        );
        Assert.Equal("low", model.Predict([0.0]).Label);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AChangeFromWithinARefitLeavesACloneItsRows(bool disposes)
    {
        var blobs = Blobs.Draw(new(1), 30);
        using SignalClassifier model = blobs.Fit(new() { Calibrate = true });
        using var clone = (SignalClassifier)model.Clone();
        Segment shared = clone.Store().Segments.Single().Segment;
        Prediction before = clone.Predict<double>(blobs.Values[0]);
        Action change = disposes ? model.Dispose : () => model.Remove([]);

        var run = new RunOptions { Progress = new Watcher(_ => change()) };
        Assert.ThrowsAny<InvalidOperationException>(() => model.Refit(run));

        Assert.Equal(before, clone.Predict<double>(blobs.Values[0]));
        model.Dispose();
        clone.Dispose();
        Assert.False(shared.TryAddReference());
    }

    private sealed class Watcher(Action<int> report) : IProgress<int>
    {
        public void Report(int value) => report(value);
    }
}
