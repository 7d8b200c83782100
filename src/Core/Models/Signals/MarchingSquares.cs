namespace SimdSignals;

/// <summary>
/// Traces level lines by marching squares. Each cell links the edges that the line crosses, from the one where it
/// enters to the one where it leaves. Lines are then joined by edge number, so no coordinates are ever compared.
/// </summary>
internal sealed class MarchingSquares(double[] xs, double[] ys)
{
    private const int Corners = 4;

    // Edge 2n runs right from point n, and edge 2n + 1 runs up from it.
    private readonly Dictionary<int, int> next = [];

    public List<Polyline> Trace(ReadOnlySpan<double> values, double level)
    {
        for (int row = 0; row + 1 < ys.Length; row++)
        {
            for (int column = 0; column + 1 < xs.Length; column++)
                Link(values, level, (row * xs.Length) + column);
        }

        // Open lines first: they start at edges that nothing leads to. All that is left is loops.
        List<Polyline> lines = [];
        foreach (int start in (int[])[.. next.Keys.Except(next.Values), .. next.Keys])
        {
            if (!next.ContainsKey(start))
                continue;
            List<(double, double)> vertices = [Crossing(values, level, start)];
            int edge = start;
            while (next.Remove(edge, out int following))
            {
                edge = following;
                vertices.Add(Crossing(values, level, edge));
            }

            lines.Add(new(vertices, edge == start));
        }

        return lines;
    }

    /// <summary>
    /// The asymptotic decider: two high corners that face each other stay apart if the bilinear surface's saddle point
    /// is below the level, as it is when the product of the low corners is the greater.
    /// </summary>
    private static bool IsSaddleLow(ReadOnlySpan<double> corners, int highCorner)
    {
        // In tiny or huge units the products would underflow or overflow. A power of two changes no digit.
        int exponent = Math.ILogB(System.Numerics.Tensors.TensorPrimitives.MaxMagnitude(corners));
        Span<double> scaled = stackalloc double[Corners];
        for (int i = 0; i < Corners; i++)
            scaled[i] = Math.ScaleB(corners[(highCorner + i) % Corners], -exponent);
        return scaled[0] * scaled[2] < scaled[1] * scaled[3];
    }

    private void Link(ReadOnlySpan<double> values, double level, int point)
    {
        // Anticlockwise from the bottom left; edge i joins corners i and i + 1.
        int above = point + xs.Length;
        ReadOnlySpan<double> corners =
        [
            values[point] - level,
            values[point + 1] - level,
            values[above + 1] - level,
            values[above] - level,
        ];
        ReadOnlySpan<int> edges = [2 * point, (2 * point) + 3, 2 * above, (2 * point) + 1];
        for (int i = 0; i < Corners; i++)
        {
            if (corners[i] < 0 || corners[(i + 1) % Corners] >= 0)
                continue;

            bool isSaddle = corners[(i + 2) % Corners] >= 0 && corners[(i + 3) % Corners] < 0;
            int exit = isSaddle && IsSaddleLow(corners, i) ? i + Corners - 1 : i + 1;
            while (corners[(exit + 1) % Corners] < 0)
                exit++;
            next[edges[i]] = edges[exit % Corners];
        }
    }

    private (double X, double Y) Crossing(ReadOnlySpan<double> values, double level, int edge)
    {
        (int point, int up) = Math.DivRem(edge, 2);
        (int row, int column) = Math.DivRem(point, xs.Length);
        double share = (level - values[point]) / (values[point + (up == 1 ? xs.Length : 1)] - values[point]);
        return up == 1
            ? (xs[column], double.Lerp(ys[row], ys[row + 1], share))
            : (double.Lerp(xs[column], xs[column + 1], share), ys[row]);
    }
}
