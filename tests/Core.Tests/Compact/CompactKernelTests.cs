namespace SimdSignals.Tests;

[EveryPath]
public class CompactKernelTests
{
    [Property(MaxTest = 20)]
    public void AHalfMatrixHoldsTheNearestNumbersOfEightBits(Dice dice)
    {
        int columns = dice.Count(1, 70);
        float[] values = dice.Many(3 * columns, () => (float)(dice.Normal() * dice.Pick(0, 1e-9, 1, 1e4)));

        var matrix = new HalfMatrix(new(values, 3, columns));

        for (int i = 0; i < 3 * matrix.Columns; i++)
        {
            (int row, int column) = Math.DivRem(i, matrix.Columns);
            double value = column < columns ? values[(row * columns) + column] : 0;
            double step = value == 0 ? 1 : Math.ScaleB(1, Math.ILogB(value) - 7);
            Assert.Equal(Math.Round(value / step, MidpointRounding.AwayFromZero) * step, matrix[row, column]);
        }
    }

    [Property(MaxTest = 40)]
    public void HalfProductsAreRightAndTheSameInAnyCompany(Dice dice, bool atEnd)
    {
        HalfMatrix matrix = RollMatrix(dice);
        int count = dice.Count(1, 9);
        int stride = matrix.Rows + dice.Below(3);
        using Guarded<float> factors = new(Floats(dice, count * stride), atEnd);
        using Guarded<float> sums = new(Floats(dice, count * matrix.Columns), atEnd);
        var queries = new Matrix<float>(factors.Span, count, matrix.Rows, stride);
        var results = new Matrix<float>(sums.Span, count, matrix.Columns);
        float[] alone = new float[matrix.Columns];

        matrix.Multiply(queries, results);

        for (int query = 0; query < count; query++)
        {
            matrix.Multiply(queries.Window(query, 0, 1, matrix.Rows), new(alone, 1, alone.Length));
            Assert.Equal(alone, results[query].ToArray());
            AssertSum(matrix, [.. Enumerable.Range(0, matrix.Rows)], queries[query].ToArray(), alone);
        }
    }

    [Property(MaxTest = 40)]
    public void ListedHalfRowsAreSummed(Dice dice, bool atEnd)
    {
        HalfMatrix matrix = RollMatrix(dice);
        int[] rows = dice.Many(dice.Count(0, 20), () => dice.Below(matrix.Rows));
        float[] factors = Floats(dice, rows.Length);
        using Guarded<int> listed = new(rows, atEnd);
        using Guarded<float> sum = new(Floats(dice, matrix.Columns), atEnd);

        matrix.SumRows(listed.Span, factors, sum.Span);

        AssertSum(matrix, rows, factors, sum.Span.ToArray());
    }

    [Property(MaxTest = 30)]
    public void ListedFloatRowsAreGatheredAndScattered(Dice dice, bool atEnd)
    {
        const int Height = 5;
        int width = 8 * dice.Count(1, 10);
        float[] values = Floats(dice, Height * width);
        int[] rows = dice.Many(dice.Count(0, 8), () => dice.Below(Height));
        float[] factors = Floats(dice, rows.Length);
        float[] vector = Floats(dice, width);
        using Guarded<float> table = new(values, atEnd);
        using Guarded<float> sum = new(vector, atEnd);
        double[] gathered = new double[width];
        double[] scattered = Wide(values);
        for (int i = 0; i < rows.Length * width; i++)
        {
            (int listed, int column) = Math.DivRem(i, width);
            gathered[column] += (double)factors[listed] * values[(rows[listed] * width) + column];
            scattered[(rows[listed] * width) + column] += (double)factors[listed] * vector[column];
        }

        RowSums.Gather(table.Span, rows, factors, sum.Span);
        RowSums.Scatter(table.Span, rows, factors, vector);

        Check.Near(gathered, Wide(sum.Span.ToArray()), 1e-5);
        Check.Near(scattered, Wide(table.Span.ToArray()), 1e-5);
    }

    [Property(MaxTest = 20)]
    public void ProductsBecomeDistances(Dice dice, bool atEnd)
    {
        double[][] centres = dice.Points(16 * dice.Count(1, 5), 3);
        double[] point = dice.Pick(centres[0], dice.Points(1, 3)[0]);
        using Guarded<float> values = new([.. centres.Select(centre => (float)Naive.Dot(point, centre))], atEnd);
        using Guarded<float> norms = new([.. centres.Select(centre => (float)Naive.Dot(centre, centre))], atEnd);

        CentreKernel.ToDistances(values.Span, norms.Span, (float)Naive.Dot(point, point));

        Check.Near(
            centres.Select(centre => Naive.SquaredDistance(point, centre) + CentreKernel.Softening),
            values.Span.ToArray().Select(distance => (double)distance * distance),
            1e-5
        );
    }

    [Property(MaxTest = 20)]
    public void DecayHasFiveDigitsDownToItsFloor(Dice dice, bool atEnd)
    {
        float[] exponents = dice.Many(16 * dice.Count(1, 5), () =>
            (float)dice.Pick(0, dice.Between(0, 1), dice.Between(0, 40), 1e30, double.PositiveInfinity)
        );
        using Guarded<float> values = new(exponents, atEnd);

        CentreKernel.Decay(values.Span, values.Span);

        for (int i = 0; i < exponents.Length; i++)
            Check.Near(1, values.Span[i] / Math.Exp(Math.Max(-exponents[i], CentreKernel.LeastExponent)), 5e-6);
    }

    [Property(MaxTest = 60)]
    public void ValuesUpToALimitAreCounted(Dice dice, bool atEnd)
    {
        double[] values = dice.Many(dice.Count(0, 35), () => dice.Below(9) - 4.0);
        double limit = (dice.Below(21) - 10) / 2.0;
        using Guarded<double> guarded = new(values, atEnd);

        Assert.Equal(values.Count(value => value <= limit), Vectors.CountAtMost(guarded.Span, limit));
    }

    [Property(MaxTest = 60)]
    public void TheFirstOfTheLargestIsFound(Dice dice, bool atEnd)
    {
        float[] values = dice.Many(16 * dice.Count(1, 6), () => MathF.Exp(-dice.Below(30)));
        using Guarded<float> guarded = new(values, atEnd);

        Assert.Equal(Array.IndexOf(values, values.Max()), Vectors.PlaceOfLargest(guarded.Span));
    }

    /// <summary>Up to seven blocks, which takes the widest vectors through groups of four, two and one.</summary>
    private static HalfMatrix RollMatrix(Dice dice)
    {
        int rows = dice.Count(1, 12);
        int columns = dice.Count(1, 7 * HalfMatrix.BlockColumns);
        return new(new(Floats(dice, rows * columns), rows, columns));
    }

    private static void AssertSum(HalfMatrix matrix, int[] rows, float[] factors, float[] sum) =>
        Check.Near(
            sum.Select((_, column) => Naive.Dot(Wide(factors), [.. rows.Select(row => (double)matrix[row, column])])),
            Wide(sum),
            1e-5
        );

    private static float[] Floats(Dice dice, int count) => dice.Many(count, () => (float)dice.Between(-1, 1));

    private static double[] Wide(float[] values) => Array.ConvertAll(values, value => (double)value);
}
