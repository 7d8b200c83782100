namespace SimdSignals;

/// <summary>
/// A workspace that turns a query's neighbours into a signal for each competing class, and decides among them.
/// </summary>
internal abstract class ClassifierWorkspace(Pipeline pipeline, QueryTile? tile, int classes) : Workspace(pipeline, tile)
{
    /// <summary>
    /// Of the slot that was last solved. Empty only if a left-out row had no other row for a neighbour.
    /// </summary>
    public ClassScores Scores { get; } = new(classes);

    /// <summary>Whether probabilities will be asked of the next search. It changes no label and no signal.</summary>
    public bool GathersEvidence { get; set; }

    /// <summary>
    /// Low where the query is unlike the training rows. Under the paper's rule, it is the sum of the signals.
    /// </summary>
    public virtual double Strength()
    {
        double strength = 0;
        foreach (ref ClassScore entry in Scores.Entries)
            strength += entry.Signal;
        return strength;
    }

    public override void Reset() => GathersEvidence = false;

    /// <summary>The decide step.</summary>
    public Prediction Decide(ClassTable classes, double unknownThreshold)
    {
        ReadOnlySpan<ClassScore> entries = Scores.Entries;
        if (entries.IsEmpty)
            throw Neighborhood.NoRows();
        int best = Scores.Strongest();
        int second = Scores.Strongest(except: best);
        double strength = Strength();
        return new()
        {
            Label = classes[entries[best].Class],
            ClassIndex = entries[best].Class,
            Signal = entries[best].Signal,
            Margin = second < 0 ? entries[best].Signal : Math.Max(0, entries[best].Signal - entries[second].Signal),
            Strength = strength,
            NearestLabel = classes[entries[0].Class],
            NearestClassIndex = entries[0].Class,
            IsUnknown = strength < unknownThreshold,
        };
    }

    /// <summary>Writes the strongest classes and returns how many. It reorders the scores, so it comes last.</summary>
    public int Rank(ClassTable classes, Span<RankedClass> ranked)
    {
        Span<ClassScore> entries = Scores.Entries;
        entries.Sort();
        int written = Math.Min(entries.Length, ranked.Length);
        for (int i = 0; i < written; i++)
            ranked[i] = new() { Label = classes[entries[i].Class], Signal = entries[i].Signal };
        return written;
    }

    /// <summary>Writes the neighbours of the query in slot 0, once it is solved, and returns how many.</summary>
    public virtual int Explain(Model model, ClassTable classes, Span<Neighbor> neighbors) => 0;

    protected static void CheckRoom(int needed, Span<Neighbor> neighbors)
    {
        if (neighbors.Length < needed)
            throw new ArgumentException(
                $"The prediction has {needed} neighbours, which do not fit in a span of {neighbors.Length}."
            );
    }

    /// <summary>A neighbour's distance over the typical distance between rows.</summary>
    protected double Relative(Model model, int slot, in Candidate found) =>
        DistanceOf(model, slot, found) / model.Pipeline.TypicalDistance;

    protected Neighbor Describe(Model model, ClassTable classes, in Candidate found) =>
        new()
        {
            Id = found.Id,
            Label = classes[found.Class],
            ClassIndex = found.Class,
            Distance = DistanceOf(model, 0, found),
            Copy = (ImageCopy)found.Copy,
        };
}
