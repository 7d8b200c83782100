namespace SimdSignals;

/// <summary>
/// What <see cref="SignalModel"/> asks of a <see cref="ModelHolder{TModel}"/>, whatever its kind of model.
/// </summary>
internal abstract class ModelHolder : IDisposable
{
    /// <summary>For sizes and settings, which outlive the model's memory.</summary>
    public abstract Model Current { get; }

    /// <summary>While this is set, it is told of each change, and may refuse it.</summary>
    public ChangeRecorder? Recorder { get; set; }

    /// <summary>A share of the current model, which the caller disposes.</summary>
    public abstract Model Lease();

    public abstract void ChangeRows(string task, ChangeStep? step, Func<StoredRows, StoredRows> change);

    public abstract RefitScope Refit(RunOptions run);

    public abstract void Dispose();
}

/// <summary>
/// The current model behind a public object. Readers take a share of it and no lock. A change builds the next model
/// beside it and then swaps the two, so a reader sees the model wholly before or wholly after.
/// </summary>
/// <param name="first">The holder takes over this share.</param>
/// <param name="owner">The public type, for the error after disposal.</param>
internal sealed class ModelHolder<TModel>(TModel first, Type owner) : ModelHolder
    where TModel : Model
{
    private readonly object changing = new();
    private volatile TModel current = first;
    private volatile bool disposed;

    public override TModel Current => current;

    public override TModel Lease()
    {
        while (true)
        {
            // Taking a share fails only if the model was replaced or disposed just now.
            ObjectDisposedException.ThrowIf(disposed, owner);
            TModel model = current;
            if (model.TryAddReference())
                return model;
        }
    }

    public override void ChangeRows(string task, ChangeStep? step, Func<StoredRows, StoredRows> change) =>
        Change<IRowModel<TModel>>(task, step, model => model.With(change(model.Rows)));

    public override RefitScope Refit(RunOptions run)
    {
        RefitScope scope = default;
        Change<IRowModel<TModel>>("Refitting", step: null, model =>
        {
            scope = Refitting.ScopeOf(model.Rows);
            return Refitting.Refit(model, run);
        });
        return scope;
    }

    /// <summary>Replaces the model by one with more rows, and returns the first one's id.</summary>
    public long Add<TLocal>(ChangeStep step, bool replaces, RunOptions run, Func<TLocal, TLocal> add)
        where TLocal : class, TModel, IRowModel<TLocal>
    {
        Rows? rows = step.Rows;
        ArgumentNullException.ThrowIfNull(rows);
        if (replaces && rows.Ids.Length != rows.Count)
            throw new ArgumentException("Rows to upsert need their ids; see Rows.WithIds.");
        if (replaces)
            Weighting.RefuseZeros(rows);
        long nextId = 0;
        Change<TLocal>("Adding rows", step, model =>
        {
            model.Pipeline.Encoding.CheckWidth(rows);
            nextId = model.Rows.NextId;
            return Refitting.AfterAdding(add(model), run);
        });
        return rows.Ids.IsEmpty ? nextId : rows.Ids[0];
    }

    public override void Dispose()
    {
        lock (changing)
        {
            if (disposed)
                return;
            disposed = true;
            current.Dispose();
        }
    }

    /// <summary>Replaces the model by one made from it. If that fails, nothing changes.</summary>
    private void Change<TLocal>(string task, ChangeStep? step, Func<TLocal, TModel> change)
        where TLocal : class, IRowModel
    {
        lock (changing)
        {
            using TModel before = Lease();
            TModel next = change(before.WithRowsFor<TLocal>(task));
            try
            {
                // A lock lets its own thread in again, so a progress callback may have ended the holder's share.
                if (disposed || current != before)
                    throw new InvalidOperationException($"{task} failed: a callback changed or disposed the model.");
                Recorder?.Note(step, before, next);
            }
            catch
            {
                next.Dispose();
                throw;
            }

            current = next;

            // That was the holder's own share.
            before.Release();
        }
    }
}
