namespace SimdSignals;

/// <summary>
/// Predicts one or several values by the pooled rule: a weighted sum of the values at the query's nearest distinct
/// points, with weights that add up to 1, as in ordinary kriging. docs/method.md derives it. In compact
/// mode it holds no rows, and sums a kernel over learned centres; see docs/compact.md.
/// </summary>
/// <inheritdoc cref="SignalModel" path="/remarks"/>
public sealed partial class SignalRegressor : SignalModel
{
    private SignalRegressor(RegressorModel model) => Holder = new(model, GetType());

    /// <inheritdoc/>
    public override ModelKind Kind => ModelKind.Regressor;

    /// <summary>The settings in use, with all that the fit chose.</summary>
    public SignalOptions Options => OptionsOf(Current);

    /// <summary>The number of values in an answer.</summary>
    public int ValueCount => Current.ValueCount;

    /// <summary>Whether it gives standard errors and intervals; see <see cref="SignalOptions.Calibrate"/>.</summary>
    public bool IsCalibrated => Current.Calibration is not null;

    internal override ModelHolder<RegressorModel> Holder { get; }

    private RegressorModel Current => Holder.Current;

    /// <summary>Fits a regressor. It copies the rows, whose ids are their own or else their places, from 0.</summary>
    /// <param name="rows">The training rows.</param>
    /// <param name="values">A row of one or more targets for each.</param>
    /// <param name="options">
    /// The settings, or null for <see cref="SignalOptions.Auto"/>. Without a pool they get Auto's, unless they
    /// are compact.
    /// </param>
    /// <param name="run">Threads, cancellation, and progress in percent where settings are chosen.</param>
    /// <exception cref="ArgumentException">
    /// There are no rows, the counts differ, a value is not finite, or an option is wrong.
    /// </exception>
    /// <exception cref="InsufficientMemoryException">The model cannot fit in memory.</exception>
    public static SignalRegressor Fit(Rows rows, Rows values, SignalOptions? options = null, RunOptions run = default)
    {
        (rows, values) = Weighting.Counted(rows, values, firstId: 0);
        var review = TrainingReview.ForValues(rows, values, RegressorModel.Pooled(options));
        NewRows training = RegressorModel.WithValues(review.Rows, values);
        return new(RegressorModel.Fit(training, review.FitOptions, run)) { ReviewWarnings = review.Warnings };
    }

    /// <summary>A regressor with no rows yet, which grows as <see cref="SignalClassifier.Create"/> describes.</summary>
    /// <exception cref="ArgumentException">A size or an option is wrong.</exception>
    public static SignalRegressor Create(int width, int valueCount = 1, SignalOptions? options = null) =>
        new(LocalRegressor.Empty(width, valueCount, RegressorModel.Pooled(options)));

    /// <inheritdoc cref="SignalClassifier.Open(string, OpenOptions)"/>
    public static SignalRegressor Open(string path, OpenOptions options = default) =>
        ModelLog.Open(path, options, Read);

    /// <inheritdoc cref="SignalClassifier.Open(Stream)"/>
    public static SignalRegressor Open(Stream stream) => Read(ModelFile.Open(stream));

    /// <summary>
    /// Fits other rows with this model's options, scaling, projection and calibration, as shards are fitted.
    /// </summary>
    /// <exception cref="NotSupportedException">The model is compact.</exception>
    /// <inheritdoc cref="Fit" path="/exception"/>
    public SignalRegressor FitAlike(Rows rows, Rows values, RunOptions run = default)
    {
        using RegressorModel model = Holder.Lease();
        model.RequireFit();
        LocalRegressor local = model.WithRowsFor<LocalRegressor>("Fitting shards");
        (rows, values) = Weighting.Counted(rows, values, firstId: 0);
        return new(local.FitAlike(RegressorModel.WithValues(rows, values, ValueCount), run.Workers)) { Notes = Notes };
    }

    /// <summary>The value for one query, of a model with one target. Once warm, it allocates nothing.</summary>
    /// <exception cref="ArgumentException">A size is wrong, or a value is not finite.</exception>
    /// <exception cref="InvalidOperationException">The model has no rows yet.</exception>
    public double Predict<T>(ReadOnlySpan<T> query)
        where T : unmanaged, INumberBase<T>
    {
        double value = 0;
        Predict(query, new Span<double>(ref value));
        return value;
    }

    /// <summary>Writes the values for one query. Once warm, it allocates nothing.</summary>
    /// <param name="query"><see cref="SignalModel.Width"/> raw values of any number type.</param>
    /// <param name="values"><see cref="ValueCount"/> places.</param>
    /// <param name="standardErrors">
    /// Empty, or as many: how far a new measurement there is likely to be from each value.
    /// </param>
    /// <exception cref="NotSupportedException">Standard errors are asked of a model that is not calibrated.</exception>
    /// <inheritdoc cref="Predict{T}(ReadOnlySpan{T})" path="/exception"/>
    public void Predict<T>(ReadOnlySpan<T> query, Span<double> values, Span<double> standardErrors = default)
        where T : unmanaged, INumberBase<T>
    {
        using RegressorModel model = Holder.Lease();
        CheckRoom(1, values, standardErrors);
        using Workspace workspace = model.Rent();
        workspace.Answer(query);
        CopyAnswer(model, workspace, values, standardErrors);
    }

    /// <summary>
    /// The value for one record of a table, of a model with one target. Once warm, it allocates nothing.
    /// </summary>
    /// <exception cref="NotSupportedException">The model has no <see cref="SignalModel.Schema"/>.</exception>
    /// <inheritdoc cref="Predict{T}(ReadOnlySpan{T})" path="/exception"/>
    public double PredictRecord(ReadOnlySpan<TableValue> record)
    {
        double value = 0;
        Span<double> values = new(ref value);
        using RegressorModel model = Holder.Lease();
        CheckRoom(1, values, []);
        using Workspace workspace = model.Rent();
        model.AnswerRecord(workspace, record);
        CopyAnswer(model, workspace, values, []);
        return value;
    }

    /// <summary>
    /// Predicts for many queries in parallel, row by row. What it allocates does not grow with their number.
    /// </summary>
    /// <inheritdoc cref="Predict{T}(ReadOnlySpan{T}, Span{double}, Span{double})" path="/exception"/>
    public void PredictBatch(
        Rows queries,
        Span<double> values,
        Span<double> standardErrors = default,
        RunOptions run = default
    )
    {
        ArgumentNullException.ThrowIfNull(queries);
        using RegressorModel model = Holder.Lease();
        model.RequireFit();
        CheckRoom(queries.Count, values, standardErrors);
        model.Pipeline.Encoding.CheckSize(queries);
        int each = ValueCount;
        int errorsEach = standardErrors.IsEmpty ? 0 : each;
        SharedSpan.Lend<byte, double>([], values, standardErrors, (_, allValues, allErrors) =>
            model.AnswerAll(queries, gathersEvidence: false, run, (workspace, row) =>
                CopyAnswer(
                    model,
                    workspace,
                    allValues.Span.Slice(row * each, each),
                    allErrors.Span.Slice(row * errorsEach, errorsEach)
                )
            )
        );
    }

    /// <summary>
    /// How many standard errors on each side of an answer hold the true value at a rate, if queries are like the
    /// training rows. It is infinite above <see cref="MaxCoverage"/>.
    /// </summary>
    /// <exception cref="ArgumentException">The rate is not above 0 and below 1, or there is no such value.</exception>
    /// <exception cref="NotSupportedException">The model is not calibrated.</exception>
    public double IntervalFactor(double coverage, int valueIndex = 0)
    {
        Conformal.CheckCoverage(coverage);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)valueIndex, (uint)ValueCount, nameof(valueIndex));
        return CalibrationOf(Current)[valueIndex].Factor(coverage);
    }

    /// <summary>The highest rate that the held-out rows can promise: n / (n + 1) for n of them.</summary>
    /// <exception cref="NotSupportedException">The model is not calibrated.</exception>
    public double MaxCoverage() => CalibrationOf(Current)[0].MaxCoverage;

    /// <summary>
    /// Writes the points behind an answer, nearest first, and returns how many. A place for each of the pool is enough.
    /// A compact model writes centres in place of points: those with the weights of greatest size first, as many as
    /// fit. <see cref="WeightedRow"/> says what each field then means.
    /// </summary>
    /// <inheritdoc cref="Predict{T}(ReadOnlySpan{T})" path="/exception"/>
    public int Explain<T>(ReadOnlySpan<T> query, Span<WeightedRow> neighbors)
        where T : unmanaged, INumberBase<T>
    {
        using RegressorModel model = Holder.Lease();
        return model.Explain(query, neighbors);
    }

    /// <summary>
    /// Writes what each column gave to one value, against made-up rows that follow each column's training values. With
    /// the base that it returns, they add up to the value. It takes as long as 64 to 200 predictions for each column.
    /// Once warm, it allocates nothing.
    /// </summary>
    /// <param name="query"><see cref="SignalModel.Width"/> raw values.</param>
    /// <param name="contributions">A place for each of them.</param>
    /// <param name="valueIndex">Which of the model's values.</param>
    /// <returns>The base: the mean answer for the made-up rows.</returns>
    /// <exception cref="NotSupportedException">The model is not of a table, or cannot recover its rows.</exception>
    /// <inheritdoc cref="Predict{T}(ReadOnlySpan{T})" path="/exception"/>
    public double Contributions<T>(ReadOnlySpan<T> query, Span<double> contributions, int valueIndex = 0)
        where T : unmanaged, INumberBase<T>
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)valueIndex, (uint)ValueCount, nameof(valueIndex));
        using RegressorModel model = Holder.Lease();
        return model.Contributions(query, new ValueScale(valueIndex), contributions);
    }

    /// <summary>
    /// The ids, ascending, of the rows that any of the queries could need. See <see cref="FitAlike"/>.
    /// </summary>
    /// <exception cref="ArgumentException">The width is wrong, or a value is not finite.</exception>
    /// <exception cref="NotSupportedException">The model is compact.</exception>
    public long[] FindNearest(Rows queries, RunOptions run = default)
    {
        using RegressorModel model = Holder.Lease();
        StoredRows rows = model.WithRowsFor<IRowModel>("Finding neighbours").Rows;
        return Rule.Of(rows).FindNearby(rows, 0, queries, run);
    }

    /// <summary>
    /// Adds rows for the next prediction. The pipeline stays as fitted. On an error, nothing changes.
    /// </summary>
    /// <returns>The id of the first row. Without ids of their own, the others follow it.</returns>
    /// <exception cref="ArgumentException">A size is wrong, a value is not finite, or an id is in use.</exception>
    /// <exception cref="NotSupportedException">The model is compact.</exception>
    public long Add(Rows rows, Rows values, RunOptions run = default) => Insert(rows, values, replaces: false, run);

    /// <summary>Adds rows that have ids, each in place of any row with its id. On an error, nothing changes.</summary>
    /// <inheritdoc cref="Add" path="/exception"/>
    public void Upsert(Rows rows, Rows values, RunOptions run = default) => Insert(rows, values, replaces: true, run);

    /// <summary>The target values of a row.</summary>
    /// <exception cref="ArgumentException">There is no such row.</exception>
    /// <exception cref="NotSupportedException">The model is compact.</exception>
    public double[] ValuesOf(long id)
    {
        using RegressorModel model = Holder.Lease();
        RowStore store = model.WithRowsFor<IRowModel>("Reading a value").Rows.Store;
        (int segment, int member) = store.Locate(id);
        return [.. store.Segments[segment].ValuesOf(member)];
    }

    internal static SignalRegressor Read(ModelReader reader) =>
        new(reader.Read(ModelKind.Regressor, RegressorModel.Read))
        {
            Notes = reader.Notes,
            LastChange = reader.LastChange,
        };

    private protected override SignalModel Twin() => new SignalRegressor(Holder.Lease());

    private protected override void Rehearse<T>(ReadOnlySpan<T> query) =>
        Predict(query, new double[ValueCount], IsCalibrated ? new double[ValueCount] : []);

    private static ValueCalibration[] CalibrationOf(RegressorModel model) =>
        model.Calibration
        ?? throw new NotSupportedException(
            "The model has no standard errors; fit it with the auto or the compact preset, or with Calibrate."
        );

    private static void CopyAnswer(
        RegressorModel model,
        Workspace workspace,
        Span<double> values,
        Span<double> standardErrors
    )
    {
        workspace.Values.CopyTo(values);
        for (int i = 0; i < standardErrors.Length; i++)
            standardErrors[i] = double.Hypot(
                CalibrationOf(model)[i].StandardError(workspace.Variance),
                workspace.AddedErrors[i]
            );
    }

    internal long Insert(Rows rows, Rows values, bool replaces, RunOptions run)
    {
        var step = new ChangeStep(StepKind.Insert, rows) { Values = values };
        return Holder.Add<LocalRegressor>(step, replaces, run, model =>
        {
            (Rows counted, Rows own) = Weighting.Counted(rows, values, model.Rows.NextId);
            NewRows added = RegressorModel.WithValues(counted, own, ValueCount);
            return AddReviewed(
                model.Rows,
                counted,
                options => TrainingReview.ForValues(counted, own, options),
                reviewed => model.Add(added with { Rows = reviewed }, replaces, run)
            );
        });
    }

    private void CheckRoom(int queries, Span<double> values, Span<double> standardErrors)
    {
        long needed = (long)queries * ValueCount;
        int wrong = values.Length != needed ? values.Length : standardErrors.Length;
        if (values.Length != needed || !(standardErrors.IsEmpty || standardErrors.Length == needed))
            throw new ArgumentException($"There are {needed} values to write, but room for {wrong}.");
    }
}
