namespace SimdSignals.Reference;

/// <summary>A stored row under a trend.</summary>
/// <param name="Point">Where the search sees it.</param>
/// <param name="Target">
/// Its values, or an indicator for each class. Classes that the trend does not know come last.
/// </param>
/// <param name="Answer">The trend's outputs for it: values, or logits.</param>
/// <param name="IsAdded">Whether it came after the fit.</param>
/// <param name="Weight">The copies that it counts as.</param>
internal sealed record NaiveTrendRow(double[] Point, double[] Target, double[] Answer, bool IsAdded, double Weight = 1);

/// <summary>Solves the system of a pool, and returns a weight for each of its rows.</summary>
internal delegate double[] PoolSolver(double alpha, bool addsUpToOne);

/// <summary>The pooled rule over a trend, with a row of the system for every copy of a point.</summary>
/// <param name="Pool">The distinct points that are taken.</param>
/// <param name="Alpha">Added to the diagonal.</param>
/// <param name="Gamma">The kernel's rate, for points that are 1 apart.</param>
/// <param name="LocalWeight">The factor on the local signal of the residuals.</param>
/// <param name="Deviations">Of each value; null for classes.</param>
internal sealed record NaiveTrend(int Pool, double Alpha, double Gamma, double LocalWeight, double[]? Deviations)
{
    /// <summary>Alpha over gamma, in the system that weighs added rows.</summary>
    private const double AddedAlphaRatio = 0.05;

    /// <summary>Added rows leave a class at least this share of the probability that it had without them.</summary>
    private const double LeastShareLeft = 0.1;

    /// <summary>Added rows' correction counts once its square is this many times its variance.</summary>
    private const double LeastAgreement = 3;

    /// <summary>The nearest point takes over once the next one is this many times as far.</summary>
    private const double TakeOverRatio = 2;

    /// <summary>A residual is wild past this many deviations.</summary>
    private const double WildDeviations = 10;

    /// <summary>The values or probabilities for a query, given its point and the trend's outputs for it.</summary>
    public double[] Predict(NaiveTrendRow[] rows, double[] query, double[] outputs)
    {
        NaiveTrendRow[][] nearest =
        [
            .. rows.GroupBy(row => Array.FindIndex(rows, other => other.Point.SequenceEqual(row.Point)))
                .OrderBy(copies => Naive.Distance(copies.First().Point, query))
                .Take(Pool)
                .Select(copies => copies.ToArray()),
        ];
        double[][] points = [.. nearest.SelectMany(copies => copies).Select(row => row.Point)];
        double[] distances = [.. nearest.Select(copies => Naive.Distance(copies[0].Point, query))];
        return Predict(nearest, distances, Solve, outputs);

        double[] Solve(double alpha, bool addsUpToOne)
        {
            double[][] system = Naive.System(points, alpha, Gamma);
            double[] kernel = Naive.Kernel(points, query, Gamma);
            return addsUpToOne ? Naive.SolveWithConstant(system, kernel) : Naive.Solve(system, kernel);
        }
    }

    /// <summary>The same, given the rows at each point of the pool, and each point's distance from the query.</summary>
    public double[] Predict(NaiveTrendRow[][] nearest, double[] distances, PoolSolver solve, double[] outputs)
    {
        NaiveTrendRow[] pool = [.. nearest.SelectMany(copies => copies)];
        double[] simple = solve(Alpha, addsUpToOne: false);
        double[] before = InUnits(outputs, pool[0].Target.Length);
        double[] after = InUnits(
            [
                .. outputs.Select(
                    (output, i) => output + (LocalWeight * Naive.Dot(simple, [.. pool.Select(row => Tamed(row, i))]))
                ),
            ],
            before.Length
        );
        if (!pool.Any(row => row.IsAdded))
            return after;

        double[] weights = AddedWeights(nearest, distances, solve(AddedAlphaRatio * Gamma, addsUpToOne: true));
        double share = Math.Clamp(weights.Sum(), 0, 1);
        double[] moved =
        [
            .. after.Select(
                (value, i) =>
                    value
                    + (share * (before[i] - value))
                    + Naive.Dot(weights, [.. pool.Select(row => Residual(row, i))])
            ),
        ];
        double[] kept = [.. moved.Zip(after, (value, was) => Math.Max(value, LeastShareLeft * was))];
        return Deviations is null ? [.. kept.Select(value => value / kept.Sum())] : moved;
    }

    /// <summary>A weight for each row of the pool; 0 for those that were fitted.</summary>
    private double[] AddedWeights(NaiveTrendRow[][] nearest, double[] distances, double[] ordinary)
    {
        NaiveTrendRow[] pool = [.. nearest.SelectMany(copies => copies)];
        int[] pointOfRow = [.. nearest.SelectMany((copies, point) => copies.Select(_ => point))];
        double[] weights = [.. pool.Select((row, i) => row.IsAdded ? ordinary[i] : 0)];
        double[] sizes = [.. weights.Select(Math.Abs)];
        double square = 0;
        double variance = 0;
        for (int output = 0; output < pool[0].Answer.Length; output++)
        {
            double unit = Deviations?[output] is > 0 and var deviation ? deviation : 1;
            double[] residuals = [.. pool.Select(row => Residual(row, output) / unit)];
            double mean = Naive.Dot(sizes, residuals) / sizes.Sum();
            square += Math.Pow(Naive.Dot(weights, residuals), 2);
            variance += Enumerable
                .Range(0, pool.Length)
                .GroupBy(i => pointOfRow[i])
                .Sum(copies => Math.Pow(copies.Sum(i => weights[i] * (residuals[i] - mean)), 2));
        }

        double agreement = square > 0 ? Math.Max(0, 1 - (LeastAgreement * variance / square)) : 0;
        double nearestCopies = nearest[0].Sum(row => row.Weight);
        double takenOver = nearest.Length < 2 ? 0 : Math.Max(0, 1 - (TakeOverRatio * distances[0] / distances[1]));
        return
        [
            .. weights.Select(
                (weight, i) =>
                    ((1 - takenOver) * agreement * weight)
                    + (pool[i].IsAdded && pointOfRow[i] == 0 ? takenOver * pool[i].Weight / nearestCopies : 0)
            ),
        ];
    }

    /// <summary>The trend's values, or its probabilities for so many classes.</summary>
    public double[] InUnits(double[] outputs, int length) =>
        Deviations is null ? [.. Naive.Softmax(outputs), .. new double[length - outputs.Length]] : outputs;

    private double Residual(NaiveTrendRow row, int output) =>
        row.Target[output] - InUnits(row.Answer, row.Target.Length)[output];

    /// <summary>A row's residual as the local signal takes it: drawn in, if it is wild.</summary>
    public double Tamed(NaiveTrendRow row, int output)
    {
        double most = WildDeviations * (Deviations?[output] ?? 1);
        return Math.Clamp(Residual(row, output), -most, most);
    }
}
