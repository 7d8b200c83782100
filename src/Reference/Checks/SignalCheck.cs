namespace SimdSignals.Reference;

/// <summary>The reference for a global or a local signal.</summary>
internal sealed class SignalCheck : ModelCheck
{
    /// <summary>The most ways to break one tie that are tried.</summary>
    private const int MostTieBreaks = 1000;

    private readonly Targets targets;
    private readonly double alpha;
    private readonly double rate;
    private readonly SavedScaler? scaler;
    private readonly int neighbors;
    private readonly GlobalSum? global;
    private readonly Site[] sites;

    private SignalCheck(SavedFile file, int width, ReferenceRow[] rows)
        : base(width)
    {
        targets = new(null, file.Count());
        alpha = file.Double();
        double gamma = file.Double();
        var scaling = (SavedScaling)file.Int();
        scaler = scaling == SavedScaling.Absent ? null : new(file, scaling);
        rate = gamma * (scaler?.Unit ?? 1);
        neighbors = file.Int();
        double[][] points = [.. Sized(rows, width, targets).Select((row, place) => Hold(file, row, place))];
        sites = new FullScan(
            rows.Select((row, place) => (new HeldRow(row with { Id = place }, 0, 0, 1), new HeldPoint(points[place]))),
            splitsClasses: false
        ).Sites;
        if (neighbors > 0)
            return;
        double[][] coefficients = GlobalSum.ReadCoefficients(file, targets.Count, rows.Length);
        global = new(points, Array.ConvertAll(rows, row => row.Targets), coefficients, rate);
        if (global.Unsolved(alpha) is [int first, ..])
            Findings.Faults.Add(Findings.Unsolved(rows[first].Id));
    }

    public static new SignalCheck Read(SavedFile file, ReferenceRow[] rows)
    {
        int count = file.Int();
        return count == rows.Length
            ? new(file, file.Int(), rows)
            : throw new ArgumentException($"The signal was fitted on {count} points, and {rows.Length} are given.");
    }

    /// <summary>A local signal lists no neighbours, so any way of breaking a tie is right.</summary>
    public override Verdict Judge(double[] query, ModelAnswer answer)
    {
        double[] point = scaler?.Apply(query) ?? query;
        if (global is not null)
            return global.At(point).Judge(answer, targets);
        IEnumerable<Verdict> verdicts = Neighborhoods(point).Select(taken => Solve(taken).Judge(answer, targets));
        return verdicts.Take(MostTieBreaks).FirstOrDefault(verdict => verdict.Difference is null) ?? verdicts.First();
    }

    /// <summary>Every way to take so many of some items, beginning with the first of them.</summary>
    private static IEnumerable<Found[]> Choices(Found[] items, int count) =>
        count == 0
            ?
            [
                [],
            ]
            : Enumerable
                .Range(0, items.Length - count + 1)
                .SelectMany(first =>
                    Choices(items[(first + 1)..], count - 1).Select(rest => (Found[])[items[first], .. rest])
                );

    private double[] Hold(SavedFile file, ReferenceRow row, int place)
    {
        double[] own = scaler?.Apply(row.Values) ?? row.Values;
        double[] stored = file.Record<double>("POINTS", place, Width);
        double rounding = scaler is null ? 0 : SavedPipeline.DoubleRounding * (Naive.Norm(own) + scaler.Offset);
        bool isStored = Naive.Distance(own, stored) <= rounding;
        string? fault = isStored
            ? Targets.Fault(row, file.Record<double>("VALUES", place, targets.Count))
            : Findings.WrongPoint($"row {row.Id}");
        if (fault is not null)
            Findings.Faults.Add(fault);
        return isStored ? stored : own;
    }

    /// <summary>The sites of the nearest rows, in each way that rounding could choose among the last of them.</summary>
    private IEnumerable<Found[]> Neighborhoods(double[] point)
    {
        var ranked = new Ranked();
        ranked.Nearest.AddRange(sites.Select(site => new Found(site, site.Point.DistanceTo(point))));
        Found[] rows = [.. ranked.Rows().Select(row => row.At)];
        double last = rows[neighbors - 1].Distance;
        double slack = SavedPipeline.DoubleRounding * last;
        Found[] sure = Array.FindAll(rows, row => row.Distance < last - slack);
        Found[] tied = Array.FindAll(rows[sure.Length..], row => row.Distance <= last + slack);
        return Choices(tied, neighbors - sure.Length).Select(chosen => sure.Union(chosen).ToArray());
    }

    private Expectation Solve(Found[] taken)
    {
        var system = new SiteSystem(taken, rate);
        double[] values = system.Sum(system.Solve(alpha, addsUpToOne: false), row => row.Source.Targets);
        return new(
            values,
            [.. values.Select((_, i) => Contract.Exact * system.Rows.Max(row => Math.Abs(row.Source.Targets[i])))]
        );
    }
}
