namespace SimdSignals.Reference;

/// <summary>The pooled rule, by sorting every row and solving the bordered system of ordinary kriging.</summary>
/// <param name="Pool">The distinct points that are taken.</param>
/// <param name="Agreement">This many nearest points with one target are the answer at once; 0 for never.</param>
/// <param name="Alpha">Added to the diagonal.</param>
/// <param name="Gamma">The kernel's rate.</param>
public sealed record NaivePooled(int Pool, int Agreement, double Alpha, double Gamma)
{
    /// <summary>The answer for a query. Points are in order of id, and classes are given as indicators.</summary>
    public double[] Predict(double[][] points, double[][] targets, double[] query)
    {
        int[][] nearest =
        [
            .. Enumerable
                .Range(0, points.Length)
                .GroupBy(row => Array.FindIndex(points, point => point.SequenceEqual(points[row])))
                .OrderBy(copies => Naive.Distance(points[copies.Key], query))
                .Take(Pool)
                .Select(copies => copies.ToArray()),
        ];
        double[] first = targets[nearest[0][0]];
        IEnumerable<int> few = nearest.Take(Agreement).SelectMany(copies => copies);
        if (Agreement > 0 && few.All(row => targets[row].SequenceEqual(first)))
            return first;

        // Every copy has its own row of the system, where the library merges them.
        int[] rows = [.. nearest.SelectMany(copies => copies)];
        double[] weights = Weights([.. rows.Select(row => points[row])], query);
        return [.. first.Select((_, output) => rows.Select((row, i) => weights[i] * targets[row][output]).Sum())];
    }

    /// <summary>The last row of the system says that the weights add up to 1.</summary>
    internal double[] Weights(double[][] points, double[] query)
    {
        double[][] bordered =
        [
            .. Naive.System(points, Alpha, Gamma).Select(row => (double[])[.. row, 1]),
            [.. points.Select(_ => 1.0), 0],
        ];
        return Naive.Solve(bordered, [.. Naive.Kernel(points, query, Gamma), 1]);
    }
}
