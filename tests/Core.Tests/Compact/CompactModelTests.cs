namespace SimdSignals.Tests;

/// <summary>What every model owes its callers, under the compact preset.</summary>
public class CompactModelTests
{
    private static readonly SignalOptions Options = SignalOptions.Compact with { Centres = 32 };
    private static readonly MixedTable Table = MixedTable.Draw(new(1), 120);
    private static readonly Blobs Embeddings = Blobs.Draw(new(2), 40, width: 104, radius: 8);

    private static readonly Dictionary<string, Func<RunOptions, SignalModel>> Fits = new()
    {
        ["classes of a table"] = run =>
            SignalClassifier.Fit(Table.Rows, Table.Labels, Options with { UnknownRate = 0.05 }, run),
        ["values of a table"] = run => SignalRegressor.Fit(Table.Rows, Rows.From(Table.Values, 1), Options, run),
        ["classes of embeddings"] = run => SignalClassifier.Fit(Embeddings.Rows, Embeddings.Labels, Options, run),
    };

    private static readonly Dictionary<string, Lazy<SignalModel>> Models = Fits.ToDictionary(
        fit => fit.Key,
        fit => new Lazy<SignalModel>(() => fit.Value(new() { MaxThreads = 1 }))
    );

    public static TheoryData<string> Names => [.. Fits.Keys];

    private static SignalClassifier Classifier => (SignalClassifier)Models["classes of a table"].Value;

    private static SignalRegressor Regressor => (SignalRegressor)Models["values of a table"].Value;

    [Theory]
    [MemberData(nameof(Names))]
    public void MoreThreadsGiveTheSameFileAndProgressRisesToTheEnd(string name)
    {
        List<int> percents = [];

        using SignalModel again = Fits[name](new() { MaxThreads = 3, Progress = new Listener(percents.Add) });

        Assert.Equal(Save(Models[name].Value), Save(again));
        Assert.Equal(percents.Order(), percents);
        Assert.InRange(percents[0], 0, 50);
        Assert.Equal(100, percents[^1]);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AFitCanBeCancelledOnItsWay(string name)
    {
        using var source = new CancellationTokenSource();
        var run = new RunOptions { Cancellation = source.Token, Progress = new Listener(_ => source.Cancel()) };

        Assert.ThrowsAny<OperationCanceledException>(() => Fits[name](run));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AnOpenedModelIsTheSavedOne(string name)
    {
        SignalModel model = Models[name].Value;
        byte[] file = Save(model);

        using SignalModel opened = Open(model.Kind, file);

        Assert.Equal(file, Save(opened));
        Assert.Equal((model.Count, model.HeldOutScore), (opened.Count, opened.HeldOutScore));
        Assert.All(new Dice(3).Points(20, model.Width), query => Assert.Equal(Ask(model, query), Ask(opened, query)));
    }

    /// <summary>The checksums are made right again, so that the damage reaches the checks behind them.</summary>
    [Property(MaxTest = 12)]
    public void DamageUnderRightChecksumsEndsInNumbersOrOurError(Dice dice)
    {
        SignalModel model = Models[dice.Pick([.. Fits.Keys])].Value;
        byte[] file = Save(model);
        for (int round = 0; round < 150; round++)
        {
            byte[] damaged = Damage.Resealed(dice, file);
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? error = Record.Exception(() =>
            {
                using SignalModel opened = Open(model.Kind, damaged);
                foreach (double value in (double[])[0, 1, 2, 0.3, -1e300, SchemaColumn.Gap])
                    Assert.DoesNotContain(double.NaN, Ask(opened, dice.Many(opened.Width, () => value)));
            });
            Assert.True(error is null or InvalidDataException, $"{error}");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 16 << 20);
        }
    }

    [Theory]
    [InlineData(0, new double[] { }, new int[] { })]
    [InlineData(0, new double[] { }, new[] { 0, 2 })]
    [InlineData(0, new double[] { }, new[] { 0, -2 })]
    [InlineData(0, new double[] { 1, 1 }, new int[] { })]
    [InlineData(0, new[] { double.NaN }, new int[] { })]
    [InlineData(0, new[] { -1e308, 1e308 }, new int[] { })]
    [InlineData(0, new double[] { 0, 1 }, new[] { 0 })]
    [InlineData(1, new double[] { 0, 1 }, new int[] { })]
    public void ACurveThatNoFitMakesIsRefused(int column, double[] knots, int[] rowOfCategory) =>
        Check.Fails<InvalidDataException>("a curve", () =>
            Reopen(FlatSignal(new(column, knots, rowOfCategory, false)))
        );

    [Fact]
    public void NumbersThatCouldGiveNaNAreRefused()
    {
        CompactSignal sound = FlatSignal(new(0, [0, 1], [], HasGaps: false));
        CompactSignal[] signals = [sound.Rescaled([double.NaN], [1]), sound.Rescaled([0], [1e300])];
        ValueCalibration[] calibrations =
        [
            new(1, [double.NaN]),
            new(1, [double.MaxValue, double.MaxValue]),
            new(0, []),
            new(double.PositiveInfinity, [0]),
        ];

        Reopen(sound);
        Assert.All(signals, signal => Check.Fails<InvalidDataException>("the compact signal", () => Reopen(signal)));
        Assert.All(calibrations, bad => Check.Fails<InvalidDataException>("the calibration", () => Reopen(sound, bad)));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void AWarmQueryAllocatesNothing(string name)
    {
        SignalModel model = Models[name].Value;
        float[] query = new Dice(4).Many(model.Width, () => 0.5f);
        TableValue[] record = [9.5, (string?)null, "unseen", true];
        double[] numbers = new double[(model as SignalClassifier)?.Classes.Count ?? 1];
        double[] errors = new double[1];
        int[] set = new int[numbers.Length];
        var ranked = new RankedClass[2];
        var neighbors = new Neighbor[5];
        var centres = new WeightedRow[5];

        Assert.Equal(0, AllocationTests.Allocated(model is SignalClassifier ? AskClassifier : AskRegressor));

        void AskClassifier()
        {
            var classifier = (SignalClassifier)model;
            classifier.Predict<float>(query, numbers);
            classifier.PredictProbabilities<float>(query, numbers);
            classifier.LabelSet(numbers, 0.9, set);
            classifier.Rank<float>(query, ranked, out _);
            classifier.Explain<float>(query, neighbors, out _);
            if (model.Schema is not null)
                classifier.PredictRecord(record);
        }

        void AskRegressor()
        {
            Regressor.Predict<float>(query, numbers, errors);
            Regressor.IntervalFactor(0.9);
            Regressor.PredictRecord(record);
            Regressor.Explain<float>(query, centres);
        }
    }

    [Fact]
    public void ABatchOfClassesHasTheBitsOfSingleRecords()
    {
        Rows rows = Rows.FromRecords(Classifier.Schema!, Table.Records);
        var predictions = new Prediction[rows.Count];

        Classifier.PredictBatch(rows, predictions);

        Assert.Equal(Table.Records.Select(record => Classifier.PredictRecord(record)), predictions);
        Assert.InRange(predictions.Zip(Table.Labels).Count(row => row.First.Label == row.Second), 105, 120);
    }

    [Fact]
    public void AShortExplanationIsTheStartOfTheWholeOne()
    {
        double[] query = [0.5, 0, 1, 1];
        var few = new Neighbor[3];

        (Prediction answer, Neighbor[] all) = Problem.Explain(Classifier, query);
        Classifier.Explain<double>(query, few, out _);

        Assert.Equal(Classifier.Predict<double>(query), answer);
        Assert.Equal(Classifier.MaxNeighbors, all.DistinctBy(centre => centre.Id).Count());
        Assert.Equal(all.OrderByDescending(centre => Math.Abs(centre.Weight)), all);
        Assert.Equal(all[..3], few);
    }

    [Fact]
    public void WhatNeedsRowsIsRefusedWithAdvice()
    {
        Rows rows = Rows.From(new double[4], 4);
        Rows values = Rows.From(new double[1], 1);
        Action[] changes =
        [
            () => Classifier.Add(rows, ["low"]),
            () => Classifier.Upsert(rows.WithIds([0]), ["low"]),
            () => Classifier.Remove([0]),
            () => Classifier.Refit(),
            () => Classifier.FitAlike(rows, ["low"]),
            () => Classifier.FindNearest(rows),
            () => Regressor.Add(rows, values),
            () => Regressor.Remove([0]),
            () => Regressor.Refit(),
        ];

        Assert.All(changes, change => Check.Fails<NotSupportedException>("use the auto preset", change));
        Check.Fails<ArgumentException>("compact", () => SignalClassifier.Create(4, Options));
        Check.Fails<ArgumentException>("compact", () => SignalRegressor.Create(4, 1, Options));
    }

    [Theory]
    [InlineData(-9999)]
    [InlineData(1e9)]
    [InlineData(double.MaxValue)]
    public void AWildValueIsUnknownAndUnsure(double wild)
    {
        double[] probabilities = new double[2];

        Assert.True(Classifier.PredictProbabilities<double>([wild, 0, 0, 0], probabilities).IsUnknown);
        Assert.InRange(probabilities.Max(), 0.5, 0.6);
        Assert.True(Ask(Regressor, [wild, 0, 0, 0])[1] > Ask(Regressor, [0, 0, 0, 0])[1]);
    }

    private static CompactSignal FlatSignal(ColumnCurve curve)
    {
        var shape = new HeadShape(ColumnCurve.LiftRows([curve]), 8, 32, Outputs: 1, HasDirectTerms: false);
        var head = new HeadNumbers(new float[shape.Inputs * 8], new float[8 * 32], new float[32], [0]);
        return CompactSignal.Of(shape, [curve], [], [head]);
    }

    /// <summary>Saves a regressor of one column, and opens it.</summary>
    private static void Reopen(CompactSignal signal, ValueCalibration? calibration = null)
    {
        var pipeline = Pipeline.Unscaled(Rows.From(new double[1], 1), Options);
        using var model = new CompactRegressor(pipeline, signal, new(1, 0), [calibration ?? new(1, [1])]);
        using var file = new MemoryStream();
        ModelWriter.Write(file, ModelKind.Regressor, model.Write, new Dictionary<string, string>(), Workers.Single);
        Open(ModelKind.Regressor, file.ToArray()).Dispose();
    }

    private static byte[] Save(SignalModel model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return stream.ToArray();
    }

    private static SignalModel Open(ModelKind kind, byte[] file) =>
        kind == ModelKind.Classifier
            ? SignalClassifier.Open(new MemoryStream(file))
            : SignalRegressor.Open(new MemoryStream(file));

    /// <summary>All the numbers that a model gives for a query.</summary>
    private static double[] Ask(SignalModel model, double[] query)
    {
        if (model is SignalRegressor regressor)
        {
            double[] values = new double[regressor.ValueCount];
            double[] errors = new double[values.Length];
            regressor.Predict<double>(query, values, errors);
            return [.. values, .. errors, regressor.IntervalFactor(0.9)];
        }

        var classifier = (SignalClassifier)model;
        double[] probabilities = new double[classifier.Classes.Count];
        Prediction answer = classifier.PredictProbabilities<double>(query, probabilities);
        int size = classifier.LabelSet(probabilities, 0.9, new int[probabilities.Length]);
        Neighbor first = Problem.Explain(classifier, query).Neighbors[0];
        return [.. probabilities, size, answer.Margin, answer.Strength, first.Weight, first.Distance];
    }

    private sealed class Listener(Action<int> hear) : IProgress<int>
    {
        public void Report(int value) => hear(value);
    }
}
