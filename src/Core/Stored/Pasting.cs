namespace SimdSignals;

/// <summary>
/// Tells rows that were pasted in several times from rows that repeat by nature. Queries will repeat the second kind,
/// and never the first. <em>Twins</em> are rows with the same point and the same target. See "Held-out rows" in
/// docs/confidence.md.
/// </summary>
internal static class Pasting
{
    /// <summary>A few rows that each come very often are a list of cases, such as a truth table.</summary>
    private const int LeastGroupsForEachCopy = 4;

    /// <summary>The square root of a count varies by a half, so this is two standard deviations.</summary>
    private const double RootMargin = 1;

    /// <summary>How many times the rows, or many of them, were pasted in; 1 if they only repeat by nature.</summary>
    /// <param name="groupSizes">The size of each group of twins; 1 for a row that has none.</param>
    public static int Times(IEnumerable<int> groupSizes)
    {
        Dictionary<int, int> groups = [];
        foreach (int size in groupSizes)
            groups[size] = groups.GetValueOrDefault(size) + 1;
        int most = groups.Values.Sum() / LeastGroupsForEachCopy;
        int divisor = groups.Keys.Aggregate(0, (sofar, size) => (int)BigInteger.GreatestCommonDivisor(sofar, size));
        if (divisor > 1)
            return divisor <= most ? divisor : 1;
        return groups.Keys.Where(size => size > 1 && size <= most && StandsOut(groups, size)).Append(1).Max();
    }

    /// <summary>
    /// If rows are drawn independently, then whatever their chances, the expected numbers n(k) of groups of size k have
    /// k n(k)^2 at most (k + 1) n(k - 1) n(k + 1). That is the Cauchy-Schwarz inequality for a mixture of Poissons.
    /// </summary>
    private static bool StandsOut(Dictionary<int, int> groups, int size)
    {
        double least = Math.Pow(Math.Max(0, Math.Sqrt(groups[size]) - RootMargin), 2);
        return size * least * least > (size + 1) * Most(size - 1) * Most(size + 1);

        double Most(int other) => Math.Pow(Math.Sqrt(groups.GetValueOrDefault(other)) + RootMargin, 2);
    }
}
