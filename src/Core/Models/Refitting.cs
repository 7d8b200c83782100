namespace SimdSignals;

/// <summary>What <see cref="SignalModel.Refit"/> can renew.</summary>
public enum RefitScope
{
    /// <summary>Nothing: the model is global, or did not keep its rows and has nothing to calibrate on.</summary>
    Nothing,

    /// <summary>
    /// Only probabilities, sets, intervals and the unknown threshold, since the model did not keep its rows.
    /// </summary>
    Calibration,

    /// <summary>
    /// All that the fit chose, from rows that are recovered from the stored points. A column that was constant at the
    /// fit was not stored, and still has no say.
    /// </summary>
    AllButConstantColumns,

    /// <summary>All that the fit chose.</summary>
    All,
}

/// <summary>Fits a model again from the rows that it holds. See "Growing a model" in docs/service.md.</summary>
internal static class Refitting
{
    /// <summary>
    /// A model that started empty refits itself up to this many rows, where that takes about a second.
    /// </summary>
    private const int SelfRefitRows = 1000;

    /// <summary>A fit is outgrown once there are this many times its rows.</summary>
    private const int Growth = 2;

    /// <summary>Fewer rows than this would calibrate worse than the fit did.</summary>
    private const int LeastCalibrationRows = 200;

    public static bool IsOutgrown(Model model) =>
        model.Rows is { Count: > 0 } rows && rows.Count >= Growth * (long)rows.Fit.Count;

    public static RefitScope ScopeOf(Model model)
    {
        if (model.Rows is not { Count: > 0 } rows)
            return RefitScope.Nothing;
        if (OriginalRows.AreKept(model.Pipeline))
            return RefitScope.All;
        if (OriginalRows.AreRecoverable(model.Pipeline))
            return model.Pipeline.Scaler.Factors.Contains(0) ? RefitScope.AllButConstantColumns : RefitScope.All;
        bool calibrates = model.Options.Calibrate || model.Options.UnknownRate > 0;
        return calibrates && UnflatteredIds(rows).Length > 1 ? RefitScope.Calibration : RefitScope.Nothing;
    }

    public static Model Refit(Model model, RunOptions run)
    {
        StoredRows rows = model.RowsFor("Refitting");
        RefitScope scope = ScopeOf(model);
        if (scope > RefitScope.Calibration)
            return model.FitAgain(model.Recover(rows.Store.ListRows()), rows.Fit with { NextId = rows.NextId }, run);

        // However little is renewed, the next refit is not due until the rows have doubled again.
        using var counted = new ModelLease(
            model.With(rows.Compact(run.Workers) with { Fit = rows.Fit with { Count = rows.Count } })
        );
        StoredRows compact = counted.Model.Rows!;
        if (scope == RefitScope.Nothing)
            return model.With(compact.Share());
        LeftOut[] unflattered = LeftOutRows.WithIds(compact.Store, UnflatteredIds(compact));
        return counted.Model.Recalibrate(LeftOutRows.Spread(unflattered, LeftOutRows.ForCalibration), run);
    }

    /// <summary>
    /// Takes over a model that has just had rows added, and refits it if it started empty and that is due.
    /// </summary>
    public static Model AfterAdding(Model model, RunOptions run)
    {
        if (model.Rows!.Fit is not { Grows: true, Count: < SelfRefitRows } || !IsOutgrown(model))
            return model;
        using var lease = new ModelLease(model);
        return Refit(model, run);
    }

    /// <summary>The rows that a projection cannot have been learned on.</summary>
    private static long[] UnflatteredIds(StoredRows rows)
    {
        bool isLearned = rows.Pipeline.Options.Projection > Projection.Principal;
        long[] found =
        [
            .. from place in rows.Store.ListRows()
            let id = rows.Store.Segments[place.Segment].Members.Ids[place.Member]
            where !isLearned || id >= rows.Fit.NextId
            select id,
        ];
        return isLearned && found.Length < LeastCalibrationRows ? [] : found;
    }
}
