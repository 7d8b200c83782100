namespace SimdSignals.Cli;

/// <summary>Values over points: the paper's signal, or a regressor with its constant term.</summary>
internal sealed class Surface : IDisposable
{
    private readonly SignalRegressor? regressor;

    public Surface(SignalRegressor regressor)
    {
        this.regressor = regressor;
        Schema = Schema.Of(regressor);
    }

    private Surface(DataSignal signal)
    {
        Signal = signal;
        Schema = Schema.Of(signal.Notes, signal.Width, null, signal.ValueCount);
    }

    public DataSignal? Signal { get; }

    public Schema Schema { get; }

    public bool HasErrors => regressor?.IsCalibrated == true;

    public static Surface Fit(DataSet points, SignalOptions options, RunOptions run)
    {
        DataSignal signal = points.WithFileName(() => DataSignal.FromOptions(points.Rows, points.Values, options, run));
        signal.Notes = points.Schema.ToNotes();
        return new(signal);
    }

    public static Surface Open(string path) =>
        ModelFile.Identify(path)?.Kind == ModelKind.Regressor
            ? new(SignalRegressor.Open(path))
            : new(DataSignal.Open(path));

    public ValueAnswers Evaluate(DataSet places, RunOptions run)
    {
        if (regressor is not null)
            return ValueAnswers.For(regressor, places, coverage: null, run);
        double[] values = ValueAnswers.Room(places, Signal!.ValueCount);
        places.WithFileName(() => Signal.EvaluateBatch(places.Rows, values, run));
        return new(Schema.ValueNames!, values, [], []);
    }

    public void Save(string path, Terminal terminal, RunOptions run)
    {
        if (regressor is not null)
            ModelUpdate.Replace(path, terminal, run, regressor);
        else
            ModelUpdate.Replace(path, terminal, run, Signal!);
    }

    public void Dispose() => regressor?.Dispose();
}
