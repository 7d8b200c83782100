namespace SimdSignals;

/// <summary>
/// Sobel gradients, each shared between its two nearest directions, pooled on a grid with Gaussian weights, rooted, and
/// scaled so that the largest is 255. No step is fused or summed across lanes, so the bytes are the same on every
/// instruction set. One thread's scratch. See "From a row to a point" in docs/method.md.
/// </summary>
internal sealed class GradientFeatures(ImageShape shape, int grid, int directions, double blur)
{
    private const int Lanes = ImagePlane.Lanes;

    // Four vectors of floats narrow to one vector of bytes.
    private const int VectorsInBlock = sizeof(float);
    private const int Block = VectorsInBlock * Lanes;

    // Keeps a divisor from being zero where the image is flat.
    private const float Tiny = 1e-30f;

    // The odd coefficients of arctan on [0, 1], within 1e-5: Abramowitz and Stegun's polynomial of degree 9.
    private const float Arctan1 = 0.9998660f;
    private const float Arctan3 = -0.3302995f;
    private const float Arctan5 = 0.1801410f;
    private const float Arctan7 = -0.0851330f;
    private const float Arctan9 = 0.0208351f;

    private readonly GaussianPool down = new(shape.Height, grid, blur);
    private readonly GaussianPool across = new(shape.Width, grid, blur);
    private readonly float[] gradients = new float[shape.Height * shape.Width * directions];
    private readonly float[] bands = new float[grid * shape.Width * directions];
    private readonly float[] columns = new float[shape.Width * grid * directions];
    private readonly float[] cells = new float[((grid * grid * directions) + Block - 1) & -Block];

    /// <summary>Writes the features in the order grid column, grid row, direction.</summary>
    [MethodImpl(Hot)]
    public void Extract(ImagePlane image, Span<byte> features)
    {
        BinGradients(image);
        down.Apply(gradients, bands);
        for (int band = 0, from = 0; band < grid; band++)
        {
            for (int x = 0; x < shape.Width; x++, from += directions)
                bands.AsSpan(from, directions).CopyTo(columns.AsSpan(((x * grid) + band) * directions));
        }

        across.Apply(columns, cells);
        Quantize(features);
    }

    /// <summary>The angle of (x, y) as a share of a turn, from 0 to 1, within 2e-6.</summary>
    [MethodImpl(Inline)]
    private static Vector256<float> AngleInTurns(Vector256<float> x, Vector256<float> y)
    {
        Vector256<float> wide = Vector256.Abs(x);
        Vector256<float> tall = Vector256.Abs(y);
        Vector256<float> zero = default;
        Vector256<float> t =
            Vector256.MinNative(wide, tall)
            / Vector256.MaxNative(Vector256.MaxNative(wide, tall), Vector256.Create(Tiny));
        Vector256<float> s = t * t;
        Vector256<float> series = (s * Arctan9) + Vector256.Create(Arctan7);
        series = (series * s) + Vector256.Create(Arctan5);
        series = (series * s) + Vector256.Create(Arctan3);
        series = (series * s) + Vector256.Create(Arctan1);

        // That is the angle in the first octant. Reflections give the others.
        Vector256<float> turns = series * t * (1 / MathF.Tau);
        turns = Vector256.ConditionalSelect(Vector256.GreaterThan(tall, wide), Vector256.Create(0.25f) - turns, turns);
        turns = Vector256.ConditionalSelect(Vector256.LessThan(x, zero), Vector256.Create(0.5f) - turns, turns);
        return Vector256.ConditionalSelect(Vector256.LessThan(y, zero), Vector256<float>.One - turns, turns);
    }

    [MethodImpl(Hot)]
    private void BinGradients(ImagePlane image)
    {
        Span<float> lowerShares = stackalloc float[Lanes];
        Span<float> upperShares = stackalloc float[Lanes];
        Span<int> lowers = stackalloc int[Lanes];
        Array.Clear(gradients);
        for (int y = 0; y < shape.Height; y++)
        {
            for (int x = 0; x < shape.Width; x += Lanes)
            {
                Vector256<float> falling = image.At(y + 1, x + 1) - image.At(y - 1, x - 1);
                Vector256<float> rising = image.At(y - 1, x + 1) - image.At(y + 1, x - 1);
                Vector256<float> dx = falling + rising + ((image.At(y, x + 1) - image.At(y, x - 1)) * 2);
                Vector256<float> dy = falling - rising + ((image.At(y + 1, x) - image.At(y - 1, x)) * 2);
                Vector256<float> magnitude = Vector256.Sqrt((dx * dx) + (dy * dy));
                if (magnitude == default)
                    continue;

                Vector256<float> place = AngleInTurns(dx, dy) * directions;
                Vector256<float> lower = Vector256.MinNative(Vector256.Floor(place), Vector256.Create(directions - 1f));
                (magnitude * (place - lower)).CopyTo(upperShares);
                (magnitude - (magnitude * (place - lower))).CopyTo(lowerShares);
                Vector256.ConvertToInt32Native(lower).CopyTo(lowers);
                int at = ((y * shape.Width) + x) * directions;
                for (int i = 0; i < Math.Min(Lanes, shape.Width - x); i++, at += directions)
                {
                    gradients[at + lowers[i]] = lowerShares[i];
                    gradients[at + (lowers[i] + 1 == directions ? 0 : lowers[i] + 1)] = upperShares[i];
                }
            }
        }
    }

    [MethodImpl(Hot)]
    private void Quantize(Span<byte> features)
    {
        Span<Vector256<float>> values = MemoryMarshal.Cast<float, Vector256<float>>(cells.AsSpan());
        Vector256<float> tops = Vector256.Create(Tiny);
        foreach (Vector256<float> value in values)
            tops = Vector256.MaxNative(tops, value);
        float top = 0;
        for (int i = 0; i < Lanes; i++)
            top = Math.Max(top, tops[i]);

        float scale = byte.MaxValue / MathF.Sqrt(top);
        Span<byte> piece = stackalloc byte[Block];
        for (int i = 0; i < values.Length; i += VectorsInBlock)
        {
            Vector256<ushort> low = Vector256.Narrow(
                RootAndRound(values[i], scale),
                RootAndRound(values[i + 1], scale)
            );
            Vector256<ushort> high = Vector256.Narrow(
                RootAndRound(values[i + 2], scale),
                RootAndRound(values[i + 3], scale)
            );
            Vector256.Narrow(low, high).CopyTo(piece);
            piece[..Math.Min(Block, features.Length - (i * Lanes))].CopyTo(features[(i * Lanes)..]);
        }

        [MethodImpl(Inline)]
        static Vector256<uint> RootAndRound(Vector256<float> value, float scale) =>
            Vector256.ConvertToInt32Native((Vector256.Sqrt(value) * scale) + Vector256.Create(0.5f)).AsUInt32();
    }
}
