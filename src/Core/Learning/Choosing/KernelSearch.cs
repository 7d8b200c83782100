using System.Globalization;

namespace SimdSignals;

/// <summary>
/// Chooses gamma and alpha for the pooled rule, and then the pool, by the loss of held-out rows. Under a trend it also
/// chooses the local weight. See "How it chooses" in docs/auto.md.
/// </summary>
/// <param name="heldOut">Stores of the pooled rule, whose own pool is the one that kernels are tried with.</param>
/// <param name="requested">Says what is open.</param>
/// <param name="workers">Threads and cancellation.</param>
internal sealed class KernelSearch(HeldOutRows[] heldOut, SignalOptions requested, Workers workers)
{
    /// <summary>A small pool ranks kernels and pipelines as a large one does, in a tenth of the time.</summary>
    public const int TrialPool = 32;

    /// <summary>
    /// Rows that are answered at once say nothing of the kernel, so this counts only those that are solved.
    /// </summary>
    private const int SolvedRows = 800;

    /// <summary>What a local signal adds to a trend is small, and takes more rows to see.</summary>
    private const int SolvedRowsUnderTrend = LeftOutRows.ForCalibration;

    /// <summary>A search is worth its time once it saves this share of a trend's loss.</summary>
    private const double LeastLocalGain = 0.005;

    /// <summary>
    /// A smaller pool is quicker, and is taken if it clearly adds no more than this share to the loss.
    /// </summary>
    private const double PoolTolerance = 0.004;

    /// <summary>
    /// Past this pool, the solve is most of a query's time and grows fast. So it must save a larger share.
    /// </summary>
    private const int UsualPool = 64;
    private const double LeastGainOfLargePool = 0.1;

    // Gamma is over the typical distance. Within a pool the kernel is nearly straight, so alpha counts mostly through
    // its ratio to that. Where nothing tells them apart, the first is taken.
    private static readonly double[] Gammas = [0.5, 4];
    private static readonly double[] AlphaRatios = [0.02, 0.005, 0.06, 0.001, 0.2, 0.0001, 0.6, 2];
    private static readonly int[] Pools = [24, 32, 48, UsualPool];

    // Residuals are rougher and noisier than targets. For classes, the local weight turns a probability into a logit.
    private static readonly double[] GammasUnderTrend = [2, 10];
    private static readonly double[] AlphaRatiosUnderTrend = [0.05, 0.01, 0.5];
    private static readonly double[] WeightsForValues = [0, 0.3, 0.5, 0.75, 1];
    private static readonly double[] WeightsForClasses = [0, 1, 1.5, 2, 3, 5];

    private readonly Pipeline pipeline = heldOut[0].Stored.Pipeline;
    private readonly bool hasClasses = heldOut[0].Stored.Store.Layout.ValueCount == 0;
    private readonly bool hasTrend = heldOut[0].Trend is not null;

    private double[] LocalWeights =>
        !hasTrend ? [0]
        : hasClasses ? WeightsForClasses
        : WeightsForValues;

    public Trial Run()
    {
        Trial kernel = BestKernel().Trial;
        bool searches = !hasTrend || kernel.LocalWeight > 0;
        return searches && requested.Chooses(AutoChoices.Pool) ? SmallestPool(kernel) : kernel;
    }

    /// <summary>The best trial, and its loss over the first one's. Under a trend, that is the trend alone.</summary>
    public (Trial Trial, double Loss) BestKernel()
    {
        double typical = pipeline.TypicalDistance;
        Trial[] trials =
        [
            .. from gamma in requested.Chooses(AutoChoices.Gamma)
                ? (hasTrend ? GammasUnderTrend : Gammas).Select(factor => Shorten(factor / typical))
                : [pipeline.Options.Gamma!.Value]
            from alpha in requested.Chooses(AutoChoices.Alpha)
                ? (hasTrend ? AlphaRatiosUnderTrend : AlphaRatios).Select(ratio => Shorten(ratio * gamma * typical))
                : [requested.Alpha]
            from weight in LocalWeights
            select new Trial(pipeline.Options.Pool, gamma, alpha, weight),
        ];
        DenseMatrix losses = Losses(trials, (scores, truth) => scores.SquaredError(truth));
        double[] means = losses.ColumnMeans();
        int best = Enumerable.Range(0, trials.Length).MinBy(trial => means[trial]);
        bool isClear = means[best] < (1 - LeastLocalGain) * means[0] && IsClearlyUnder(losses, best, 0, 1);
        return hasTrend && !isClear ? (trials[0], 1) : (trials[best], means[best] / means[0]);
    }

    /// <summary>To three digits, so that a printed setting is the very one.</summary>
    private static double Shorten(double value) => double.Parse(Invariant($"{value:G3}"), CultureInfo.InvariantCulture);

    /// <summary>Whether one trial's loss is under some factor times another's, beyond chance. The few mistakes of a
    /// good classifier say little, so without a trend that takes two standard errors.</summary>
    private bool IsClearlyUnder(DenseMatrix losses, int trial, int other, double factor) =>
        ColumnImportance.TotalBeyondChance(
            [.. Enumerable.Range(0, losses.Rows).Select(row => (factor * losses[row][other]) - losses[row][trial])],
            errors: hasTrend ? 1 : 2
        ) > 0;

    private Trial SmallestPool(Trial kernel)
    {
        Trial[] trials =
        [
            .. from pool in Pools
                .Where(pool => pool < requested.Pool)
                .Append(hasTrend ? Math.Min(UsualPool, requested.Pool) : requested.Pool)
                .Distinct()
            select kernel with
            {
                Pool = pool,
            },
        ];
        // A small pool gives surer signals, which flatters their squared error but changes no label.
        DenseMatrix losses = Losses(trials, (scores, truth) => scores.SharpenedError(truth, squarings: 2));
        int usual = Math.Max(0, Array.FindLastIndex(trials, trial => trial.Pool <= UsualPool));
        int largest = IsClearlyUnder(losses, trials.Length - 1, usual, 1 - LeastGainOfLargePool)
            ? trials.Length - 1
            : usual;

        return trials[
            Enumerable
                .Range(0, largest)
                .FirstOrDefault(trial => IsClearlyUnder(losses, trial, largest, 1 + PoolTolerance), largest)
        ];
    }

    /// <summary>
    /// A row for each held-out row, and a column for each trial. A trend gives probabilities, and takes the log loss.
    /// </summary>
    private DenseMatrix Losses(Trial[] trials, ClassLoss ofSignals)
    {
        int wanted = (hasTrend ? SolvedRowsUnderTrend : SolvedRows) / heldOut.Length;
        ClassLoss[] classLosses = [hasTrend ? (scores, truth) => scores.LogLoss(truth) : ofSignals];
        DenseMatrix[] rows = [.. heldOut.SelectMany(part => part.Losses(trials, wanted, workers, classLosses))];

        // Values may have any units, so each counts against its own mean loss.
        double[] factors = Array.ConvertAll(DenseMatrix.Sum(rows).ColumnMeans(), scale => scale > 0 ? 1 / scale : 0);
        var losses = new DenseMatrix(rows.Length, trials.Length);
        for (int row = 0; row < rows.Length; row++)
        {
            for (int trial = 0; trial < trials.Length; trial++)
                losses[row][trial] = Distances.Dot<double>(rows[row][trial], factors);
        }

        return losses;
    }
}
