namespace SimdSignals.Reference;

/// <summary>The reference for a nearest-neighbour index.</summary>
internal sealed class IndexCheck : ModelCheck
{
    // Two forms of an index's rows: rounded as in format 2, and with whole numbers that a double cannot hold.
    private const int RoundedForm = 0;
    private const int LargeIntegerForm = 4;

    /// <summary>What a few roundings of a double can add to a distance, as a share of the rows' size.</summary>
    private const double LastDigits = 4e-15;

    private readonly SavedPipeline pipeline;
    private readonly FullScan scan;
    private readonly int form;
    private readonly bool isProduct;

    public IndexCheck(SavedFile file, SavedPipeline pipeline, ReferenceRow[] rows)
        : base(pipeline.Encoding.Width)
    {
        this.pipeline = pipeline;
        form = file.Format > 2 ? file.Int() : RoundedForm;
        isProduct = file.Format > 2 && file.Flag();
        file.Long(); // The next id.
        (HeldRow Row, HeldPoint Point)[] held = new RowCheck(new(file, pipeline), pipeline, null).Hold(rows, Findings);
        scan = new(
            form == RoundedForm
                ? held
                : held.Select(row => (row.Row, new HeldPoint(AsMeasured(row.Row.Source.Values)))),
            splitsClasses: false
        );

        // An index chooses nothing that could change an answer.
        Findings.Unchecked.Remove(Findings.FitsChoices);
        Findings.Unchecked.Insert(0, "searches within a radius or a filter");
        if (form == LargeIntegerForm)
            Findings.Unchecked.Add("the last digits of whole numbers past 2^53, since the reference works in doubles");
    }

    private bool IsCosine => pipeline.Scaler.IsUnit;

    public override Verdict Judge(double[] query, ModelAnswer answer)
    {
        if (answer.Wanted < 1)
            throw new ArgumentException("The answer of an index must say how many neighbours were wanted.");
        Ranked ranked = scan.Rank(MeasureFrom(query), answer.Neighbors);
        if (answer.Neighbors.Zip(answer.Neighbors.Skip(1)).Any(pair => pair.First.Distance > pair.Second.Distance))
            ranked.Faults.Add("the neighbours are not in order of distance");
        if (answer.Neighbors.DistinctBy(neighbor => neighbor.Id).Count() < answer.Neighbors.Count)
            ranked.Faults.Add("a row is listed twice");
        NeighborComparison comparison = ranked.Compare(
            [.. ranked.Rows().Take(answer.Wanted).Select(row => $"{row.Row}")],
            [.. answer.Neighbors.Select(neighbor => $"row {neighbor.Id}")]
        );
        double[] errors = [.. ranked.Errors.DefaultIfEmpty()];
        double[] tolerances = [.. ranked.Tolerances.DefaultIfEmpty()];
        int worst = Expectation.Worst(errors, tolerances);
        return new()
        {
            Difference = comparison.Difference,
            Neighbors = comparison.Count,
            WrongNeighbors = comparison.Wrong,
            Error = errors[worst],
            Tolerance = tolerances[worst],
        };
    }

    private double[] AsMeasured(double[] row) => IsCosine ? Naive.Unit(row) : row;

    /// <summary>Between rows of length 1, the cosine distance is half the squared distance.</summary>
    private Measure MeasureFrom(double[] query)
    {
        Measure plain = form == RoundedForm ? Measure.From(pipeline.Place(query), pipeline.Unit) : AsGiven(query);
        return IsCosine
            ? plain with
            {
                Shown = distance => Math.Pow(plain.Shown(distance), 2) / 2,
                Unshown = shown => plain.Unshown(Math.Sqrt(2 * shown)),
            }
            : plain;
    }

    private Measure AsGiven(double[] query)
    {
        double[] point = AsMeasured(query);
        double size = Naive.Norm(point);
        double floor = IsCosine || form == LargeIntegerForm ? LastDigits * size : 0;
        return new(
            site => isProduct ? -Naive.Dot(site.Point.Coordinates, point) : site.Point.DistanceTo(point),
            found =>
                isProduct
                    ? SavedPipeline.DoubleRounding * size * Naive.Norm(found.Site.Point.Coordinates)
                    : floor + (SavedPipeline.DoubleRounding * found.Distance),
            distance => distance,
            shown => shown
        );
    }
}
