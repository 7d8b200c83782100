using System.IO.Hashing;
using FsCheck;
using FsCheck.Fluent;

namespace SimdSignals.Tests;

/// <summary>
/// A small scenario with columns and rows of noise added. A stage of a sketch is 32 axes, which only as many rows can
/// fill, so no small table gives the later ones any work. The padding is two numbers, and they shrink with the rest.
/// </summary>
public sealed record PaddedScenario(Scenario Small, int Columns, int Rows)
{
    // With this much noise, no projection puts two different rows at one point.
    private const int LeastColumns = 1;
    private const int LeastRows = 2;

    // Enough to pass the 216 axes of a sketch, and for a class that is scanned alone.
    private const int MostColumns = 240;
    private const int MostRows = 320;

    /// <summary>Learning a projection from more rows or columns than this would take most of the time.</summary>
    private const int MostProjected = 48;

    private const int QueryCount = 12;

    /// <summary>One padding row in this many is like any small row. The rest enlarge the first one's class.</summary>
    private const int Mixing = 8;

    /// <summary>
    /// The small scenario's query, and some amid more and more rows of padding. Those rows are about equally near, so
    /// a bound that is a little too high loses one.
    /// </summary>
    public double[][] Queries => [Widen(Small.Query), .. Enumerable.Range(2, QueryCount - 1).Select(Amid)];

    public static Arbitrary<PaddedScenario> Arbitrary() => Arb.From(Generate(), Shrink);

    public Scenario Expand()
    {
        Scenario wide = Small.Map(Widen);
        return wide with { Examples = [.. wide.Examples, .. Enumerable.Range(0, Rows).Select(Padding)] };
    }

    public override string ToString() => $"{Small}\npadded with {Columns} columns and {Rows} rows";

    private static Gen<PaddedScenario> Generate() =>
        from small in Scenarios.Arbitrary().Generator
        from pruning in Gen.Elements(Pruning.Never, Pruning.Nibbles, Pruning.Always, Pruning.Boxes)
        from projection in Gen.Frequency(
            (3, Gen.Constant(Projection.None)),
            (1, Gen.Elements(Enum.GetValues<Projection>()[1..]))
        )
        from axes in projection == Projection.None ? Gen.Constant(0) : Gen.Elements(0, 0, 2)
        from columns in Size(LeastColumns, MostColumns, projection)
        from rows in Size(LeastRows, MostRows, projection)
        let options = small.Options with
        {
            Scale = projection == Projection.None ? small.Options.Scale : Scaling.Standard,
            Agreement = 0,
            Pruning = pruning,
            Projection = projection,
            Axes = axes,
        }
        select new PaddedScenario(small with { Options = options }, columns, rows);

    private static Gen<int> Size(int least, int most, Projection projection) =>
        projection == Projection.None
            ? Gen.Frequency((1, Gen.Choose(least, most / 2)), (2, Gen.Choose(most / 2, most)))
            : Gen.Choose(least, MostProjected);

    private static IEnumerable<PaddedScenario> Shrink(PaddedScenario padded)
    {
        SignalOptions plain = padded.Small.Options with { Projection = Projection.None, Axes = 0 };
        Scenario[] unprojected = plain == padded.Small.Options ? [] : [padded.Small with { Options = plain }];
        return unprojected
            .Concat(Scenarios.Arbitrary().Shrinker(padded.Small))
            .Select(small => padded with { Small = small })
            .Concat(Fewer(padded.Rows, LeastRows).Select(rows => padded with { Rows = rows }))
            .Concat(Fewer(padded.Columns, LeastColumns).Select(columns => padded with { Columns = columns }));
    }

    /// <summary>Smaller counts, the smallest first.</summary>
    private static IEnumerable<int> Fewer(int count, int least)
    {
        for (int step = count - least; step > 0; step /= 2)
            yield return count - step;
    }

    private Example Padding(int place)
    {
        Example like = Small.Examples[place % Mixing == 0 ? place / Mixing % Small.Examples.Length : 0];
        return like with { Values = Widen(like.Values, place) };
    }

    private double[] Amid(int count) =>
        Naive.Means([.. Enumerable.Range(count * count, count).Select(place => Padding(place % Rows).Values)]);

    /// <summary>The noise depends only on the row, so repeats stay repeats.</summary>
    private double[] Widen(double[] row) =>
        Widen(row, row.Aggregate(1, (hash, value) => (31 * hash) + value.GetHashCode()));

    private double[] Widen(double[] row, int seed)
    {
        // The streams of near seeds are related, which would leave the noise with few dimensions.
        var dice = new Dice((int)XxHash32.HashToUInt32(BitConverter.GetBytes(seed)));
        return [.. row, .. dice.Points(1, Columns)[0]];
    }
}
