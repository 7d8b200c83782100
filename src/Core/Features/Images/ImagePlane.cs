namespace SimdSignals;

/// <summary>
/// An image in floats with a border of zeros, so that vector loops need no edge cases, and the deskewing of it by its
/// second moments. One thread's scratch. See "From a row to a point" in docs/method.md.
/// </summary>
internal sealed class ImagePlane(ImageShape shape)
{
    /// <summary>The floats in a 256-bit vector.</summary>
    public const int Lanes = 8;

    // Steeper than any handwriting; the bare formula has no limit for a nearly level stroke.
    private const double MaxShear = 2;

    // With less variance in y than this, the ink lies in one row and has no slant.
    private const double LeastVariance = 1e-3;

    // Loaded values are bytes or at most 1 in magnitude, so this is only a guard that keeps a stored value finite.
    private const float MaxPixel = 1e30f;

    private readonly int stride = PaddedWidth(shape) + Lanes;
    private readonly float[] pixels = new float[((shape.Height + 2) * (PaddedWidth(shape) + Lanes)) + Lanes];
    private readonly float[] line = new float[shape.Width];

    /// <summary>What one unit of the plane is in the loaded image's values.</summary>
    private double unit;

    private static int PaddedWidth(ImageShape shape) => (shape.Width + Lanes - 1) & -Lanes;

    /// <summary>Eight pixels from (y, x). Either may lie one outside the image.</summary>
    [MethodImpl(Inline)]
    public Vector256<float> At(int y, int x) => Vector256.Create(pixels, ((y + 1) * stride) + x + 1);

    [MethodImpl(Hot)]
    public void Load(Sample image)
    {
        (int height, int width) = shape;
        double largest = image.IsBytes
            ? 0
            : Math.Abs(System.Numerics.Tensors.TensorPrimitives.MaxMagnitude<double>(image.Values));
        unit = largest > 0 ? largest : 1;
        for (int y = 0; y < height; y++)
        {
            Span<float> row = Row(y);
            if (image.IsBytes)
            {
                Vectors.Widen(image.Bytes.AsSpan(y * width, width), 1, row);
            }
            else
            {
                for (int x = 0; x < width; x++)
                    row[x] = (float)(image.Values[(y * width) + x] / unit);
            }
        }
    }

    /// <summary>Writes the pixels back, rounded half up if as bytes.</summary>
    [MethodImpl(Hot)]
    public void Store(Sample image, bool asBytes)
    {
        image.IsBytes = asBytes;
        for (int y = 0, i = 0; y < shape.Height; y++)
        {
            foreach (float value in Row(y))
            {
                if (asBytes)
                    image.Bytes[i++] = (byte)(value + 0.5f);
                else
                    image.Values[i++] = Math.Clamp(value, -MaxPixel, MaxPixel) * unit;
            }
        }
    }

    /// <summary>Stands strokes up: slides each row sideways so that the mixed second moment becomes zero.</summary>
    [MethodImpl(Hot)]
    public void Deskew()
    {
        (double shear, double middle) = Slant();
        for (int y = 0; y < shape.Height; y++)
        {
            double shift = shear * (y - middle);
            double whole = Math.Floor(shift);
            Span<float> row = Row(y);
            row.CopyTo(line);
            row.Clear();
            AddShifted(row, (int)whole, (float)(1 - (shift - whole)));
            AddShifted(row, (int)whole + 1, (float)(shift - whole));
        }
    }

    [MethodImpl(Inline)]
    private void AddShifted(Span<float> row, int shift, float weight)
    {
        int kept = row.Length - Math.Abs(shift);
        if (kept > 0)
            Vectors.AddScaled<float>(row.Slice(Math.Max(0, -shift), kept), line.AsSpan(Math.Max(0, shift)), weight);
    }

    /// <summary>The slope of x against y, and the mean y, with each pixel weighted by its magnitude.</summary>
    [MethodImpl(Hot)]
    private (double Shear, double Middle) Slant()
    {
        double mass = 0;
        double sumX = 0;
        double sumY = 0;
        double sumXY = 0;
        double sumYY = 0;
        for (int y = 0; y < shape.Height; y++)
        {
            Vector256<double> inks = default;
            Vector256<double> moments = default;
            Vector256<double> place = Vector256.Create(0.0, 1, 2, 3);
            for (int x = 0; x < shape.Width; x += Lanes, place += Vector256.Create((double)Lanes))
            {
                (Vector256<double> low, Vector256<double> high) = Vector256.Widen(Vector256.Abs(At(y, x)));
                inks += low + high;
                moments += (low * place) + (high * (place + Vector256.Create(Lanes / 2.0)));
            }

            double ink = Vectors.Total(inks);
            double moment = Vectors.Total(moments);
            mass += ink;
            sumX += moment;
            sumY += ink * y;
            sumXY += moment * y;
            sumYY += ink * y * y;
        }

        if (mass == 0)
            return default;
        double middle = sumY / mass;
        double variance = (sumYY / mass) - (middle * middle);
        return variance < LeastVariance
            ? default
            : (Math.Clamp((sumXY - (sumX * middle)) / mass / variance, -MaxShear, MaxShear), middle);
    }

    private Span<float> Row(int y) => pixels.AsSpan(((y + 1) * stride) + 1, shape.Width);
}

/// <summary>The bytes that a model keeps of a training image, so that it can be shown beside a query.</summary>
internal static class Thumbnail
{
    /// <summary>Bytes are kept as they are. Other values are stretched from black to white.</summary>
    public static void Write(Sample image, Span<byte> pixels)
    {
        if (image.IsBytes)
        {
            image.Bytes.CopyTo(pixels);
            return;
        }

        double least = image.Values.Min();
        double range = image.Values.Max() - least;
        for (int i = 0; i < pixels.Length; i++)
            pixels[i] = range > 0 ? (byte)Math.Round((image.Values[i] - least) / range * byte.MaxValue) : (byte)0;
    }
}
