namespace SimdSignals;

/// <summary>
/// The sizes and rates of a compact fit. They were chosen on splits of the training rows of the tables, images and
/// embeddings that docs/performance.md names. A rate is about the length of one of Adam's first steps.
/// </summary>
internal sealed record CompactPlan(HeadShape Shape)
{
    /// <summary>Each output has a weight at each centre, and each class needs a centre.</summary>
    public const int MostOutputs = 4096;

    /// <summary>With more outputs, a table gets one large head, as embeddings do.</summary>
    private const int MostOutputsOfSmallHeads = 32;

    /// <summary>The multiply-adds that one head's steps may take: about half a minute's worth.</summary>
    private const double MostWork = 6e11;

    /// <summary>Where only some folds have heads, there are just enough of them to hold out this many rows.</summary>
    public const int LeastHeldOutRows = 1500;

    private const int LeastSteps = 200;

    private const int UsualBatchRows = 256;

    public int BatchRows { get; init; } = UsualBatchRows;

    public int Folds { get; init; }

    /// <summary>
    /// Whether every fold has a head, and the model is their mean. If not, only a few have, and one more head learns
    /// from all the rows.
    /// </summary>
    public bool KeepsEveryFold => KeptHeads == Folds;

    /// <summary>The model is the mean of this many heads, counting back from the last.</summary>
    public int KeptHeads { get; init; }

    /// <summary>Whether the fit ends where the held-out loss was least, and not at the last step.</summary>
    public bool StopsEarly { get; init; }

    public int Steps { get; init; }

    /// <summary>The root-mean-square distance between the first points.</summary>
    public float Spread { get; init; }

    /// <summary>If above 0, centres start within classes, and each class's own start with this weight in all.</summary>
    public float OwnWeight { get; init; }

    /// <summary>The share of a table's cells that a step leaves out.</summary>
    public float Dropout { get; init; }

    /// <summary>The noise that a step adds to a linear map's inputs, over their size.</summary>
    public float InputNoise { get; init; }

    /// <summary>The length of the noise that it adds to their points.</summary>
    public float PointNoise { get; init; }

    public float LiftRate { get; init; }

    public float DirectRate { get; init; }

    public float CentreRate { get; init; }

    public float WeightRate { get; init; }

    public float BiasRate { get; init; } = 0.025f;

    /// <summary>The share by which a step shrinks the curves, where nothing is explained.</summary>
    public float LiftDecay { get; init; }

    /// <param name="input">The rows' form.</param>
    /// <param name="targets">Their classes or values.</param>
    /// <param name="rows">Their number.</param>
    /// <param name="centres">As the caller asked, or 0.</param>
    public static CompactPlan For(ICompactInput input, CompactTargets targets, int rows, int centres)
    {
        CompactPlan plan =
            input.Curves.Length > 0 ? ForTable(input, targets, rows) : ForLinearMap(input, targets, rows);
        HeadShape shape = plan.Shape with { Centres = HalfMatrix.Padded(centres > 0 ? centres : plan.Shape.Centres) };

        // Forwards and backwards, a row meets each centre's axes and weights three times.
        double work = 3.0 * plan.BatchRows * shape.Centres * (shape.Axes + shape.Outputs);
        return plan with { Shape = shape, Steps = (int)Math.Max(LeastSteps, Math.Min(plan.Steps, MostWork / work)) };
    }

    /// <summary>
    /// For a head that learns the answers of others. They hold no noise, so nothing need hold it back.
    /// </summary>
    public CompactPlan ForStudent(int rows)
    {
        const int StepsForEachRow = 2;
        const int MostSteps = 2000;
        const float Haste = 2;
        return this with
        {
            Steps = Math.Clamp(StepsForEachRow * Math.Min(rows, MostSteps), LeastSteps, Math.Min(Steps, MostSteps)),
            Dropout = 0,
            LiftDecay = 0,
            LiftRate = Haste * LiftRate,
            DirectRate = Haste * DirectRate,
            CentreRate = Haste * CentreRate,
            WeightRate = Haste * WeightRate,
        };
    }

    private static CompactPlan ForTable(ICompactInput input, CompactTargets targets, int rows)
    {
        // A large table gets three passes, and room for what so many rows can show.
        const int LargeTable = 100_000;
        const int Folds = 4;
        bool hasClasses = targets.Classes is not null;
        bool isSmall = targets.Outputs <= MostOutputsOfSmallHeads;
        int axes = targets.Outputs <= 8 ? 24 : 32;
        int centres = Math.Max(rows < LargeTable ? 64 : 128, CentresFor(targets.Outputs));
        return new(new HeadShape(input.Inputs, axes, centres, targets.Outputs, HasDirectTerms: isSmall))
        {
            Folds = Folds,

            KeptHeads = isSmall ? Folds : 1,
            StopsEarly = true,
            Steps = Math.Max(3000, 3 * (rows / UsualBatchRows)),
            Spread = 4,
            OwnWeight = hasClasses && !isSmall ? 20 : 0,
            Dropout = hasClasses ? 0.15f : 0.015f,
            LiftRate = 0.08f / MathF.Sqrt(axes),
            DirectRate = 0.027f,
            CentreRate = 0.08f / MathF.Sqrt(axes),
            WeightRate = 0.24f,
            LiftDecay = 0.008f,
        };
    }

    private static CompactPlan ForLinearMap(ICompactInput input, CompactTargets targets, int rows)
    {
        const int Passes = 40;
        const int MostSteps = 8000;
        bool hasClasses = targets.Classes is not null;
        bool isImage = input.Pipeline.Encoding.Shape is not null;

        // A map that is learned needs fewer axes than one that stays as it starts.
        int axes = Math.Min(isImage ? 64 : 192, (input.Inputs + 7) & -8);
        int centres = Math.Max(Math.Min(isImage ? 512 : 320, rows), CentresFor(targets.Outputs));
        return new(new HeadShape(input.Inputs, axes, centres, targets.Outputs, HasDirectTerms: false))
        {
            Folds = Math.Clamp(rows / LeastHeldOutRows, 5, 10),

            // A fold's head is fitted anyway, to calibrate. It adds to the last one if its map has gone its own way.
            KeptHeads = isImage ? 2 : 1,
            StopsEarly = !hasClasses,
            Steps = Math.Min(MostSteps, Passes * (rows / UsualBatchRows)),
            Spread = 2,
            OwnWeight = hasClasses ? 60 : 0,
            InputNoise = isImage ? 0.4f : 0.3f,
            PointNoise = isImage ? 0.1f : 0.5f,

            // A whitened map of embeddings only overfits when it moves.
            LiftRate = isImage ? 0.02f : 0,
            CentreRate = 0.06f / MathF.Sqrt(axes),
            WeightRate = isImage ? 0.1f : 0.2f,
        };
    }

    /// <summary>Four for each output, down to one for each of very many.</summary>
    private static int CentresFor(int outputs) => Math.Max(outputs, Math.Min(4 * outputs, 1024));
}
