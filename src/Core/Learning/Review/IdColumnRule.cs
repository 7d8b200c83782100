namespace SimdSignals;

/// <summary>
/// Tells a feature that names a row, or only follows the rows' order, from one that describes it. In a table that is
/// sorted by class, such a column seems to predict well, and then misleads on every new row.
/// </summary>
internal static class IdColumnRule
{
    /// <summary>Ten values are in order by chance once in two million times.</summary>
    private const int LeastRows = 10;

    /// <summary>With an id's name, little more is needed.</summary>
    private const int LeastNamedRows = 3;

    /// <summary>Ids may repeat now and then, as when a patient is seen twice.</summary>
    private const double DistinctShare = 0.9;

    /// <summary>A count that starts again for each class runs at least this far, on average.</summary>
    private const int LeastRun = 20;

    /// <summary>
    /// Measured whole numbers avoid so many expected repeats once in e^10 times (the birthday problem).
    /// </summary>
    private const double ExpectedRepeats = 10;

    /// <summary>How far steps may differ and still be even: printed times are rounded.</summary>
    private const double StepTolerance = 0.01;

    /// <summary>Returns what the column looks like, or null for an ordinary one.</summary>
    /// <param name="values">The column, in the rows' order.</param>
    /// <param name="name">Its name, if it has one.</param>
    /// <param name="classes">How many classes the table has.</param>
    public static FitWarningKind? Judge(double[] values, string? name, int classes)
    {
        bool areWhole = Array.TrueForAll(values, double.IsInteger);
        if (areWhole && AreIds(values, name))
            return FitWarningKind.IdColumn;

        // A table may be sorted by a measurement, so fractions need more evidence.
        bool mayCount = areWhole || IsTimeName(name ?? "") || HasEvenSteps(values);
        return mayCount && FollowsOrder(values, classes) ? FitWarningKind.OrderColumn : null;
    }

    private static bool AreIds(double[] values, string? name)
    {
        int count = values.Length;
        bool isNamed = count >= LeastNamedRows && IsIdName(name ?? "");
        double range = values.Max() - values.Min() + 1;
        bool shouldRepeat = range >= count && count * (count - 1.0) / (2 * range) >= ExpectedRepeats;
        if (!isNamed && !shouldRepeat)
            return false;
        int distinct = values.Distinct().Count();
        return isNamed ? distinct >= DistinctShare * count : distinct == count;
    }

    private static bool FollowsOrder(double[] values, int classes)
    {
        int rises = 0;
        int falls = 0;
        for (int i = 1; i < values.Length; i++)
        {
            rises += values[i] > values[i - 1] ? 1 : 0;
            falls += values[i] < values[i - 1] ? 1 : 0;
        }

        int restarts = Math.Min(classes - 1, values.Length / LeastRun);
        return values.Length >= LeastRows
            && rises + falls >= DistinctShare * (values.Length - 1)
            && Math.Min(rises, falls) <= Math.Max(0, restarts);
    }

    private static bool HasEvenSteps(double[] values)
    {
        double step = (values[^1] - values[0]) / (values.Length - 1);
        return values
            .Zip(values.Skip(1))
            .All(pair => Math.Abs(pair.Second - pair.First - step) <= StepTolerance * Math.Abs(step));
    }

    /// <summary>
    /// id, sample_id, SampleId, "ID number", index, row and so on; but not "acid" or "refractive index".
    /// </summary>
    private static bool IsIdName(string name)
    {
        string spaced = string.Concat(name.Select(c => char.IsLetterOrDigit(c) ? char.ToLowerInvariant(c) : ' '));
        string[] words = spaced.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return words.Any(word => word is "id" or "idx" or "uid")
            || name is [.., >= 'a' and <= 'z', 'I', 'D' or 'd']
            || words is ["index" or "row" or "key" or "serial"] or [.., "no" or "nr"] or [_, .., "number"];
    }

    private static bool IsTimeName(string name) =>
        name.Contains("time", StringComparison.OrdinalIgnoreCase)
        || name.Contains("date", StringComparison.OrdinalIgnoreCase)
        || name.ToUpperInvariant() is "T" or "TS";
}
