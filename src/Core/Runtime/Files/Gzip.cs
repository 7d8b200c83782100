using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace SimdSignals;

/// <summary>
/// Unpacks gzip (RFC 1952), and proves that it got all of it. GZipStream takes a cut stream for a whole one, and stops
/// silently at bytes that it does not know. So the file must end, but for padding, in a trailer whose length and
/// checksum describe the end of the content.
/// </summary>
internal static class Gzip
{
    private const int HeaderLength = 10;

    /// <summary>A CRC-32, then the member's length modulo 2^32.</summary>
    private const int TrailerLength = 8;

    /// <summary>A header with a file name and the extra field of bgzip is shorter.</summary>
    private const int LongestEmptyMember = 512;

    // Real data packs about fivefold, and sparse tables up to a hundredfold. A bomb packs a thousandfold.
    private const long FreeUnpacking = 64 << 20;
    private const long MaxPackingRatio = 200;

    /// <summary>The trailer's length is trusted for the first allocation up to this multiple of the file's.</summary>
    private const long TrustedPackingRatio = 20;

    private static ReadOnlySpan<byte> Signature => [0x1F, 0x8B];

    /// <summary>What tapes, block devices and transfers as text leave after a file.</summary>
    private static ReadOnlySpan<byte> Padding => [0, (byte)'\n', (byte)'\r', (byte)' ', 0x1A, 0xFF];

    /// <summary>A last deflate block that holds nothing, with fixed codes.</summary>
    private static ReadOnlySpan<byte> EmptyBlock => [3, 0];

    /// <summary>The same, stored.</summary>
    private static ReadOnlySpan<byte> EmptyStoredBlock => [1, 0, 0, 0xFF, 0xFF];

    /// <summary>Returns the bytes as they are, or, for gzip, disposes them and returns what they hold.</summary>
    public static MemoryBlock<byte> Unpack(MemoryBlock<byte> bytes, string name)
    {
        if (!FileBytes.Head(bytes).StartsWith(Signature))
            return bytes;
        using (bytes)
        {
            if (bytes.Length < HeaderLength + TrailerLength)
                throw CutShort(name);
            using var packed = new ContentStream(bytes.OwnedBy(null));
            MemoryBlock<byte> content = Inflate(packed, name, LengthBefore(bytes, bytes.Length));

            // A trailer may itself end in bytes that look like padding, so there are a few places to try.
            long first = Math.Max(PaddingStart(bytes), HeaderLength + TrailerLength);
            long last = Math.Min(packed.Position, first + EmptyStoredBlock.Length + TrailerLength);
            for (long end = last; end >= first; end--)
            {
                if (IsLastTrailer(bytes, end, content))
                    return content;
            }

            content.Dispose();
            throw CutShort(name);
        }
    }

    private static MemoryBlock<byte> Inflate(Stream packed, string name, long claimedLength)
    {
        using var gzip = new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true);
        bool isBomb = false;
        try
        {
            return FileBytes.Read(gzip, name, Math.Min(claimedLength, TrustedPackingRatio * packed.Length), RefuseBomb);
        }
        catch (InvalidDataException error) when (!isBomb)
        {
            throw new InvalidDataException($"{name}: the gzip stream is damaged; fetch the file again.", error);
        }

        void RefuseBomb(long unpacked)
        {
            isBomb = unpacked > FreeUnpacking + (MaxPackingRatio * packed.Position);
            if (isBomb)
            {
                throw new InvalidDataException(
                    $"{name}: the gzip stream unpacks to over {MaxPackingRatio} times its size. "
                        + "If it is real data, unpack it first."
                );
            }
        }
    }

    private static long PaddingStart(MemoryBlock<byte> bytes)
    {
        long end = bytes.Length;
        while (true)
        {
            // The signature is not padding, so this ends.
            int count = (int)Math.Min(end, int.MaxValue);
            end -= count;
            int last = bytes.Slice(end, count).LastIndexOfAnyExcept(Padding);
            if (last >= 0)
                return end + last + 1;
        }
    }

    private static uint LengthBefore(MemoryBlock<byte> bytes, long end) =>
        BinaryPrimitives.ReadUInt32LittleEndian(bytes.Slice(end - sizeof(uint), sizeof(uint)));

    private static bool IsLastTrailer(MemoryBlock<byte> bytes, long end, MemoryBlock<byte> content)
    {
        uint checksum = BinaryPrimitives.ReadUInt32LittleEndian(bytes.Slice(end - TrailerLength, sizeof(uint)));
        for (long length = LengthBefore(bytes, end); length <= content.Length; length += 1L << 32)
        {
            var crc = new Crc32();
            content.View<byte>(content.Length - length, length).ForEachPiece(crc.Append);

            // Any eight zeros describe no content at all, so that needs more proof.
            bool needsProof = length == 0 && content.Length > 0;
            if (crc.GetCurrentHashAsUInt32() == checksum && (!needsProof || IsEmptyMember(bytes, end - TrailerLength)))
                return true;
        }

        return false;
    }

    private static bool IsEmptyMember(MemoryBlock<byte> bytes, long end)
    {
        const byte Deflate = 8;
        int count = (int)Math.Min(end, LongestEmptyMember);
        ReadOnlySpan<byte> tail = bytes.Slice(end - count, count);
        int header = tail.LastIndexOf([.. Signature, Deflate]);

        // There is content, so the first member is not the empty one.
        bool isFirst = end - count + header == 0;
        return header >= 0 && !isFirst && (tail.EndsWith(EmptyBlock) || tail.EndsWith(EmptyStoredBlock));
    }

    private static InvalidDataException CutShort(string name) =>
        new($"{name}: the gzip stream is cut short, or other data follows it; fetch the file again.");
}
