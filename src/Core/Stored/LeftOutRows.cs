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
    /// Up to so many rows, evenly spaced. In a newly fitted store, that is in the order of class and then id.
    /// </summary>
    /// <exception cref="ArgumentException">There are under two rows.</exception>
    public static LeftOut[] Sample(RowStore store, int most)
    {
        if (store.Count < 2)
            throw new ArgumentException("Leaving one row out needs at least two rows.");
        if (store.Segments is not [{ Removed.Count: 0, Segment: var segment }])
            return Spread([.. store.ListRows().Select(row => new LeftOut(row.Segment, row.Member))], most);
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
