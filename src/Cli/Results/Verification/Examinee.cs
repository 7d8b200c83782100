using SimdSignals.Reference;

namespace SimdSignals.Cli;

/// <summary>A model of any kind, asked in the form that the reference checks.</summary>
internal sealed class Examinee : IDisposable
{
    /// <summary>The neighbours that an index is asked for, unless the user says.</summary>
    public const int UsualWanted = 10;

    private Examinee(SignalModel? model, DataSignal? signal)
    {
        Model = model;
        Signal = signal;
    }

    public SignalModel? Model { get; }

    public DataSignal? Signal { get; }

    /// <summary>For an index: the neighbours to ask for.</summary>
    public int Wanted { get; set; } = UsualWanted;

    public Schema Schema =>
        Model is null ? Schema.Of(Signal!.Notes, Signal.Width, null, Signal.ValueCount) : Schema.Of(Model);

    private int OutputCount =>
        Signal?.ValueCount ?? (Model as SignalRegressor)?.ValueCount ?? (Model as SignalClassifier)?.Classes.Count ?? 0;

    private int Room => Math.Clamp(Model!.Count, 1, Wanted);

    /// <summary>Takes over a model.</summary>
    public static Examinee Of(SignalModel model) => new(model, null);

    public static Examinee Of(DataSignal signal) => new(null, signal);

    public static Examinee Open(string path) =>
        ModelFile.Identify(path)?.Kind == ModelKind.Signal ? Of(DataSignal.Open(path)) : Of(SavedModel.Open(path));

    public void Save(Stream stream)
    {
        Model?.Save(stream);
        Signal?.Save(stream);
    }

    /// <summary>By the calls for one query.</summary>
    public ModelAnswer Ask(double[] query)
    {
        double[] outputs = new double[OutputCount];
        switch (Model)
        {
            case SignalClassifier classifier:
                Prediction prediction = classifier.Predict<double>(query, outputs);
                return new()
                {
                    Label = $"{prediction.Label}",
                    Outputs = outputs,
                    Neighbors = Explain(classifier, query),
                };
            case SignalRegressor regressor:
                regressor.Predict<double>(query, outputs);
                return new() { Outputs = outputs, Neighbors = Explain(regressor, query) };
            case NearestIndex index:
                var matches = new NearestRow[Room];
                return Listing(matches[..index.Search<double>(query, matches)]);
            default:
                Signal!.Evaluate(query, outputs);
                return new() { Outputs = outputs };
        }
    }

    /// <summary>By the call for a batch, which runs on other kernels. Only an index gives neighbours.</summary>
    public ModelAnswer[] Ask(Rows queries)
    {
        double[] outputs = new double[queries.Count * OutputCount];
        switch (Model)
        {
            case SignalClassifier classifier:
                var predictions = new Prediction[queries.Count];
                classifier.PredictBatch(queries, predictions, outputs);
                return
                [
                    .. predictions.Zip(outputs.Chunk(OutputCount), (prediction, signals) =>
                        new ModelAnswer { Label = $"{prediction.Label}", Outputs = signals }
                    ),
                ];
            case NearestIndex index:
                var matches = new NearestRow[queries.Count * Room];
                index.SearchBatch(queries, matches);
                return
                [
                    .. matches
                        .Chunk(Room)
                        .Select(some => Listing(Array.FindAll(some, row => double.IsFinite(row.Distance)))),
                ];
            case SignalRegressor regressor:
                regressor.PredictBatch(queries, outputs);
                break;
            default:
                Signal!.EvaluateBatch(queries, outputs);
                break;
        }

        return [.. outputs.Chunk(OutputCount).Select(values => new ModelAnswer { Outputs = values })];
    }

    public void Dispose() => Model?.Dispose();

    private static ModelNeighbor[] Explain(SignalClassifier model, double[] query)
    {
        if (model.Options.Mode != SignalMode.Local)
            return [];
        var found = new Neighbor[model.MaxNeighbors];
        model.Explain<double>(query, found, out int count);
        return Array.ConvertAll(found[..count], row => new ModelNeighbor(row.Id, row.Distance, (int)row.Copy));
    }

    private static ModelNeighbor[] Explain(SignalRegressor model, double[] query)
    {
        if (model.IsCompact())
            return [];
        var found = new WeightedRow[model.Options.Pool];
        int count = model.Explain<double>(query, found);
        return Array.ConvertAll(found[..count], row => new ModelNeighbor(row.Id, row.Distance));
    }

    private ModelAnswer Listing(NearestRow[] matches) =>
        new()
        {
            Wanted = Wanted,
            Neighbors = Array.ConvertAll(matches, row => new ModelNeighbor(row.Id, row.Distance)),
        };
}
