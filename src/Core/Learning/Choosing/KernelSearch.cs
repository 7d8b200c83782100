using System.Globalization;

namespace SimdSignals;

/// <summary>Chooses gamma and alpha for the pooled rule, by the squared error of held-out rows.</summary>
internal static class KernelSearch
{
    /// <summary>
    /// Rows that are answered at once say nothing of the kernel, so this counts only those that are solved.
    /// </summary>
    private const int SolvedRows = 600;

    // Gamma is over the typical distance. Within a pool the kernel is nearly straight, so alpha counts mostly through
    // its ratio to that. Where nothing tells them apart, the first is taken.
    private static readonly double[] Gammas = [0.5, 4];
    private static readonly double[] AlphaRatios = [0.02, 0.005, 0.06, 0.001, 0.2, 0.0001, 0.6, 2];

    /// <param name="heldOut">Stores of the pooled rule.</param>
    /// <param name="requested">Says which of the two are open.</param>
    /// <param name="workers">Threads and cancellation.</param>
    public static (double Gamma, double Alpha) Run(HeldOutRows[] heldOut, SignalOptions requested, Workers workers)
    {
        Pipeline pipeline = heldOut[0].Stored.Pipeline;
        double typical = pipeline.TypicalDistance;
        (double Gamma, double Alpha)[] trials =
        [
            .. from gamma in requested.Chooses(AutoChoices.Gamma)
                ? Gammas.Select(factor => Shorten(factor / typical))
                : [pipeline.Options.Gamma!.Value]
            from alpha in requested.Chooses(AutoChoices.Alpha)
                ? AlphaRatios.Select(ratio => Shorten(ratio * gamma * typical))
                : [requested.Alpha]
            select (gamma, alpha),
        ];
        var totals = DenseMatrix.Sum(
            heldOut.SelectMany(part => part.SquaredErrors(trials, SolvedRows / heldOut.Length, workers))
        );

        // Values may have any units, so each counts against its own mean error.
        double[] scales = totals.ColumnMeans();
        return trials[Enumerable.Range(0, trials.Length).MinBy(Total)];

        double Total(int trial) =>
            totals[trial].ToArray().Zip(scales, (error, scale) => scale > 0 ? error / scale : 0).Sum();
    }

    /// <summary>To three digits, so that a printed setting is the very one.</summary>
    private static double Shorten(double value) => double.Parse(Invariant($"{value:G3}"), CultureInfo.InvariantCulture);
}
