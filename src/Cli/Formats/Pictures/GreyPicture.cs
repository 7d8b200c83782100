namespace SimdSignals.Cli;

/// <summary>Shades from 0 (black) to 255 (white), row by row from the top.</summary>
internal sealed record GreyPicture(byte[] Pixels, ImageShape Shape)
{
    public int Height => Shape.Height;

    public int Width => Shape.Width;

    /// <summary>The top and bottom rows, and the left and right columns.</summary>
    public byte[] Border() =>
        [
            .. Pixels.AsSpan(0, Width),
            .. Pixels.AsSpan(^Width),
            .. Enumerable.Range(0, Height).Select(y => Pixels[y * Width]),
            .. Enumerable.Range(0, Height).Select(y => Pixels[(y * Width) + Width - 1]),
        ];

    /// <summary>The median of the border, which is the shade of the paper if that is evenly lit.</summary>
    public int BorderShade()
    {
        byte[] border = Border();
        Array.Sort(border);
        return border[border.Length / 2];
    }

    public GreyPicture Inverted() => new(Array.ConvertAll(Pixels, pixel => (byte)(byte.MaxValue - pixel)), Shape);

    public GreyPicture Resized(ImageShape shape) =>
        Resampled(shape, 0, 0, (double)Height / shape.Height, (double)Width / shape.Width);

    /// <summary>Each new pixel is the mean over the area that it covers. Outside the picture is black.</summary>
    /// <param name="shape">The new size.</param>
    /// <param name="top">Where the first new row starts, in old pixels.</param>
    /// <param name="left">Where the first new column starts.</param>
    /// <param name="stepY">The height of a new pixel.</param>
    /// <param name="stepX">The width of a new pixel.</param>
    public GreyPicture Resampled(ImageShape shape, double top, double left, double stepY, double stepX)
    {
        byte[] result = new byte[shape.Height * shape.Width];
        for (int i = 0; i < result.Length; i++)
        {
            double fromY = top + (i / shape.Width * stepY);
            double fromX = left + (i % shape.Width * stepX);
            double sum = 0;
            for (int y = (int)Math.Max(0, fromY); y < Math.Min(Height, fromY + stepY); y++)
            {
                for (int x = (int)Math.Max(0, fromX); x < Math.Min(Width, fromX + stepX); x++)
                    sum += Pixels[(y * Width) + x] * Overlap(y, fromY, stepY) * Overlap(x, fromX, stepX);
            }

            result[i] = (byte)Math.Min(byte.MaxValue, Math.Round(sum / (stepY * stepX)));
        }

        return new(result, shape);

        static double Overlap(int pixel, double start, double length) =>
            Math.Min(pixel + 1, start + length) - Math.Max(pixel, start);
    }
}
