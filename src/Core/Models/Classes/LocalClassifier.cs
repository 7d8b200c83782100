namespace SimdSignals;

/// <summary>Stored rows, searched and solved afresh for each query.</summary>
internal sealed class LocalClassifier : ClassifierModel
{
    /// <summary>Takes over the rows. It shares an earlier model's scratch if that is the right size.</summary>
    public LocalClassifier(
        StoredRows rows,
        ClassTable classes,
        ClassConfidence confidence,
        LocalClassifier? earlier = null
    )
        : base(rows.Pipeline, rows, classes)
    {
        Size = LocalSize.For(rows.Pipeline.Encoding, rows.Store, []);
        Confidence = confidence;
        Pools = earlier?.Size == Size ? earlier.Pools : PoolsFor(rows, Size);
    }

    public RowStore Store => Rows!.Store;

    public LocalSize Size { get; }

    /// <summary>Under the pooled rule, a point is listed once for each of its classes.</summary>
    public int MaxNeighbors =>
        Options.Pool == 0
            ? Size.Rows
            : (int)Math.Max(Size.Rows, Math.Min((long)Size.Rows * Classes.Count, (long)Count * Store.Layout.Copies));

    public override WorkspacePools Pools { get; }

    public static LocalClassifier Empty(int width, SignalOptions options)
    {
        SignalOptions kept = options with { KeepRows = true };
        kept.Validate();
        var none = new NewRows(SimdSignals.Rows.From<double>([], width)) { Classes = [] };
        StoredRows stored = LocalFit.Store(
            Pipeline.Unfitted(width, kept.Pool),
            none,
            new(kept, Grows: true),
            Workers.Single
        );
        return new(stored, ClassTable.Empty, ClassConfidence.None);
    }

    public static LocalClassifier Fit(ClassTable classes, NewRows rows, FitRecord record, RunOptions run)
    {
        using var fit = LocalFit.Run(rows, classes.Count, record, run);
        List<HeldOutAnswer> answers = [];
        foreach (HeldOutRows part in fit.HeldOut)
        {
            using var lease = new ModelLease(new LocalClassifier(part.Stored.Share(), classes, ClassConfidence.None));
            answers.AddRange(ClassConfidence.Answer((LocalClassifier)lease.Model, part.Rows, run.Workers));
        }

        using var plain = new ModelLease(new LocalClassifier(fit.Stored.Share(), classes, ClassConfidence.None));
        return ((LocalClassifier)plain.Model).Calibrated([.. answers], fit.RareRows, run.Workers);
    }

    public static LocalClassifier Read(ModelReader reader, Pipeline pipeline, ClassTable classes)
    {
        long nextId = reader.Field<long>();
        double threshold = reader.Field<double>();
        bool isPooled = pipeline.Options.Pool > 0;
        var rows = StoredRows.Read(
            reader,
            pipeline,
            LocalFit.TargetBytes(pipeline.Options, 0),
            nextId,
            isPooled ? 1 : classes.Count
        );
        foreach (LiveSegment part in isPooled ? rows.Store.Segments : [])
            reader.Require(
                Enumerable.Range(0, part.Members.Count).All(member => (uint)part.ClassOf(member) < classes.Count),
                "a row's class"
            );
        var size = LocalSize.For(pipeline.Encoding, rows.Store, []);
        reader.Require(size.IsWithinLimit, "the number of neighbours");
        ClassCalibration? calibration = pipeline.Options.Calibrate ? ClassCalibration.Read(reader) : null;
        return new(
            rows.PlannedFor(LocalFit.PlannedSize(pipeline.Options, size.Search, 0)),
            classes,
            new(threshold, calibration)
        );
    }

    public override void Write(ModelWriter writer)
    {
        base.Write(writer);
        writer.Field(Rows!.NextId);
        writer.Field(Confidence.UnknownThreshold);
        Rows.Write(writer);
        Confidence.Calibration?.Write(writer);
    }

    public override Model With(StoredRows next) => new LocalClassifier(next, Classes, Confidence, this);

    public override Model FitAgain(NewRows fresh, FitRecord record, RunOptions run) => Fit(Classes, fresh, record, run);

    public override Model Recalibrate(LeftOut[] sample, RunOptions run) =>
        Calibrated(ClassConfidence.Answer(this, sample, run.Workers), [], run.Workers);

    public override NewRows Recover((int Segment, int Member)[] places) =>
        base.Recover(places) with
        {
            Classes = Array.ConvertAll(places, place => Store.Segments[place.Segment].ClassOf(place.Member)),
        };

    public LocalClassifier Add(Rows rows, ReadOnlySpan<Label> labels, bool replaces, RunOptions run)
    {
        (ClassTable classes, int[] classOfRow) = Classes.Including(labels, rows.Count);
        var added = new NewRows(rows) { Classes = classOfRow };
        if (Count == 0 && rows.Count > 0)
            return Fit(classes, added, Rows!.Fit, run);
        LocalSize.For(Pipeline.Encoding, Store, classOfRow).Checked();
        return new(Rows!.Add(added, replaces, run.Workers), classes, Confidence, this);
    }

    /// <summary>
    /// The ids of all rows that are as near as the last of their list, competing or not, for any query.
    /// </summary>
    public long[] FindNearest(Rows queries, RunOptions run)
    {
        if (Options.Pool > 0)
            return NearbyRows.OfPool(this, queries, run);
        WorkspacePools everyClass = PoolsFor(Rows!, new(Size.Search with { Classes = Math.Max(1, Classes.Count) }, 0));
        return NearbyRows.Find(this, everyClass, queries, run);
    }

    private static WorkspacePools PoolsFor(StoredRows rows, LocalSize size) =>
        WorkspacePools.For(rows, size.Search, (form, tile) =>
            form.Pipeline.Options.Pool > 0 ? new PooledWorkspace(form, tile) : new PerClassWorkspace(form, size, tile)
        );

    private LocalClassifier Calibrated(HeldOutAnswer[] random, LeftOut[] rareRows, Workers workers)
    {
        HeldOutAnswer[] rare = Options.Calibrate ? ClassConfidence.Answer(this, rareRows, workers) : [];
        var confidence = ClassConfidence.Fit(this, random, rare, workers);
        double accuracy = (double)random.Count(answer => answer.Predicted == answer.Truth) / random.Length;
        return new(Rows!.Share() with { Fit = Rows.Fit with { HeldOutScore = accuracy } }, Classes, confidence, this);
    }
}
