namespace SimdSignals;

/// <summary>
/// Learns a curve for each column. Its <em>table</em> has the rows that a query blends. What is fitted is not that
/// table but, for numbers, one straight line and the rise of each piece, so that a step moves neighbouring knots
/// together and the curve stays smooth. Each column's rows are centred, so that a column which adds nothing counts as
/// average.
/// </summary>
internal sealed class CurveLift : ILift
{
    /// <summary>A piece learns at this share of the rate of a line or a category.</summary>
    private const float PieceRate = 0.5f;

    /// <summary>The straight line levels off at about this many deviations from a column's mean.</summary>
    private const double LineReach = 3;

    /// <summary>A category with under this share of the rows starts nearer to the average.</summary>
    private const float RareShare = 0.001f;

    private readonly CurveInput input;
    private readonly CompactPlan plan;
    private readonly int[] firstRows;

    /// <summary>For each row of the table, its share of the training rows.</summary>
    private readonly float[] shares;

    /// <summary>For each knot, the straight line's value there.</summary>
    private readonly float[] line;
    private readonly float[] rowRates;
    private readonly float[] laneRates;
    private readonly float[] table;
    private readonly float[] tableSlopes;
    private readonly float[] means;
    private readonly float[] squares;
    private readonly float[] sums;
    private readonly float[] lengths;

    // The rows and factors that each point of the last part was summed from.
    private readonly int[] usedRows;
    private readonly float[] usedFactors;
    private readonly int[] usedEnds = new int[Head.PartRows];

    public CurveLift(CurveInput input, CompactPlan plan, int[] learning, Draws draws)
    {
        this.input = input;
        this.plan = plan;
        HeadShape shape = plan.Shape;
        ColumnCurve[] curves = input.Curves;
        Width = (shape.Axes + shape.DirectTerms + 7) & -8;
        firstRows = new int[curves.Length];
        for (int i = 1; i < curves.Length; i++)
            firstRows[i] = firstRows[i - 1] + curves[i - 1].Rows;
        usedRows = new int[Head.PartRows * 2 * curves.Length];
        usedFactors = new float[usedRows.Length];
        shares = SharesOf(learning);
        line = [.. curves.SelectMany((curve, i) => LineOf(curve, shares.AsSpan(firstRows[i], curve.Rows).ToArray()))];
        rowRates = [.. curves.SelectMany(curve => Enumerable.Range(0, curve.Rows).Select(row => RateOf(curve, row)))];
        float perColumn = 1 / MathF.Sqrt(curves.Length);
        laneRates =
        [
            .. Enumerable
                .Range(0, Width)
                .Select(lane => perColumn * (lane < shape.Axes ? plan.LiftRate : plan.DirectRate)),
        ];
        table = new float[shape.Inputs * Width];
        tableSlopes = new float[table.Length];
        means = new float[table.Length];
        squares = new float[Width];
        sums = new float[Width];
        lengths = new float[Width];
        Parameter = new(FirstValues(draws));
        Refresh();
    }

    public int Width { get; }

    /// <summary>
    /// In a number's rows, the first holds the line's slope, and each later one the rise up to its knot.
    /// </summary>
    public Parameter Parameter { get; }

    [MethodImpl(Hot)]
    public void Forward(ReadOnlySpan<int> rows, Matrix<float> points, Draws? draws)
    {
        const int DropSteps = 256;
        int dropped = draws is null ? 0 : (int)Math.Round(plan.Dropout * DropSteps);
        int used = 0;
        ulong bits = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            int first = used;
            ReadOnlySpan<float> positions = input.Positions.AsSpan(rows[i] * firstRows.Length, firstRows.Length);
            for (int column = 0; column < positions.Length; column++)
            {
                // A column is dropped at random, by one byte of a draw.
                bits = column % sizeof(ulong) == 0 ? draws?.Next() ?? 0 : bits >> 8;
                int row = float.ConvertToIntegerNative<int>(positions[column]);
                float share = positions[column] - row;
                int isKept = ((byte)bits >= dropped ? 1 : 0) & (row >= 0 ? 1 : 0);
                usedRows[used] = firstRows[column] + row;
                usedFactors[used] = 1 - share;
                used += isKept;
                usedRows[used] = firstRows[column] + row + 1;
                usedFactors[used] = share;
                used += isKept & (share > 0 ? 1 : 0);
            }

            usedEnds[i] = used;
            RowSums.Gather(table, usedRows.AsSpan(first..used), usedFactors.AsSpan(first..used), points[i]);
        }
    }

    [MethodImpl(Hot)]
    public void Backward(Matrix<float> slopes)
    {
        for (int i = 0; i < slopes.Rows; i++)
        {
            Range own = (i == 0 ? 0 : usedEnds[i - 1])..usedEnds[i];
            RowSums.Scatter(tableSlopes, usedRows.AsSpan(own), usedFactors.AsSpan(own), slopes[i]);
        }
    }

    /// <summary>Runs the steps of <see cref="Build"/> backwards.</summary>
    [MethodImpl(Hot)]
    public void FinishGradient()
    {
        int eights = Width / 8;
        Span<Vector256<float>> slopes = Parameter.Eights(tableSlopes);
        Span<Vector256<float>> gradient = Parameter.Eights(Parameter.Gradient);
        for (int column = 0; column < firstRows.Length; column++)
        {
            int first = firstRows[column];
            int firstFree = first + input.Curves[column].Knots.Length;
            int end = first + input.Curves[column].Rows;
            for (int lane = 0; lane < eights; lane++)
            {
                Vector256<float> total = default;
                for (int row = first; row < end; row++)
                    total += slopes[(row * eights) + lane];
                Vector256<float> later = default;
                Vector256<float> alongLine = default;
                for (int row = end - 1; row >= first; row--)
                {
                    Vector256<float> slope = slopes[(row * eights) + lane] - (total * shares[row]);
                    later = row >= firstFree ? default : later + slope;
                    alongLine += slope * line[row];
                    gradient[(row * eights) + lane] =
                        row >= firstFree ? slope
                        : row > first ? later
                        : alongLine;
                }
            }
        }

        Array.Clear(tableSlopes);
    }

    /// <summary>
    /// Adam, with one step size for a whole lane. A size for each number would move a rare category as far as a common
    /// one, on far less evidence.
    /// </summary>
    [MethodImpl(Hot)]
    public void Step(in Schedule step, float unexplained)
    {
        Span<Vector256<float>> values = Parameter.Eights(Parameter.Values);
        Span<Vector256<float>> gradient = Parameter.Eights(Parameter.Gradient);
        Span<Vector256<float>> average = Parameter.Eights(Parameter.Average);
        Span<Vector256<float>> mean = Parameter.Eights(means);
        Span<Vector256<float>> sum = Parameter.Eights(sums);
        Span<Vector256<float>> length = Parameter.Eights(lengths);
        sum.Clear();
        for (int row = 0, i = 0; row < rowRates.Length; row++)
        {
            for (int lane = 0; lane < sum.Length; lane++, i++)
                sum[lane] += gradient[i] * gradient[i];
        }

        for (int lane = 0; lane < Width; lane++)
        {
            squares[lane] += Parameter.SquareShare * ((sums[lane] / rowRates.Length) - squares[lane]);
            lengths[lane] =
                step.Rate * laneRates[lane] / MathF.Sqrt((squares[lane] / step.SquareWeight) + Parameter.LeastSquare);
        }

        float kept = 1 - (step.Rate * plan.LiftDecay * unexplained);
        for (int row = 0, i = 0; row < rowRates.Length; row++)
        {
            for (int lane = 0; lane < length.Length; lane++, i++)
            {
                mean[i] += (gradient[i] - mean[i]) * Parameter.MeanShare;
                values[i] = (values[i] * kept) - (mean[i] * length[lane] * rowRates[row]);
                average[i] += (values[i] - average[i]) * step.AverageShare;
            }
        }

        Refresh();
    }

    public void Refresh() => Build(Parameter.Values, table);

    public float[] Export()
    {
        float[] averaged = new float[table.Length];
        Build(Parameter.Average, averaged);
        return averaged;
    }

    /// <summary>A column's values with mean 0 and deviation 1, bent so that no tail reaches far.</summary>
    private static float[] LineOf(ColumnCurve curve, float[] shares)
    {
        double[] knots = curve.Knots;
        if (knots.Length < 2)
            return new float[curve.Rows];

        // The outer knots may be wild, so the scale comes from the others.
        bool hasEdges = knots.Length > 4;
        double[] inner = [.. knots.Select(knot => hasEdges ? Math.Clamp(knot, knots[1], knots[^2]) : knot)];
        (double mean, double deviation) = Moments(inner);
        double[] bent = [.. knots.Select(knot => (knot - mean) / double.Hypot(deviation, (knot - mean) / LineReach))];
        (mean, deviation) = Moments(bent);
        return [.. bent.Select(value => (float)((value - mean) / deviation)), .. new float[curve.Rows - knots.Length]];

        (double, double) Moments(double[] values)
        {
            // Each knot counts for a little, so that there is a spread even if a head's rows all lie on one.
            double[] weights = [.. shares[..values.Length].Select(share => share + 1e-4)];
            double middle = values.Zip(weights, (value, weight) => value * weight).Sum() / weights.Sum();
            double spread = values
                .Zip(weights, (value, weight) => (value - middle) * Math.Sqrt(weight))
                .Aggregate(0.0, double.Hypot);
            return (middle, spread / Math.Sqrt(weights.Sum()));
        }
    }

    /// <summary>Between only two knots, the line is all there is.</summary>
    private static float RateOf(ColumnCurve curve, int row) =>
        row == 0 || row >= curve.Knots.Length ? 1
        : curve.Knots.Length > 2 ? PieceRate
        : 0;

    private float[] SharesOf(int[] learning)
    {
        float[] counted = new float[plan.Shape.Inputs + 1];
        foreach (int row in learning)
        {
            for (int column = 0; column < firstRows.Length; column++)
            {
                float position = input.Positions[(row * firstRows.Length) + column];
                int below = firstRows[column] + (int)position;
                if (position < 0)
                    continue;
                counted[below] += 1 - (position % 1);
                counted[below + 1] += position % 1;
            }
        }

        return Array.ConvertAll(counted, count => count / learning.Length);
    }

    /// <summary>Lines and categories start in random directions, and pieces flat.</summary>
    private float[] FirstValues(Draws draws)
    {
        float[] values = new float[table.Length];
        for (int column = 0; column < firstRows.Length; column++)
        {
            ColumnCurve curve = input.Curves[column];
            for (int row = 0; row < curve.Rows; row++)
            {
                float ofCategory = Math.Min(1, MathF.Sqrt(shares[firstRows[column] + row] / RareShare));
                float size =
                    row >= curve.Knots.Length ? ofCategory
                    : row == 0 ? 1
                    : 0;
                foreach (ref float value in values.AsSpan((firstRows[column] + row) * Width, plan.Shape.Axes))
                    value = size * draws.Normal();
            }
        }

        Build(values, table);
        double variance = table.Select((value, i) => (double)shares[i / Width] * value * value).Sum();
        float scale = variance > 0 ? plan.Spread / (float)Math.Sqrt(2 * variance) : 1;
        return Array.ConvertAll(values, value => value * scale);
    }

    [MethodImpl(Hot)]
    private void Build(float[] parameters, float[] built)
    {
        int eights = Width / 8;
        Span<Vector256<float>> values = Parameter.Eights(parameters);
        Span<Vector256<float>> rows = Parameter.Eights(built);
        for (int column = 0; column < firstRows.Length; column++)
        {
            int first = firstRows[column];
            int firstFree = first + input.Curves[column].Knots.Length;
            int end = first + input.Curves[column].Rows;
            for (int lane = 0; lane < eights; lane++)
            {
                Vector256<float> slope = values[(first * eights) + lane];
                Vector256<float> risen = default;
                Vector256<float> mean = default;
                for (int row = first; row < end; row++)
                {
                    Vector256<float> own = values[(row * eights) + lane];
                    risen = row == first ? default : risen + own;
                    Vector256<float> value = row >= firstFree ? own : risen + (slope * line[row]);
                    rows[(row * eights) + lane] = value;
                    mean += value * shares[row];
                }

                for (int row = first; row < end; row++)
                    rows[(row * eights) + lane] -= mean;
            }
        }
    }
}
