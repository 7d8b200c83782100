namespace SimdSignals;

/// <summary>One call that changed a model's rows, in a form that can be written down and made again.</summary>
/// <param name="Kind">What it did.</param>
/// <param name="Rows">The rows that it brought, unless it removed some.</param>
internal sealed record ChangeStep(StepKind Kind, Rows? Rows = null)
{
    public Label[] Labels { get; init; } = [];

    /// <summary>A regressor's targets.</summary>
    public Rows? Values { get; init; }

    public long[] RemovedIds { get; init; } = [];

    /// <summary>Reads a step, as one for this model.</summary>
    /// <exception cref="ArgumentException">It is for a model of another table.</exception>
    public static ChangeStep Read(ModelReader reader, SignalModel model)
    {
        var kind = (StepKind)reader.Number(0, (int)StepKind.Remove, "the kind of change");
        if (kind == StepKind.Remove)
            return new(kind) { RemovedIds = reader.Array<long>() };
        var rows = Rows.Read(reader, model.Schema);
        var labels = new Label[reader.Count("the number of labels", bytesEach: sizeof(long))];
        for (int row = 0; row < labels.Length; row++)
            labels[row] = reader.Flag("a label's flag") ? new(reader.Text()) : new(reader.Field<long>());
        return new(kind, rows) { Labels = labels, Values = model is SignalRegressor ? Rows.Read(reader, null) : null };
    }

    public void Write(ModelWriter writer, TableSchema? schema)
    {
        writer.Field(Kind);
        if (Rows is null)
        {
            writer.Array<long>(RemovedIds);
            return;
        }

        Rows.Write(writer, schema);
        writer.Field(Labels.Length);
        foreach (Label label in Labels)
        {
            writer.Flag(label.IsText);
            if (label.IsText)
                writer.Array<char>(label.ToString());
            else
                writer.Field(label.Number);
        }

        Values?.Write(writer, null);
    }

    /// <summary>
    /// A model that was fitted since may have the step's rows already, or lack those that it removes. So a row takes
    /// the place of any with its id, and an id that is not there is passed over.
    /// </summary>
    public void ApplyTo(SignalModel model)
    {
        if (Rows is null)
        {
            model.Remove(Array.FindAll(RemovedIds, model.Contains));
            return;
        }

        bool replaces = Rows.OwnIds?.Any(model.Contains) == true;
        _ = model switch
        {
            SignalClassifier classifier when Kind == StepKind.Correct => classifier.Correct(Rows, Labels),
            SignalClassifier classifier => classifier.Insert(Rows, Labels, replaces, default),
            SignalRegressor regressor => regressor.Insert(Rows, Values!, replaces, default),
            _ => ((NearestIndex)model).Insert(Rows, replaces, default),
        };
    }
}

/// <summary>The log holds these numbers.</summary>
internal enum StepKind
{
    /// <summary>Add or Upsert.</summary>
    Insert,
    Correct,
    Remove,
}
