namespace SimdSignals.Cli;

/// <summary>The rectangle that a chart shows.</summary>
internal sealed record Frame(double Left, double Right, double Bottom, double Top)
{
    public static (double X, double Y)[] Pairs(Rows points)
    {
        double[] pair = new double[points.Width];
        return [.. Enumerable.Range(0, points.Count).Select(row =>
        {
            points.CopyRow<double>(row, pair);
            Sample.Check(pair, row, Limits.Magnitude);
            return (pair[0], pair[^1]);
        })];
    }

    /// <summary>The points with room around them. The frame is square, so that circles look round, unless that would waste it.</summary>
    public static Frame Around(Rows points)
    {
        (double X, double Y)[] pairs = Pairs(points);
        (double left, double right, double bottom, double top) = (pairs.Min(p => p.X), pairs.Max(p => p.X), pairs.Min(p => p.Y), pairs.Max(p => p.Y));
        (double width, double height, double x, double y) = (right - left, top - bottom, (left + right) / 2, (bottom + top) / 2);
        double longer = Math.Max(width, height) > 0 ? Math.Max(width, height) : 1;
        if (Math.Min(width, height) is var shorter && (shorter == 0 || shorter > longer / 4)) (width, height) = (longer, longer);
        (double across, double up) = (Math.Max(0.7 * width, 1e-9 * Math.Abs(x)), Math.Max(0.7 * height, 1e-9 * Math.Abs(y)));
        return new(x - across, x + across, y - up, y + up);
    }

    public ContourGrid Grid(int side) => new(Left, Right, Bottom, Top, side, side);
}
