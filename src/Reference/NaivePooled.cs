namespace SimdSignals.Reference;

/// <summary>The pooled rule, by sorting every row and solving the bordered system of ordinary kriging.</summary>
/// <param name="Pool">The distinct points that are taken.</param>
/// <param name="Agreement">This many nearest points with one target are the answer at once; 0 for never.</param>
/// <param name="Alpha">Added to the diagonal.</param>
/// <param name="Gamma">The kernel's rate.</param>
internal sealed record NaivePooled(int Pool, int Agreement, double Alpha, double Gamma)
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
        double[][] pool = [.. rows.Select(row => points[row])];
        double[] weights = Naive.SolveWithConstant(Naive.System(pool, Alpha, Gamma), Naive.Kernel(pool, query, Gamma));
        return [.. first.Select((_, output) => rows.Select((row, i) => weights[i] * targets[row][output]).Sum())];
    }
}
