namespace SimdSignals.Reference;

/// <summary>The trend of a model that holds its rows. See "The trend" in docs/auto.md.</summary>
internal sealed class TrendCheck
{
    private readonly int outputs;
    private readonly SavedCompact signal;
    private readonly NaiveTrend rule;
    private readonly uint lostClasses;
    private readonly Dictionary<long, NaiveTrendRow> rows = [];

    public TrendCheck(SavedFile file, SavedPipeline pipeline, Targets targets)
    {
        outputs = file.Count();
        signal = new(file, outputs);
        SavedSettings settings = pipeline.Settings;
        double[]? deviations = targets.Classes is null ? signal.Scales : null;
        rule = new(settings.Pool, settings.Alpha, settings.Gamma * pipeline.TypicalDistance, file.Double(), deviations);
        file.Flag(); // Whether rows have been added, which the rows say too.
        lostClasses = (uint)file.Int();
    }

    /// <summary>
    /// A fitted row's residual may be from a signal that held the row out and is gone, so it is taken from the file.
    /// For classes, it must still be the target less some probabilities. An added row's is worked out again.
    /// </summary>
    public void Hold(Site[] sites, SavedRows saved, Targets targets, Findings findings)
    {
        findings.Unchecked.Add("the trend's training, and the residuals that it left for the fitted rows");
        Dictionary<long, SavedMember> members = saved.Members.ToDictionary(member => member.Id);
        foreach (HeldRow row in sites.SelectMany(site => site.Rows))
        {
            (double[] tamed, double[]? ofAdded) = saved.ResidualsOf(members[row.Id], outputs);
            double[] target = targets.Of(row);
            double[] answer = [.. (ofAdded ?? tamed).Select((residual, i) => target[i] - residual)];
            double[] logits = rule.Deviations is null ? Array.ConvertAll(answer, LogitOf) : answer;
            NaiveTrendRow own = rows[row.Id] = new([], target, logits, ofAdded is not null, row.Weight);
            bool isRight =
                Agree([.. tamed.Select((_, i) => rule.Tamed(own, i))], tamed, Tolerances(answer))
                && (ofAdded is null || Agree(AnswerFor(row), answer, Tolerances(answer)));
            if (!isRight)
                findings.Faults.Add($"the model holds a wrong residual for {row}");
        }

        double[] AnswerFor(HeldRow row) => rule.InUnits(signal.Outputs(row.Source.Values), outputs);

        static double LogitOf(double probability) => Math.Log(Math.Max(probability, double.Epsilon));
    }

    public Expectation Expect(double[] query, SiteSystem system)
    {
        double[] trend = signal.Outputs(query);
        NaiveTrendRow[][] pool = Array.ConvertAll(system.Sites, found =>
            Array.ConvertAll(found.Site.Rows, row => rows[row.Id])
        );
        double[] answer = rule.Predict(
            pool,
            Array.ConvertAll(system.Sites, found => found.Distance),
            system.Solve,
            [.. trend.Select((output, i) => ((lostClasses >> i) & 1) == 1 ? float.MinValue : output)]
        );
        return rule.Deviations is null ? Expectation.Within(answer, Contract.Compact) : new(answer, Tolerances(trend));
    }

    private static bool Agree(double[] expected, double[] actual, double[] tolerances) =>
        expected.Select((value, i) => Math.Abs(value - actual[i]) <= tolerances[i]).All(agrees => agrees);

    /// <summary>For probabilities, or for values near the trend's.</summary>
    private double[] Tolerances(double[] trend) =>
        rule.Deviations is null ? Array.ConvertAll(trend, _ => Contract.Compact) : signal.Tolerances(trend);
}
