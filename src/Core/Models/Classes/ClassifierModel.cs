namespace SimdSignals;

/// <summary>A classifier at one moment.</summary>
internal abstract class ClassifierModel(Pipeline pipeline, StoredRows? rows, ClassTable classes) : Model(pipeline, rows)
{
    public ClassTable Classes => classes;

    public ClassConfidence Confidence { get; protected init; } = ClassConfidence.None;

    public static ClassifierModel Fit(Rows rows, ReadOnlySpan<Label> labels, SignalOptions options, RunOptions run)
    {
        (ClassTable table, NewRows labelled) = Label(ClassTable.Empty, rows, labels);
        return options.Mode == SignalMode.Global
            ? GlobalClassifier.Fit(RowEncoding.For(rows, options), null, table, labelled, run.Workers)
            : LocalClassifier.Fit(table, labelled, new(options), run);
    }

    public static ClassifierModel Read(ModelReader reader)
    {
        var read = Pipeline.Read(reader);
        var table = ClassTable.Read(reader);
        return read.Options.Mode == SignalMode.Global
            ? GlobalClassifier.Read(reader, read, table)
            : LocalClassifier.Read(reader, read, table);
    }

    /// <summary>Fits other rows through this model's pipeline.</summary>
    public ClassifierModel FitAlike(Rows other, ReadOnlySpan<Label> labels, Workers workers)
    {
        Pipeline.Encoding.CheckSize(other);
        RequireRows();
        (ClassTable table, NewRows labelled) = Label(classes, other, labels);
        return Rows is null
            ? GlobalClassifier.Fit(Pipeline.Encoding, Pipeline, table, labelled, workers)
            : new LocalClassifier(
                LocalFit.Store(Pipeline, labelled, Rows.Fit with { NextId = 0, Grows = false }, workers),
                table,
                Confidence
            );
    }

    public override void Write(ModelWriter writer)
    {
        Pipeline.Write(writer);
        classes.Write(writer);
    }

    /// <summary>The answer for a query that has been solved. The details stay in the workspace.</summary>
    public Prediction Decide(Workspace workspace) =>
        ((ClassifierWorkspace)workspace).Decide(classes, Confidence.UnknownThreshold);

    private static (ClassTable Table, NewRows Rows) Label(ClassTable known, Rows rows, ReadOnlySpan<Label> labels)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (rows.Count == 0)
            throw new ArgumentException("There are no rows to fit.");
        (ClassTable table, int[] classOfRow) = known.Including(labels, rows.Count);
        return (table, new(rows) { Classes = classOfRow });
    }
}
