namespace SimdSignals.Reference;

/// <summary>The reference for a compact model. It holds no rows, so its answers follow from its file alone.</summary>
internal sealed class CompactCheck : ModelCheck
{
    private readonly SavedPipeline pipeline;
    private readonly Targets targets;
    private readonly SavedCompact signal;

    public CompactCheck(SavedFile file, SavedPipeline pipeline, Targets targets, ReferenceRow[] rows)
        : base(pipeline.Encoding.Width)
    {
        this.pipeline = pipeline;
        this.targets = targets;
        int fitted = file.Int();
        file.Double(); // The held-out score.
        file.Array<double>(); // The columns' quantiles.
        signal = new(file, targets.Count);
        string traces =
            rows.Length == 0 ? "none was given"
            : signal.Curves.Length > 0 ? "only their number, their classes and the curves' knots are compared"
            : "only their number and their classes are compared";
        Findings.Unchecked.Add($"the training, and the rows, which a compact model does not hold; {traces}");
        if (rows.Length > 0)
            FindTraces(rows, fitted);
    }

    public override Verdict Judge(double[] query, ModelAnswer answer)
    {
        Placement? place = signal.Curves.Length > 0 ? null : pipeline.Place(query);
        double[] outputs = Answer(place?.Point ?? query);
        Expectation expected = targets.Classes is null
            ? new(outputs, signal.Tolerances(outputs))
            : Expectation.Within(outputs, Contract.Compact);
        return expected.Judge(answer, targets, place, Answer);
    }

    private double[] Answer(double[] row) =>
        targets.Classes is null ? signal.Outputs(row) : Naive.Softmax(signal.Outputs(row));

    /// <summary>A fit leaves a few traces of its rows. Each knot of a curve is one of its column's values.</summary>
    private void FindTraces(ReferenceRow[] rows, int fitted)
    {
        if (rows.Length != fitted)
            Findings.Faults.Add($"the model was fitted on {fitted} rows, and {rows.Length} are given");
        if (targets.Classes?.ToHashSet().SetEquals(rows.Select(row => row.Label!)) == false)
            Findings.Faults.Add("the model's classes are not the rows' labels");
        foreach (NaiveCurve curve in signal.Curves.Where(curve => curve.Knots.Length > 1))
        {
            if (curve.Knots.Except(rows.Select(row => row.Values[curve.Column])).ToArray() is [var knot, ..])
                Findings.Faults.Add(Invariant($"column {curve.Column} has a knot at {knot}, which no row has"));
        }
    }
}
