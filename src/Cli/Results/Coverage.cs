namespace SimdSignals.Cli;

/// <summary>The rate at which sets or intervals are to hold the truth, over all rows or within every class.</summary>
internal sealed record Coverage(double Rate, bool IsPerClass = false)
{
    public static Coverage Usual { get; } = new(0.98);

    /// <summary>Says so if too few training rows were held out to promise the rate.</summary>
    public void Check(SignalModel model, Action<string> say)
    {
        double most = model is SignalClassifier classifier
            ? classifier.MaxCoverage()
            : ((SignalRegressor)model).MaxCoverage();
        string needs = $"--coverage {Rate} needs at least {Math.Ceiling((Rate / (1 - Rate)) - 1e-9)} held-out rows";
        if (!IsPerClass && most < Rate)
            say($"warning: {needs}{Shortfall(model, most)}");
        if (!IsPerClass)
            return;
        var owner =
            model as SignalClassifier
            ?? throw new UsageException("--per-class is for classes, and this model predicts values.");
        Label[] rare = [.. owner.Classes.Where((_, index) => owner.MaxCoverage(index) < Rate)];
        if (rare.Length > 0)
            say(
                $"warning: {needs} of a class; {Plural.Of(rare.Length, "class")} with fewer, "
                    + $"such as {SafeText.Quote($"{rare[0]}")}, will be in every set."
            );
    }

    private static string Shortfall(SignalModel model, double most)
    {
        string limit = most > 0 ? $"can promise a rate of at most {most:0.###}" : "has too few to promise any rate";
        return model is SignalClassifier
            ? $" that have another row in their class. This model {limit}, so every set holds every class."
            : $". This model {limit}, so the intervals have no ends.";
    }
}
