using System.IO.Hashing;

namespace SimdSignals;

/// <summary>Chooses the training rows that leave-one-out answers.</summary>
internal static class LeftOutRows
{
    /// <summary>Enough to place a rate of 98% within about a quarter of a percent.</summary>
    public const int ForCalibration = 4000;

    /// <summary>Some rows of a compact store, each to leave with those of its twins that were pasted in.</summary>
    public static LeftOut[] Of(RowStore store, IEnumerable<int> members)
    {
        if (store.Segments is not [{ Members.HasRepeats: true } part])
            return [.. members.Select(member => new LeftOut(0, member))];
        int[] twins = new int[part.Members.Count];
        List<int> sizes = [];
        for (int point = 0; point < part.Points.Count; point++)
        {
            IEnumerable<int> atPoint = Enumerable.Range(part.Members.FirstOf(point), part.CountOf(point));
            foreach (IGrouping<ulong, int> group in atPoint.GroupBy(HashOfTarget))
            {
                sizes.Add(group.Count());
                foreach (int member in group)
                    twins[member] = sizes[^1];
            }
        }

        int times = Pasting.Times(sizes);
        return [.. members.Select(member => new LeftOut(0, member, Math.Min(times, twins[member])))];

        ulong HashOfTarget(int member) => XxHash3.HashToUInt64(part.Members.Value(MemberColumn.Target, member));
    }

    /// <summary>The same for the rows with some ids.</summary>
    public static LeftOut[] WithIds(RowStore store, IEnumerable<long> ids) =>
        Of(store, ids.Select(id => store.Locate(id).Member));

    /// <summary>Up to so many of some rows, evenly spaced.</summary>
    public static LeftOut[] Spread(LeftOut[] rows, int most)
    {
        int count = Math.Min(most, rows.Length);
        return [.. Enumerable.Range(0, count).Select(i => rows[(long)i * rows.Length / count])];
    }

    /// <summary>
    /// Up to so many rows of a compact store, evenly spaced in the order of class and then id.
    /// </summary>
    /// <exception cref="ArgumentException">There are under two rows.</exception>
    public static LeftOut[] Sample(RowStore store, int most)
    {
        if (store.Count < 2)
            throw new ArgumentException("Leaving one row out needs at least two rows.");
        Segment segment = store.Segments.Single().Segment;
        long[] ids = [.. segment.Members.Ids];
        int[] members = [.. Enumerable.Range(0, ids.Length)];
        for (int place = 0; place < segment.Points.Classes.Length; place++)
        {
            (int start, int end) = segment.MembersOfClassAt(place);
            Array.Sort(ids, members, start, end - start);
        }

        return Spread(Array.ConvertAll(members, member => new LeftOut(0, member)), most);
    }
}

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
