namespace SimdSignals;

/// <summary>A <see cref="SignalRegressor"/> at one moment.</summary>
internal sealed class RegressorModel(
    StoredRows rows,
    ValueCalibration[]? calibration,
    RowWorkspaces<PooledWorkspace>? earlier = null
) : Model(rows.Pipeline), IRowModel<RegressorModel>
{
    private readonly RowWorkspaces<PooledWorkspace> workspaces = earlier?.For(rows.Store) ?? PooledWorkspace.For(rows);

    public StoredRows Rows => rows;

    public IWorkspaces<RowWorkspace> Searches => workspaces;

    public int ValueCount => rows.Store.Layout.ValueCount;

    /// <summary>One for each value.</summary>
    public ValueCalibration[]? Calibration => calibration;

    public override int Count => rows.Count;

    public override double HeldOutScore => rows.Fit.HeldOutScore;

    protected override IWorkspaces<Workspace> Workspaces => workspaces;

    /// <summary>The settings, with the usual pool where they have none.</summary>
    public static SignalOptions Pooled(SignalOptions? options)
    {
        options ??= SignalOptions.Auto;
        if (options.Mode == SignalMode.Global || options.UnknownRate > 0)
            throw new ArgumentException(
                "A regressor takes no global mode and no unknown rate; a pool of all the rows is global."
            );
        return options.Pool > 0 ? options : options with { Pool = SignalOptions.Auto.Pool };
    }

    public static NewRows WithValues(Rows rows, Rows values, int? valueCount = null)
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(values);
        if (values.Count != rows.Count)
            throw new ArgumentException($"There are {rows.Count} rows but {values.Count} rows of values.");
        if (values.Width != (valueCount ?? values.Width))
            throw new ArgumentException(
                $"The rows have {values.Width} target values each, but the model has {valueCount}."
            );
        return new(rows) { Values = values.ToCheckedArray("Value row"), ValueCount = values.Width };
    }

    public static RegressorModel Empty(int width, int valueCount, SignalOptions options)
    {
        SimdSignals.Rows.CheckWidth(valueCount);
        return new(Rule.StoreNothing(width, valueCount, options), null);
    }

    public static RegressorModel Fit(NewRows rows, FitRecord record, RunOptions run)
    {
        if (rows.Count == 0)
            throw new ArgumentException("There are no rows to fit.");
        using var fit = LocalFit.Run(rows, record, run);
        return Calibrated(fit.Stored, fit.HeldOut, run.Workers);
    }

    public static RegressorModel Read(ModelReader reader)
    {
        var pipeline = Pipeline.Read(reader);
        int count = reader.Number(1, Limits.Width, "the number of values");
        reader.Require(Rule.For(pipeline.Encoding, count) is PooledRule, "the pool");
        StoredRows stored = Rule.Read(reader, pipeline, reader.Field<long>(), classCount: 1, count);
        ValueCalibration[]? read = pipeline.Options.Calibrate
            ? [.. Enumerable.Range(0, count).Select(_ => ValueCalibration.Read(reader, pipeline.Options.Alpha))]
            : null;
        return new(stored, read);
    }

    public override void Write(ModelWriter writer)
    {
        Pipeline.Write(writer);
        writer.Field(ValueCount);
        writer.Field(rows.NextId);
        rows.Write(writer);
        Array.ForEach(calibration ?? [], value => value.Write(writer));
    }

    public RegressorModel With(StoredRows next) => new(next, calibration, workspaces);

    public RegressorModel FitAgain(FitRecord record, RunOptions run)
    {
        (int Segment, int Member)[] places = rows.Store.ListRows();
        double[] values =
        [
            .. places.SelectMany(place => rows.Store.Segments[place.Segment].ValuesOf(place.Member).ToArray()),
        ];
        return Fit(new(OriginalRows.Gather(rows, places)) { Values = values, ValueCount = ValueCount }, record, run);
    }

    public RegressorModel Recalibrate(HeldOutRows heldOut, Workers workers) =>
        Calibrated(heldOut.Stored, [heldOut], workers);

    public RegressorModel FitAlike(NewRows other, Workers workers) =>
        new(Rule.Store(Pipeline, other, rows.Fit.ForShard, workers), calibration);

    public RegressorModel Add(NewRows added, bool replaces, RunOptions run) =>
        Count == 0 && added.Count > 0 ? Fit(added, rows.Fit, run) : With(rows.Add(added, replaces, run.Workers));

    public int Explain<T>(ReadOnlySpan<T> query, Span<WeightedRow> neighbors)
        where T : unmanaged, INumberBase<T>
    {
        RequireFit();
        using PooledWorkspace workspace = workspaces.Rent();
        workspace.Answer(query);
        return workspace.Explain(neighbors);
    }

    protected override void Free() => rows.Dispose();

    private static RegressorModel Calibrated(StoredRows stored, HeldOutRows[] heldOut, Workers workers)
    {
        HeldOutValues[] answers = [.. heldOut.SelectMany(part => HeldOutValues.Of(part, workers))];
        SignalOptions options = stored.Pipeline.Options;
        int count = stored.Store.Layout.ValueCount;
        return new(
            stored.With(stored.Fit with { HeldOutScore = HeldOutValues.MeanRSquared(answers) }),
            options.Calibrate ? HeldOutValues.Calibrate(answers, count, options.Alpha) : null
        );
    }
}
