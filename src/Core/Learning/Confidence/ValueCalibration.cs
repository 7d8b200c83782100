namespace SimdSignals;

/// <summary>A held-out row's values, and its answer with that one's kriging variance.</summary>
internal sealed record HeldOutValues(double[] Truth, double[] Answer, double Variance)
{
    public static HeldOutValues[] Of(HeldOutRows rows, Workers workers) =>
        rows.Answer(RunOptions.For(workers), (answer, row) =>
            new HeldOutValues([.. rows.ValuesOf(row)], [.. answer.Values], answer.Variance)
        );

    /// <summary>NaN if there are no rows.</summary>
    public static double MeanRSquared(HeldOutValues[] rows)
    {
        return rows.Length == 0 ? double.NaN : Enumerable.Range(0, rows[0].Truth.Length).Average(RSquared);

        double RSquared(int value) =>
            RegressionScore
                .Of([.. rows.Select(row => row.Truth[value])], [.. rows.Select(row => row.Answer[value])])
                .RSquared;
    }

    public static ValueCalibration[] Calibrate(HeldOutValues[] rows, int valueCount, double alpha) =>
        [
            .. Enumerable
                .Range(0, valueCount)
                .Select(value => ValueCalibration.Fit([.. rows.Select(row => row.At(value))], alpha)),
        ];

    private Residual At(int value) => new(Math.Abs(Truth[value] - Answer[value]), Variance);
}

/// <summary>What a left-out row's neighbours said of one value, less the truth.</summary>
/// <param name="Error">Its size.</param>
/// <param name="Variance">The kriging variance of the answer.</param>
internal readonly record struct Residual(double Error, double Variance);

/// <summary>
/// What turns a query's kriging variance into the standard error and the intervals of one value. An answer's
/// <em>spread</em> is the root of that variance plus the noise. See docs/confidence.md.
/// </summary>
/// <param name="Noise">The variance of a measurement at a known point, in the kernel's units.</param>
/// <param name="Ratios">The held-out rows' errors over their spreads, descending.</param>
internal sealed record ValueCalibration(double Noise, double[] Ratios)
{
    /// <summary>Alpha is the noise that the model assumes. Another must be e^3, or 20, times as likely.</summary>
    private const double LeastGain = 3;

    /// <summary>From a millionth of the kernel's height to ten times that height.</summary>
    private static readonly double[] Noises = [.. Enumerable.Range(-12, 15).Select(step => Math.Pow(10, step / 2.0))];

    /// <summary>The root mean square of the ratios; infinite if no row was held out.</summary>
    private readonly double deviation =
        Ratios.Length == 0 ? double.PositiveInfinity : Ratios.Aggregate(0.0, double.Hypot) / Math.Sqrt(Ratios.Length);

    public double MaxCoverage => Conformal.MaxCoverage(Ratios.Length);

    /// <summary>Whether it can give no NaN. One from a file of format 2, which may have no noise, need not.</summary>
    public bool IsFinite => Noise > 0 && double.IsFinite(Noise) && (Ratios.Length == 0 || double.IsFinite(deviation));

    /// <summary>
    /// Alpha is chosen for the answers, which hardly depend on it where every point has many rows. So the noise is
    /// chosen apart, as the one under which the errors are likeliest.
    /// </summary>
    public static ValueCalibration Fit(Residual[] residuals, double alpha)
    {
        double assumed = Math.Max(alpha, Noises[0]);
        double likeliest = Noises.MinBy(noise => Surprise(residuals, noise));
        bool isClear = Surprise(residuals, likeliest) < Surprise(residuals, assumed) - LeastGain;
        double chosen = isClear ? likeliest : assumed;
        return new(
            chosen,
            [.. residuals.Select(row => row.Error / Math.Sqrt(row.Variance + chosen)).OrderDescending()]
        );
    }

    public static ValueCalibration Read(ModelReader reader, double alpha)
    {
        double noise = reader.Version > 2 ? reader.Field<double>() : alpha;
        reader.Require(noise >= 0, "the calibration");
        return new(noise, reader.Array<double>());
    }

    public void Write(ModelWriter writer)
    {
        writer.Field(Noise);
        writer.Array<double>(Ratios);
    }

    /// <summary>How far a new measurement is likely to be from an answer with some kriging variance.</summary>
    public double StandardError(double variance) => deviation * Math.Sqrt(variance + Noise);

    /// <summary>The standard errors on each side of an answer that hold a value at some rate.</summary>
    public double Factor(double coverage)
    {
        int misses = Conformal.Misses(Ratios.Length, coverage);
        return misses < 0 ? double.PositiveInfinity
            : deviation > 0 ? Ratios[misses] / deviation
            : 0;
    }

    /// <summary>
    /// The negative log likelihood of Laplace errors, which a wild one sways less than it would normal ones.
    /// </summary>
    private static double Surprise(Residual[] residuals, double noise)
    {
        double scale = residuals.Sum(row => row.Error / Math.Sqrt(row.Variance + noise)) / residuals.Length;
        return residuals.Sum(row => Math.Log(scale * Math.Sqrt(row.Variance + noise)));
    }
}
