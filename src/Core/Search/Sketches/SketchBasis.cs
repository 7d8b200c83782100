using System.Numerics.Tensors;
using Microsoft.Extensions.ObjectPool;

namespace SimdSignals;

/// <summary>
/// What rows and queries are sketched against. The bound holds for any values here; good ones make it tight.
/// </summary>
/// <param name="Centre">Taken from every point first.</param>
/// <param name="Axes">Width rows of <see cref="AxisCount"/> values, one axis to a column.</param>
/// <param name="Stages">One for each 32 axes.</param>
/// <param name="Floor">Leftover norms are raised to this, since a square root near zero magnifies error.</param>
/// <param name="Skew">At least how far the axes are from orthonormal; see <see cref="PrincipalAxes.Skew"/>.</param>
internal sealed record SketchBasis(
    float[] Centre,
    MemoryBlock<float> Axes,
    SketchStage[] Stages,
    float Floor,
    double Skew
)
{
    public const int MaxStages = 7;
    private const int SampleRows = 4096;
    private const int SampleValues = 1 << 23;
    private const int StoredAxes = (SketchLayer.MaxBlockStages * SketchBlock.Axes) + SketchTail.Axes;

    private ObjectPool<Sketcher>? sketchers;

    /// <summary>False where the sketches pay only for a lone query, whose full scan is bound by memory.</summary>
    public bool ServesBatches { get; init; } = true;

    /// <summary>Whether a scan tests boxes before blocks. That pays where the rows lie in tight clusters.</summary>
    public bool UsesBoxes { get; init; }

    public int Width => Centre.Length;

    public int AxisCount => Stages.Length * SketchBlock.Axes;

    public double CentreNorm { get; } = TensorPrimitives.Norm<float>(Centre);

    /// <summary>Scratch for sketching new rows, kept so that each addition does not leave some behind.</summary>
    public ObjectPool<Sketcher> Sketchers(RowSpace space) =>
        LazyInitializer.EnsureInitialized(ref sketchers, () =>
            ScratchPool.Of(() => new Sketcher(space, Sketcher.CapacityFor(space)))
        );

    public static int StagesFor(int width) => Math.Min(MaxStages, (width + SketchBlock.Axes - 1) / SketchBlock.Axes);

    public static SketchBasis Fit(PointSet points, Workers workers)
    {
        RowSpace space = points.Space;
        int width = space.Width;
        int rows = Math.Min(points.RowCount, Math.Clamp(SampleValues / width, 256, SampleRows));
        float[] sample = new float[rows * width];
        float[] centre = new float[width];
        byte[] scratch = new byte[space.RowBytes];
        var random = new Random(1);
        for (int i = 0; i < rows; i++)
        {
            Span<float> point = sample.AsSpan(i * width, width);
            space.Expand(points.Row(rows == points.RowCount ? i : random.Next(points.RowCount), scratch), point);
            Vectors.AddScaled<float>(centre, point, 1f / rows);
        }

        for (int i = 0; i < rows; i++)
            Vectors.AddScaled<float>(sample.AsSpan(i * width, width), centre, -1);
        int count = StagesFor(width) * SketchBlock.Axes;
        float[] axes = PrincipalAxes.Find(sample, width, count, workers);
        for (int i = 0; i < width && count > StoredAxes; i++)
            axes.AsSpan((i * count) + StoredAxes, count - StoredAxes).Clear();
        return From(centre, axes, sample);
    }

    /// <summary>A basis on the given axes, with steps that suit the centred sample.</summary>
    private static SketchBasis From(float[] centre, float[] axes, float[] sample)
    {
        int width = centre.Length;
        int count = axes.Length / width;
        int rows = sample.Length / width;
        var scores = new Matrix<float>(new float[rows * count], rows, count);
        Panels.Multiply(
            new Matrix<float>(sample, rows, width),
            new Matrix<float>(axes, width, count),
            scores,
            PanelResult.Set
        );
        float radius = Math.Max(1e-6f, TensorPrimitives.Norm<float>(sample) / MathF.Sqrt(rows));
        var stages = new SketchStage[count / SketchBlock.Axes];
        for (int s = 0; s < stages.Length; s++)
            stages[s] = FitStage(scores.Window(0, s * SketchBlock.Axes, rows, SketchBlock.Axes), radius);
        return new(centre, MemoryBlock<float>.CopyOf(axes), stages, radius / 16, PrincipalAxes.Skew(axes, width));
    }

    public static SketchBasis Read(ModelReader reader, int width)
    {
        float[] centre = reader.Array<float>();
        float[] axes = reader.Array<float>();
        SketchStage[] stages = reader.Array<SketchStage>();
        reader.Require(stages.Length is > 0 and <= MaxStages && centre.Length == width, "the size of the index");
        reader.Require(axes.Length == width * stages.Length * SketchBlock.Axes, "the size of the index");
        return new(centre, MemoryBlock<float>.CopyOf(axes), stages, reader.Field<float>(), reader.Field<double>())
        {
            ServesBatches = reader.Flag("the batch flag"),
            UsesBoxes = reader.Version > 1 && reader.Flag("the box flag"),
        };
    }

    public void Write(ModelWriter writer)
    {
        writer.Array<float>(Centre);
        writer.Array<float>(Axes.Span);
        writer.Array<SketchStage>(Stages);
        writer.Field(Floor);
        writer.Field(Skew);
        writer.Flag(ServesBatches);
        writer.Flag(UsesBoxes);
    }

    private static SketchStage FitStage(Matrix<float> scores, float radius)
    {
        // Clipping one row in a hundred costs less than a step coarse enough for all.
        float[] steps = new float[scores.Rows];
        float squares = 0;
        for (int i = 0; i < steps.Length; i++)
        {
            float norm = TensorPrimitives.Norm<float>(scores[i]);
            squares += norm * norm;
            steps[i] = Math.Max(
                Math.Abs(TensorPrimitives.MaxMagnitude<float>(scores[i])) / SketchBlock.MaxCode,
                norm / SketchBlock.MaxNorm
            );
        }

        Array.Sort(steps);
        float step = Math.Max(steps[steps.Length * 99 / 100], radius * 1e-6f);

        // The best discount is the two rounding errors over the stage's part of a borderline distance.
        float errors = 2 * step * MathF.Sqrt(SketchBlock.Axes / 12f);
        float borderline = 0.8f * MathF.Sqrt(squares / steps.Length);
        return new(step, Math.Clamp(errors / Math.Max(borderline, errors), 0.005f, 0.25f));
    }
}

/// <summary>How one stage rounds its coordinates.</summary>
/// <param name="Step">The length of one code.</param>
/// <param name="Discount">
/// The share of the stage's squared distance that is given up, so that rounding costs each side a constant.
/// </param>
internal readonly record struct SketchStage(float Step, float Discount)
{
    public float Weight => (1 - Discount) * Step * Step;
}
