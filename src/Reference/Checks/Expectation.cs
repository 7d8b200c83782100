namespace SimdSignals.Reference;

/// <summary>The reference's answer to a query, and how far from it a model's may lie.</summary>
/// <param name="Outputs">Each class's signal, or the values.</param>
/// <param name="Tolerances">One for each output.</param>
internal sealed record Expectation(double[] Outputs, double[] Tolerances)
{
    /// <summary>
    /// Where signals fall to 0 far from the rows: the same over the nearest row's kernel value, which still rank them.
    /// </summary>
    public Expectation? Ranking { get; init; }

    public NeighborComparison Neighbors { get; init; } = new(0, 0, null);

    public static Expectation Within(double[] outputs, double tolerance) =>
        new(outputs, Array.ConvertAll(outputs, _ => tolerance));

    public Verdict Judge(ModelAnswer answer, Targets targets)
    {
        if (answer.Outputs.Length != Outputs.Length)
            throw new ArgumentException($"The answer has {answer.Outputs.Length} outputs, and needs {Outputs.Length}.");
        double[] errors = [.. Outputs.Zip(answer.Outputs, ErrorOf)];
        int worst = Worst(errors, Tolerances);
        string name = targets.Classes is null ? $"value {worst}" : $"the signal of '{targets.Classes[worst]}'";
        string? wrongOutput =
            errors[worst] <= Tolerances[worst]
                ? null
                : Invariant($"{name} is {answer.Outputs[worst]:G12}, and by the reference {Outputs[worst]:G12}");
        string? wrongLabel = targets.TakesStrongest ? (Ranking ?? this).LabelFault(answer, targets.Classes!) : null;
        return new()
        {
            Difference = Neighbors.Difference ?? wrongLabel ?? wrongOutput,
            Neighbors = Neighbors.Count,
            WrongNeighbors = Neighbors.Wrong,
            IsLabelWrong = targets.TakesStrongest ? wrongLabel is not null : null,
            Error = errors[worst],
            Tolerance = Tolerances[worst],
        };
    }

    /// <summary>
    /// For a model that lists no neighbours, and so does not show how it rounded an image's features. If its answer is
    /// not the reference's, it is allowed what the features that lie on the edge of a rounding could change.
    /// </summary>
    public Verdict Judge(ModelAnswer answer, Targets targets, Placement? query, Func<double[], double[]> outputsAt)
    {
        Verdict strict = Judge(answer, targets);
        if (strict.Difference is null || query is not { Variants.Value.Length: > 0 })
            return strict;
        double[] sways = query.Sway(outputsAt);
        return new Expectation(Outputs, [.. Tolerances.Zip(sways, (own, sway) => own + sway)]).Judge(answer, targets);
    }

    /// <summary>NaN on either side is the largest error, so that no comparison lets it through.</summary>
    public static double ErrorOf(double expected, double actual) =>
        Math.Abs(expected - actual) is var error and >= 0 ? error : double.PositiveInfinity;

    /// <summary>The place of the error that uses most of its tolerance.</summary>
    public static int Worst(double[] errors, double[] tolerances) =>
        Enumerable.Range(0, errors.Length).MaxBy(i => errors[i] == 0 ? 0 : errors[i] / tolerances[i]);

    /// <summary>Classes whose signals are equal within their tolerances are all right.</summary>
    private string? LabelFault(ModelAnswer answer, string[] classes)
    {
        int best = Array.IndexOf(Outputs, Outputs.Max());
        bool isRight = Enumerable
            .Range(0, classes.Length)
            .Any(i => classes[i] == answer.Label && Outputs[i] + Tolerances[i] >= Outputs[best] - Tolerances[best]);
        return isRight ? null : $"the label is '{answer.Label}', and by the reference '{classes[best]}'";
    }
}

/// <summary>The reference's neighbours, how many of the model's are wrong, and the first of those.</summary>
internal sealed record NeighborComparison(int Count, int Wrong, string? Difference);
