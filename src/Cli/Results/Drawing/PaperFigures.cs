namespace SimdSignals.Cli;

/// <summary>
/// The paper's two-dimensional experiments, as panels. See "The paper's figures" in docs/pictures.md.
/// </summary>
internal sealed class PaperFigures(RunOptions run)
{
    public static readonly double[] Alphas = [0.1, 1, 2];

    // The paper's kernel is exp(-2 pi d).
    private const double Gamma = Math.Tau;

    // Points along a side of the grid that the lines are traced on: nearly one for each pixel of a panel.
    private const int GridSide = 280;

    // The data's box, with room for the markers on its edge.
    private static readonly Frame Box = new(-1.05, 1.05, -1.05, 1.05);
    private static readonly Outline[] Outlines = [PaperData.Disk, PaperData.Diamond, PaperData.Ring];
    private static readonly double[] ThreeLevels = [0.2, 0.5, 0.8];
    private static readonly double[] HalfLevel = [0.5];

    // The points on each segment of the cross.
    private static readonly int[] Densities = [10, 40];

    private readonly ContourGrid grid = Box.Grid(GridSide);

    /// <summary>A row for each experiment with a true shape: its name, and the overlap at each alpha.</summary>
    public List<string[]> Overlaps { get; } = [];

    /// <summary>In the paper's order, from its Figure 1.</summary>
    public IEnumerable<(string Name, string Caption, Chart[] Panels)> All()
    {
        yield return OnLattice(side: 16);
        yield return OnLattice(side: 32);
        yield return Corrupted(side: 16, percent: 2);
        yield return Corrupted(side: 32, percent: 5);
        yield return Scattered(count: 1024);
        yield return ("circle-cross-data", "A circle and a cross, sampled at two densities", CircleAndCrossPoints());
        yield return (
            "circle-cross-levels",
            "The 50% line of the circle's signal and of the cross's, at each density",
            [
                .. from density in Densities
                from own in (int[])[0, 1]
                from panel in CircleAndCross(density, own)
                select panel,
            ]
        );
        yield return (
            "circle-cross-boundary",
            "The decision boundary between the circle and the cross, at each density",
            [.. Densities.SelectMany(density => CircleAndCross(density, levelOf: null))]
        );
        yield return (
            "three-gaussians",
            "Decision regions of three Gaussian classes, each with a large disk at its mean",
            [
                Gaussians("first sample", arrangement: 0, each: 20, sample: 0),
                Gaussians("second sample", arrangement: 0, each: 20, sample: 1),
                Gaussians("third sample", arrangement: 0, each: 20, sample: 2),
                Gaussians("a larger sample", arrangement: 0, each: 150, sample: 3),
                Gaussians("other means and variances", arrangement: 1, each: 60, sample: 4),
                Gaussians("correlated axes", arrangement: 2, each: 60, sample: 5),
            ]
        );
    }

    /// <summary>Of the cells in the signal's 50% set or in the true shape, the share that is in both.</summary>
    private static double IntersectionOverUnion(double[] heights, double maximum, double[] depths)
    {
        (bool Found, bool True)[] cells =
        [
            .. heights.Zip(depths, (height, depth) => (height >= maximum / 2, depth >= 0)),
        ];
        return (double)cells.Count(cell => cell.Found && cell.True) / cells.Count(cell => cell.Found || cell.True);
    }

    private (string, string, Chart[]) OnLattice(int side) =>
        (
            $"grid-{side}",
            $"Three shapes on a {side}x{side} grid",
            Shapes($"{side}x{side}", Outlines, PaperData.Lattice(side), corruption: 0, ThreeLevels)
        );

    private (string, string, Chart[]) Corrupted(int side, int percent) =>
        (
            $"corrupted-{percent}",
            $"{percent}% of the values wrong, on a {side}x{side} grid",
            Shapes(
                $"{side}x{side}, {percent}% wrong",
                Outlines[1..],
                PaperData.Lattice(side),
                percent / 100.0,
                HalfLevel
            )
        );

    private (string, string, Chart[]) Scattered(int count) =>
        (
            "random-samples",
            $"{count:N0} random samples",
            Shapes($"{count:N0} samples", Outlines, PaperData.Scattered(count), corruption: 0, ThreeLevels)
        );

    private Chart[] CircleAndCrossPoints() =>
        Array.ConvertAll(Densities, density =>
            Classes(
                $"{2 * density} on the cross",
                PaperData.CircleAndCross(density),
                alpha: 1,
                shares: [],
                withRegions: false
            )
        );

    /// <summary>A panel for each alpha: one class's 50% line, or else the regions.</summary>
    private IEnumerable<Chart> CircleAndCross(int density, int? levelOf) =>
        Alphas.Select(alpha =>
            Classes(
                $"{2 * density} on the cross, alpha {alpha}",
                PaperData.CircleAndCross(density),
                alpha,
                levelOf is null ? [] : HalfLevel,
                withRegions: levelOf is null,
                levelOf
            )
        );

    private Chart Gaussians(string title, int arrangement, int each, int sample)
    {
        Chart chart = Classes(
            title,
            PaperData.Gaussians(arrangement, each, sample),
            alpha: 1,
            shares: [],
            withRegions: true
        );
        foreach ((int index, (double, double) mean) in PaperData.Means(arrangement).Index())
            chart.DrawDisk(mean, ClassLayers.ColorOf(index));
        return chart;
    }

    private Chart[] Shapes(string setting, Outline[] outlines, Rows points, double corruption, double[] shares)
    {
        List<Chart> panels = [];
        foreach (Outline outline in outlines)
        {
            Rows values = PaperData.Values(outline, points, corruption);
            double[] depths = [.. Frame.Pairs(grid.Points).Select(point => outline.Depth(point.X, point.Y))];
            double[] heights = new double[depths.Length];
            List<string> overlaps = [$"{outline.Name}, {setting}"];
            foreach (double alpha in Alphas)
            {
                var signal = GlobalSignal.Fit(points, values, alpha, Gamma, run);
                signal.EvaluateBatch(grid.Points, heights, run);
                double maximum = signal.Maximum(0, run);
                overlaps.Add($"{IntersectionOverUnion(heights, maximum, depths):0.000}");

                var chart = new Chart($"{outline.Name}, alpha {alpha}: overlap {overlaps[^1]}", Box);
                chart.DrawValues(points, values);
                chart.DrawLevels(grid, heights, maximum, shares, withValues: false);
                IReadOnlyList<Polyline> truth = grid.LevelLines(depths, 0);
                chart.DrawLines(truth, ScottPlot.Colors.Black, "true outline", Chart.ThinLine, dashed: true);
                panels.Add(chart);
            }

            Overlaps.Add([.. overlaps]);
        }

        return [.. panels];
    }

    private Chart Classes(
        string title,
        (Rows Points, Label[] Labels) data,
        double alpha,
        double[] shares,
        bool withRegions,
        int? levelOf = null
    )
    {
        var options = new SignalOptions
        {
            Mode = SignalMode.Global,
            Scale = Scaling.None,
            Alpha = alpha,
            Gamma = Gamma,
        };
        using SignalClassifier model = SignalClassifier.Fit(data.Points, data.Labels, options, run);
        var chart = new Chart(title, Box);
        chart.DrawClasses(model, data.Points, data.Labels, grid, shares, run, withRegions, levelOf);
        return chart;
    }
}
