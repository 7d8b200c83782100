using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.OnnxRuntime;

namespace SimdSignals.Bench;

/// <summary>What a .NET user would pick instead, at its default settings, on the rows as they are given.</summary>
internal static class Rivals
{
    /// <summary>The runtime takes about a second to optimise all that a prediction calls.</summary>
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(3);

    public static Result Sdca(Labelled train, Labelled test) =>
        Trainer("SDCA", train, test, context =>
            context
                .Transforms.NormalizeMinMax(nameof(Example.Features))
                .Append(context.MulticlassClassification.Trainers.SdcaMaximumEntropy())
        );

    public static Result LightGbm(Labelled train, Labelled test) =>
        Trainer("LightGBM", train, test, context => context.MulticlassClassification.Trainers.LightGbm());

    /// <summary>A small network that scikit-learn trains, and ONNX Runtime runs on one thread.</summary>
    public static Result Network(Labelled train, Labelled test)
    {
        using var peers = new Peers();
        peers.Write("train", train);
        double fit = peers.Python("network.py")["fit"];
        using var options = new SessionOptions { IntraOpNumThreads = 1 };
        using var session = new InferenceSession(peers["network.onnx"], options);
        using var run = new Microsoft.ML.OnnxRuntime.RunOptions();

        Label[] classes = [.. train.Labels.Distinct().Order(Label.Order)];
        float[] row = new float[test.Rows.Width];
        float[] scores = new float[classes.Length];
        using OrtValue input = OrtValue.CreateTensorValueFromMemory(row, [1, row.Length]);
        using OrtValue output = OrtValue.CreateTensorValueFromMemory(scores, [1, scores.Length]);
        using OrtIoBinding binding = session.CreateIoBinding();
        binding.BindInput("row", input);
        binding.BindOutput("scores", output);
        (double percent, QueryTimes single) = Ask(test, row, () =>
        {
            session.RunWithBinding(run, binding);
            return classes[System.Numerics.Tensors.TensorPrimitives.IndexOfMax<float>(scores)];
        });
        return new("network", percent, fit, single, new FileInfo(peers["network.onnx"]).Length, IsOurs: false);
    }

    private static Result Trainer(
        string name,
        Labelled train,
        Labelled test,
        Func<MLContext, IEstimator<ITransformer>> trainer
    )
    {
        var context = new MLContext(seed: 1);
        Label[] classes = [.. train.Labels.Distinct()];
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(
            NumberDataViewType.Single,
            train.Rows.Width
        );
        var examples = new Example[train.Rows.Count];
        for (int row = 0; row < examples.Length; row++)
        {
            examples[row] = new(new float[train.Rows.Width], Array.IndexOf(classes, train.Labels[row]));
            train.Rows.CopyRow<float>(row, examples[row].Features);
        }

        // SDCA needs shuffled rows, and a file may be in order of class.
        new Random(1).Shuffle(examples);
        IDataView data = context.Data.Cache(context.Data.LoadFromEnumerable(examples, schema));
        var pipeline = context
            .Transforms.Conversion.MapValueToKey(nameof(Example.Label))
            .Append(trainer(context))
            .Append(context.Transforms.Conversion.MapKeyToValue(nameof(Answer.PredictedLabel)));
        (ITransformer model, double fit) = Timed(() => pipeline.Fit(data));
        using var saved = new MemoryStream();
        context.Model.Save(model, data.Schema, saved);

        using var engine = context.Model.CreatePredictionEngine<Example, Answer>(model, inputSchemaDefinition: schema);
        var query = new Example(new float[test.Rows.Width], 0);
        var answer = new Answer();
        (double percent, QueryTimes single) = Ask(test, query.Features, () =>
        {
            engine.Predict(query, ref answer);
            return classes[answer.PredictedLabel];
        });
        return new(name, percent, fit, single, saved.Length, IsOurs: false);
    }

    /// <summary>Puts each test row in turn into the rival's input. The last pass counts.</summary>
    private static (double Percent, QueryTimes Times) Ask(Labelled test, float[] input, Func<Label> predict)
    {
        var answers = new Label[test.Rows.Count];
        double[] times = new double[answers.Length];
        var clock = Stopwatch.StartNew();
        for (int pass = 0; pass < 2 || clock.Elapsed < WarmUp; pass++)
        {
            for (int row = 0; row < answers.Length; row++)
            {
                test.Rows.CopyRow<float>(row, input);
                (answers[row], times[row]) = Timed(predict);
            }
        }

        return (test.Percent(answers), new(Quantile(times, 0.5), Quantile(times, 0.99)));
    }

    private sealed record Example(float[] Features, int Label);

    private sealed class Answer
    {
        public int PredictedLabel { get; set; }
    }
}
