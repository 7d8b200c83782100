namespace SimdSignals;

/// <summary>
/// The inputs of the softmax that gives probabilities. Each competing class is an outcome, and all the other classes
/// together are one more. No input names a class, so a class that is added later needs no calibration of its own.
/// See "Probabilities" in docs/confidence.md.
/// </summary>
internal static class Evidence
{
    public const int Inputs = 2 * InputsOfKind;

    /// <summary>Answers that were solved have the first run of inputs, and early ones the second.</summary>
    private const int InputsOfKind = 7;

    private const int ShareInput = 4;

    /// <summary>Keeps logarithms finite: of a signal, and of a distance in typical distances.</summary>
    private const double SignalFloor = 0.02;
    private const double DistanceFloor = 0.01;

    /// <summary>
    /// A query whose nearest row is over this many typical distances away is unlike any held-out row.
    /// </summary>
    public const double Reach = 2;

    /// <summary>Weights that are about right for most data, from which a fit on few rows does not stray far.</summary>
    public static ReadOnlySpan<double> Prior => [2, 0.7, 0, -1, 0, -4, 0, 2, 0.5, 0, -1, 0.5, -4, 0];

    /// <summary>
    /// The inputs for a class's share of the neighbours, whose weights may not be negative. Leaving a row out makes its
    /// own class the smaller one, and a fit would learn to spot that, though no query shows it.
    /// </summary>
    public static int[] ShareInputs { get; } = [ShareInput, InputsOfKind + ShareInput];

    public static void OfClass(ClassScores scores, in ClassScore entry, Span<double> inputs)
    {
        Span<double> own = RunFor(scores, inputs);
        double nearest = LogDistance(scores.Entries[0].Nearest);
        double signal = Math.Clamp(entry.Signal, -1, 2);
        own[0] = signal;
        own[1] = Math.Log(Math.Max(signal, 0) + SignalFloor);
        own[2] = signal * nearest;
        own[3] = LogDistance(entry.Nearest) - nearest;
        own[ShareInput] = Math.Log(entry.Share);
    }

    /// <summary>
    /// The share of the probability that follows the evidence. The rest is spread evenly over the classes. It fades
    /// past some reach, but enough is left for the predicted class to lead.
    /// </summary>
    public static double Trust(ClassScores scores, double reach)
    {
        const double Least = 1e-6;
        return scores.Entries[0].Nearest > reach ? Math.Max(Least, reach / scores.Entries[0].Nearest) : 1;
    }

    public static void OfOthers(ClassScores scores, Span<double> inputs)
    {
        Span<double> own = RunFor(scores, inputs);
        own[5] = 1;
        own[6] = LogDistance(scores.Entries[0].Nearest);
    }

    private static Span<double> RunFor(ClassScores scores, Span<double> inputs)
    {
        inputs.Clear();
        return inputs.Slice(scores.IsEarly ? InputsOfKind : 0, InputsOfKind);
    }

    private static double LogDistance(double distance) =>
        Math.Log(Math.Min(distance, 1 / DistanceFloor) + DistanceFloor);
}
