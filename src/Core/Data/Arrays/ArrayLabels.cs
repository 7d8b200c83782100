using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;

namespace SimdSignals;

/// <summary>Reads the first column of an array as labels. Cells that differ give labels that differ.</summary>
internal sealed class ArrayLabels(RowBuffer buffer, RowLayout layout, ArrayHeader header, string name)
{
    /// <summary>
    /// Windows-1252 from 0x80 to 0x9F. Elsewhere, and at its five gaps, a byte is its own code point.
    /// </summary>
    private const string WindowsLetters = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";

    private const int FirstWindowsLetter = 0x80;

    public Label[] Read(int count)
    {
        MemoryBudget.Require((double)count * Unsafe.SizeOf<Label>(), $"{name}: reading its {count} labels");
        bool isByteText = header.TextLength > 0 && header.Type == ElementType.UInt8;

        // One encoding for the whole file: by two, different bytes could spell the same text.
        bool isUtf8 = isByteText && Enumerable.Range(0, count).All(row => Utf8.IsValid(TableValue(row)));
        Dictionary<string, string> texts = [];
        var labels = new Label[count];
        for (int row = 0; row < count; row++)
        {
            if (header.TextLength == 0)
            {
                labels[row] = Integer(row);
                continue;
            }

            // The rows of a class share one string.
            string text = (isByteText ? ByteText(TableValue(row), isUtf8) : UnicodeText(row)).TrimEnd('\0');
            labels[row] = texts.TryAdd(text, text) ? text : texts[text];
        }

        return labels;
    }

    private static string ByteText(ReadOnlySpan<byte> cell, bool isUtf8)
    {
        if (isUtf8)
            return Encoding.UTF8.GetString(cell);
        char[] letters = new char[cell.Length];
        for (int i = 0; i < letters.Length; i++)
        {
            int place = cell[i] - FirstWindowsLetter;
            letters[i] = (uint)place < WindowsLetters.Length ? WindowsLetters[place] : (char)cell[i];
        }

        return new(letters);
    }

    private ReadOnlySpan<byte> TableValue(int row) =>
        buffer.Slice(layout.Offset + (row * layout.RowStride), header.CellSize);

    private long Integer(int row) =>
        header.Reader.TryReadInteger(TableValue(row), header.BigEndian, out long label)
            ? label
            : throw new InvalidDataException($"{name}: the label of row {row} is not a whole number of 64 bits.");

    private string UnicodeText(int row)
    {
        var text = new StringBuilder();
        foreach (uint stored in MemoryMarshal.Cast<byte, uint>(TableValue(row)))
        {
            uint code = header.BigEndian ? BinaryPrimitives.ReverseEndianness(stored) : stored;
            if (!Rune.TryCreate(code, out Rune letter))
                throw new InvalidDataException($"{name}: the label of row {row} holds U+{code:X4}, which is not text.");
            text.Append(letter.ToString());
        }

        return text.ToString();
    }
}
