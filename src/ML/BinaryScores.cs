namespace SimdSignals.ML;

/// <summary>The columns that the binary trainer adds.</summary>
internal sealed class BinaryScores
{
    /// <summary>Keeps the odds finite.</summary>
    private const double LeastProbability = 1e-16;

    /// <summary>Above 0, and too small to change the order of other scores.</summary>
    private const float LeastTrueScore = 1e-30f;

    public bool PredictedLabel { get; set; }

    public float Score { get; set; }

    public float Probability { get; set; }

    /// <summary>The labels that a bool member gives to <c>FitRecords</c>.</summary>
    public static Label LabelOf(bool truth) => truth ? "true" : "false";

    public void Fill(SignalClassifier classifier, ReadOnlySpan<float> query)
    {
        if (!TrainingColumns.IsComplete(query))
        {
            PredictedLabel = false;
            Score = float.NaN;
            Probability = float.NaN;
            return;
        }

        // Training may have met only one of the two.
        Span<double> chances = stackalloc double[2];
        PredictedLabel = classifier.PredictProbabilities(query, chances).Label == LabelOf(true);
        int place = classifier.Classes[0] == LabelOf(true) ? 0 : 1;
        Probability = (float)chances[place];
        Score = (float)LogOdds(chances[place], chances[1 - place]);

        // ML.NET's evaluator takes a score above 0 for true, so under a decision rule it is counted from the threshold.
        if (classifier is { Decision.Threshold: var least, PositiveIndex: { } positive })
            Score -= (float)(positive == place ? LogOdds(least, 1 - least) : LogOdds(1 - least, least));

        // At the threshold itself, or within rounding of it, the label decides.
        Score = PredictedLabel ? Math.Max(Score, LeastTrueScore) : Math.Min(Score, 0);
    }

    private static double LogOdds(double chance, double otherwise) =>
        Math.Log(Math.Max(chance, LeastProbability) / Math.Max(otherwise, LeastProbability));
}
