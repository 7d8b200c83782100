using System.Numerics.Tensors;

namespace SimdSignals;

/// <summary>Learns one linear map from the inputs to the points.</summary>
internal sealed class LinearLift : ILift
{
    /// <summary>Each row takes its noise from a random place among this many normal numbers.</summary>
    private const int NoiseLength = 1 << 15;

    private readonly LinearInput input;
    private readonly CompactPlan plan;
    private readonly float[] noise;
    private readonly float[] part;

    /// <summary>The root mean square of the inputs.</summary>
    private readonly float inputSize;

    public LinearLift(LinearInput input, CompactPlan plan, float[] map, int[] learning, Draws draws)
    {
        this.input = input;
        this.plan = plan;

        Parameter = new(map);
        part = new float[Head.PartRows * input.Width];
        noise = [.. Enumerable.Range(0, NoiseLength + input.Width + Width).Select(_ => draws.Normal())];

        // The median row, since a wild one would set a mean.
        float[] norms = [.. learning.Select(row => TensorPrimitives.Norm<float>(InputOf(row))).Order()];
        inputSize = Math.Max(norms[norms.Length / 2], 1e-6f) / MathF.Sqrt(input.Width);
    }

    public int Width => plan.Shape.Axes;

    public Parameter Parameter { get; }

    [MethodImpl(Hot)]
    public void Forward(ReadOnlySpan<int> rows, Matrix<float> points, Draws? draws)
    {
        var inputs = new Matrix<float>(part, rows.Length, input.Width);
        for (int i = 0; i < rows.Length; i++)
        {
            InputOf(rows[i]).CopyTo(inputs[i]);
            if (draws is not null)
                Vectors.AddScaled<float>(
                    inputs[i],
                    noise.AsSpan(draws.Below(NoiseLength)),
                    plan.InputNoise * inputSize
                );
        }

        Panels.Multiply(inputs, new(Parameter.Values, input.Width, Width), points, PanelResult.Set);
        for (int i = 0; draws is not null && i < rows.Length; i++)
            Vectors.AddScaled<float>(
                points[i],
                noise.AsSpan(draws.Below(NoiseLength)),
                plan.PointNoise / MathF.Sqrt(Width)
            );
    }

    public void Backward(Matrix<float> slopes) =>
        Panels.MultiplyTransposed(
            new(part, slopes.Rows, input.Width),
            slopes,
            new(Parameter.Gradient, input.Width, Width),
            PanelResult.Add
        );

    public void FinishGradient() { }

    public void Step(in Schedule step, float unexplained) =>
        Parameter.Step(step, plan.LiftRate / (inputSize * MathF.Sqrt(input.Width * Width)));

    public void Refresh() { }

    public float[] Export()
    {
        if (input.Cut is null)
            return [.. Parameter.Average];
        float[] whole = new float[input.Inputs * Width];
        Panels.Multiply<float>(
            new(input.Cut, input.Inputs, input.Width),
            new(Parameter.Average, input.Width, Width),
            new(whole, input.Inputs, Width),
            PanelResult.Set
        );
        return whole;
    }

    private Span<float> InputOf(int row) => input.Points.AsSpan(row * input.Width, input.Width);
}
