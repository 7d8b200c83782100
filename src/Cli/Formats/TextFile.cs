using System.Text;

namespace SimdSignals.Cli;

/// <summary>
/// A file's bytes as text: by its byte-order mark, else UTF-16 if it looks so, else UTF-8 if it is valid, else
/// Windows-1252.
/// </summary>
internal sealed class TextFile
{
    private static readonly UTF8Encoding StrictUtf8 = new(false, throwOnInvalidBytes: true);

    private readonly DataFile bytes;
    private readonly Encoding encoding;

    public TextFile(DataFile bytes, string name, Action<string> say)
    {
        this.bytes = bytes;
        Name = name;
        ReadOnlySpan<byte> head = bytes.Head();
        if (head is [0xD0, 0xCF, 0x11, 0xE0, ..])
        {
            throw new InvalidDataException($"{name}: this is an old or a locked spreadsheet; save it as xlsx or CSV.");
        }
        encoding = head switch
        {
            [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => IsUtf8(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };

        using TextReader reader = Open();
        char[] start = new char[Math.Min(bytes.Length, 1 << 16)];
        Start = new(start, 0, reader.ReadBlock(start));
        if (Start.AsSpan().IndexOfAnyInRange('\0', '\u0006') is var binary and >= 0)
        {
            throw Error(
                1 + Start.AsSpan(0, binary).Count('\n'),
                $"the byte {(int)Start[binary]} is not text, and the file is not IDX, NPY, PNG or JPEG either"
            );
        }

        if (encoding.IsSingleByte)
        {
            say(
                $"{name}: the text is not UTF-8, so it is read as Windows-1252; if names come out wrong, "
                    + "save it as UTF-8."
            );
        }
    }

    public string Name { get; }

    /// <summary>Enough of the text to tell its format by.</summary>
    public string Start { get; }

    public TextReader Open() =>
        new StreamReader(bytes.OpenStream(), encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);

    public InvalidDataException Error(long line, string cause) => new($"{Name}, line {line}: {cause}.");

    private static bool IsUtf8(DataFile bytes)
    {
        using var reader = new StreamReader(bytes.OpenStream(), StrictUtf8, false, 1 << 16);
        char[] piece = new char[1 << 16];
        try
        {
            while (!reader.EndOfStream)
                reader.Read(piece);
            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }
}
