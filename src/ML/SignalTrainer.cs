namespace SimdSignals.ML;

/// <summary>
/// An ML.NET trainer that fits a data signal. It reads a vector of floats and a label: a key for classes, or a float
/// for values. Rows with no label, or with a feature that is not finite, are left out. It adds Score, and for classes
/// PredictedLabel.
/// </summary>
public sealed class SignalTrainer : IEstimator<SignalTransformer>
{
    private readonly MLContext context;
    private readonly TrainingColumns columns;
    private readonly SignalOptions options;
    private readonly bool classifies;

    internal SignalTrainer(MLContext context, TrainingColumns columns, SignalOptions? options, bool classifies)
    {
        ArgumentNullException.ThrowIfNull(context);
        this.context = context;
        this.columns = columns;
        this.options = options ?? SignalOptions.Auto;
        this.classifies = classifies;
        this.options.Validate();
    }

    /// <summary>Reads all the rows into memory, and fits them.</summary>
    /// <exception cref="ArgumentException">
    /// A column is missing or of the wrong type, or no row is left.
    /// </exception>
    public SignalTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        (Rows rows, double[] labels) = columns.Read(input, classifies);
        SignalModel model = classifies
            ? SignalClassifier.Fit(rows, [.. labels.Select(key => new Label((long)key))], options)
            : SignalRegressor.Fit(rows, Rows.From(labels, 1), options);
        model.Notes = columns.AsNotes();
        return new(context, model, input.Schema);
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema) =>
        ScoreMapping.Outline(context, columns, classifies).GetOutputSchema(inputSchema);
}
