namespace SimdSignals.Cli;

/// <summary>
/// Grey-scale closing and opening by a square. Each removes marks that are narrower than the square, and keeps slopes
/// and the edges of wide areas where they are. Beyond its border, a picture goes on with its border's shades.
/// See "Photos and drawings" in docs/pictures.md.
/// </summary>
internal static class Morphology
{
    /// <summary>Removes dark marks: the greatest shade in each square, then the least of those.</summary>
    public static GreyPicture Close(GreyPicture picture, int radius)
    {
        // Both passes shrink the picture by the radius on each side.
        GreyPicture padded = Pad(picture, 2 * radius);
        return Dilate(Dilate(padded, radius).Inverted(), radius).Inverted();
    }

    /// <summary>Removes light marks.</summary>
    public static GreyPicture Open(GreyPicture picture, int radius) => Close(picture.Inverted(), radius).Inverted();

    private static GreyPicture Pad(GreyPicture picture, int margin)
    {
        var shape = new ImageShape(picture.Height + (2 * margin), picture.Width + (2 * margin));
        byte[] pixels = new byte[shape.Height * shape.Width];
        for (int y = 0; y < shape.Height; y++)
        {
            int nearestRow = Math.Clamp(y - margin, 0, picture.Height - 1);
            ReadOnlySpan<byte> source = picture.Pixels.AsSpan(nearestRow * picture.Width, picture.Width);
            Span<byte> row = pixels.AsSpan(y * shape.Width, shape.Width);
            row[..margin].Fill(source[0]);
            source.CopyTo(row[margin..]);
            row[^margin..].Fill(source[^1]);
        }

        return new(pixels, shape);
    }

    /// <summary>The greatest shade in each square that lies wholly inside the picture.</summary>
    private static GreyPicture Dilate(GreyPicture picture, int radius)
    {
        int side = (2 * radius) + 1;
        byte[] maxima = [.. picture.Pixels];
        TakeRunningMaximum(maxima, side, stride: 1);
        TakeRunningMaximum(maxima, side, stride: picture.Width);
        var shape = new ImageShape(picture.Height - side + 1, picture.Width - side + 1);
        byte[] pixels = new byte[shape.Height * shape.Width];
        for (int y = 0; y < shape.Height; y++)
            maxima.AsSpan(y * picture.Width, shape.Width).CopyTo(pixels.AsSpan(y * shape.Width));
        return new(pixels, shape);
    }

    /// <summary>Each value becomes the greatest of the run that starts at it. A pass doubles the run.</summary>
    private static void TakeRunningMaximum(byte[] values, int length, int stride)
    {
        byte[] ahead = new byte[values.Length];
        for (int covered = 1; covered < length; covered *= 2)
        {
            int shift = Math.Min(covered, length - covered) * stride;
            values.AsSpan(shift).CopyTo(ahead);
            System.Numerics.Tensors.TensorPrimitives.Max<byte>(values, ahead, values);
        }
    }
}
