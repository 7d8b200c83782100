using System.IO.Hashing;

namespace SimdSignals;

/// <summary>Chooses the training rows that leave-one-out answers.</summary>
internal static class LeftOutRows
{
    /// <summary>Enough to place a rate of 98% within about a quarter of a percent.</summary>
    public const int ForCalibration = 4000;

    /// <summary>A class with fewer held-out rows gets more if it has any: a rate of 99% needs this many.</summary>
    public const int LeastOfClass = 100;

    /// <summary>Some rows of a compact store, each to leave with those of its twins that are copies.</summary>
    /// <param name="store">It may hold only a sample of the rows, and so fewer twins.</param>
    /// <param name="rows">Each one's id, and its <see cref="Twins.Leaving"/>.</param>
    public static LeftOut[] Of(RowStore store, IEnumerable<(long Id, int Leaving)> rows)
    {
        Members members = store.Segments.Single().Members;
        Dictionary<(int, ulong), int> twins = [];
        for (int member = 0; members.HasRepeats && member < members.Count; member++)
            CollectionsMarshal.GetValueRefOrAddDefault(twins, GroupOf(member), out _)++;
        return
        [
            .. from row in rows
            let member = store.Locate(row.Id).Member
            select new LeftOut(0, member, Math.Min(row.Leaving, twins.GetValueOrDefault(GroupOf(member), 1))),
        ];

        (int, ulong) GroupOf(int member) =>
            (members.PointOf(member), XxHash3.HashToUInt64(members.Value(MemberColumn.Target, member)));
    }

    /// <summary>The same after the fit, when the twins must be found among the stored rows.</summary>
    /// <param name="compact">The model's rows.</param>
    /// <param name="ids">Those to leave out.</param>
    /// <param name="countsCopiesOnce">Whether to take only the first of a row's copies.</param>
    public static LeftOut[] WithIds(StoredRows compact, IEnumerable<long> ids, bool countsCopiesOnce = false)
    {
        if (compact.Store.Segments is not [{ Members.HasRepeats: true }])
            return [.. ids.Select(id => new LeftOut(0, compact.Store.Locate(id).Member))];
        var twins = Twins.Find(InOrderOfMembers(compact));
        if (countsCopiesOnce)
            ids = ids.DistinctBy(id => twins.Bundles[compact.Store.Locate(id).Member]);
        return Of(compact.Store, ids.Select(id => (id, twins.Leaving(compact.Store.Locate(id).Member))));
    }

    /// <summary>Up to so many of some rows, evenly spaced.</summary>
    public static T[] Spread<T>(T[] rows, int most)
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

    /// <summary>A compact store's rows and targets. Points stand in for rows that cannot be recovered.</summary>
    private static NewRows InOrderOfMembers(StoredRows compact)
    {
        LiveSegment part = compact.Store.Segments.Single();
        int[] members = [.. Enumerable.Range(0, compact.Count)];
        Rows rows = OriginalRows.AreRecoverable(compact.Pipeline)
            ? OriginalRows.Gather(compact, Array.ConvertAll(members, member => (0, member)))
            : Points();
        int valueCount = compact.Store.Layout.ValueCount;
        return valueCount == 0
            ? new(rows) { Classes = Array.ConvertAll(members, member => part.ClassOf(member)) }
            : new(rows)
            {
                Values = [.. members.SelectMany(member => part.ValuesOf(member).ToArray())],
                ValueCount = valueCount,
            };

        Rows Points()
        {
            RowSpace space = compact.Store.Space;
            float[] points = OriginalRows.RoomFor<float>(members.Length, space.Width);
            foreach (int member in members)
            {
                Span<float> point = points.AsSpan(member * space.Width, space.Width);
                space.Expand(part.Points.Original(part.Members.PointOf(member)), point);
            }

            return Rows.From(points, space.Width);
        }
    }
}
