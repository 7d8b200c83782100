namespace SimdSignals.Cli;

/// <summary>The data of the paper's two-dimensional experiments, in the box from -1 to 1.</summary>
internal static class PaperData
{
    // Seeds, so that the figures are the same on every run.
    private const int ScatterSeed = 1;
    private const int CorruptionSeed = 2;
    private const int GaussianSeed = 3;

    private const double DiskRadius = 0.6;
    private const double DiamondRadius = 0.7;

    // The ring is the disk with a hole, and with waves along its rim.
    private const double HoleRadius = 0.4;
    private const double WaveHeight = 0.1;
    private const int Waves = 4;

    private const int CirclePoints = 32;
    private const double CircleRadius = 0.5;
    private const double CrossRadius = 0.8;

    /// <summary>Three arrangements of three classes. Only the last has covariances that are not diagonal.</summary>
    private static readonly Gaussian[][] Arrangements =
    [
        [new(-0.4, -0.25, 0.2, 0.15), new(0.4, -0.25, 0.12, 0.22), new(0, 0.35, 0.25, 0.2)],
        [new(-0.55, 0.1, 0.1, 0.35), new(0.1, -0.45, 0.3, 0.1), new(0.35, 0.35, 0.2, 0.2)],
        [new(-0.4, 0.25, 0.22, 0.25, 0.8), new(0.45, 0.25, 0.2, 0.25, -0.8), new(0, -0.45, 0.3, 0.15, 0.5)],
    ];

    private static readonly string[] ClassNames = ["first", "second", "third"];

    public static Outline Disk { get; } = new("disk", (x, y) => DiskRadius - double.Hypot(x, y));

    public static Outline Diamond { get; } = new("diamond", (x, y) => DiamondRadius - Math.Abs(x) - Math.Abs(y));

    public static Outline Ring { get; } = new("wavy ring", RingDepth);

    public static Rows Lattice(int side) => new ContourGrid(-1, 1, -1, 1, side, side).Points;

    public static Rows Scattered(int count)
    {
        var random = new Random(ScatterSeed);
        return Rows.From(Enumerable.Range(0, 2 * count).Select(_ => (2 * random.NextDouble()) - 1).ToArray(), 2);
    }

    /// <summary>1 inside the outline and 0 outside, each wrong with the given chance.</summary>
    public static Rows Values(Outline outline, Rows points, double corruption)
    {
        var random = new Random(CorruptionSeed);
        double[] values = Array.ConvertAll(Frame.Pairs(points), point =>
        {
            bool isInside = outline.Depth(point.X, point.Y) >= 0;
            bool isWrong = random.NextDouble() < corruption;
            return isInside != isWrong ? 1.0 : 0;
        });
        return Rows.From(values, 1);
    }

    /// <summary>A circle, and two crossed segments that pass between its points.</summary>
    public static (Rows Points, Label[] Labels) CircleAndCross(int pointsInSegment)
    {
        IEnumerable<double> halfTurns = Enumerable.Range(0, CirclePoints).Select(i => 2 * (i + 0.5) / CirclePoints);
        IEnumerable<double> along = Enumerable
            .Range(0, pointsInSegment)
            .Select(i => -CrossRadius + (2 * CrossRadius * i / (pointsInSegment - 1)));
        return Collect([
            .. halfTurns.Select(t => (CircleRadius * double.CosPi(t), CircleRadius * double.SinPi(t), "circle")),
            .. along.Select(t => (t, 0.0, "cross")),
            .. along.Select(t => (0.0, t, "cross")),
        ]);
    }

    /// <summary>The mean of each class of an arrangement.</summary>
    public static (double X, double Y)[] Means(int arrangement) =>
        [.. Arrangements[arrangement].Select(source => (source.X, source.Y))];

    /// <summary>One of many samples of an arrangement, with so many points in each class.</summary>
    public static (Rows Points, Label[] Labels) Gaussians(int arrangement, int each, int sample)
    {
        var random = new Random(GaussianSeed + sample);
        return Collect([.. Enumerable.Range(0, ClassNames.Length * each).Select(i => Draw(i / each))]);

        (double, double, string) Draw(int classIndex)
        {
            Gaussian source = Arrangements[arrangement][classIndex];
            double across = Normal();
            double up = (source.Correlation * across) + (Math.Sqrt(1 - Math.Pow(source.Correlation, 2)) * Normal());
            return (
                source.X + (source.DeviationX * across),
                source.Y + (source.DeviationY * up),
                ClassNames[classIndex]
            );
        }

        // The Box-Muller transform.
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
    }

    private static double RingDepth(double x, double y)
    {
        double rim = DiskRadius + (WaveHeight * Math.Cos(Waves * Math.Atan2(y, x)));
        return Math.Min(double.Hypot(x, y) - HoleRadius, rim - double.Hypot(x, y));
    }

    private static (Rows, Label[]) Collect((double X, double Y, string Name)[] points)
    {
        double[] coordinates = [.. points.SelectMany(point => (double[])[point.X, point.Y])];
        return (Rows.From(coordinates, 2), [.. points.Select(point => new Label(point.Name))]);
    }

    private sealed record Gaussian(double X, double Y, double DeviationX, double DeviationY, double Correlation = 0);
}
