namespace SimdSignals.Reference;

/// <summary>One head of a compact signal. Each array holds rows.</summary>
/// <param name="Lift">For each input: its axes, and then any direct terms.</param>
/// <param name="Centres">For each centre: its axes.</param>
/// <param name="Weights">For each output: a weight for each centre.</param>
/// <param name="Biases">One for each output.</param>
internal sealed record NaiveHead(double[][] Lift, double[][] Centres, double[][] Weights, double[] Biases)
{
    /// <summary>What is added to each squared distance.</summary>
    private const double Softening = 1e-4;

    /// <summary>The outputs, given a factor for each row of the lift.</summary>
    public double[] Outputs(double[] inputs)
    {
        double[] lifted = new double[Lift[0].Length];
        for (int row = 0; row < inputs.Length; row++)
        {
            for (int column = 0; column < lifted.Length; column++)
                lifted[column] += inputs[row] * Lift[row][column];
        }

        double[] point = lifted[..Centres[0].Length];
        double[] direct = lifted[point.Length..];
        double[] kernels = Array.ConvertAll(Centres, centre =>
            Math.Exp(-Math.Sqrt(Naive.SquaredDistance(point, centre) + Softening))
        );
        return [.. Biases.Select((bias, i) => bias + direct.ElementAtOrDefault(i) + Naive.Dot(Weights[i], kernels))];
    }
}

/// <summary>How a column of a table picks rows of a lift.</summary>
/// <param name="Column">Its place in a record.</param>
/// <param name="Knots">For numbers, ascending.</param>
/// <param name="RowOfCategory">For categories: the row of each code, or -1.</param>
/// <param name="HasGaps">Whether a last row is for gaps.</param>
internal sealed record NaiveCurve(int Column, double[] Knots, int[] RowOfCategory, bool HasGaps)
{
    /// <summary>An idle curve has faded this far past its knots, in lengths of its range.</summary>
    private const double IdleFading = 0.05;

    /// <summary>Whether the curve fades to nothing past its knots, and has no trends.</summary>
    public bool IsIdle { get; init; }

    /// <summary>A factor for each row of the lift: the curves' own rows, and then each one's two trends.</summary>
    /// <param name="curves">In the lift's order.</param>
    /// <param name="record">Null stands for a gap.</param>
    public static double[] Inputs(NaiveCurve[] curves, double?[] record) =>
        [
            .. curves.SelectMany(curve =>
                curve.Blend(record[curve.Column]).Select(factor => factor * curve.Left(record[curve.Column]))
            ),
            .. curves.SelectMany(curve => curve.IsIdle ? [0, 0] : curve.Trends(record[curve.Column])),
        ];

    private double[] Blend(double? cell)
    {
        double[] factors = new double[Knots.Length + RowOfCategory.Count(row => row >= 0) + (HasGaps ? 1 : 0)];
        if (cell is not { } value)
        {
            if (HasGaps)
                factors[^1] = 1;
        }
        else if (Knots.Length == 0)
        {
            if (value >= 0 && value < RowOfCategory.Length && RowOfCategory[(int)value] >= 0)
                factors[RowOfCategory[(int)value]] = 1;
        }
        else if (value <= Knots[0])
            factors[0] = 1;
        else if (value >= Knots[^1])
            factors[Knots.Length - 1] = 1;
        else
        {
            int above = Array.FindIndex(Knots, knot => knot > value);
            factors[above] = (value - Knots[above - 1]) / (Knots[above] - Knots[above - 1]);
            factors[above - 1] = 1 - factors[above];
        }

        return factors;
    }

    private double Left(double? cell) => IsIdle ? Math.Max(0, 1 - (Trends(cell).Sum() / IdleFading)) : 1;

    private double[] Trends(double? cell)
    {
        if (cell is not { } value || Knots.Length < 2)
            return [0, 0];
        double range = Knots[^1] - Knots[0];

        // The outer knots are the extreme values, and a wild one must not stretch the range.
        if (Knots.Length > 4)
            range = Math.Min(range, 2 * (Knots[^2] - Knots[1]));
        return [Math.Clamp((Knots[0] - value) / range, 0, 1), Math.Clamp((value - Knots[^1]) / range, 0, 1)];
    }
}
