using System.Runtime.InteropServices;

namespace SimdSignals.Tests;

internal static class Damage
{
    /// <summary>A model file with one word changed, and right checksums for its header and its fields.</summary>
    public static byte[] Resealed(Dice dice, byte[] file)
    {
        byte[] bytes = [.. file];
        ref FileHeader header = ref MemoryMarshal.AsRef<FileHeader>(bytes.AsSpan());
        Span<SectionEntry> table = MemoryMarshal.Cast<byte, SectionEntry>(bytes.AsSpan(32, 32 * (int)header.Sections));
        SectionEntry fields = table[0];
        SectionEntry target = dice.Pick(fields, table[dice.Below(table.Length)]);
        int at =
            dice.Below(8) == 0
                ? 32 + dice.Below(32 * table.Length)
                : (int)target.Offset + dice.Below((int)Math.Min(target.Length, dice.Pick(100, 400, 1 << 20)));
        int word = dice.Pick(
            0,
            1,
            -1,
            2,
            33,
            5000,
            int.MaxValue,
            int.MinValue,
            0x7FC00000,
            0x7F800000,
            0x7FF80000,
            0x7FEFFFFF,
            dice.Below(int.MaxValue)
        );
        MemoryMarshal.Write(bytes.AsSpan(Math.Min(at & ~3, bytes.Length - 4)), word);
        table[0] = table[0] with
        {
            Checksum = System.IO.Hashing.XxHash3.HashToUInt64(bytes.AsSpan((int)fields.Offset, (int)fields.Length)),
        };
        header = header with { Checksum = ModelFormat.Checksum(header, table) };
        return bytes;
    }
}
