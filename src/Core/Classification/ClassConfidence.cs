namespace SimdSignals;

/// <summary>What a classifier has learned from answering its own rows, each left out. See docs/confidence.md.</summary>
/// <param name="UnknownThreshold">The strength under which an answer is unknown.</param>
/// <param name="Calibration">Null unless the settings ask for it.</param>
internal sealed record ClassConfidence(double UnknownThreshold, ClassCalibration? Calibration)
{
    /// <summary>The rows that the paper's rule sets its unknown threshold by.</summary>
    private const int ThresholdRows = 2000;

    public static ClassConfidence None { get; } = new(double.NegativeInfinity, null);

    /// <summary>Answers some of a model's rows. One that leaves no other row behind gives no answer.</summary>
    public static HeldOutAnswer[] Answer(ClassifierModel model, LeftOut[] rows, Workers workers)
    {
        var answers = new HeldOutAnswer?[rows.Length];
        model.Pools.ForEachLeftOut<ClassifierWorkspace>(
            model,
            rows,
            RunOptions.For(workers),
            (workspace, slot, i) =>
            {
                workspace.Solve(model, slot);
                int truth = model.Rows!.Store.Segments[rows[i].Segment].ClassOf(rows[i].Member);
                if (!workspace.Scores.Entries.IsEmpty)
                    answers[i] = HeldOutAnswer.Of(workspace.Scores, model.Classes.Count, truth, workspace.Strength());
            },
            workspace => workspace.GathersEvidence = model.Options.Calibrate
        );
        return [.. answers.OfType<HeldOutAnswer>()];
    }

    public static ClassConfidence Fit(
        ClassifierModel model,
        HeldOutAnswer[] random,
        HeldOutAnswer[] rare,
        Workers workers
    )
    {
        SignalOptions options = model.Options;
        ClassCalibration? calibration = options.Calibrate
            ? ClassCalibration.Fit(random, rare, model.Classes.Count)
            : null;
        if (options.UnknownRate == 0 || (model.Rows!.Fit.Grows && model.Count < 2))
            return None with { Calibration = calibration };

        // The released presets keep their rule: rows that are evenly spaced, each left out alone.
        HeldOutAnswer[] answers =
            options.Pool > 0 ? random : Answer(model, LeftOutRows.Sample(model.Rows.Store, ThresholdRows), workers);
        double[] strengths = [.. answers.Select(answer => answer.Strength).Order()];
        return new(
            strengths.Length == 0 ? double.NegativeInfinity : strengths[(int)(options.UnknownRate * strengths.Length)],
            calibration
        );
    }
}
