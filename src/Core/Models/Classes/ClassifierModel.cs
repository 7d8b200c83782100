namespace SimdSignals;

/// <summary>A classifier at one moment.</summary>
internal abstract class ClassifierModel(Pipeline pipeline, ClassTable classes) : Model(pipeline)
{
    public ClassTable Classes => classes;

    public ClassConfidence Confidence { get; protected init; } = ClassConfidence.None;

    /// <summary>The place of <see cref="SignalOptions.Positive"/>, if the model has that class.</summary>
    public int? PositiveIndex { get; } = DecisionFit.PositiveOf(pipeline.Options, classes.Labels);

    /// <summary>The most neighbours that <see cref="Explain"/> can write.</summary>
    public virtual int MaxNeighbors => 0;

    public static ClassifierModel Fit(Rows rows, ReadOnlySpan<Label> labels, SignalOptions options, RunOptions run)
    {
        (ClassTable table, NewRows labelled) = Label(ClassTable.Empty, rows, labels);
        return options.Mode switch
        {
            SignalMode.Global => GlobalClassifier.Fit(
                RowEncoding.For(GlobalClassifier.Copied(labelled).Rows, options),
                null,
                table,
                labelled,
                run.Workers
            ),
            SignalMode.Compact => CompactClassifier.Fit(table, labelled, options, run),
            _ => LocalClassifier.Fit(table, labelled, new(options), run),
        };
    }

    public static ClassifierModel Read(ModelReader reader)
    {
        var read = Pipeline.Read(reader);
        var table = ClassTable.Read(reader);
        return read.Options.Mode switch
        {
            SignalMode.Global => GlobalClassifier.Read(reader, read, table),
            SignalMode.Compact => CompactClassifier.Read(reader, read, table),
            _ => LocalClassifier.Read(reader, read, table),
        };
    }

    /// <summary>Fits other rows through this model's pipeline.</summary>
    public ClassifierModel FitAlike(Rows other, ReadOnlySpan<Label> labels, Workers workers)
    {
        Pipeline.Encoding.CheckSize(other);
        RequireFit();
        (ClassTable table, NewRows labelled) = Label(classes, other, labels);
        return FitAlike(table, labelled, workers);
    }

    public override void Write(ModelWriter writer)
    {
        Pipeline.Write(writer);
        classes.Write(writer);
    }

    /// <summary>The decide step, for a query that has been solved. The details stay in the workspace.</summary>
    public Prediction Decide(Workspace workspace)
    {
        ReadOnlySpan<ClassScore> entries = workspace.Scores.Entries;
        int best = workspace.Scores.Strongest();
        int second = workspace.Scores.Strongest(except: best);
        double strength = workspace.Strength();
        var strongest = new Prediction
        {
            Label = classes[entries[best].Class],
            ClassIndex = entries[best].Class,
            Signal = entries[best].Signal,
            Margin = second < 0 ? entries[best].Signal : Math.Max(0, entries[best].Signal - entries[second].Signal),
            Strength = strength,
            NearestLabel = classes[entries[0].Class],
            NearestClassIndex = entries[0].Class,
            IsUnknown = strength < Confidence.UnknownThreshold,
        };

        // Calibration may never let a probability fall under a low threshold, so a correction stands above the rule.
        return
            Confidence.Calibration is { Decision: { } rule } && !workspace.IsCorrected && PositiveIndex is { } positive
            ? ByRule(strongest, workspace.Scores, positive, rule.Threshold)
            : strongest;
    }

    /// <summary>Writes the strongest classes and returns how many. It reorders the scores, so it comes last.</summary>
    public int Rank(Workspace workspace, Span<RankedClass> ranked)
    {
        workspace.Scores.Sort();
        Span<ClassScore> entries = workspace.Scores.Entries;
        int written = Math.Min(entries.Length, ranked.Length);
        for (int i = 0; i < written; i++)
            ranked[i] = new() { Label = classes[entries[i].Class], Signal = entries[i].Signal };
        return written;
    }

    public virtual Prediction Explain<T>(ReadOnlySpan<T> query, Span<Neighbor> neighbors, out int count)
        where T : unmanaged, INumberBase<T> => throw NoRowsFor("Explaining");

    /// <summary>Decides, and gives the neighbours that explain the answer their labels.</summary>
    protected Prediction Decide(Workspace workspace, Span<Neighbor> neighbors)
    {
        foreach (ref Neighbor neighbor in neighbors)
            neighbor = neighbor with { Label = classes[neighbor.ClassIndex] };
        return Decide(workspace);
    }

    protected abstract ClassifierModel FitAlike(ClassTable table, NewRows labelled, Workers workers);

    /// <summary>The answer under a decision rule. One that overrules the strongest class has no margin.</summary>
    private Prediction ByRule(Prediction strongest, ClassScores scores, int positive, double threshold)
    {
        using var room = new Borrowed(classes.Count);
        Span<double> probabilities = room.Span;
        Confidence.Calibration!.WriteProbabilities(scores, classes.Count, probabilities);
        bool isPositive = probabilities[positive] >= threshold;
        if (isPositive == (strongest.ClassIndex == positive))
            return strongest;
        probabilities[positive] = isPositive ? double.MaxValue : -1;
        int chosen = System.Numerics.Tensors.TensorPrimitives.IndexOfMax<double>(probabilities);
        return strongest with
        {
            Label = classes[chosen],
            ClassIndex = chosen,
            Signal = scores.PlaceOf(chosen) is >= 0 and var place ? scores.Entries[place].Signal : 0,
            Margin = 0,
        };
    }

    private static (ClassTable Table, NewRows Rows) Label(ClassTable known, Rows rows, ReadOnlySpan<Label> labels)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (rows.Count == 0)
            throw new ArgumentException("There are no rows to fit.");
        (ClassTable table, int[] classOfRow) = known.Including(labels, rows.Count);
        return (table, new(rows) { Classes = classOfRow });
    }
}
