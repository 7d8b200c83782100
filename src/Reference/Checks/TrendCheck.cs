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
        outputs = file.Int();
        signal = new(file, outputs);
        SavedSettings settings = pipeline.Settings;
        double[]? deviations = targets.Classes is null ? signal.Scales : null;
        rule = new(settings.Pool, settings.Alpha, settings.Gamma * pipeline.TypicalDistance, file.Double(), deviations);
        file.Flag(); // Whether rows have been added, which the rows say too.
        lostClasses = (uint)file.Int();
    }

    /// <summary>Takes the trend's answer for each row from the file, and checks what follows from it.</summary>
    public void Hold(Site[] sites, SavedRows saved, Targets targets, Findings findings)
    {
        findings.Unchecked.Add("the trend's training, and its held-out answers for the fitted rows");
        Dictionary<long, SavedMember> members = saved.Members.ToDictionary(member => member.Id);
        bool hasWeights = saved.Members.Any(member => member.Weight != 1);
        foreach (HeldRow row in sites.SelectMany(site => site.Rows))
        {
            (double[] residual, double[] answer, bool isAdded) = saved.TrendOf(members[row.Id], outputs);
            if (hasWeights && !isAdded)
                answer = AnswerBehind(residual, targets.Of(row));
            NaiveTrendRow own = rows[row.Id] = new([], targets.Of(row), answer, isAdded, row.Weight);
            if (
                isAdded
                && signal.Outputs(row.Source.Values) is var fresh
                && !Agree(fresh, answer, signal.Tolerances(fresh))
            )
                findings.Faults.Add($"the model holds a wrong answer of its trend for {row}");
            if (!Agree([.. residual.Select((_, i) => rule.Tamed(own, i))], residual, Tolerances(answer)))
                findings.Faults.Add($"the model holds a wrong residual for {row}");
        }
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

    /// <summary>
    /// A weighted row is learned as copies, and keeps their mean residual, which is not that of their mean logits.
    /// </summary>
    private double[] AnswerBehind(double[] residual, double[] target) =>
        [
            .. residual
                .Select((value, i) => target[i] - value)
                .Select(answer => rule.Deviations is null ? Math.Log(Math.Max(answer, double.Epsilon)) : answer),
        ];

    /// <summary>For probabilities, or for values near the trend's.</summary>
    private double[] Tolerances(double[] trend) =>
        rule.Deviations is null ? Array.ConvertAll(trend, _ => Contract.Compact) : signal.Tolerances(trend);
}
