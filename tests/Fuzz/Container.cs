using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace SimdSignals.Fuzz;

/// <summary>The container of a model file, as docs/model-file.md describes it.</summary>
internal static class Container
{
    // The header and each entry of the table have four 64-bit words.
    private const int EntryWords = 4;
    private const int OffsetWord = 1;
    private const int LengthWord = 2;
    private const int ChecksumWord = 3;
    private const int SectionCountAt = 12;
    private const int Alignment = 64;

    /// <summary>Makes the checksums right, so that the damage reaches the checks behind them.</summary>
    public static void Reseal(Span<byte> file)
    {
        Span<long> words = TableOf(file);
        if (words.IsEmpty)
            return;
        for (int entry = EntryWords; entry < words.Length; entry += EntryWords)
        {
            long offset = words[entry + OffsetWord];
            long length = words[entry + LengthWord];
            if (LiesWithin(offset, length, file.Length))
                words[entry + ChecksumWord] = (long)XxHash3.HashToUInt64(file.Slice((int)offset, (int)length));
        }

        words[ChecksumWord] = 0;
        words[ChecksumWord] = (long)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(words));
    }

    /// <summary>Whether there are sections, and all lie within the file, as <see cref="Mutate"/> needs.</summary>
    public static bool IsWhole(Span<byte> file)
    {
        Span<long> words = TableOf(file);
        for (int entry = EntryWords; entry < words.Length; entry += EntryWords)
        {
            if (!LiesWithin(words[entry + OffsetWord], words[entry + LengthWord], file.Length))
                return false;
        }

        return words.Length > EntryWords;
    }

    /// <summary>Damages one section, mostly FIELDS, and lays all of them out again.</summary>
    public static byte[] Mutate(byte[] file, Random random)
    {
        long[] words = [.. TableOf(file)];
        int sections = (words.Length / EntryWords) - 1;
        long chosen =
            random.Next(3) > 0 ? BitConverter.ToInt64("FIELDS  "u8) : words[EntryWords * random.Next(1, sections + 1)];
        List<byte> bytes = [.. new byte[words.Length * sizeof(long)]];
        for (int entry = EntryWords; entry < words.Length; entry += EntryWords)
        {
            byte[] section = [.. file.AsSpan((int)words[entry + OffsetWord], (int)words[entry + LengthWord])];
            if (words[entry] == chosen)
                section = Mutation.Of(section, step: sizeof(char), random);
            bytes.AddRange(new byte[-bytes.Count & (Alignment - 1)]);
            words[entry + OffsetWord] = bytes.Count;
            words[entry + LengthWord] = section.Length;
            bytes.AddRange(section);
        }

        words[LengthWord] = bytes.Count;
        byte[] mutated = [.. bytes];
        MemoryMarshal.AsBytes<long>(words).CopyTo(mutated);
        return mutated;
    }

    private static bool LiesWithin(long offset, long length, int fileLength) =>
        offset >= 0 && length >= 0 && offset <= fileLength - length;

    /// <summary>The header and the table; empty if the file is too short for them.</summary>
    private static Span<long> TableOf(Span<byte> file)
    {
        Span<long> words = MemoryMarshal.Cast<byte, long>(file);
        if (words.Length < EntryWords)
            return [];
        long end = EntryWords * (1L + BitConverter.ToUInt32(file[SectionCountAt..]));
        return end > words.Length ? [] : words[..(int)end];
    }
}
