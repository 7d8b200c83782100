namespace SimdSignals;

/// <summary>
/// Fits a table's trend, gives every row its held-out residual, and chooses the space in which the nearest rows correct
/// it best. See "The trend" in docs/auto.md.
/// </summary>
internal sealed class TrendSearch
{
    /// <summary>With fewer rows, a trend is seldom better than the nearest rows alone.</summary>
    private const int LeastRows = 100;

    /// <summary>The held-out rows that spaces are compared on.</summary>
    private const int ComparedRows = 1500;

    /// <summary>More axes make a search slower, and show little more of the residuals.</summary>
    private const int MostAxes = 64;

    private readonly PipelineLearner learner;
    private readonly SignalOptions requested;
    private readonly Workers workers;
    private readonly NewRows sample;
    private readonly double[] importances;

    /// <exception cref="ArgumentException">The rows are no table, or have too many classes or values.</exception>
    public TrendSearch(NewRows rows, PipelineLearner learner, SignalOptions requested, RunOptions run)
    {
        if (!Suits(rows))
            throw new ArgumentException(
                $"A trend needs a table with up to {Trend.MostOutputs} classes or values, and not images or embeddings."
            );
        this.learner = learner.TellingAllCategoriesApart();
        this.requested = requested;
        workers = run.Workers;
        var fit = new CompactFit(rows, OutputsOf(rows), SignalOptions.Compact, run, distils: false);
        Func<CompactSignal, CompactSignal> rescaled = CompactConfidence.Rescaling(fit);
        Trend = new(
            rescaled(fit.Signal),
            HasAddedRows: Enumerable.Range(0, rows.Count).Any(row => IsCorrection(rows, row))
        );
        importances = fit.Pipeline.Importances;

        Rows = rows with { Residuals = Residuals(rows, fit, rescaled) };
        sample = Rows.Select(learner.Split.RowIndexes) with { Rows = learner.Split.NumberedRows };
    }

    /// <summary>With no local weight yet.</summary>
    public Trend Trend { get; }

    /// <summary>The training rows, with their residuals.</summary>
    public NewRows Rows { get; }

    /// <summary>Whoever gives a projection, a kernel or an early answer means them for the rows' own targets.</summary>
    public static bool IsWanted(NewRows rows, SignalOptions requested)
    {
        const AutoChoices Open = AutoChoices.Trend | AutoChoices.Projection | AutoChoices.Gamma | AutoChoices.Alpha;
        bool answersEarly = !requested.Chooses(AutoChoices.Agreement) && requested.Agreement > 0;
        return requested.Trend
            || (requested.Choose.HasFlag(Open) && !answersEarly && rows.Count >= LeastRows && Suits(rows));
    }

    /// <summary>
    /// The settings with the scaling, the rounds and the axes chosen, and the best kernel under them.
    /// </summary>
    public (SignalOptions Options, Trial Kernel) Run()
    {
        SignalOptions first = requested with
        {
            Trend = true,
            Agreement = 0,
            Pool = Math.Min(requested.Pool, KernelSearch.TrialPool),
            Projection = Projection.Weighted,
            Scale = requested.Chooses(AutoChoices.Scale) ? Scaling.Balanced : requested.ScaleFor(Rows.Rows),
            Rounds = requested.Chooses(AutoChoices.Rounds) ? 1 : requested.Rounds,
        };
        if (requested.Chooses(AutoChoices.Axes) && learner.SpansItsFeatures(first))
            first = first with { Axes = learner.Sample(first).Points.Columns > MostAxes ? MostAxes : 0 };
        (SignalOptions Options, Trial Kernel, double Loss) best = Judged(first);
        if (requested.Chooses(AutoChoices.Scale) && best.Kernel.LocalWeight > 0)
            Try(first with { Scale = Scaling.Rank });
        if (requested.Chooses(AutoChoices.Rounds) && best.Kernel.LocalWeight > 0)
            Try(best.Options with { Rounds = 2 });
        return (best.Options, best.Kernel);

        void Try(SignalOptions candidate)
        {
            (SignalOptions, Trial, double Loss) judged = Judged(candidate);
            best = judged.Loss < best.Loss ? judged : best;
        }
    }

    /// <summary>Columns count by the trend's importances, so no row's own target has had much of a say.</summary>
    public Pipeline Learn(SignalOptions options) => learner.LearnByImportance(options, importances);

    /// <summary>
    /// The held-out squared error, on the rows and in the units of <see cref="PipelineLearner.Error"/>.
    /// </summary>
    public double Error(SignalOptions options, Trial kernel)
    {
        using StoredRows stored = Rule.Store(Learn(options), sample, new(options), workers, Trend);
        HeldOutRows tested = Tested(stored, int.MaxValue);
        double[] sums = DenseMatrix.Sum(tested.Losses([kernel], tested.Rows.Length, workers)).Values;
        return sample.Values is null
            ? sums[0]
            : sums.Select((sum, value) => sum > 0 ? sum / VarianceOf(value) : 0).Sum();
    }

    private static int OutputsOf(NewRows rows) => rows.Classes is { } classes ? classes.Max() + 1 : rows.ValueCount;

    private static bool Suits(NewRows rows) =>
        OutputsOf(rows) <= Trend.MostOutputs && CompactFit.IsTable(rows.Rows, SignalOptions.Compact);

    /// <summary>A correction must go on winning, so it stays an added row.</summary>
    private static bool IsCorrection(NewRows rows, int row) => rows.Rows.TagOf(row).Correction != 0;

    /// <summary>The whole signal answers for a correction, and for any row that no head held out.</summary>
    private double[] Residuals(NewRows rows, CompactFit fit, Func<CompactSignal, CompactSignal> rescaled)
    {
        ResidualLayout layout = Trend.Layout;
        double[] all = Trend.Answers(rows, fit.Pipeline, workers);
        for (int row = 0; row < rows.Count; row++)
            Trend.Complete(layout.Of(all, row), rows, row, IsCorrection(rows, row));

        // A head that is tested in time misses a drift that the whole signal has learned, and which must not count
        // twice.
        bool areInTime = Separation.FoldsInTime(fit.Rows.Rows) is not null;
        foreach (HeldOutHead head in fit.HeldOut)
        {
            double[] held = new Trend(rescaled(head.Signal)).Answers(fit.Rows.Select(head.Fold), fit.Pipeline, workers);
            for (int i = 0; i < head.Fold.Length; i++)
            {
                int row = fit.RowIndexes[head.Fold[i]];
                layout.Of(held, i)[layout.Answer].CopyTo(layout.Of(all, row)[layout.Answer]);
                if (!areInTime && !IsCorrection(rows, row))
                    Trend.Complete(layout.Of(all, row), rows, row, isAdded: false);
            }
        }

        return all;
    }

    private (SignalOptions, Trial, double) Judged(SignalOptions options)
    {
        if (learner.Split.Folds.Length == 0)
            return (options, default, 1);
        using StoredRows stored = Rule.Store(Learn(options), sample, new(options), workers, Trend);
        (Trial kernel, double loss) = new KernelSearch([Tested(stored, ComparedRows)], requested, workers).BestKernel();
        return (options, kernel, loss);
    }

    private HeldOutRows Tested(StoredRows stored, int most) =>
        learner.Tested(stored, learner.ScoredFolds.SelectMany(fold => fold.Testing).Take(most)) with
        {
            Trend = Trend,
        };

    private double VarianceOf(int value)
    {
        double[] column = [.. Enumerable.Range(0, sample.Count).Select(row => sample.ValuesOf(row)[value])];
        double mean = column.Average();
        return column.Average(own => (own - mean) * (own - mean));
    }
}
