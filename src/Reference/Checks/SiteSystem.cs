namespace SimdSignals.Reference;

/// <summary>The system of some sites. Each stands once, with alpha over its rows' weight on the diagonal.</summary>
internal sealed class SiteSystem
{
    private readonly double[][] matrix;
    private readonly double[] relativeKernel;

    public SiteSystem(Found[] sites, double rate)
    {
        Sites = sites;
        Rows = [.. sites.SelectMany(found => found.Site.Rows)];
        matrix = Naive.System([.. sites.Select(found => found.Site.Point.Coordinates)], 0, rate);
        double nearest = sites.Min(found => found.Distance);
        relativeKernel = Array.ConvertAll(sites, found => Math.Exp(-rate * (found.Distance - nearest)));
        Scale = Math.Exp(-rate * nearest);
        RelativeRounding = SavedPipeline.DoubleRounding * rate * nearest;
    }

    public Found[] Sites { get; }

    /// <summary>Site by site.</summary>
    public HeldRow[] Rows { get; }

    /// <summary>The nearest site's kernel value.</summary>
    public double Scale { get; }

    /// <summary>What the rounding of large distances does to kernel values over <see cref="Scale"/>.</summary>
    public double RelativeRounding { get; }

    /// <summary>A weight for each row.</summary>
    public double[] Solve(double alpha, bool addsUpToOne)
    {
        double[] kernel = Array.ConvertAll(relativeKernel, value => value * Scale);
        return ShareOut(addsUpToOne ? Naive.SolveWithConstant(With(alpha), kernel) : Naive.Solve(With(alpha), kernel));
    }

    /// <summary>A weight for each row, over <see cref="Scale"/>.</summary>
    public double[] SolveRelative(double alpha) => ShareOut(Naive.Solve(With(alpha), relativeKernel));

    /// <summary>The weighted sum of the rows' targets.</summary>
    public double[] Sum(double[] weights, Func<HeldRow, double[]> targetOf)
    {
        double[] sums = new double[targetOf(Rows[0]).Length];
        foreach ((HeldRow row, double weight) in Rows.Zip(weights))
        {
            double[] target = targetOf(row);
            for (int i = 0; i < sums.Length; i++)
                sums[i] += weight * target[i];
        }

        return sums;
    }

    private double[][] With(double alpha)
    {
        double[][] system = Array.ConvertAll(matrix, row => row.ToArray());
        for (int i = 0; i < system.Length; i++)
            system[i][i] += alpha / Sites[i].Site.Weight;
        return system;
    }

    private double[] ShareOut(double[] weights) =>
        [.. Sites.SelectMany((found, i) => found.Site.Rows.Select(row => weights[i] * row.Weight / found.Site.Weight))];
}
