using System.Buffers.Binary;
using SkiaSharp;
using static SkiaSharp.SKEncodedOrigin;

namespace SimdSignals.Cli;

/// <summary>A camera stores how it was held in an Exif tag, and leaves the turning to the reader.</summary>
internal static class ExifOrientation
{
    // The layout of a PNG: a signature, then chunks of a length, a type, the data and a checksum.
    private const int SignatureBytes = 8;
    private const int ChunkHeaderBytes = 8;
    private const int ChecksumBytes = 4;

    // The layout of Exif: a TIFF header that points to a count of entries, each a tag, type, count and value.
    private const int TiffHeaderBytes = 8;
    private const int DirectoryPointerOffset = 4;
    private const int EntryBytes = 12;
    private const int ValueOffset = 8;
    private const int OrientationTag = 0x0112;

    /// <summary>Skia reads only a JPEG's tag. A missing or malformed one means upright, as in a browser.</summary>
    public static SKEncodedOrigin OfPng(ReadOnlySpan<byte> png)
    {
        ReadOnlySpan<byte> rest = png[SignatureBytes..];
        while (rest.Length >= ChunkHeaderBytes + ChecksumBytes)
        {
            uint length = BinaryPrimitives.ReadUInt32BigEndian(rest);
            if (length > rest.Length - ChunkHeaderBytes - ChecksumBytes)
                break;
            if (rest[sizeof(uint)..].StartsWith("eXIf"u8))
                return OfExif(rest.Slice(ChunkHeaderBytes, (int)length));
            rest = rest[(ChunkHeaderBytes + (int)length + ChecksumBytes)..];
        }

        return TopLeft;
    }

    public static GreyPicture Upright(GreyPicture stored, SKEncodedOrigin origin)
    {
        if (origin == TopLeft)
            return stored;
        (int height, int width) = stored.Shape;
        bool transpose = origin >= LeftTop;
        bool mirrorX = origin is TopRight or BottomRight or RightBottom or LeftBottom;
        bool mirrorY = origin is BottomRight or BottomLeft or RightTop or RightBottom;
        byte[] pixels = new byte[stored.Pixels.Length];
        for (int i = 0; i < pixels.Length; i++)
        {
            int x = mirrorX ? width - 1 - (i % width) : i % width;
            int y = mirrorY ? height - 1 - (i / width) : i / width;
            pixels[transpose ? (x * height) + y : (y * width) + x] = stored.Pixels[i];
        }

        return new(pixels, transpose ? new(width, height) : stored.Shape);
    }

    private static SKEncodedOrigin OfExif(ReadOnlySpan<byte> exif)
    {
        // Some writers leave in the prefix that Exif has inside a JPEG.
        ReadOnlySpan<byte> prefix = "Exif\0\0"u8;
        ReadOnlySpan<byte> tiff = exif.StartsWith(prefix) ? exif[prefix.Length..] : exif;
        if (tiff.Length < TiffHeaderBytes)
            return TopLeft;
        bool bigEndian = tiff.StartsWith("MM"u8);
        uint directory = bigEndian
            ? BinaryPrimitives.ReadUInt32BigEndian(tiff[DirectoryPointerOffset..])
            : BinaryPrimitives.ReadUInt32LittleEndian(tiff[DirectoryPointerOffset..]);
        if (directory > tiff.Length - sizeof(ushort))
            return TopLeft;
        int count = ReadShort(tiff[(int)directory..]);
        ReadOnlySpan<byte> entries = tiff[((int)directory + sizeof(ushort))..];
        for (int i = 0; i < Math.Min(count, entries.Length / EntryBytes); i++)
        {
            ReadOnlySpan<byte> entry = entries[(i * EntryBytes)..];
            var origin = (SKEncodedOrigin)ReadShort(entry[ValueOffset..]);
            if (ReadShort(entry) == OrientationTag && Enum.IsDefined(origin))
                return origin;
        }

        return TopLeft;

        int ReadShort(ReadOnlySpan<byte> bytes) =>
            bigEndian ? BinaryPrimitives.ReadUInt16BigEndian(bytes) : BinaryPrimitives.ReadUInt16LittleEndian(bytes);
    }
}
