namespace SimdSignals.Native;

/// <summary>Asking a classifier.</summary>
internal static unsafe class PredictionExports
{
    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_predict")]
    public static Status Predict(
        nint classifier,
        byte* query,
        int type,
        nuint width,
        CPrediction* prediction,
        double* signals,
        nuint signalCount
    )
    {
        try
        {
            var call = new PredictCall(Handles.Get<SignalClassifier>(classifier), new(signals, signalCount));
            At(prediction) = CPrediction.Of(CQuery.Ask<PredictCall, Prediction>(call, query, type, width));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Fail(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_explain")]
    public static Status Explain(
        nint classifier,
        byte* query,
        int type,
        nuint width,
        CPrediction* prediction,
        CNeighbor* neighbors,
        nuint capacity,
        nuint* count
    )
    {
        try
        {
            var model = Handles.Get<SignalClassifier>(classifier);
            var call = new ExplainCall(model, new(neighbors, capacity), count);
            At(prediction) = CPrediction.Of(CQuery.Ask<ExplainCall, Prediction>(call, query, type, width));
            return Status.Ok;
        }
        catch (Exception error)
        {
            return Fail(error);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_predict_batch")]
    public static Status PredictBatch(
        nint classifier,
        CRows* queries,
        CPrediction* predictions,
        nuint predictionCount,
        double* signals,
        nuint signalCount,
        int threads
    ) =>
        Guarded(() =>
        {
            var model = Handles.Get<SignalClassifier>(classifier);
            Rows rows = At(queries).View();
            Span<CPrediction> results = new Buffer<CPrediction>(predictions, predictionCount).Room(rows.Count);
            using var answers = new Rented<Prediction>(rows.Count);
            model.PredictBatch(rows, answers.Span, new Buffer<double>(signals, signalCount).Span, On(threads));
            for (int row = 0; row < results.Length; row++)
                results[row] = CPrediction.Of(answers.Span[row]);
        });

    private readonly struct PredictCall(SignalClassifier model, Buffer<double> signals) : IQueryCall<Prediction>
    {
        public Prediction Run<T>(ReadOnlySpan<T> query)
            where T : unmanaged, INumberBase<T> => model.Predict(query, signals.Span);
    }

    private readonly struct ExplainCall(SignalClassifier model, Buffer<CNeighbor> neighbors, nuint* count)
        : IQueryCall<Prediction>
    {
        public Prediction Run<T>(ReadOnlySpan<T> query)
            where T : unmanaged, INumberBase<T>
        {
            // Another thread may add a class meanwhile, so there is room to spare.
            using var found = new Rented<Neighbor>(Limits.SystemSize + model.MaxNeighbors);
            Prediction prediction = model.Explain(query, found.Span, out int written);
            At(count) = (nuint)written;
            Span<CNeighbor> results = neighbors.Room(written);
            for (int i = 0; i < written; i++)
            {
                Neighbor neighbor = found.Span[i];
                results[i] = new(neighbor.Id, neighbor.ClassIndex, neighbor.Copy, neighbor.Distance, neighbor.Weight);
            }

            return prediction;
        }
    }
}
