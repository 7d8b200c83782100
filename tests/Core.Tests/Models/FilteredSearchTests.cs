namespace SimdSignals.Tests;

[EveryPath]
public class FilteredSearchTests
{
    private static readonly double[] Shares = [0, 0.001, 0.01, 0.03, 0.1, 0.5, 1];

    [Property(MaxTest = 40)]
    public void TheNearestAllowedRowsAreFoundAmongRepeatsAndThroughChanges(Dice dice)
    {
        int width = dice.Pick(2, 9, 50);
        double[][] points = dice.Many(dice.Pick(30, 600), () => dice.Many(width, () => 1.0 + dice.Below(200)));
        double[][] rows = dice.Many(dice.Pick(10, 700), () => dice.Pick(points));
        Rows table =
            dice.Below(3) == 0
                ? Rows.From<byte>([.. rows.SelectMany(row => row).Select(value => (byte)value)], width)
                : Problem.Table(rows);
        int built = rows.Length * 4 / 5;
        using var index = NearestIndex.Build(table.Slice(0, built), dice.Pick(Enum.GetValues<DistanceMetric>()));
        long[] allowed = Choose(dice, rows.Length + 5, dice.Pick(Shares));
        double[][] queries = [rows[0], .. dice.Many(2, () => dice.Many(width, () => dice.Between(1, 200)))];
        IdFilter[] filters = FiltersFor(allowed);
        CheckSearches(index, rows, queries, allowed, filters, dice.Count(1, 12));

        index.Add(table.Slice(built, rows.Length - built));
        index.Remove(Choose(dice, rows.Length, 0.2));
        CheckSearches(index, rows, queries, allowed, filters, dice.Count(1, 12));
    }

    [Property(MaxTest = 4)]
    public void SketchesRuleOutNoAllowedRow(Dice dice)
    {
        Func<double[]> roll = Embeddings(dice, dice.Pick(40, 130));
        double[][] rows = dice.Many(6000, roll);
        using var index = NearestIndex.Build(Problem.Table(rows), dice.Pick(Enum.GetValues<DistanceMetric>()));
        Assert.NotNull(index.Holder.Current.Rows.Store.Basis);
        foreach (long[] allowed in Shares.Select(share => Choose(dice, rows.Length, share)))
            CheckSearches(index, rows, dice.Many(2, roll), allowed, FiltersFor(allowed), dice.Pick(1, 10, 100));
    }

    [Property(MaxTest = 10)]
    public void NibblesRuleOutNoAllowedRow(Dice dice)
    {
        int width = dice.Count(48, 130);
        double offset = dice.Pick(0, 3, 30);
        double[] Roll() => dice.Points(1, width, offset: offset)[0];
        double[][] rows = dice.Many(dice.Pick(100, 1500), Roll);
        using var index = NearestIndex.Build(Problem.Table(rows), dice.Pick(Enum.GetValues<DistanceMetric>()));
        Segment segment = index.Holder.Current.Rows.Store.Segments[0].Segment;
        segment.Nibbles = QuantizedRows.Build(segment.Points, CodeSize.Nibbles, Workers.Single);
        foreach (long[] allowed in Shares[^3..].Select(share => Choose(dice, rows.Length, share)))
            CheckSearches(index, rows, dice.Many(2, Roll), allowed, FiltersFor(allowed), dice.Pick(1, 10));
    }

    [Theory]
    [InlineData(300)]
    [InlineData(6000)]
    public void FewRowsAreMeasuredAtAnyShareAndNothingIsAllocated(int count)
    {
        var dice = new Dice(1);
        Func<double[]> roll = Embeddings(dice, 64);
        using var index = NearestIndex.Build(Problem.Table(dice.Many(count, roll)));
        double[] query = roll();
        var matches = new NearestRow[10];
        SearchCounts counts = index.Counts();
        foreach (long[] allowed in Shares.Select(share => Choose(dice, count, share)))
        {
            foreach (IdFilter filter in FiltersFor(allowed))
            {
                long verified = counts.Verified;
                long blocks = counts.Blocks[0];
                index.SearchWithin<double>(query, matches, filter);
                Assert.InRange(counts.Verified - verified, Math.Min(allowed.Length, 10), Math.Min(allowed.Length, 250));
                if (allowed.Length < matches.Length)
                    Assert.Equal(blocks, counts.Blocks[0]);
                Assert.Equal(0, AllocationTests.Allocated(() => index.SearchWithin<double>(query, matches, filter)));
            }
        }
    }

    [Fact]
    public void APredicateThatThrowsLeavesNoTraceInTheNextSearch()
    {
        using var index = NearestIndex.Build(Rows.From<float>([0, 1, 2], 1));
        var matches = new NearestRow[3];
        var broken = IdFilter.Where(_ => throw new TimeoutException());
        Assert.Throws<TimeoutException>(() => index.SearchWithin<float>([0], matches, broken));
        Assert.Equal(3, index.Search<float>([0], matches));
    }

    /// <summary>Rows near a subspace of a few axes, which sketches prune well.</summary>
    internal static Func<double[]> Embeddings(Dice dice, int width)
    {
        const int Axes = 6;
        double[][] mixes = dice.Many(width, () => dice.Many(Axes, dice.Normal));
        return () =>
        {
            double[] hidden = dice.Many(Axes, dice.Normal);
            return [.. mixes.Select(mix => Naive.Dot(mix, hidden) + (0.05 * dice.Normal()))];
        };
    }

    private static long[] Choose(Dice dice, int count, double share) =>
        [.. Enumerable.Range(0, count).Where(_ => dice.Between(0, 1) < share).Select(id => (long)id)];

    private static IdFilter[] FiltersFor(long[] ids) => [IdFilter.Of(ids), IdFilter.Where(ids.ToHashSet().Contains)];

    private static void CheckSearches(
        NearestIndex index,
        double[][] rows,
        double[][] queries,
        long[] allowed,
        IdFilter[] filters,
        int count
    )
    {
        Func<double[], double[], double> distance = index.Metric switch
        {
            DistanceMetric.Cosine => (a, b) => 1 - Naive.Dot(Naive.Unit(a), Naive.Unit(b)),
            DistanceMetric.Dot => (a, b) => -Naive.Dot(a, b),
            _ => Naive.Distance,
        };
        HashSet<long> live = [.. allowed.Where(index.Contains)];
        foreach ((int place, double[] query) in queries.Select((query, place) => (place, query)))
        {
            // With room for every row nothing is ruled out, and this settles ties that the naive sums may round apart.
            var all = new NearestRow[index.Count];
            index.Search<double>(query, all);
            NearestRow[] expected = [.. all.Where(row => live.Contains(row.Id)).Take(count)];
            Check.Near(
                live.Select(id => distance(rows[id], query)).Order().Take(count),
                expected.Select(row => row.Distance),
                1e-9
            );
            foreach (IdFilter filter in filters)
            {
                var found = new NearestRow[count];
                Assert.Equal(expected, found[..index.SearchWithin<double>(query, found, filter)]);
                double radius = expected.ElementAtOrDefault(count / 2).Distance;
                Assert.Equal(
                    expected.Where(row => row.Distance <= radius),
                    found[..index.SearchWithin<double>(query, found, filter, radius)]
                );
                var batch = new NearestRow[count * queries.Length];
                index.SearchBatchWithin(Problem.Table(queries), batch, filter);
                Assert.Equal(expected, batch.Skip(place * count).Take(count).Where(row => row.Id >= 0));
            }
        }
    }
}
