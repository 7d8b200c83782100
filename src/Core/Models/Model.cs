namespace SimdSignals;

/// <summary>
/// A fitted model at one moment. It never changes, so a reader needs only to hold a share of it. Whoever makes a model,
/// or leases one, has a share, and ends it by disposing the model once.
/// </summary>
internal abstract class Model(Pipeline pipeline) : ReferenceCounted, IDisposable
{
    private Background? background;

    public Pipeline Pipeline => pipeline;

    public SignalOptions Options => pipeline.Options;

    /// <summary>The user's rows, not counting augmented copies.</summary>
    public abstract int Count { get; }

    /// <summary>The accuracy or R squared of training rows that were left out; NaN if none were.</summary>
    public virtual double HeldOutScore => double.NaN;

    /// <inheritdoc cref="IWorkspaces{T}.MostAtOnce"/>
    public int MostQueriesAtOnce => Workspaces.MostAtOnce;

    protected abstract IWorkspaces<Workspace> Workspaces { get; }

    /// <summary>This model as one with rows, for a task that cannot do without them.</summary>
    public T WithRowsFor<T>(string task)
        where T : class, IRowModel => this as T ?? throw NoRowsFor(task);

    /// <exception cref="InvalidOperationException">There are no rows to answer from.</exception>
    public void RequireFit()
    {
        if (Count == 0)
            throw new InvalidOperationException(EmptyModel.Refusal);
    }

    /// <summary>Scratch for one query.</summary>
    public Workspace Rent()
    {
        RequireFit();
        return Workspaces.Rent();
    }

    /// <summary>Answers a record of a table, in a workspace from <see cref="Rent"/>.</summary>
    public void AnswerRecord(Workspace workspace, ReadOnlySpan<TableValue> record)
    {
        TableSchema schema = pipeline.Encoding.Table?.Schema
            ?? throw new NotSupportedException("The model was not fitted on a table with a schema.");
        schema.Encode(record, workspace.Encoder.Input.Values);
        workspace.Answer<double>(workspace.Encoder.Input.Values);
    }

    /// <summary>Answers many queries, and calls read(workspace, row) while each answer is in its workspace.</summary>
    public void AnswerAll(Rows queries, bool gathersEvidence, RunOptions run, Action<Workspace, int> read) =>
        Workspaces.ForEachQuery(
            queries,
            run,
            (workspace, slot, row) =>
            {
                workspace.SolveQuery(slot);
                read(workspace, row);
            },
            workspace => workspace.GathersEvidence = gathersEvidence
        );

    /// <summary>Shares an answer out among the columns, and returns the base.</summary>
    public double Contributions<T, TScale>(ReadOnlySpan<T> query, TScale scale, Span<double> contributions)
        where T : unmanaged, INumberBase<T>
        where TScale : struct, IAnswerScale
    {
        using Workspace workspace = Rent();
        workspace.GathersEvidence = Options.Calibrate;
        background ??= FindBackground()
            ?? throw new NotSupportedException(
                "Contributions need a model of a table: a compact one, or a local one that keeps its rows."
            );
        int width = background.Width;
        if (contributions.Length != width)
            throw new ArgumentException(
                $"The model has {width} columns, but there is room for {contributions.Length}."
            );
        using var room = new Borrowed(2 * width);
        workspace.Encoder.Input.Load(query);
        workspace.Encoder.Input.CopyTo(room.Span[..width]);
        var shapley = new Shapley<TScale>(workspace, scale, room.Span[..width], room.Span[width..], contributions);
        return shapley.Share(background, pipeline.Encoding.Table?.Schema);
    }

    public abstract void Write(ModelWriter writer);

    public void Dispose() => Release();

    protected virtual Background? FindBackground() => this is IRowModel local ? Background.Of(local.Rows) : null;

    protected NotSupportedException NoRowsFor(string task) =>
        new(
            Options.Mode == SignalMode.Compact
                ? $"{task} needs a model that holds its rows, and a compact one holds none; fit it again "
                    + "on all the rows, or use the auto preset."
                : $"{task} needs a local model, and this one is global."
        );

    /// <summary>A model whose memory is all managed has nothing to free.</summary>
    protected override void Free() { }
}

/// <summary>A model that holds its rows, and searches them for each query.</summary>
internal interface IRowModel
{
    StoredRows Rows { get; }

    IWorkspaces<RowWorkspace> Searches { get; }
}

/// <summary>A model with rows, and the models that can follow from it.</summary>
internal interface IRowModel<out TModel> : IRowModel
    where TModel : Model
{
    /// <summary>The same model with other rows, which it takes over.</summary>
    TModel With(StoredRows next);

    /// <summary>A model of the same kind, fitted to this one's rows from the start.</summary>
    TModel FitAgain(FitRecord record, RunOptions run);

    /// <summary>The same model on some held-out rows' store, and calibrated on them.</summary>
    TModel Recalibrate(HeldOutRows heldOut, Workers workers);
}
