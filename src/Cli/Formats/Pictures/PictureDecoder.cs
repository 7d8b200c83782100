using SkiaSharp;

namespace SimdSignals.Cli;

/// <summary>One PNG or JPEG file, as an upright grey picture. See "Reading pictures" in docs/pictures.md.</summary>
internal static class PictureDecoder
{
    private const int MaxMegapixels = 64;
    private const int Channels = 4;
    private const int Alpha = 3;

    // The luma of ITU-R BT.601, in thousandths.
    private const int RedWeight = 299;
    private const int GreenWeight = 587;
    private const int BlueWeight = 114;
    private const int TotalWeight = RedWeight + GreenWeight + BlueWeight;

    // Ink lighter than this share of white can hardly be seen on white.
    private const double WhiteInkShare = 7.0 / 8;

    // Pixels with this share of the greatest opacity show the ink's colour. Resizing often darkens the fringe.
    private const double SolidShare = 15.0 / 16;

    public static bool IsPng(ReadOnlySpan<byte> head) => head is [0x89, (byte)'P', (byte)'N', (byte)'G', ..];

    public static bool IsJpeg(ReadOnlySpan<byte> head) => head is [0xFF, 0xD8, 0xFF, ..];

    /// <summary>The bits that a 16-bit PNG's samples fill, or null for any other picture.</summary>
    public static int? FilledDepth(ReadOnlySpan<byte> file, string name)
    {
        if (!DeepPng.Recognizes(file))
            return null;

        // Skia goes first, to refuse a picture that is too large.
        using SKCodec codec = OpenCodec(file, name);
        return (DeepPng.Read(file) ?? throw Damaged(name)).Depth;
    }

    /// <param name="file">The file's content.</param>
    /// <param name="name">The file, for messages.</param>
    /// <param name="depth">For a 16-bit PNG, the bits that white fills.</param>
    public static GreyPicture Decode(ReadOnlySpan<byte> file, string name, int depth)
    {
        using SKCodec codec = OpenCodec(file, name);
        var shape = new ImageShape(codec.Info.Height, codec.Info.Width);
        var format = new SKImageInfo(shape.Width, shape.Height, SKColorType.Rgba8888, SKAlphaType.Premul);
        if (codec.GetPixels(format, out byte[] rgba) != SKCodecResult.Success)
            throw Damaged(name);
        if (depth < DeepPng.FullDepth && DeepPng.Recognizes(file))
            rgba = (DeepPng.Read(file) ?? throw Damaged(name)).ToBytes(depth);
        SKEncodedOrigin origin = IsPng(file) ? ExifOrientation.OfPng(file) : codec.EncodedOrigin;
        return ExifOrientation.Upright(new(Flatten(rgba), shape), origin);
    }

    private static InvalidDataException Damaged(string name) => new($"{name}: not a whole PNG or JPEG picture.");

    private static SKCodec OpenCodec(ReadOnlySpan<byte> file, string name)
    {
        if (!IsPng(file) && !IsJpeg(file))
            throw Damaged(name);
        using SKData data = SKData.CreateCopy(file);
        SKCodec codec = SKCodec.Create(data) ?? throw Damaged(name);
        SKImageInfo size = codec.Info;
        if ((long)size.Width * size.Height <= MaxMegapixels * 1_000_000L)
            return codec;
        codec.Dispose();
        throw new InvalidDataException(
            $"{name}: {size.Width} by {size.Height} pixels is over the limit of {MaxMegapixels} million."
        );
    }

    /// <summary>Lays the picture on white, or on black if it would vanish on white.</summary>
    private static byte[] Flatten(byte[] rgba)
    {
        byte[] grey = new byte[rgba.Length / Channels];
        bool onBlack = HasOnlyWhiteInk(rgba);
        for (int i = 0; i < grey.Length; i++)
        {
            int backdrop = onBlack ? 0 : byte.MaxValue - rgba[(Channels * i) + Alpha];
            grey[i] = (byte)Math.Min(byte.MaxValue, Luma(rgba, Channels * i) + backdrop);
        }

        return grey;
    }

    private static bool HasOnlyWhiteInk(byte[] rgba)
    {
        int greatestAlpha = 0;
        for (int i = 0; i < rgba.Length; i += Channels)
            greatestAlpha = Math.Max(greatestAlpha, rgba[i + Alpha]);
        for (int i = 0; i < rgba.Length; i += Channels)
        {
            int alpha = rgba[i + Alpha];
            if (alpha >= SolidShare * greatestAlpha && Luma(rgba, i) < WhiteInkShare * alpha)
                return false;
        }

        return greatestAlpha > 0;
    }

    private static int Luma(byte[] rgba, int start)
    {
        int weighted = (RedWeight * rgba[start]) + (GreenWeight * rgba[start + 1]) + (BlueWeight * rgba[start + 2]);
        return (weighted + (TotalWeight / 2)) / TotalWeight;
    }
}
