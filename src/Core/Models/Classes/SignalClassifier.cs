namespace SimdSignals;

/// <summary>
/// Classifies by data signals. In local mode it finds the query's exact nearest rows of each class, solves
/// w = (alpha I + M)^-1 k(z) with M[i, j] = exp(-gamma |x_i - x_j|), and takes the class whose weights sum highest.
/// In compact mode it holds no rows, and sums the same kernel over learned centres; see docs/compact.md.
/// </summary>
/// <inheritdoc cref="SignalModel" path="/remarks"/>
public sealed partial class SignalClassifier : SignalModel
{
    private readonly int firstClassCount;

    private SignalClassifier(ClassifierModel model, int? firstClassCount = null)
    {
        Holder = new(model, GetType());
        this.firstClassCount = firstClassCount ?? model.Classes.Count;
    }

    /// <inheritdoc/>
    public override ModelKind Kind => ModelKind.Classifier;

    /// <summary>The settings in use, with all that the fit chose.</summary>
    public SignalOptions Options => OptionsOf(Current);

    /// <summary>
    /// The labels in the order of their signals: sorted at the fit, with added ones after. None ever leaves or moves.
    /// </summary>
    public IReadOnlyList<Label> Classes => Current.Classes.Labels;

    /// <summary>
    /// The most neighbours that <see cref="Explain"/> can write now; 0 in global mode, and in compact mode the number
    /// of centres in all heads.
    /// </summary>
    public int MaxNeighbors => Current.MaxNeighbors;

    /// <summary>
    /// The strength under which a prediction is unknown; negative infinity unless
    /// <see cref="SignalOptions.UnknownRate"/> is set.
    /// </summary>
    public double UnknownThreshold => Current.Confidence.UnknownThreshold;

    internal override ModelHolder<ClassifierModel> Holder { get; }

    private ClassifierModel Current => Holder.Current;

    /// <summary>Fits a classifier. It copies the rows, whose ids are their own or else their places, from 0.</summary>
    /// <param name="rows">The training rows.</param>
    /// <param name="labels">One for each row.</param>
    /// <param name="options">The settings, or null for <see cref="SignalOptions.Default"/>.</param>
    /// <param name="run">Threads, cancellation, and progress in percent where settings are chosen.</param>
    /// <exception cref="ArgumentException">
    /// There are no rows, the counts differ, a value is not finite, or an option is wrong.
    /// </exception>
    /// <exception cref="InsufficientMemoryException">The model cannot fit in memory.</exception>
    /// <exception cref="SingularSystemException">
    /// In global mode at alpha 0, equal rows have different classes.
    /// </exception>
    public static SignalClassifier Fit(
        Rows rows,
        ReadOnlySpan<Label> labels,
        SignalOptions? options = null,
        RunOptions run = default
    )
    {
        options ??= SignalOptions.Default;
        (rows, Label[] counted) = Weighting.Counted(rows, labels, options.Mode == SignalMode.Local ? 0 : null);
        var review = TrainingReview.ForClasses(rows, counted, DecisionFit.Settle(options, counted));
        var model = ClassifierModel.Fit(review.Rows, counted, review.FitOptions, run);
        return new(model) { ReviewWarnings = [.. review.Warnings, .. model.Confidence.Shortfalls(model.Options)] };
    }

    /// <summary>
    /// A classifier with no rows yet. The first that are added fit it. It keeps its rows, and fits itself again each
    /// time they double, up to a thousand; after that, see <see cref="SignalModel.HasOutgrownFit"/>.
    /// </summary>
    /// <param name="width">The number of values in a row.</param>
    /// <param name="options">The settings, or null for <see cref="SignalOptions.Default"/>. Local mode only.</param>
    /// <exception cref="ArgumentException">The width or an option is wrong.</exception>
    public static SignalClassifier Create(int width, SignalOptions? options = null) =>
        options is { HasDecisionRule: true, Positive: null }
            ? throw new ArgumentException("A model that starts empty has no rarest class yet; name the positive one.")
            : new(LocalClassifier.Empty(width, options ?? SignalOptions.Default));

    /// <summary>
    /// Fits other rows with this classifier's options, scaling, projection, calibration and order of classes, so that
    /// distances in the two mean the same. Shards of one data set are fitted this way.
    /// </summary>
    /// <exception cref="NotSupportedException">The model is compact.</exception>
    /// <inheritdoc cref="Fit" path="/exception"/>
    public SignalClassifier FitAlike(Rows rows, ReadOnlySpan<Label> labels, RunOptions run = default)
    {
        using ClassifierModel model = Holder.Lease();
        (rows, Label[] counted) = Weighting.Counted(rows, labels, model is IRowModel ? 0 : null);
        return new(model.FitAlike(rows, counted, run.Workers)) { Notes = Notes };
    }

    /// <summary>Classifies one query on the caller's thread. Once warm, it allocates nothing.</summary>
    /// <typeparam name="T">Any number type, whatever the model was fitted on.</typeparam>
    /// <param name="query"><see cref="Width"/> raw values.</param>
    /// <param name="signals">
    /// Empty, or receives a signal for each of <see cref="Classes"/>. It must hold the classes that the model was
    /// fitted or opened with; ones added since are written as far as it goes.
    /// </param>
    /// <exception cref="ArgumentException">
    /// The width is wrong, a value is not finite, or the span is too short.
    /// </exception>
    /// <exception cref="SingularSystemException">At alpha 0, equal neighbours have different classes.</exception>
    /// <exception cref="InvalidOperationException">The model has no rows yet.</exception>
    public Prediction Predict<T>(ReadOnlySpan<T> query, Span<double> signals = default)
        where T : unmanaged, INumberBase<T>
    {
        CheckSignals(signals.Length);
        using ClassifierModel model = Holder.Lease();
        using Workspace workspace = model.Rent();
        workspace.Answer(query);
        workspace.Scores.CopyTo(signals);
        return model.Decide(workspace);
    }

    /// <summary>Classifies one record of a table, on the caller's thread. Once warm, it allocates nothing.</summary>
    /// <exception cref="NotSupportedException">The model has no <see cref="SignalModel.Schema"/>.</exception>
    /// <inheritdoc cref="Predict{T}" path="/exception"/>
    public Prediction PredictRecord(ReadOnlySpan<TableValue> record, Span<double> signals = default)
    {
        CheckSignals(signals.Length);
        using ClassifierModel model = Holder.Lease();
        using Workspace workspace = model.Rent();
        model.AnswerRecord(workspace, record);
        workspace.Scores.CopyTo(signals);
        return model.Decide(workspace);
    }

    /// <summary>
    /// Predicts, and writes the competing classes from the strongest down, as many as fit. Allocates nothing.
    /// </summary>
    /// <inheritdoc cref="Predict{T}" path="/exception"/>
    public Prediction Rank<T>(ReadOnlySpan<T> query, Span<RankedClass> ranked, out int count)
        where T : unmanaged, INumberBase<T>
    {
        using ClassifierModel model = Holder.Lease();
        using Workspace workspace = model.Rent();
        workspace.Answer(query);
        Prediction prediction = model.Decide(workspace);
        count = model.Rank(workspace, ranked);
        return prediction;
    }

    /// <summary>
    /// Predicts, and writes the neighbours: the nearest class first, and each class's nearest row first; under the
    /// pooled rule, simply the nearest first. Added in that order,
    /// a class's weights give its signal exactly. <see cref="MaxNeighbors"/> places are enough. Allocates nothing.
    /// </summary>
    /// <remarks>
    /// A compact model writes centres in place of rows: those with the weights of greatest size first, as many as fit.
    /// <see cref="Neighbor"/> says what each field then means.
    /// </remarks>
    /// <exception cref="NotSupportedException">The model is global.</exception>
    /// <inheritdoc cref="Predict{T}" path="/exception"/>
    public Prediction Explain<T>(ReadOnlySpan<T> query, Span<Neighbor> neighbors, out int count)
        where T : unmanaged, INumberBase<T>
    {
        using ClassifierModel model = Holder.Lease();
        return model.Explain(query, neighbors, out count);
    }

    /// <summary>
    /// Writes what each column gave toward one class, against made-up rows that follow each column's training values.
    /// With the base that it returns, they add up to the class's log odds, ln(p / (1 - p)); or to its signal, if the
    /// model is not calibrated. It takes as long as 64 to 200 predictions for each column. Once warm, it allocates
    /// nothing.
    /// </summary>
    /// <param name="query"><see cref="Width"/> raw values.</param>
    /// <param name="contributions">A place for each of them.</param>
    /// <param name="classIndex">
    /// A place in <see cref="Classes"/>; or null for the positive class, or else the predicted one.
    /// </param>
    /// <returns>The base: the mean answer for the made-up rows.</returns>
    /// <exception cref="NotSupportedException">The model is not of a table, or cannot recover its rows.</exception>
    /// <inheritdoc cref="Predict{T}" path="/exception"/>
    public double Contributions<T>(ReadOnlySpan<T> query, Span<double> contributions, int? classIndex = null)
        where T : unmanaged, INumberBase<T>
    {
        int toward = classIndex ?? PositiveIndex ?? Predict(query).ClassIndex;
        using ClassifierModel model = Holder.Lease();
        int count = model.Classes.Count;
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)toward, (uint)count, nameof(classIndex));
        return model.Contributions(query, new ClassScale(model.Confidence.Calibration, count, toward), contributions);
    }

    /// <summary>
    /// Writes the picture of a neighbour from <see cref="Explain"/>, to look at: grey levels row by row. A picture
    /// whose pixels were not bytes is stretched to fill 0 to 255.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The row has been removed, or the span is not <see cref="Width"/> long.
    /// </exception>
    /// <exception cref="NotSupportedException">The model is global or compact, or its rows are not images.</exception>
    public void CopyImage(Neighbor neighbor, Span<byte> pixels)
    {
        using ClassifierModel model = Holder.Lease();
        StoredRows rows = model.WithRowsFor<IRowModel>("Showing a neighbour").Rows;
        if (Shape is null)
            throw new NotSupportedException("The model's rows are not images.");
        ArgumentOutOfRangeException.ThrowIfNotEqual(pixels.Length, Width);
        rows.PictureOf(neighbor.Id, neighbor.Copy).CopyTo(pixels);
    }

    /// <summary>Classifies many queries in parallel. What it allocates does not grow with their number.</summary>
    /// <param name="queries">Rows of <see cref="Width"/> raw values.</param>
    /// <param name="predictions">One place for each query.</param>
    /// <param name="signals">
    /// Empty, or an equal run for each query, filled as <see cref="Predict{T}"/> fills it.
    /// </param>
    /// <param name="run">Threads, cancellation and progress.</param>
    /// <inheritdoc cref="Predict{T}" path="/exception"/>
    public void PredictBatch(
        Rows queries,
        Span<Prediction> predictions,
        Span<double> signals = default,
        RunOptions run = default
    ) => PredictAll(queries, predictions, signals, [], run);

    /// <summary>
    /// The ids, ascending, of the rows that are among the nearest of any class for any of the queries, or tie
    /// with one that is. Over shards from
    /// <see cref="FitAlike"/>, these rows together give the answers that all the rows would.
    /// </summary>
    /// <exception cref="ArgumentException">The width is wrong, or a value is not finite.</exception>
    /// <exception cref="NotSupportedException">The model is global or compact.</exception>
    public long[] FindNearest(Rows queries, RunOptions run = default)
    {
        using ClassifierModel model = Holder.Lease();
        LocalClassifier local = model.WithRowsFor<LocalClassifier>("Finding neighbours");
        return local.Rule.FindNearby(local.Rows, model.Classes.Count, queries, run);
    }

    /// <summary>
    /// Adds rows, of new classes too, for the next prediction. Scaling and gamma stay as fitted. On an error, nothing
    /// changes.
    /// </summary>
    /// <returns>
    /// The id of the first row. Without ids of their own, the others follow it, and no id is used twice.
    /// </returns>
    /// <exception cref="ArgumentException">
    /// A size is wrong, a value is not finite, an id is in use, or a model of bytes is given other values.
    /// </exception>
    /// <exception cref="NotSupportedException">The model is global or compact.</exception>
    public long Add(Rows rows, ReadOnlySpan<Label> labels, RunOptions run = default) =>
        Insert(rows, [.. labels], replaces: false, run);

    /// <summary>Adds rows that have ids, each in place of any row with its id. On an error, nothing changes.</summary>
    /// <inheritdoc cref="Add" path="/exception"/>
    public void Upsert(Rows rows, ReadOnlySpan<Label> labels, RunOptions run = default) =>
        Insert(rows, [.. labels], replaces: true, run);

    /// <summary>
    /// Adds rows so that each is then answered with its own label, whatever the rows before them say. Each gets about
    /// the least weight that does so, and removing it undoes that. A row with an id takes the place of any row with
    /// that id. On an error, nothing changes.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// As for <see cref="Add"/>; or two of the rows are the same to the model, and have different labels.
    /// </exception>
    /// <inheritdoc cref="Add" path="/returns|/exception[@cref='NotSupportedException']"/>
    public long Correct(Rows rows, ReadOnlySpan<Label> labels, RunOptions run = default)
    {
        ArgumentNullException.ThrowIfNull(rows);
        Label[] given = [.. labels];
        bool replaces = !rows.Ids.IsEmpty;
        var step = new ChangeStep(StepKind.Correct, rows) { Labels = given };
        return Holder.Add<LocalClassifier>(step, replaces, run, model =>
        {
            (Rows counted, Label[] own) = Weighting.Counted(rows, given, model.Rows.NextId);
            return Correction.Make(counted, own, weighted =>
                Refitting.AfterAdding(Added(model, weighted, own, replaces, run), run)
            );
        });
    }

    /// <summary>The label of a row.</summary>
    /// <exception cref="ArgumentException">There is no such row.</exception>
    /// <exception cref="NotSupportedException">The model is global or compact.</exception>
    public Label LabelOf(long id)
    {
        using ClassifierModel model = Holder.Lease();
        RowStore store = model.WithRowsFor<IRowModel>("Reading a label").Rows.Store;
        (int segment, int member) = store.Locate(id);
        return model.Classes[store.Segments[segment].ClassOf(member)];
    }

    private protected override SignalModel Twin() => new SignalClassifier(Holder.Lease(), firstClassCount);

    private protected override void Rehearse<T>(ReadOnlySpan<T> query)
    {
        Predict(query);
        if (IsCalibrated)
            PredictProbabilities(query, new double[Classes.Count]);
    }

    private void PredictAll(
        Rows queries,
        Span<Prediction> predictions,
        Span<double> signals,
        Span<double> probabilities,
        RunOptions run
    )
    {
        ArgumentNullException.ThrowIfNull(queries);
        if (predictions.Length != queries.Count)
            throw new ArgumentException(
                $"There are {queries.Count} queries but room for {predictions.Length} predictions."
            );
        using ClassifierModel model = Holder.Lease();
        model.RequireFit();
        model.Pipeline.Encoding.CheckSize(queries);
        int signalsEach = SignalsForEach(signals.Length, queries.Count);
        int chancesEach = SignalsForEach(probabilities.Length, queries.Count);
        ClassCalibration? calibration = chancesEach > 0 ? CalibrationOf(model) : null;
        SharedSpan.Lend(predictions, signals, probabilities, (answers, allSignals, allChances) =>
            model.AnswerAll(queries, calibration is not null, run, (workspace, row) =>
            {
                answers.Span[row] = model.Decide(workspace);
                workspace.Scores.CopyTo(allSignals.Span.Slice(row * signalsEach, signalsEach));
                calibration?.WriteProbabilities(
                    workspace.Scores,
                    model.Classes.Count,
                    allChances.Span.Slice(row * chancesEach, chancesEach)
                );
            })
        );
    }

    private int SignalsForEach(int length, int queries)
    {
        if (queries == 0)
            return 0;
        if (length % queries != 0)
            throw new ArgumentException($"{length} signals are not an equal number for each of {queries} queries.");
        CheckSignals(length / queries);
        return length / queries;
    }

    private void CheckSignals(int length)
    {
        if (length > 0 && length < firstClassCount)
            throw new ArgumentException(
                $"The model has {Classes.Count} classes, but there is room for {length} signals."
            );
    }

    internal long Insert(Rows rows, Label[] labels, bool replaces, RunOptions run)
    {
        var step = new ChangeStep(StepKind.Insert, rows) { Labels = labels };
        return Holder.Add<LocalClassifier>(step, replaces, run, model => Added(model, rows, labels, replaces, run));
    }

    private LocalClassifier Added(LocalClassifier model, Rows rows, Label[] labels, bool replaces, RunOptions run)
    {
        (rows, labels) = Weighting.Counted(rows, labels, model.Rows.NextId);
        return AddReviewed(
            model.Rows,
            rows,
            options => TrainingReview.ForClasses(rows, labels, options),
            reviewed => model.Add(reviewed, labels, replaces, run)
        );
    }
}
