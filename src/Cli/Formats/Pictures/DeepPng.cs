using System.Runtime.InteropServices;
using StbImageSharp;

namespace SimdSignals.Cli;

/// <summary>
/// The samples of a PNG with 16 bits a channel. Instruments and scripts often fill only the low bits, of which Skia
/// keeps none. See "Sixteen-bit pictures" in docs/pictures.md.
/// </summary>
internal sealed class DeepPng
{
    public const int FullDepth = 16;

    private const int ByteDepth = 8;
    private const int Channels = 4;
    private const int Alpha = 3;

    // Where the header chunk, which comes first, has the bits of a sample.
    private const int DepthOffset = 24;

    // What sensors commonly give.
    private static readonly int[] UsualDepths = [ByteDepth, 10, 12, 14, FullDepth];

    private readonly ushort[] rgba;
    private readonly int alphaDepth;

    private DeepPng(ushort[] rgba)
    {
        this.rgba = rgba;
        int colorBits = 0;
        int alphaBits = 0;
        for (int i = 0; i < rgba.Length; i += Channels)
        {
            if (rgba[i + Alpha] > 0)
                colorBits |= rgba[i] | rgba[i + 1] | rgba[i + 2];
            alphaBits |= rgba[i + Alpha];
        }

        Depth = DepthOf(colorBits);
        alphaDepth = DepthOf(alphaBits);
    }

    /// <summary>The least usual number of bits that holds every visible sample.</summary>
    public int Depth { get; }

    public static bool IsUsualDepth(int depth) => UsualDepths.Contains(depth);

    public static bool Recognizes(ReadOnlySpan<byte> file) =>
        PictureDecoder.IsPng(file) && file.Length > DepthOffset && file[DepthOffset] == FullDepth;

    /// <summary>Returns null if the file is damaged. The caller has checked the picture's size.</summary>
    public static unsafe DeepPng? Read(ReadOnlySpan<byte> file)
    {
        using var stream = new MemoryStream(file.ToArray());
        int width;
        int height;
        int storedChannels;
        ushort* samples = StbImage.stbi__load_and_postprocess_16bit(
            new StbImage.stbi__context(stream),
            &width,
            &height,
            &storedChannels,
            Channels
        );
        try
        {
            return samples is null ? null : new(new Span<ushort>(samples, width * height * Channels).ToArray());
        }
        finally
        {
            Marshal.FreeHGlobal((nint)samples);
        }
    }

    /// <summary>Red, green, blue and alpha as bytes, premultiplied. Samples beyond the depth become white.</summary>
    public byte[] ToBytes(int depth)
    {
        byte[] bytes = new byte[rgba.Length];
        for (int i = 0; i < rgba.Length; i += Channels)
        {
            int alpha = rgba[i + Alpha] >> (alphaDepth - ByteDepth);
            for (int channel = 0; channel < Alpha; channel++)
            {
                int shade = Math.Min(byte.MaxValue, rgba[i + channel] >> (depth - ByteDepth));
                bytes[i + channel] = (byte)Math.Round((double)shade * alpha / byte.MaxValue);
            }

            bytes[i + Alpha] = (byte)alpha;
        }

        return bytes;
    }

    private static int DepthOf(int usedBits) => UsualDepths.First(depth => usedBits >> depth == 0);
}
