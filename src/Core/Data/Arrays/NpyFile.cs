using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace SimdSignals;

/// <summary>
/// A NumPy <c>.npy</c> file of versions 1 to 3: integers, booleans, floats of 16 to 64 bits or, for labels, texts, in
/// either byte order and in C or Fortran order. Pickled objects are never read.
/// </summary>
public sealed partial class NpyFile : ArrayFile
{
    // After the signature come two bytes of version, the header's length, and the header: a Python dictionary.
    private const int VersionOffset = 6;
    private const int LengthOffset = 8;

    /// <summary>Only records have longer headers.</summary>
    private const int MaxHeaderLength = 1 << 16;

    internal NpyFile(MemoryBlock<byte> bytes, string name)
        : base(bytes, name, ReadHeader) { }

    private protected override int MaxLabelColumns => 1;

    /// <summary>Opens a file. Gzip is told by content, whatever the name.</summary>
    /// <exception cref="InvalidDataException">The file is not a whole array of a supported type.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static NpyFile Open(string path) => new(FileBytes.Open(path), path);

    internal static bool Recognizes(ReadOnlySpan<byte> head) => head is [0x93, ..] && head[1..].StartsWith("NUMPY"u8);

    private static ArrayHeader ReadHeader(MemoryBlock<byte> bytes, string name)
    {
        InvalidDataException Bad(string cause) => new($"{name}: {cause}.");

        ReadOnlySpan<byte> head = FileBytes.Head(bytes);
        if (!Recognizes(head))
            throw Bad("not an NPY file");
        if (head.Length < LengthOffset + sizeof(uint))
            throw Bad("the file is cut short inside its header");
        int version = head[VersionOffset];
        if (version is < 1 or > 3)
            throw Bad($"NPY version {version} is not supported; versions 1 to 3 are");
        int start = LengthOffset + (version == 1 ? sizeof(ushort) : sizeof(uint));
        long length =
            version == 1
                ? BinaryPrimitives.ReadUInt16LittleEndian(head[LengthOffset..])
                : BinaryPrimitives.ReadUInt32LittleEndian(head[LengthOffset..]);
        if (length > MaxHeaderLength)
            throw Bad($"the header claims {length} bytes, over the limit of {MaxHeaderLength}");
        if (start + length > bytes.Length)
            throw Bad("the file is cut short inside its header");

        string text = Encoding.Latin1.GetString(bytes.Slice(start, (int)length));
        Match type = TypeEntry().Match(text);
        Match order = OrderEntry().Match(text);
        Match shape = ShapeEntry().Match(text);
        if (!order.Success || !shape.Success)
            throw Bad("the header has no valid 'fortran_order' and 'shape'");
        if (!type.Success)
            throw Bad("the header's 'descr' is not one plain type; records and dates are not supported");
        long[] dimensions =
        [
            .. shape.Groups[1].Captures.Select(axis => long.Parse(axis.Value, CultureInfo.InvariantCulture)),
        ];
        if (dimensions.Length == 0)
            throw Bad("the file holds a single value, not rows");

        string kind = type.Groups[2].Value;
        int size = int.Parse("0" + type.Groups[3].Value, CultureInfo.InvariantCulture);
        ElementType element = kind switch
        {
            "O" => throw Bad(
                "the array holds pickled Python objects, which are never read; "
                    + "save it with astype(float) or astype(str)"
            ),
            "b" when size == 1 => ElementType.UInt8,
            "S" when size > 0 => ElementType.UInt8,
            "U" when size > 0 => ElementType.UInt32,
            "u" or "i" or "f" => NumberType(kind, size),
            _ => null,
        } ?? throw Bad($"the element type '{kind}{size}' is not supported");
        return new(
            element,
            dimensions,
            start + length,
            type.Groups[1].Value == ">",
            order.Groups[1].Value == "True",
            kind is "S" or "U" ? size : 0
        );
    }

    private static ElementType? NumberType(string kind, int size) =>
        (kind, size) switch
        {
            ("u", 1) => ElementType.UInt8,
            ("u", 2) => ElementType.UInt16,
            ("u", 4) => ElementType.UInt32,
            ("u", 8) => ElementType.UInt64,
            ("i", 1) => ElementType.Int8,
            ("i", 2) => ElementType.Int16,
            ("i", 4) => ElementType.Int32,
            ("i", 8) => ElementType.Int64,
            ("f", 2) => ElementType.Float16,
            ("f", 4) => ElementType.Float32,
            ("f", 8) => ElementType.Float64,
            _ => null,
        };

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"]([<>|=]?)([A-Za-z])([0-9]{0,5})['"]""")]
    private static partial Regex TypeEntry();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex OrderEntry();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\(\s*(?>([0-9]{1,18})L?\s*(?:,\s*|(?=\)))){0,64}\)""")]
    private static partial Regex ShapeEntry();
}
