namespace SimdSignals.Reference;

/// <summary>A site, and its distance from a query.</summary>
internal readonly record struct Found(Site Site, double Distance);

/// <summary>How a model's space measures from one query.</summary>
/// <param name="Distance">The reference's distance to a site.</param>
/// <param name="Slack">How far rounding may move the model's from that.</param>
/// <param name="Shown">A distance as the user sees it.</param>
/// <param name="Unshown">The inverse of that.</param>
internal sealed record Measure(
    Func<Site, double> Distance,
    Func<Found, double> Slack,
    Func<double, double> Shown,
    Func<double, double> Unshown
)
{
    /// <summary>Among the points that a pipeline makes.</summary>
    public static Measure From(Placement query, double unit) =>
        new(
            site => site.Point.DistanceTo(query.Point) + query.Beyond,
            found =>
                query.Rounding
                + (SavedPipeline.DoubleRounding * found.Distance)
                + query.Sway(found.Site.Point.DistanceTo),
            distance => distance * unit,
            shown => shown / unit
        );
}

/// <summary>The sites of a model, to be searched by measuring and sorting them all.</summary>
internal sealed class FullScan
{
    private readonly Dictionary<(long Id, int Copy), Site> siteOfRow = [];

    public FullScan(IEnumerable<(HeldRow Row, HeldPoint Point)> rows, bool splitsClasses)
    {
        SplitsClasses = splitsClasses;
        Sites =
        [
            .. rows.GroupBy(held => (held.Point, splitsClasses ? held.Row.Class : 0), held => held.Row)
                .Select(same => new Site(same.Key.Point, [.. same])),
        ];
        foreach (Site site in Sites)
        {
            foreach (HeldRow row in site.Rows)
                siteOfRow.Add((row.Id, row.Copy), site);
        }
    }

    public Site[] Sites { get; }

    private bool SplitsClasses { get; }

    /// <summary>
    /// Sorts the sites by distance. Rounding decides between sites that are almost equally far, and the model's choice
    /// is then as right as any. So a site that the model lists takes the model's distance, if that is within the slack,
    /// and any other counts as its slack farther.
    /// </summary>
    public Ranked Rank(Measure measure, IReadOnlyList<ModelNeighbor> neighbors)
    {
        var ranked = new Ranked();
        Dictionary<Site, (int Place, double Distance)> listed = [];
        Dictionary<int, double> farthest = [];
        foreach (ModelNeighbor neighbor in neighbors)
        {
            if (!siteOfRow.TryGetValue((neighbor.Id, neighbor.Copy), out Site? site))
            {
                ranked.Faults.Add($"the model lists row {neighbor.Id}, which it does not hold");
                continue;
            }

            var own = new Found(site, measure.Distance(site));
            double given = measure.Unshown(neighbor.Distance);
            double slack = measure.Slack(own);
            bool isRight = Math.Abs(given - own.Distance) <= slack;
            double shown = measure.Shown(own.Distance);
            ranked.Errors.Add(Expectation.ErrorOf(shown, neighbor.Distance));
            ranked.Tolerances.Add(measure.Shown(own.Distance + slack) - shown);
            if (!isRight)
                ranked.Faults.Add(
                    Invariant($"row {neighbor.Id} is {neighbor.Distance:G12} away, and by the reference {shown:G12}")
                );
            double distance = isRight ? given : own.Distance;
            listed.TryAdd(site, (listed.Count, distance));
            farthest[ListOf(site)] = Math.Max(distance, farthest.GetValueOrDefault(ListOf(site), distance));
        }

        double farthestOfAll = farthest.Values.DefaultIfEmpty().Max();
        ranked.Listed.AddRange(listed.OrderBy(site => site.Value.Place).Select(site => site.Key));
        ranked.Nearest.AddRange(
            Sites
                .Select(site => new Found(site, DistanceOf(site)))
                .OrderBy(found => found.Distance)
                .ThenBy(found => listed.TryGetValue(found.Site, out var entry) ? entry.Place : listed.Count)
        );
        return ranked;

        double DistanceOf(Site site)
        {
            if (listed.TryGetValue(site, out var entry))
                return entry.Distance;

            // The slack can take long to work out, and changes nothing for a site that is farther than all listed.
            double distance = measure.Distance(site);
            bool isRival = distance <= farthest.GetValueOrDefault(ListOf(site), farthestOfAll);
            return isRival ? distance + measure.Slack(new(site, distance)) : distance;
        }
    }

    private int ListOf(Site site) => SplitsClasses ? site.Rows[0].Class : 0;
}

/// <summary>All the sites in order of their distance from a query, beside those that the model listed.</summary>
internal sealed class Ranked
{
    public List<Found> Nearest { get; } = [];

    public List<Site> Listed { get; } = [];

    /// <summary>What is wrong with the listed neighbours themselves.</summary>
    public List<string> Faults { get; } = [];

    /// <summary>Of each listed distance.</summary>
    public List<double> Errors { get; } = [];

    public List<double> Tolerances { get; } = [];

    /// <summary>Every row, by distance, id and copy.</summary>
    public IEnumerable<(HeldRow Row, Found At)> Rows() =>
        Nearest
            .SelectMany(found => found.Site.Rows.Select(row => (Row: row, At: found)))
            .OrderBy(row => row.At.Distance)
            .ThenBy(row => row.Row.Id)
            .ThenBy(row => row.Row.Copy);

    public NeighborComparison Compare(Found[] taken) =>
        Compare([.. taken.Select(found => $"{found.Site.Rows[0]}")], [.. Listed.Select(site => $"{site.Rows[0]}")]);

    /// <summary>Compares two lists of rows, given by name.</summary>
    public NeighborComparison Compare(string[] expected, string[] actual)
    {
        string[] missed = [.. expected.Except(actual)];
        string[] extra = [.. actual.Except(expected)];
        string? difference =
            missed.Length > 0 ? $"{missed[0]} is a neighbour, which the model misses"
            : extra.Length > 0 ? $"the model takes {extra[0]}, which is not a neighbour"
            : Faults.FirstOrDefault();
        int wrong = Math.Max(Math.Max(missed.Length, extra.Length), Faults.Count);
        return new(expected.Length, wrong, difference);
    }
}
