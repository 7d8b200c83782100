namespace SimdSignals.Fuzz;

/// <summary>Opens a model file, asks it all that it can answer, changes it and saves it.</summary>
internal sealed class ModelTarget : ITarget
{
    private const int Queries = 3;
    private const int Matches = 3;
    private const double Coverage = 0.5;

    /// <summary>Contributions take many predictions for each column.</summary>
    private const int WidestExplained = 5;

    private static readonly RunOptions OneThread = new() { MaxThreads = 1 };

    public IEnumerable<(string Name, byte[] File)> Seeds() =>
        Samples.Models().Select(sample => (sample.Name, Trials.Bytes(sample.Model.Save)));

    public byte[] Mutate(byte[] file, Random random) => Container.Mutate(file, random);

    public void Try(byte[] file)
    {
        Container.Reseal(file);
        if (
            ModelFormat.Identify(file.AsSpan(0, Math.Min(file.Length, ModelFormat.IdentifyingBytes)))?.Kind
            == ModelKind.Signal
        )
        {
            if (Opened(() => DataSignal.Open(new MemoryStream(file))) is { } signal)
                Ask(() => signal.Evaluate(new double[signal.Width], new double[signal.ValueCount]));
            return;
        }

        using SignalModel? model = Opened(() => SavedModel.Open(new MemoryStream(file)));
        if (model is not null)
            Use(model);
    }

    /// <summary>Null if the file is refused as the manual says.</summary>
    public static T? Opened<T>(Func<T> open)
        where T : class
    {
        try
        {
            return open();
        }
        catch (Exception error) when (error is InvalidDataException or InsufficientMemoryException)
        {
            return null;
        }
    }

    public static void Use(SignalModel model)
    {
        // Zeros, small codes, and numbers far from any row.
        double[] values = [.. Enumerable.Range(0, Queries * model.Width).Select(Value)];
        Rows rows = Rows.From(values, model.Width);
        for (int row = 0; row < Queries; row++)
        {
            double[] query = values[(row * model.Width)..((row + 1) * model.Width)];
            Ask(() => Answer(model, query));
        }

        Rows added = rows.Slice(1, 1);
        Ask(() => AnswerBatch(model, rows.Slice(1, Queries - 1)));
        Ask(() => Explain(model, values[model.Width..(2 * model.Width)]));
        Ask(() =>
            model.Schema?.Encode([.. model.Schema.Columns.Select(column => column.Decode(1))], new double[model.Width])
        );
        Ask(() => Array.ForEach([.. model.ListIds().Take(1)], id => model.CopyRow(id, new double[model.Width])));
        Ask(() => Add(model, added));
        Ask(() => model.Remove([.. model.ListIds().Take(1)], OneThread));
        Ask(() => AnswerBatch(model, added));
        model.Save(Stream.Null);

        double Value(int i) =>
            i < model.Width ? 0
            : i < 2 * model.Width ? (i + 1) % 2
            : 250 - (i % 7);
    }

    /// <summary>
    /// Damaged numbers may leave a model empty, or hide every row from a query; and not every model has rows.
    /// </summary>
    private static void Ask(Action question)
    {
        try
        {
            question();
        }
        catch (Exception error)
            when (error
                    is InvalidDataException
                        or SingularSystemException
                        or InsufficientMemoryException
                        or NotSupportedException
                || (IsOurs(error) && error.GetType() == typeof(ArgumentException))
                || (IsOurs(error) && error.GetType() == typeof(InvalidOperationException))
            )
        {
            // The question was refused with a message.
        }
    }

    /// <summary>One of .NET's, such as "Destination is too short", tells a user nothing.</summary>
    public static bool IsOurs(Exception error) =>
        error.Source?.StartsWith("SimdSignals", StringComparison.Ordinal) == true;

    private static void Answer(SignalModel model, double[] query)
    {
        if (model is SignalClassifier classifier)
        {
            double[] shares = new double[classifier.Classes.Count];
            classifier.Predict<double>(query, shares);
            classifier.Rank<double>(query, new RankedClass[Matches], out _);
            if (!classifier.IsCalibrated)
                return;
            classifier.PredictProbabilities<double>(query, shares);
            classifier.LabelSet(shares, Coverage, new int[shares.Length]);
            classifier.LabelSet(shares, Coverage, new int[shares.Length], forEachClass: true);
        }
        else if (model is SignalRegressor regressor)
        {
            double[] errors = new double[regressor.IsCalibrated ? regressor.ValueCount : 0];
            regressor.Predict<double>(query, new double[regressor.ValueCount], errors);
            regressor.IntervalFactor(Coverage);
        }
        else if (model is NearestIndex index)
        {
            index.Search<double>(query, new NearestRow[Matches]);
            index.SearchWithin<double>(query, new NearestRow[Matches], IdFilter.Of([0, 2]));
            index.SearchWithin<double>(query, new NearestRow[Matches], IdFilter.Where(long.IsEvenInteger));
        }
    }

    private static void AnswerBatch(SignalModel model, Rows rows)
    {
        (model as SignalClassifier)?.PredictBatch(rows, new Prediction[rows.Count], run: OneThread);
        (model as NearestIndex)?.SearchBatch(rows, new NearestRow[rows.Count * Matches], run: OneThread);
        if (model is SignalRegressor regressor)
            regressor.PredictBatch(rows, new double[rows.Count * regressor.ValueCount], run: OneThread);
    }

    private static void Explain(SignalModel model, double[] query)
    {
        if (model is SignalClassifier classifier)
            Ask(() => classifier.Explain<double>(query, new Neighbor[classifier.MaxNeighbors], out _));
        if (model is SignalRegressor regressor)
            Ask(() => regressor.Explain<double>(query, new WeightedRow[regressor.Options.Pool]));
        if (model.Width > WidestExplained)
            return;
        (model as SignalClassifier)?.Contributions<double>(query, new double[model.Width]);
        (model as SignalRegressor)?.Contributions<double>(query, new double[model.Width]);
    }

    private static void Add(SignalModel model, Rows row)
    {
        (model as NearestIndex)?.Add(row, OneThread);
        if (model is SignalClassifier classifier)
            classifier.Add(row, [.. classifier.Classes.Take(1)], OneThread);
        if (model is SignalRegressor regressor)
            regressor.Add(row, Rows.From(new double[regressor.ValueCount], regressor.ValueCount), OneThread);
    }
}
