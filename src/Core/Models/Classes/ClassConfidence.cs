namespace SimdSignals;

/// <summary>What a classifier has learned from answering its own rows, each left out. See docs/confidence.md.</summary>
/// <param name="UnknownThreshold">The strength under which an answer is unknown.</param>
/// <param name="Calibration">Null unless the settings ask for it.</param>
internal sealed record ClassConfidence(double UnknownThreshold, ClassCalibration? Calibration)
{
    /// <summary>The rows that the paper's rule sets its unknown threshold by.</summary>
    private const int ThresholdRows = 2000;

    /// <summary>The rate that label sets are commonly asked for.</summary>
    private const double UsualCoverage = 0.98;

    /// <summary>
    /// The paper's rule keeps its released threshold where that gives at most this many times the rate.
    /// </summary>
    private const double ReleasedExcess = 1.25;

    public static ClassConfidence None { get; } = new(double.NegativeInfinity, null);

    /// <summary>Answers some of a compact model's rows. One that leaves no other behind gives no answer.</summary>
    public static HeldOutAnswer[] Answer(ClassifierModel model, LeftOut[] rows, Workers workers)
    {
        var answers = new HeldOutAnswer?[rows.Length];
        int[] sizes = new int[model.Classes.Count];
        LiveSegment part = model.Rows!.Store.Segments.Single();
        for (int member = 0; member < part.Members.Count; member++)
            sizes[part.ClassOf(member)]++;
        model.Pools.ForEachLeftOut<ClassifierWorkspace>(
            model,
            rows,
            RunOptions.For(workers),
            (workspace, slot, i) =>
            {
                workspace.Solve(model, slot);
                if (workspace.Scores.Entries.IsEmpty)
                    return;
                int truth = part.ClassOf(rows[i].Member);
                var answer = HeldOutAnswer.Of(workspace.Scores, model.Classes.Count, truth, workspace.Strength());
                answers[i] = answer with { IsAlone = sizes[truth] == rows[i].Count };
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
        int place = ThresholdPlace(strengths.Length, options);
        return new(place < 0 ? double.NegativeInfinity : strengths[place], calibration);
    }

    /// <summary>The promises that the held-out rows were too few to make.</summary>
    public IEnumerable<FitWarning> Shortfalls(SignalOptions options)
    {
        if (options.UnknownRate > 0 && double.IsNegativeInfinity(UnknownThreshold))
            yield return new(
                FitWarningKind.FewRows,
                Invariant(
                    $"There are too few rows for an unknown rate of {options.UnknownRate}, so no answer is unknown."
                )
            );
        int alone = Calibration?.Overall.Count(score => score == 0) ?? 0;
        if (alone > 0 && Calibration!.MaxCoverage(null) is < UsualCoverage and var most)
            yield return new(
                FitWarningKind.FewRows,
                $"Of {Calibration.Overall.Length} held-out rows, {alone} had no other of their class, "
                    + Invariant($"so above a rate of {most:0.###} a label set holds every class.")
            );
    }

    /// <summary>
    /// A query is under the strength at place k of n with chance (k + 1) / (n + 1). Below 0, there are too few rows to
    /// call anything unknown at that rate.
    /// </summary>
    private static int ThresholdPlace(int rows, SignalOptions options)
    {
        int released = (int)(options.UnknownRate * rows);
        bool isNearEnough = (released + 1.0) / (rows + 1) <= ReleasedExcess * options.UnknownRate;
        return options.Pool == 0 && isNearEnough && rows > 0
            ? released
            : Conformal.Misses(rows, 1 - options.UnknownRate);
    }
}
