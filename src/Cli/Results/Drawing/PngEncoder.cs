using SkiaSharp;

namespace SimdSignals.Cli;

/// <summary>Pictures as the bytes of a PNG file.</summary>
internal static class PngEncoder
{
    public static SKImage ToImage(GreyPicture picture) =>
        SKImage.FromPixelCopy(
            new SKImageInfo(picture.Width, picture.Height, SKColorType.Gray8, SKAlphaType.Opaque),
            picture.Pixels
        );

    public static byte[] Encode(GreyPicture picture) => EncodeAndDispose(ToImage(picture));

    public static byte[] Encode(SKBitmap bitmap) => EncodeAndDispose(SKImage.FromBitmap(bitmap));

    private static byte[] EncodeAndDispose(SKImage image)
    {
        using (image)
        {
            using SKData png = image.Encode();
            return png.ToArray();
        }
    }
}
