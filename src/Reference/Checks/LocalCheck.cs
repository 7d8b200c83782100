namespace SimdSignals.Reference;

/// <summary>The reference for a classifier or a regressor that holds its rows. See docs/method.md.</summary>
internal sealed class LocalCheck : ModelCheck
{
    private readonly SavedPipeline pipeline;
    private readonly SavedSettings settings;
    private readonly Targets targets;
    private readonly TrendCheck? trend;
    private readonly FullScan scan;

    /// <summary>The factor on the signal of each class that was added with only a few rows.</summary>
    private readonly Dictionary<int, double> gains = [];

    public LocalCheck(SavedFile file, SavedPipeline pipeline, Targets targets, ReferenceRow[] rows)
        : base(pipeline.Encoding.Width)
    {
        this.pipeline = pipeline;
        this.targets = targets;
        settings = pipeline.Settings;
        file.Long(); // The next id.
        if (targets.Classes is not null)
            file.Double(); // The unknown threshold.
        trend = settings.HasTrend ? new(file, pipeline, targets) : null;
        if (targets.Classes is not null && file.Format > 2)
        {
            (int Class, int Size)[] added = [.. file.Array<int>().Zip(file.Array<int>())];
            double usualSize = file.Int();
            foreach ((int newClass, int size) in added)
                gains[newClass] = Math.Sqrt(Math.Max(1, usualSize / size));
        }

        var saved = new SavedRows(file, pipeline);
        scan = new(new RowCheck(saved, pipeline, targets).Hold(rows, Findings), splitsClasses: settings.Pool == 0);
        trend?.Hold(scan.Sites, saved, targets, Findings);
    }

    private double Tolerance => pipeline.StoresBytes ? Contract.Exact : Contract.Floats;

    public override Verdict Judge(double[] query, ModelAnswer answer)
    {
        if (scan.Sites.Length == 0)
            throw new ArgumentException("The model holds no rows, and so has no answer.");
        Ranked ranked = scan.Rank(Measure.From(pipeline.Place(query), pipeline.Unit), answer.Neighbors);
        return (settings.Pool == 0 ? ByClass(ranked) : Pooled(query, ranked)).Judge(answer, targets);
    }

    /// <summary>The paper's rule.</summary>
    private Expectation ByClass(Ranked ranked)
    {
        Found[] taken =
        [
            .. ranked.Rows().GroupBy(row => row.Row.Class).Take(settings.MaxClasses).SelectMany(TakeOfClass).Distinct(),
        ];
        var system = new SiteSystem(taken, pipeline.Rate);
        double[] scores = system.Sum(system.SolveRelative(settings.Alpha), targets.Of);

        // A class that does not compete cannot win, even if the others' signals are negative.
        HashSet<int> competing = [.. taken.Select(found => found.Site.Rows[0].Class)];
        return Expectation.Within(Array.ConvertAll(scores, score => score * system.Scale), Tolerance) with
        {
            Ranking = Expectation.Within(
                [.. scores.Select((score, i) => competing.Contains(i) ? score : double.NegativeInfinity)],
                Tolerance + system.RelativeRounding
            ),
            Neighbors = ranked.Compare(taken),
        };
    }

    /// <summary>A weighted row uses up as many places as its copies would, but a tie is not split.</summary>
    private IEnumerable<Found> TakeOfClass(IEnumerable<(HeldRow Row, Found At)> rows)
    {
        double used = 0;
        double last = 0;
        foreach ((HeldRow row, Found found) in rows.Take(settings.Neighbors))
        {
            if (used >= settings.Neighbors && found.Distance > last)
                yield break;
            used += row.Weight;
            last = found.Distance;
            yield return found;
        }
    }

    private Expectation Pooled(double[] query, Ranked ranked)
    {
        Found[] pool = [.. ranked.Nearest.Take(settings.Pool)];
        Found[] first = [.. pool.Take(targets.Classes is null || trend is not null ? 0 : settings.Agreement)];
        if (first.SelectMany(found => found.Site.Rows).DistinctBy(row => row.Class).ToArray() is [HeldRow agreed])
        {
            // An early answer may list further points, which only its probabilities look at.
            Found[] listed = [.. pool.Take(Math.Max(first.Length, ranked.Listed.Count))];
            return Expectation.Within(targets.Of(agreed), Tolerance) with { Neighbors = ranked.Compare(listed) };
        }

        var system = new SiteSystem(pool, pipeline.Rate);
        Expectation expected = trend?.Expect(query, system) ?? Krige(system);
        return Favour(expected) with { Neighbors = ranked.Compare(pool) };
    }

    /// <summary>The weights add up to 1, so an error goes with the range of the values, not their size.</summary>
    private Expectation Krige(SiteSystem system)
    {
        double[] outputs = system.Sum(system.Solve(settings.Alpha, addsUpToOne: true), targets.Of);
        return targets.Classes is null
            ? new(outputs, [.. outputs.Select((_, i) => Allowance([.. system.Rows.Select(row => targets.Of(row)[i])]))])
            : Expectation.Within(outputs, Tolerance);

        double Allowance(double[] values) =>
            (Tolerance * (values.Max() - values.Min())) + (SavedPipeline.DoubleRounding * values.Max(Math.Abs));
    }

    private Expectation Favour(Expectation plain)
    {
        if (gains.Count == 0)
            return plain;
        double[] gained =
        [
            .. plain.Outputs.Select((signal, i) => signal * (signal > 0 ? gains.GetValueOrDefault(i, 1) : 1)),
        ];
        double total = gained.Sum();
        return new(
            Array.ConvertAll(gained, signal => signal / total),
            Array.ConvertAll(plain.Tolerances, tolerance => tolerance * gains.Values.Max())
        );
    }
}
