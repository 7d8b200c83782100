namespace SimdSignals;

/// <summary>A <see cref="SignalRegressor"/> at one moment.</summary>
internal sealed class RegressorModel(
    StoredRows rows,
    int valueCount,
    ValueCalibration[]? calibration,
    WorkspacePools? pools = null
) : Model(rows.Pipeline, rows)
{
    public int ValueCount => valueCount;

    /// <summary>One for each value.</summary>
    public ValueCalibration[]? Calibration => calibration;

    public override WorkspacePools Pools { get; } =
        pools
        ?? WorkspacePools.For(rows, LocalSize.Pooled(rows.Pipeline.Options).Search, (form, tile) =>
            new RegressorWorkspace(form, tile, valueCount)
        );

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
        SignalOptions kept = options with { KeepRows = true };
        kept.Validate();
        NewRows none = WithValues(
            SimdSignals.Rows.From<double>([], width),
            SimdSignals.Rows.From<double>([], valueCount)
        );
        return new(
            LocalFit.Store(Pipeline.Unfitted(width, kept.Pool), none, new(kept, Grows: true), Workers.Single),
            valueCount,
            null
        );
    }

    public static RegressorModel Fit(NewRows rows, FitRecord record, RunOptions run)
    {
        if (rows.Count == 0)
            throw new ArgumentException("There are no rows to fit.");
        using var fit = LocalFit.Run(rows, rows.ValueCount, record, run);
        List<HeldOutValues> residuals = [];
        foreach (HeldOutRows part in fit.HeldOut)
        {
            using var lease = new ModelLease(new RegressorModel(part.Stored.Share(), rows.ValueCount, null));
            residuals.AddRange(((RegressorModel)lease.Model).Answer(part.Rows, run.Workers));
        }

        return Calibrated(fit.Stored, rows.ValueCount, residuals);
    }

    public static RegressorModel Read(ModelReader reader)
    {
        var pipeline = Pipeline.Read(reader);
        reader.Require(pipeline.Options.Pool > 0, "the pool");
        int count = reader.Number(1, Limits.Width, "the number of values");
        var stored = StoredRows.Read(reader, pipeline, count * sizeof(double), reader.Field<long>(), classCount: 1);
        ValueCalibration[]? read = pipeline.Options.Calibrate
            ? [.. Enumerable.Range(0, count).Select(_ => ValueCalibration.Read(reader, pipeline.Options.Alpha))]
            : null;
        return new(stored.PlannedFor(LocalSize.Pooled(pipeline.Options).Search), count, read);
    }

    public override void Write(ModelWriter writer)
    {
        Pipeline.Write(writer);
        writer.Field(valueCount);
        writer.Field(Rows!.NextId);
        Rows.Write(writer);
        Array.ForEach(calibration ?? [], value => value.Write(writer));
    }

    public override Model With(StoredRows next) => new RegressorModel(next, valueCount, calibration, Pools);

    public override Model FitAgain(NewRows fresh, FitRecord record, RunOptions run) => Fit(fresh, record, run);

    public override Model Recalibrate(LeftOut[] sample, RunOptions run) =>
        Calibrated(Rows!, valueCount, [.. Answer(sample, run.Workers)]);

    public override NewRows Recover((int Segment, int Member)[] places) =>
        base.Recover(places) with
        {
            Values =
            [
                .. places.SelectMany(place => Rows!.Store.Segments[place.Segment].ValuesOf(place.Member).ToArray()),
            ],
            ValueCount = valueCount,
        };

    public Model Add(NewRows added, bool replaces, RunOptions run) =>
        Count == 0 && added.Count > 0 ? Fit(added, Rows!.Fit, run) : With(Rows!.Add(added, replaces, run.Workers));

    private static RegressorModel Calibrated(StoredRows stored, int valueCount, List<HeldOutValues> residuals)
    {
        IEnumerable<int> values = Enumerable.Range(0, valueCount);

        double score =
            residuals.Count == 0
                ? double.NaN
                : values.Average(value =>
                    RegressionScore
                        .Of(
                            [.. residuals.Select(row => row.Truth[value])],
                            [.. residuals.Select(row => row.Answer[value])]
                        )
                        .RSquared
                );
        SignalOptions options = stored.Pipeline.Options;
        ValueCalibration[]? fitted = options.Calibrate
            ?
            [
                .. values.Select(value =>
                    ValueCalibration.Fit([.. residuals.Select(row => row.Of(value))], options.Alpha)
                ),
            ]
            : null;
        return new(stored.Share() with { Fit = stored.Fit with { HeldOutScore = score } }, valueCount, fitted);
    }

    private IEnumerable<HeldOutValues> Answer(LeftOut[] sample, Workers workers)
    {
        var residuals = new HeldOutValues?[sample.Length];
        Pools.ForEachLeftOut<RegressorWorkspace>(this, sample, RunOptions.For(workers), (workspace, slot, i) =>
        {
            workspace.Solve(this, slot);
            ReadOnlySpan<double> truth = Rows!.Store.Segments[sample[i].Segment].ValuesOf(sample[i].Member);
            if (workspace.System.Size > 0)
                residuals[i] = new([.. truth], [.. workspace.Values], workspace.Variance);
        });
        return residuals.OfType<HeldOutValues>();
    }

    private sealed record HeldOutValues(double[] Truth, double[] Answer, double Variance)
    {
        public Residual Of(int value) => new(Math.Abs(Truth[value] - Answer[value]), Variance);
    }
}
