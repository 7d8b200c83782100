namespace SimdSignals;

/// <summary>
/// Split-conformal thresholds: a new row's score is as likely to fall in any of the n + 1 gaps among n held-out scores.
/// See "What is promised" in docs/confidence.md.
/// </summary>
internal static class Conformal
{
    /// <summary>Keeps a product such as 0.02 * 50 from rounding to just under a whole number.</summary>
    private const double Rounding = 1e-9;

    /// <summary>The highest rate that some held-out rows can promise, if no set could have held some of them.</summary>
    public static double MaxCoverage(int rows, int misses = 0) => (rows - misses) / (rows + 1.0);

    /// <summary>
    /// How many of the held-out rows may be missed, less one; below 0 if there are too few to promise the rate.
    /// </summary>
    public static int Misses(int rows, double coverage) =>
        Math.Min(rows, (int)(((1 - coverage) * (rows + 1)) + Rounding)) - 1;

    public static void CheckCoverage(double coverage)
    {
        if (!(coverage > 0 && coverage < 1))
            throw new ArgumentException(Invariant($"The coverage must be above 0 and below 1, not {coverage}."));
    }
}
