using System.Numerics.Tensors;

namespace SimdSignals;

/// <summary>
/// Embeddings or images after their features and scaling, centred, and cut to their principal axes if they are wide.
/// Every head of a fit shares them.
/// </summary>
internal sealed class LinearInput : ICompactInput
{
    private const int RowsInPiece = 240;

    private readonly ScaledSample sample;
    private readonly SampleTargets targets;
    private readonly int[] sampled;
    private readonly bool whitens;
    private readonly Workers workers;

    public LinearInput(NewRows rows, Twins twins, SignalOptions requested, Workers workers, Action<double> report)
    {
        this.workers = workers;

        // The features and the scaling are those under which nearest neighbours do best.
        SignalOptions open = requested with
        {
            Mode = SignalMode.Local,
            Pool = 1,
            Projection = Projection.Principal,
            Axes = 0,
        };
        var learner = new PipelineLearner(rows, twins, RowEncoding.For(rows.Rows, requested), workers);
        SignalOptions chosen = new PipelineSearch(learner, rows, open).Run(report);
        sample = learner.Sample(chosen);
        sampled = learner.Split.RowIndexes;
        targets = SampleTargets.Of(rows, sampled);
        whitens = MapLearner.WhiteningSuits(rows.Classes is not null, rows.Rows.Shape);
        Pipeline = sample.Pipeline.With(
            chosen with
            {
                Mode = SignalMode.Compact,
                Pool = 0,
                Projection = Projection.None,
                Gamma = 1,
                Choose = AutoChoices.None,
            }
        );
        Mean = Array.ConvertAll(sample.Mean, value => (float)value);
        Cut = sample.Cut is null ? null : Array.ConvertAll(sample.Cut.Values, value => (float)value);
        Width = sample.Points.Columns;
        Points = new float[rows.Count * Width];
        workers.Run(
            rows.Count,
            RowsInPiece,
            () => (Encoder: new Encoder(Pipeline.Encoding), Scaled: new float[RowsInPiece * Inputs]),
            (scratch, start, count) => Project(rows.Rows, start, count, scratch.Encoder, scratch.Scaled)
        );
    }

    public Pipeline Pipeline { get; }

    public ColumnCurve[] Curves => [];

    public float[] Mean { get; }

    public int Inputs => Mean.Length;

    /// <summary>A row for each feature; null if they are few enough to keep.</summary>
    public float[]? Cut { get; }

    public int Width { get; }

    public float[] Points { get; }

    /// <summary>
    /// The map starts as the projection that keeps distances, or for embeddings the one that whitens them.
    /// </summary>
    public ILift NewLift(CompactPlan plan, int[] learning, Draws draws)
    {
        HashSet<int> own = [.. learning];
        int[] places = [.. Enumerable.Range(0, sampled.Length).Where(place => own.Contains(sampled[place]))];
        var learner = new MapLearner(sample, targets, new(places, []), workers with { Threads = 1 });
        DenseMatrix first = learner.FinalMap(whitens ? Projection.Whitened : Projection.Principal, 0, plan.Shape.Axes);
        var map = new Matrix<float>(new float[Width * plan.Shape.Axes], Width, plan.Shape.Axes);
        for (int row = 0; row < Width; row++)
            TensorPrimitives.ConvertTruncating<double, float>(first[row], map[row]);
        TensorPrimitives.Multiply(map.Values, plan.Spread, map.Values);
        return new LinearLift(this, plan, map.Values.ToArray(), learning, draws);
    }

    private void Project(Rows rows, int start, int count, Encoder encoder, float[] scratch)
    {
        var scaled = new Matrix<float>(Cut is null ? Points.AsSpan(start * Width) : scratch, count, Inputs);
        for (int i = 0; i < count; i++)
        {
            encoder.Input.Load(rows, start + i, Limits.Magnitude);
            Pipeline.Scaler.Apply(encoder.Encode(), encoder.Point, CompactWorkspace.Reach);
            TensorPrimitives.ConvertTruncating<double, float>(encoder.Point, scaled[i]);
            Vectors.AddScaled<float>(scaled[i], Mean, -1);
        }

        if (Cut is not null)
            Panels.Multiply(
                scaled,
                new(Cut, Inputs, Width),
                new(Points.AsSpan(start * Width), count, Width),
                PanelResult.Set
            );
    }
}
