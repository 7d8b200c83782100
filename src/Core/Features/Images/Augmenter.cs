namespace SimdSignals;

/// <summary>Which copy of a training image a row is.</summary>
public enum ImageCopy
{
    /// <summary>The row as it was given.</summary>
    Original,

    /// <summary>Turned anticlockwise by 10 degrees.</summary>
    TurnedLeft,

    /// <summary>Turned clockwise by 10 degrees.</summary>
    TurnedRight,

    /// <summary>Moved up by 2 pixels.</summary>
    MovedUp,

    /// <summary>Moved down by 2 pixels.</summary>
    MovedDown,

    /// <summary>Moved left by 2 pixels.</summary>
    MovedLeft,

    /// <summary>Moved right by 2 pixels.</summary>
    MovedRight,
}

/// <summary>
/// Makes the paper's copies of an image: two rotated, by bilinear interpolation, and four shifted. What comes in from
/// outside the frame is zero. See "From a row to a point" in docs/method.md.
/// </summary>
internal sealed class Augmenter(ImageShape shape)
{
    /// <summary>The original and the two turned copies come first, and then the moved ones.</summary>
    public const int UnmovedCopies = (int)ImageCopy.MovedUp;
    public const int MovedCopies = PaperCopies - UnmovedCopies;

    // The original and its six copies, and the pixels that a copy is shifted by, as in the paper.
    private const int PaperCopies = 7;
    private const int ShiftPixels = 2;

    // Of 10 degrees. Written out, so that no platform's sine can change a pixel.
    private const double Cos = 0.984807753012208;
    private const double Sin = 0.17364817766693033;

    private readonly Lazy<Tap[]> leftTaps = new(() => Taps(shape, Sin));
    private readonly Lazy<Tap[]> rightTaps = new(() => Taps(shape, -Sin));

    public static int Copies(Augmentation augmentation) => augmentation == Augmentation.Paper ? PaperCopies : 1;

    /// <summary>Writes a copy in the element type asked for. Rotated bytes are rounded half up.</summary>
    public void Apply(ImageCopy copy, Sample image, Sample result, bool asBytes)
    {
        result.IsBytes = asBytes && image.IsBytes;
        if (result.IsBytes)
        {
            Apply<byte>(copy, image.Bytes, result.Bytes);
            return;
        }

        image.CopyTo(image.Values);
        Apply<double>(copy, image.Values, result.Values);
    }

    /// <summary>The shift in the opposite direction, which as a matrix is the transpose.</summary>
    public static ImageCopy Opposite(ImageCopy moved) =>
        moved switch
        {
            ImageCopy.MovedUp => ImageCopy.MovedDown,
            ImageCopy.MovedDown => ImageCopy.MovedUp,
            ImageCopy.MovedLeft => ImageCopy.MovedRight,
            _ => ImageCopy.MovedLeft,
        };

    /// <summary>Writes one of the four moved copies. Any padding after the pixels becomes zero.</summary>
    [MethodImpl(Hot)]
    public void Shift<T>(ImageCopy moved, ReadOnlySpan<T> image, Span<T> result)
        where T : INumberBase<T>
    {
        int width = shape.Width;
        int length = shape.Height * width;
        bool isSideways = moved >= ImageCopy.MovedLeft;
        bool isForward = moved is ImageCopy.MovedDown or ImageCopy.MovedRight;
        int offset = Math.Min(isSideways ? ShiftPixels : ShiftPixels * width, length);
        int kept = length - offset;
        image.Slice(isForward ? 0 : offset, kept).CopyTo(result[(isForward ? offset : 0)..]);
        result.Slice(isForward ? 0 : kept, offset).Clear();
        result[length..].Clear();

        // A sideways move of the whole buffer carries the end of each line into the next.
        for (int column = 0; isSideways && column < Math.Min(ShiftPixels, width); column++)
        {
            for (int at = isForward ? column : width - 1 - column; at < length; at += width)
                result[at] = T.Zero;
        }
    }

    [MethodImpl(Hot)]
    private static void Rotate<T>(Tap[] taps, ReadOnlySpan<T> image, Span<T> result)
        where T : INumberBase<T>
    {
        for (int i = 0; i < taps.Length; i++)
        {
            ref readonly Tap tap = ref taps[i];
            double value =
                (tap.WeightA * AsDouble(image[tap.A]))
                + (tap.WeightB * AsDouble(image[tap.B]))
                + (tap.WeightC * AsDouble(image[tap.C]))
                + (tap.WeightD * AsDouble(image[tap.D]));
            result[i] =
                typeof(T) == typeof(byte)
                    ? T.CreateTruncating(double.ConvertToIntegerNative<int>(value + 0.5))
                    : T.CreateTruncating(value);
        }

        static double AsDouble(T value) => double.CreateTruncating(value);
    }

    /// <summary>For each rotated pixel, the four pixels around its source and their bilinear weights.</summary>
    private static Tap[] Taps(ImageShape shape, double sin)
    {
        (int height, int width) = shape;
        var taps = new Tap[height * width];
        double middleY = (height - 1) / 2.0;
        double middleX = (width - 1) / 2.0;
        for (int i = 0; i < taps.Length; i++)
        {
            double dy = (i / width) - middleY;
            double dx = (i % width) - middleX;
            double y = middleY + (Cos * dy) + (sin * dx);
            double x = middleX - (sin * dy) + (Cos * dx);
            int top = (int)Math.Floor(y);
            int left = (int)Math.Floor(x);
            double down = y - top;
            double across = x - left;
            (taps[i].A, taps[i].WeightA) = Corner(top, left, (1 - down) * (1 - across));
            (taps[i].B, taps[i].WeightB) = Corner(top, left + 1, (1 - down) * across);
            (taps[i].C, taps[i].WeightC) = Corner(top + 1, left, down * (1 - across));
            (taps[i].D, taps[i].WeightD) = Corner(top + 1, left + 1, down * across);
        }

        return taps;

        (int, double) Corner(int y, int x, double weight) =>
            (uint)y < height && (uint)x < width ? ((y * width) + x, weight) : (0, 0);
    }

    private void Apply<T>(ImageCopy copy, ReadOnlySpan<T> image, Span<T> result)
        where T : INumberBase<T>
    {
        switch (copy)
        {
            case ImageCopy.TurnedLeft:
                Rotate(leftTaps.Value, image, result);
                break;
            case ImageCopy.TurnedRight:
                Rotate(rightTaps.Value, image, result);
                break;
            case ImageCopy.Original:
                image.CopyTo(result);
                break;
            default:
                Shift(copy, image, result);
                break;
        }
    }

    /// <summary>Four pixels by index, and their weights. One outside the frame has weight zero.</summary>
    private struct Tap
    {
        public int A;
        public int B;
        public int C;
        public int D;
        public double WeightA;
        public double WeightB;
        public double WeightC;
        public double WeightD;
    }
}
