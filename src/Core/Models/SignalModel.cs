using System.Collections.Concurrent;
using System.Collections.ObjectModel;

namespace SimdSignals;

/// <summary>What every fitted model of rows has: its sizes, its notes, its file and its lifetime.</summary>
/// <remarks>
/// Any number of threads may call any method. Queries take no lock, and each sees the model wholly before or wholly
/// after a change. Single and batch calls give the same bits. After <see cref="Dispose"/>, methods throw
/// <see cref="ObjectDisposedException"/>.
/// </remarks>
public abstract class SignalModel : IDisposable
{
    private readonly ConcurrentDictionary<Type, object> bindings = new();
    private IReadOnlyDictionary<string, string> notes = ReadOnlyDictionary<string, string>.Empty;

    private protected SignalModel() { }

    /// <summary>What kind of model this is.</summary>
    public abstract ModelKind Kind { get; }

    /// <summary>
    /// The number of rows, not counting augmented copies. A compact model holds none, and gives the number that it was
    /// fitted on.
    /// </summary>
    public int Count => Holder.Current.Count;

    /// <summary>The number of values in a query.</summary>
    public int Width => Holder.Current.Pipeline.Encoding.Width;

    /// <summary>The image size, if the rows are images.</summary>
    public ImageShape? Shape => Holder.Current.Pipeline.Encoding.Shape;

    /// <summary>The columns, if the rows are a table's. A query is then the codes that this gives a record.</summary>
    public TableSchema? Schema => Holder.Current.Pipeline.Encoding.Table?.Schema;

    /// <summary>
    /// Under a projection, and in a compact model of a table: for each value of a query, its share of the growth in the
    /// held-out error when that value alone is shuffled among the rows. They add up to 1. For pixels, under unit
    /// scaling, and in a model that release 1.1 fitted, they are shares of the squared distances between rows.
    /// Otherwise, as for image features or a compact model of images or embeddings, empty.
    /// </summary>
    public IReadOnlyList<double> Importances => Holder.Current.Pipeline.Importances.AsReadOnly();

    /// <summary>
    /// The accuracy, or for values the mean R squared, of training rows that were left out; null if the fit chose and
    /// calibrated nothing. The settings were chosen on the same rows, so it is a little high.
    /// </summary>
    public double? HeldOutScore => Holder.Current.HeldOutScore is var score and not double.NaN ? score : null;

    /// <summary>
    /// Whether there are at least twice the rows that the last fit saw, so that <see cref="Refit"/> is due.
    /// </summary>
    public bool HasOutgrownFit => Holder.Current is IRowModel model && Refitting.IsOutgrown(model.Rows);

    /// <summary>What <see cref="Refit"/> would renew now.</summary>
    public RefitScope RefitScope
    {
        get
        {
            using Model model = Holder.Lease();
            return model is IRowModel local ? Refitting.ScopeOf(local.Rows) : RefitScope.Nothing;
        }
    }

    /// <summary>Whether <see cref="CopyRow"/> can give rows back as they were given.</summary>
    public bool KeepsRows => Holder.Current is IRowModel model && OriginalRows.AreKept(model.Rows.Pipeline);

    /// <summary>
    /// Texts that are saved with the model and change no answer. The command line keeps column names and picture
    /// settings here. Setting takes a copy.
    /// </summary>
    /// <exception cref="ArgumentException">The dictionary, or a text in it, is null.</exception>
    public IReadOnlyDictionary<string, string> Notes
    {
        get => notes;
        set => notes = ModelFile.CopyNotes(value);
    }

    /// <summary>
    /// The columns that the first fit left out, and what looked wrong in its data. Warnings are not saved.
    /// </summary>
    public IReadOnlyList<FitWarning> Warnings => ReviewWarnings;

    /// <summary>What the <see cref="TrainingReview"/> before the first fit found.</summary>
    private protected IReadOnlyList<FitWarning> ReviewWarnings { get; set; } = [];

    /// <summary>The id of the last change from a log that the model holds, or 0. It is saved with the model.</summary>
    internal long LastChange { get; set; }

    internal abstract ModelHolder Holder { get; }

    /// <summary>Whether the model has a row with this id.</summary>
    /// <exception cref="NotSupportedException">The model is global or compact.</exception>
    public bool Contains(long id)
    {
        using Model model = Holder.Lease();
        return model.WithRowsFor<IRowModel>("Finding a row").Rows.Store.Find(id) is not null;
    }

    /// <summary>The ids of all rows, ascending.</summary>
    /// <exception cref="NotSupportedException">The model is global or compact.</exception>
    public long[] ListIds()
    {
        using Model model = Holder.Lease();
        return model.WithRowsFor<IRowModel>("Listing rows").Rows.Store.ListIds();
    }

    /// <summary>
    /// Writes a row's values; for a table, its codes. Unless <see cref="KeepsRows"/>, they are recovered from the
    /// stored point: to about seven digits of the column's spread, of length 1 under unit scaling, and with the fitted
    /// value in a column that was constant.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// There is no such row, or the span is not <see cref="Width"/> long.
    /// </exception>
    /// <exception cref="NotSupportedException">The model neither keeps its rows nor can recover them.</exception>
    public void CopyRow(long id, Span<double> values)
    {
        using Model model = Holder.Lease();
        StoredRows rows = model.WithRowsFor<IRowModel>("Reading a row").Rows;
        if (!OriginalRows.AreRecoverable(rows.Pipeline))
            throw new NotSupportedException(
                "The model holds only the points that its rows became; fit it with KeepRows."
            );
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Width);
        (int segment, int member) = rows.Store.Locate(id);
        OriginalRows.Copy(rows.Pipeline, rows.Store.Segments[segment], member, values);
    }

    /// <summary>
    /// Chooses the scaling, the projection and the calibration again, from the rows that the model now holds and as far
    /// as <see cref="RefitScope"/> allows. Queries go on meanwhile; other changes wait. Ids and classes stay.
    /// </summary>
    /// <returns>What was renewed.</returns>
    /// <exception cref="NotSupportedException">The model is global or compact.</exception>
    public RefitScope Refit(RunOptions run = default) => Holder.Refit(run);

    /// <summary>
    /// Runs made-up queries of bytes, floats and doubles until the runtime has optimised their code, so that the first
    /// real one is as quick as any. It takes about a second, and at most three. A later model that runs the same code
    /// finds that done, and takes only a few queries.
    /// </summary>
    public void WarmUp(CancellationToken cancellation = default)
    {
        var random = new Random(1);
        byte[] bytes = new byte[Width];
        float[] floats = new float[Width];
        double[] doubles = new double[Width];
        if (Count > 0)
            Warming.Run(Holder, Round, cancellation);

        void Round(int round)
        {
            random.NextBytes(bytes);
            for (int i = 0; i < bytes.Length; i++)
            {
                // Whole numbers and fractions take different ways.
                floats[i] = Shape is null && round % 2 == 0 ? bytes[i] / (float)byte.MaxValue : bytes[i];
                doubles[i] = floats[i];
            }

            try
            {
                Rehearse<byte>(bytes);
                Rehearse<float>(floats);
                Rehearse<double>(doubles);
                Warming.AnswerStoredRow(Holder, random);
            }
            catch (SingularSystemException)
            {
                // At alpha 0 a made-up query may meet rows that disagree, which says nothing of real ones.
            }
        }
    }

    /// <summary>Removes rows, with their augmented copies, for the next query. On an error, nothing changes.</summary>
    /// <remarks>A <see cref="SignalOptions.Trend"/> keeps what it learned from them until
    /// <see cref="Refit"/>.</remarks>
    /// <exception cref="ArgumentException">
    /// An id is not in the model, or a classifier or regressor would have no row left.
    /// </exception>
    /// <exception cref="NotSupportedException">The model is global or compact.</exception>
    public void Remove(ReadOnlySpan<long> ids, RunOptions run = default)
    {
        long[] removed = [.. ids];
        var step = new ChangeStep(StepKind.Remove) { RemovedIds = removed };
        bool mayEmpty = Kind == ModelKind.NearestIndex;
        Holder.ChangeRows("Removing rows", step, rows => rows.Remove(removed, run.Workers, mayEmpty));
    }

    /// <summary>
    /// Saves through a new file, a flush and a rename, so that a failure or a kill leaves any old file whole. Links are
    /// followed, the old file's mode, owner and group are kept, and a pipe or a device is written into.
    /// </summary>
    /// <exception cref="OperationCanceledException">The save was cancelled, and any old file is as it was.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path, RunOptions run = default) =>
        AtomicFile.Write(path, stream => Write(stream, run), run.Cancellation);

    /// <summary>Writes the model file's bytes to a stream, and leaves it open.</summary>
    /// <exception cref="IOException">The stream cannot be written.</exception>
    public void Save(Stream stream) => Write(stream, default);

    /// <summary>
    /// A second model with the same rows and notes. A change to either leaves the other as it was, and each must be
    /// disposed. The two share their memory, so this takes no longer for a large model than for a small one.
    /// </summary>
    public SignalModel Clone()
    {
        SignalModel clone = Twin();
        clone.notes = notes;
        clone.LastChange = LastChange;
        clone.ReviewWarnings = ReviewWarnings;
        return clone;
    }

    /// <summary>Frees the model's memory or mapping, once the calls that are under way have finished.</summary>
    public void Dispose()
    {
        Holder.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>Warms scratch for as many queries at once as the model that this one replaces has had.</summary>
    internal void WarmUpToReplace(SignalModel earlier)
    {
        if (Count == 0)
            return;
        using Model model = Holder.Lease();
        List<Workspace> warmed = [];
        do
        {
            // With the warm workspaces out of the pool, the next round must make another.
            WarmUp();
            warmed.Add(model.Rent());
        } while (warmed.Count < earlier.Holder.Current.MostQueriesAtOnce);
        warmed.ForEach(workspace => workspace.Dispose());
    }

    /// <summary>Another object of this kind, with a share of the current model.</summary>
    private protected abstract SignalModel Twin();

    /// <summary>Answers a query as a caller would, and drops the answer.</summary>
    private protected abstract void Rehearse<T>(ReadOnlySpan<T> query)
        where T : unmanaged, INumberBase<T>;

    /// <summary>The binding of this type that was made before, if any.</summary>
    private protected TBound? Bound<TBound>()
        where TBound : class => bindings.TryGetValue(typeof(TBound), out object? bound) ? (TBound)bound : null;

    private protected TBound Remember<TBound>(TBound bound)
        where TBound : class => (TBound)bindings.GetOrAdd(typeof(TBound), bound);

    /// <summary>Adds rows, which are reviewed if they are the first and so fit the model.</summary>
    private protected TModel AddReviewed<TModel>(
        StoredRows held,
        Rows rows,
        Func<SignalOptions, TrainingReview> review,
        Func<Rows, TModel> add
    )
    {
        if (held.Count > 0)
            return add(rows);
        TrainingReview first = review(held.Fit.Requested);
        TModel fitted = add(first.Rows);

        // The first few labels say nothing of the classes to come.
        ReviewWarnings =
        [
            .. first.Warnings.Where(warning => warning is { Column: not null } or { Kind: FitWarningKind.CopiedRows }),
        ];
        return fitted;
    }

    /// <summary>The settings in use; or, before the first rows, those that were asked for.</summary>
    private protected static SignalOptions OptionsOf(Model model) =>
        model is IRowModel { Rows: { Count: 0 } rows } ? rows.Fit.Requested : model.Options;

    internal FileHeader Write(Stream stream, RunOptions run)
    {
        using Model model = Holder.Lease();
        Dictionary<string, string> saved = new(Notes);
        if (LastChange != 0)
            saved[ModelFormat.LastChangeNote] = Invariant($"{LastChange}");
        return ModelWriter.Write(stream, Kind, model.Write, saved, run.Workers);
    }
}
