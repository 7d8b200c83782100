using FsCheck;
using FsCheck.Fluent;

namespace SimdSignals.Tests;

/// <summary>
/// Holds the later stages of the search, the byte codes and the projections to brute force. Distances are compared, not
/// ids, since among so many rows two are sometimes equally near to a float's precision.
/// </summary>
public class PaddedScenarioTests
{
    public const int Cases = 40;

    /// <summary>Of the length of the longest point. Points are stored as floats.</summary>
    private const double Tolerance = 1e-5;

    [Property(MaxTest = Cases, Arbitrary = [typeof(PaddedScenario)])]
    public void TheNearestRowsAreFoundAfterAnyChanges(PaddedScenario padded)
    {
        Scenario scenario = padded.Expand();
        SignalOptions options = scenario.Options;
        using SignalClassifier model = scenario.Play(out NaiveRow[] held);
        Func<double[], double[]> scale = scenario.NaiveScaling();
        Func<double[], double[]> project = Problem.NaiveProjection(model);
        Dictionary<long, double[]> points = held.ToDictionary(row => row.Id, row => project(scale(row.Values)));

        // The pool is one list, in which the copies of a point take one place. The paper's rule has a list for a class.
        bool isPooled = options.Pool > 0;
        int length = isPooled ? options.Pool : options.Neighbors;
        Dictionary<long, long> listOf = held.ToDictionary(row => row.Id, row => isPooled ? 0 : row.Label);
        Dictionary<long, long> placeOf = held.ToDictionary(row => row.Id, row => isPooled ? FirstCopy(row) : row.Id);
        foreach (double[] query in padded.Queries)
        {
            double[] point = project(scale(query));
            double tolerance = Tolerance * Math.Sqrt(points.Values.Append(point).Max(other => Naive.Dot(other, other)));
            Dictionary<long, double> distances = points.ToDictionary(
                row => row.Key,
                row => Naive.Distance(row.Value, point)
            );
            Neighbor[] neighbors = Problem.Explain(model, query).Neighbors;
            ILookup<long, double> all = Lists(distances.Keys);
            ILookup<long, double> found = Lists(neighbors.Select(row => row.Id));

            Check.Near(neighbors.Select(row => distances[row.Id]), neighbors.Select(row => row.Distance), tolerance);
            Check.Near(
                all.Select(Enumerable.First).Take(options.MaxClasses),
                found.Select(Enumerable.First),
                tolerance
            );
            foreach (IGrouping<long, double> list in found)
                Check.Near(all[list.Key].Take(length), list.Take(length), tolerance);

            ILookup<long, double> Lists(IEnumerable<long> ids) =>
                ids.DistinctBy(id => placeOf[id])
                    .OrderBy(id => distances[id])
                    .ToLookup(id => listOf[id], id => distances[id]);
        }

        var batch = new Prediction[padded.Queries.Length];
        model.PredictBatch(Problem.Table(padded.Queries), batch);
        Assert.Equal(padded.Queries.Select(query => model.Predict<double>(query)), batch);

        long FirstCopy(NaiveRow row) => held.First(other => other.Values.AsSpan().SequenceEqual(row.Values)).Id;
    }
}

/// <summary>A generator that stopped reaching a path would leave its property passing.</summary>
public class PaddedScenarioReachTests
{
    private const int LeastCases = 3;

    [Fact]
    public void TheCasesOfTheFixedSeedGoDownEveryPath()
    {
        List<string[]> reached = [];
        Config config = Config
            .QuickThrowOnFailure.WithReplay(PropertyAttribute.FixedSeed, PropertyAttribute.SeedStep)
            .WithMaxTest(PaddedScenarioTests.Cases)
            .WithQuietOnSuccess(true);
        Prop.ForAll(PaddedScenario.Arbitrary(), padded => reached.Add(PathsOf(padded.Expand()))).Check(config);

        string[] paths = ["stage 2", "stage 3", "tails", "boxes", "later index", "byte codes", "plain", "projection"];
        Assert.All(paths, path =>
            Assert.InRange(reached.Count(some => some.Contains(path)), LeastCases, reached.Count)
        );
    }

    private static string[] PathsOf(Scenario scenario)
    {
        using SignalClassifier model = scenario.Play(out _);
        Segment[] segments = [.. model.Store().Segments.Select(part => part.Segment)];
        SearchCounts counts = model.Counts();
        model.Predict<double>(scenario.Query);
        (string Name, bool IsReached)[] paths =
        [
            ("stage 2", counts.Blocks[1] > 0),
            ("stage 3", counts.Blocks[2] > 0),
            ("tails", counts.Tails > 0),
            ("boxes", counts.Boxes > 0),
            ("later index", segments[1..].Any(segment => segment.Index is not null)),
            ("byte codes", segments.Any(segment => segment is { Index: null, Codes: not null })),
            ("plain", segments.Any(segment => segment is { Index: null, Codes: null })),
            ("projection", model.Options.Projection != Projection.None),
        ];
        return [.. paths.Where(path => path.IsReached).Select(path => path.Name)];
    }
}
