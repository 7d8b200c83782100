using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using SimdSignals.ML;

namespace SimdSignals.Tests;

public class TrainerTests
{
    private readonly MLContext context = new(seed: 1);
    private readonly Point[] points;
    private readonly IDataView data;

    public TrainerTests()
    {
        points = [.. new Dice(1).Points(300, 2).Select(at => new Point { X = (float)at[0], Y = (float)at[1] })];
        data = context.Data.LoadFromEnumerable(points);
    }

    [Fact]
    public void AClassifierIsCrossValidated()
    {
        var folds = context.MulticlassClassification.CrossValidate(data, Classification(), numberOfFolds: 3);
        Assert.InRange(folds.Average(fold => fold.Metrics.MicroAccuracy), 0.9, 1);
        Assert.InRange(folds.Average(fold => fold.Metrics.LogLoss), 0, 0.3);
    }

    [Theory]
    [InlineData("auto", 0)]
    [InlineData("compact", 0.25)]
    public void ABinaryClassifierIsEvaluatedSavedAndLoaded(string preset, double threshold)
    {
        SignalOptions options = SignalOptions.FromPreset(preset) with { Threshold = threshold };
        var pipeline = context
            .Transforms.Concatenate("Features", "X", "Y")
            .Append(context.SignalBinaryClassification("IsInside", options: options));
        var folds = context.BinaryClassification.CrossValidate(data, pipeline, 2, labelColumnName: "IsInside");
        Assert.InRange(folds.Average(fold => fold.Metrics.AreaUnderRocCurve), 0.97, 1);
        Assert.InRange(folds.Average(fold => fold.Metrics.Accuracy), 0.9, 1);
        using var file = new MemoryStream();
        context.SaveWithSignals(pipeline.Fit(data), data.Schema, file);
        file.Position = 0;
        IDataView scored = context.LoadWithSignals(file, out _).Transform(data);
        Assert.InRange(context.BinaryClassification.Evaluate(scored, "IsInside").LogLoss, 0, 0.3);
        Assert.Equal(
            scored.GetColumn<float>("Score").Select(score => score > 0),
            scored.GetColumn<bool>("PredictedLabel")
        );
        Check.Fails<ArgumentException>("must be a bool", () =>
            Keyed().Append(context.SignalBinaryClassification()).Fit(data)
        );
    }

    [Fact]
    public void AScoreIsAboveZeroForTrueEvenAtTheThreshold()
    {
        SignalOptions options = new() { Calibrate = true, Positive = "true" };
        float[] query = [points[0].X];
        double[] chances = new double[2];
        var first = (SignalClassifier)Fit(threshold: 0.5).LastTransformer.Model;
        first.PredictProbabilities<float>(query, chances);

        IDataView scored = Fit(chances[first.PositiveIndex!.Value]).Transform(data);

        Assert.True(scored.GetColumn<bool>("PredictedLabel").First());
        Assert.True(scored.GetColumn<float>("Score").First() > 0);

        TransformerChain<SignalTransformer> Fit(double threshold) =>
            context
                .Transforms.Concatenate("Features", "X")
                .Append(context.SignalBinaryClassification("IsInside", options: options with { Threshold = threshold }))
                .Fit(data);
    }

    [Fact]
    public void ABinaryClassifierTakesWeights()
    {
        IDataView rows = context.Data.LoadFromEnumerable(
            points.Select(point => new
            {
                point.X,
                Label = point.Y > 0,
                Times = point.Y > 0 ? 4f : 1f,
            })
        );
        TransformerChain<SignalTransformer> model = context
            .Transforms.Concatenate("Features", "X")
            .Append(context.SignalBinaryClassification(exampleWeightColumnName: "Times"))
            .Fit(rows);
        Assert.InRange(model.Transform(data).GetColumn<float>("Probability").Average(), 0.7, 0.9);
    }

    [Fact]
    public void ARegressorIsCrossValidated()
    {
        var pipeline = context.Transforms.Concatenate("Features", "X", "Y").Append(context.SignalRegression("Radius"));
        var folds = context.Regression.CrossValidate(data, pipeline, numberOfFolds: 3, labelColumnName: "Radius");
        Assert.InRange(folds.Average(fold => fold.Metrics.RSquared), 0.98, 1);
    }

    [Fact]
    public void APipelineIsSavedAndLoaded()
    {
        ITransformer fitted = Classification()
            .Append(context.Transforms.Conversion.MapKeyToValue("PredictedLabel"))
            .Fit(data);
        using var file = new MemoryStream();
        context.SaveWithSignals(fitted, data.Schema, file);
        file.Position = 0;
        ITransformer loaded = context.LoadWithSignals(file, out _);

        using var engine = context.Model.CreatePredictionEngine<Point, Answer>(loaded);
        Assert.Equal("inside", engine.Predict(new() { X = 0.1f }).PredictedLabel);
        Assert.Equal("outside", engine.Predict(new() { X = 0.9f, Y = 0.9f }).PredictedLabel);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ACompactModelIsFittedSavedAndLoaded(bool classifies)
    {
        SignalTrainer trainer = classifies
            ? context.SignalClassification(options: SignalOptions.Compact)
            : context.SignalRegression("Radius", options: SignalOptions.Compact);
        TransformerChain<SignalTransformer> fitted = Keyed().Append(trainer).Fit(data);
        using var file = new MemoryStream();
        context.SaveWithSignals(fitted, data.Schema, file);
        file.Position = 0;
        IDataView scored = context.LoadWithSignals(file, out _).Transform(data);

        double score = classifies
            ? context.MulticlassClassification.Evaluate(scored).MicroAccuracy
            : context.Regression.Evaluate(scored, "Radius").RSquared;
        Assert.InRange(score, 0.9, 1);
        Assert.Contains("compact", Assert.Throws<NotSupportedException>(fitted.LastTransformer.Model.ListIds).Message);
    }

    // Each theory here runs on a trainer of ML.NET's too, which shows that it asks only for what those do.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void APipelineOutlivesItsPredictionEngine(bool signals)
    {
        ITransformer fitted = Features().Append(Regressor(signals)).Fit(data);
        float Ask()
        {
            using var engine = context.Model.CreatePredictionEngine<Point, Value>(fitted);
            return engine.Predict(new() { X = 0.5f }).Score;
        }

        Assert.Equal(Ask(), Ask());
    }

    [Theory]
    [InlineData(false, float.NaN)]
    [InlineData(true, float.NaN)]
    [InlineData(false, float.PositiveInfinity)]
    [InlineData(true, float.PositiveInfinity)]
    public void ARowWithAMissingFeatureIsNotLearnedAndHasNoScore(bool signals, float missing)
    {
        IDataView gapped = context.Data.LoadFromEnumerable(points.Prepend(new() { X = missing }));
        IDataView values = Features().Append(Regressor(signals)).Fit(gapped).Transform(gapped);
        Assert.Equal([0], PlacesOf(values.GetColumn<float>("Score"), score => !float.IsFinite(score)));

        IDataView classes = Keyed().Append(Classifier(signals)).Fit(gapped).Transform(gapped);
        Assert.Equal([0], PlacesOf(classes.GetColumn<float[]>("Score"), scores => scores.Any(float.IsNaN)));
        Assert.InRange(context.MulticlassClassification.Evaluate(classes).MicroAccuracy, signals ? 0.9 : 0.5, 1);
        if (signals)
            Assert.Equal([0], PlacesOf(classes.GetColumn<uint>("PredictedLabel"), key => key == 0));
    }

    [Fact]
    public void PermutationImportanceFindsTheCause()
    {
        var fitted = Features().Append(context.SignalRegression("X")).Fit(data);
        var byName = context.Regression.PermutationFeatureImportance(fitted, fitted.Transform(data), "X");
        Assert.InRange(byName["X"].RSquared.Mean, -3, -1);
        Assert.InRange(byName["Y"].RSquared.Mean, -0.1, 0.1);
    }

    [Fact]
    public void PermutationImportanceTakesThePredictorOrThePipeline()
    {
        var fitted = Classification().Fit(data);
        var bySlot = context.MulticlassClassification.PermutationFeatureImportance(
            fitted.LastTransformer,
            fitted.Transform(data)
        );
        Assert.Equal([true, true], bySlot.Select(slot => slot.MicroAccuracy.Mean < -0.05));
        var byName = context.MulticlassClassification.PermutationFeatureImportance(fitted, fitted.Transform(data));
        Assert.Equal(["X", "Y"], byName.Keys.Order());
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void ALabelStepKeepsItsScopeInTheFile(bool signals, bool schemaHasLabel)
    {
        var fitted = Keyed(TransformerScope.TrainTest)
            .Append(Classifier(signals))
            .Append(context.Transforms.Conversion.MapKeyToValue("PredictedLabel"))
            .Fit(data);
        DataViewSchema schema = schemaHasLabel ? data.Schema : context.Data.LoadFromEnumerable<Place>([]).Schema;
        using var file = new MemoryStream();
        if (signals)
            context.SaveWithSignals(fitted, schema, file);
        else
            context.Model.Save(fitted, schema, file);
        file.Position = 0;
        var loaded =
            (TransformerChain<ITransformer>)(
                signals ? context.LoadWithSignals(file, out DataViewSchema read) : context.Model.Load(file, out read)
            );

        Assert.Equal(schema.Select(column => column.Name), read.Select(column => column.Name));
        Assert.Equal(4, loaded.GetModelFor(TransformerScope.Testing).Count());
        IDataView unlabelled = context.Data.LoadFromEnumerable([new Place { X = 0.1f }]);
        string expected = fitted.Transform(unlabelled).GetColumn<string>("PredictedLabel").Single();
        Assert.Equal([expected], loaded.Transform(unlabelled).GetColumn<string>("PredictedLabel"));
        ITransformer scoring = loaded.GetModelFor(TransformerScope.Scoring);
        using var engine = context.Model.CreatePredictionEngine<Place, Answer>(scoring);
        Assert.Equal(expected, engine.Predict(new() { X = 0.1f }).PredictedLabel);
    }

    [Fact]
    public void AChainWithinAChainIsScoredWithoutItsLabelStep()
    {
        var inner = Keyed(TransformerScope.TrainTest).Append(context.SignalClassification()).Fit(data);
        ITransformer naming = context.Transforms.Conversion.MapKeyToValue("PredictedLabel").Fit(inner.Transform(data));
        using var file = new MemoryStream();
        context.SaveWithSignals(new TransformerChain<ITransformer>(inner, naming), data.Schema, file);
        file.Position = 0;
        using var engine = context.Model.CreatePredictionEngine<Place, Answer>(context.LoadWithSignals(file, out _));
        Assert.Equal("inside", engine.Predict(new() { X = 0.1f }).PredictedLabel);
    }

    private static IEnumerable<int> PlacesOf<T>(IEnumerable<T> column, Func<T, bool> test) =>
        column.Index().Where(cell => test(cell.Item)).Select(cell => cell.Index);

    private ColumnConcatenatingEstimator Features() => context.Transforms.Concatenate("Features", "X", "Y");

    private EstimatorChain<ValueToKeyMappingTransformer> Keyed(TransformerScope scope = TransformerScope.Everything) =>
        Features().Append(context.Transforms.Conversion.MapValueToKey("Label", "Side"), scope);

    private IEstimator<ITransformer> Classifier(bool signals) =>
        signals ? context.SignalClassification() : context.MulticlassClassification.Trainers.LbfgsMaximumEntropy();

    private IEstimator<ITransformer> Regressor(bool signals, string label = "Radius") =>
        signals ? context.SignalRegression(label) : context.Regression.Trainers.OnlineGradientDescent(label);

    private EstimatorChain<SignalTransformer> Classification() => Keyed().Append(context.SignalClassification());

    private class Place
    {
        public float X { get; set; }

        public float Y { get; set; }
    }

    private sealed class Point : Place
    {
        public float Radius => float.IsFinite(X) ? float.Hypot(X, Y) : 1;

        public bool IsInside => Radius < 0.7;

        public string Side => Radius < 0.7 ? "inside" : "outside";
    }

    private sealed class Value
    {
        public float Score { get; set; }
    }

    private sealed class Answer
    {
        public string PredictedLabel { get; set; } = "";
    }
}
