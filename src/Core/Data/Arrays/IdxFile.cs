using System.Buffers.Binary;

namespace SimdSignals;

/// <summary>A file in MNIST's IDX format, of any of its six element types.</summary>
public sealed class IdxFile : ArrayFile
{
    /// <summary>Two zeros, the element type and the number of axes. The length of each axis follows.</summary>
    private const int MagicLength = 4;

    internal IdxFile(MemoryBlock<byte> bytes, string name)
        : base(bytes, name, ReadHeader) { }

    /// <summary>QMNIST's label files have eight columns.</summary>
    private protected override int MaxLabelColumns => 8;

    /// <summary>Opens a file. Gzip is told by content, whatever the name.</summary>
    /// <exception cref="InvalidDataException">The file is not whole IDX data.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static IdxFile Open(string path) => new(FileBytes.Open(path), path);

    /// <summary>A file cut before its type code counts too, so that it is reported as cut short.</summary>
    internal static bool Recognizes(ReadOnlySpan<byte> head) =>
        head is [0] or [0, 0] || (head is [0, 0, var type, ..] && TypeOf(type) is not null);

    private static int HeaderLength(int axes) => MagicLength + (axes * sizeof(uint));

    private static ElementType? TypeOf(byte code) =>
        code switch
        {
            0x08 => ElementType.UInt8,
            0x09 => ElementType.Int8,
            0x0B => ElementType.Int16,
            0x0C => ElementType.Int32,
            0x0D => ElementType.Float32,
            0x0E => ElementType.Float64,
            _ => null,
        };

    private static ArrayHeader ReadHeader(MemoryBlock<byte> bytes, string name)
    {
        ReadOnlySpan<byte> head = FileBytes.Head(bytes);
        if (!Recognizes(head))
        {
            string magic = Convert.ToHexString(head[..Math.Min(MagicLength, head.Length)]);
            throw new InvalidDataException($"{name}: not an IDX file; it starts with the bytes {magic}.");
        }
        if (head.Length < MagicLength || head.Length < HeaderLength(head[3]))
        {
            throw new InvalidDataException(
                $"{name}: the file is cut short inside its header, after {head.Length} bytes."
            );
        }
        if (head[3] == 0)
            throw new InvalidDataException($"{name}: the header gives no dimensions (byte 3 is 0).");

        long[] dimensions = new long[head[3]];
        for (int i = 0; i < dimensions.Length; i++)
            dimensions[i] = BinaryPrimitives.ReadUInt32BigEndian(head[HeaderLength(i)..]);
        return new(TypeOf(head[2])!.Value, dimensions, HeaderLength(dimensions.Length), BigEndian: true);
    }
}
