namespace SimdSignals;

/// <summary>
/// What a compact signal is fitted to, and its loss: the log loss of classes, or half the squared error.
/// </summary>
internal sealed class CompactTargets
{
    /// <summary>The middle values are all but this share at either end, and at least one.</summary>
    private const double EdgeShare = 0.005;

    /// <summary>A value is wild if it lies this many times their range beyond the middle values.</summary>
    private const double WildRanges = 2;

    /// <summary>A run for each row. A user's values have mean 0 and deviation 1, with the wild ones drawn in.</summary>
    private readonly float[] values = [];

    /// <summary>The mean of each output's values, padded to a multiple of 8.</summary>
    private readonly float[] levels;

    /// <summary>Another signal's outputs, which are to be learned as they are.</summary>
    public CompactTargets(float[] taught, int outputs)
        : this(outputs)
    {
        values = taught;
        for (int i = 0; i < taught.Length; i++)
            levels[i % outputs] += taught[i] * outputs / taught.Length;
    }

    public CompactTargets(NewRows rows, int outputs)
        : this(outputs)
    {
        Classes = rows.Classes;
        if (rows.Values is null)
            return;
        values = new float[rows.Values.Length];
        for (int output = 0; output < outputs; output++)
        {
            double[] column = Tamed([.. Enumerable.Range(0, rows.Count).Select(row => rows.ValuesOf(row)[output])]);
            double mean = column[0] + column.Average(value => value - column[0]);
            double deviation =
                column.Aggregate(0.0, (sum, value) => double.Hypot(sum, value - mean)) / Math.Sqrt(rows.Count);
            Means[output] = mean;
            Deviations[output] = deviation;
            for (int row = 0; row < rows.Count && deviation > 0; row++)
                values[(row * outputs) + output] = (float)((column[row] - mean) / deviation);
        }
    }

    private CompactTargets(int outputs)
    {
        Outputs = outputs;
        Means = new double[outputs];
        Deviations = [.. Enumerable.Repeat(1.0, outputs)];
        levels = new float[(outputs + 7) & -8];
    }

    /// <summary>Null for values.</summary>
    public int[]? Classes { get; }

    public int Outputs { get; }

    public double[] Means { get; }

    public double[] Deviations { get; }

    /// <summary>The outputs that fit best before anything is learned, padded to a multiple of 8.</summary>
    public float[] FirstBiases(int[] rows)
    {
        float[] biases = [.. levels];
        if (Classes is null)
            return biases;
        foreach (int row in rows)
            biases[Classes[row]]++;

        // Half a row more keeps a class that these rows lack from an infinite logit.
        return Array.ConvertAll(biases, count => MathF.Log((count + 0.5f) / rows.Length));
    }

    /// <summary>The mean loss of those outputs, kept above 0 so that it can be divided by.</summary>
    public double FirstLoss(int[] rows)
    {
        float[] biases = FirstBiases(rows);
        return Classes is null ? Outputs / 2.0 : Math.Max(1e-3, -rows.Average(row => biases[Classes[row]]));
    }

    /// <summary>
    /// Turns some rows' outputs into the loss's gradient in them, times a share. Returns the summed loss.
    /// </summary>
    [MethodImpl(Hot)]
    public double ToErrors(ReadOnlySpan<int> rows, Matrix<float> outputs, float share)
    {
        double loss = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            Span<float> errors = outputs[i];
            if (Classes is not null)
            {
                loss += ToClassErrors(errors, Classes[rows[i]], share);
                continue;
            }

            for (int output = 0; output < errors.Length; output++)
            {
                float error = errors[output] - values[(rows[i] * Outputs) + output];
                loss += error * error / 2;
                errors[output] = error * share;
            }
        }

        return loss;
    }

    /// <summary>The loss of one row's outputs.</summary>
    public double Loss(int row, ReadOnlySpan<double> outputs)
    {
        double sum = 0;
        if (Classes is null)
        {
            for (int output = 0; output < outputs.Length; output++)
                sum += Math.Pow(outputs[output] - values[(row * Outputs) + output], 2) / 2;
            return sum;
        }

        double top = System.Numerics.Tensors.TensorPrimitives.Max(outputs);
        foreach (double logit in outputs)
            sum += Math.Exp(logit - top);
        return Math.Log(sum) + top - outputs[Classes[row]];
    }

    /// <summary>
    /// How much the targets differ between some groups of rows: Pearson's chi-squared, in standard errors above what
    /// chance would give.
    /// </summary>
    public double Association(int[] groupOfRow, int groups)
    {
        var sums = new DenseMatrix(groups, Outputs);
        int[] sizes = new int[groups];
        for (int row = 0; row < groupOfRow.Length; row++)
        {
            sizes[groupOfRow[row]]++;
            for (int output = 0; output < Outputs; output++)
                sums[groupOfRow[row]][output] += Classes is null
                    ? values[(row * Outputs) + output]
                    : (Classes[row] == output ? 1 : 0);
        }

        double[] means = Array.ConvertAll(sums.ColumnMeans(), mean => mean * groups / groupOfRow.Length);
        double chiSquared = 0;
        for (int group = 0; group < groups; group++)
        {
            for (int output = 0; output < Outputs; output++)
            {
                double variance = sizes[group] * (Classes is null ? 1 : means[output]);
                chiSquared +=
                    variance > 0 ? Math.Pow(sums[group][output] - (sizes[group] * means[output]), 2) / variance : 0;
            }
        }

        int freedom = Math.Max(1, (sizes.Count(size => size > 0) - 1) * (Classes is null ? Outputs : Outputs - 1));
        return (chiSquared - freedom) / Math.Sqrt(2 * freedom);
    }

    [MethodImpl(Inline)]
    private static float ToClassErrors(Span<float> logits, int truth, float share)
    {
        float top = float.MinValue;
        foreach (float logit in logits)
            top = float.MaxNative(top, logit);
        float shortfall = top - logits[truth];
        float total = 0;
        foreach (ref float value in logits)
        {
            value = value == top ? 1 : MathF.Exp(float.MaxNative(value - top, CentreKernel.LeastExponent));
            total += value;
        }

        foreach (ref float value in logits)
            value *= share / total;
        logits[truth] -= share;
        return MathF.Log(total) + shortfall;
    }

    /// <summary>One wild value would otherwise be most of the squared error, and so most of what is learned.</summary>
    private static double[] Tamed(double[] column)
    {
        double[] sorted = [.. column];
        Array.Sort(sorted);
        int edge = Math.Min(1 + (int)(EdgeShare * sorted.Length), sorted.Length / 4);
        double low = sorted[edge];
        double high = sorted[^(edge + 1)];
        double margin = WildRanges * (high - low);
        return margin > 0 ? Array.ConvertAll(column, value => Math.Clamp(value, low - margin, high + margin)) : column;
    }
}
