namespace SimdSignals;

/// <summary>
/// Predicted labels held against the true ones. Means are over the classes that occur, as scikit-learn takes them.
/// </summary>
public sealed class ClassificationScore
{
    private readonly Dictionary<(Label Truth, Label Predicted), int> confusion = [];
    private readonly Dictionary<Label, int> rows = [];
    private readonly Dictionary<Label, int> answers = [];

    /// <exception cref="ArgumentException">The spans are empty, or differ in length.</exception>
    public ClassificationScore(ReadOnlySpan<Label> truth, ReadOnlySpan<Label> predicted)
    {
        if (truth.IsEmpty || truth.Length != predicted.Length)
            throw new ArgumentException($"There are {truth.Length} true labels and {predicted.Length} predicted ones.");
        for (int i = 0; i < truth.Length; i++)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(confusion, (truth[i], predicted[i]), out _)++;
            CollectionsMarshal.GetValueRefOrAddDefault(rows, truth[i], out _)++;
            CollectionsMarshal.GetValueRefOrAddDefault(answers, predicted[i], out _)++;
        }

        Total = truth.Length;
        Classes = [.. rows.Keys.Union(answers.Keys).Order(Label.Order)];
        Correct = Classes.Sum(label => Count(label, label));
    }

    /// <summary>The labels that are true or predicted somewhere, sorted.</summary>
    public IReadOnlyList<Label> Classes { get; }

    /// <summary>The number of rows.</summary>
    public int Total { get; }

    /// <summary>The rows that got their true label.</summary>
    public int Correct { get; }

    /// <summary>The share of rows that got their true label.</summary>
    public double Accuracy => (double)Correct / Total;

    /// <summary>The mean recall of the true classes.</summary>
    public double BalancedAccuracy => rows.Keys.Average(Recall);

    /// <summary>The mean over the classes of the harmonic mean of precision and recall.</summary>
    public double MacroF1 =>
        Classes.Average(label =>
            2.0 * Count(label, label) / (rows.GetValueOrDefault(label) + answers.GetValueOrDefault(label))
        );

    /// <summary>The accuracy of always guessing the commonest true class.</summary>
    public double BaselineAccuracy => (double)rows.Values.Max() / Total;

    /// <summary>The rows of one class that got one label.</summary>
    public int Count(Label truth, Label predicted) => confusion.GetValueOrDefault((truth, predicted));

    /// <summary>The share of the rows with this answer for which it is right; 0 if there are none.</summary>
    public double Precision(Label label) => Count(label, label) / (double)answers.GetValueOrDefault(label, 1);

    /// <summary>The share of the rows of this class that got it as their answer; 0 if there are none.</summary>
    public double Recall(Label label) => Count(label, label) / (double)rows.GetValueOrDefault(label, 1);
}

/// <summary>How near some predicted values are to the true ones.</summary>
/// <param name="RSquared">
/// 1 less the squared error over that of guessing the mean. Where the truth is constant, 1 or 0.
/// </param>
/// <param name="RootMeanSquaredError">In the values' units.</param>
/// <param name="MeanAbsoluteError">In the values' units.</param>
public readonly record struct RegressionScore(double RSquared, double RootMeanSquaredError, double MeanAbsoluteError)
{
    /// <summary>An error under this share of a constant truth is rounding.</summary>
    private const double Rounding = 1e-9;

    /// <summary>Scores one target.</summary>
    /// <exception cref="ArgumentException">The spans are empty, or differ in length.</exception>
    public static RegressionScore Of(ReadOnlySpan<double> truth, ReadOnlySpan<double> predicted)
    {
        if (truth.IsEmpty || truth.Length != predicted.Length)
            throw new ArgumentException($"There are {truth.Length} true values and {predicted.Length} predicted ones.");
        double mean = 0;
        for (int i = 0; i < truth.Length; i++)
            mean += (truth[i] - mean) / (i + 1);
        double error = 0;
        double spread = 0;
        double absolute = 0;
        for (int i = 0; i < truth.Length; i++)
        {
            error = double.Hypot(error, truth[i] - predicted[i]);
            spread = double.Hypot(spread, truth[i] - mean);
            absolute += Math.Abs(truth[i] - predicted[i]) / truth.Length;
        }

        double explained =
            spread > 0 ? 1 - Math.Pow(error / spread, 2)
            : absolute <= Rounding * Math.Abs(mean) ? 1
            : 0;
        return new(explained, error / Math.Sqrt(truth.Length), absolute);
    }
}
