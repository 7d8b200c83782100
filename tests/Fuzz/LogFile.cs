using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace SimdSignals.Fuzz;

/// <summary>The frames of a change log, as in docs/model-file.md. A collection's file has the same.</summary>
internal static class LogFile
{
    public const int SnapshotAt = 16;
    public const int HeaderBytes = 40;

    private const int SaltAt = 24;
    private const int HeadBytes = 16;
    private const int Word = sizeof(long);

    /// <summary>Makes the checksums right as far as whole records go. What follows them stays as it is.</summary>
    /// <param name="file">The log.</param>
    /// <param name="resealContent">Does the same within a record.</param>
    public static void Reseal(byte[] file, Action<Memory<byte>>? resealContent = null)
    {
        if (file.Length < HeaderBytes)
            return;
        Seal(..(HeaderBytes - Word), seed: 0);
        foreach (Range content in Records(file))
        {
            resealContent?.Invoke(file.AsMemory(content));
            int head = content.Start.Value - HeadBytes;
            Seal(content, Seal(head..(head + Word), BitConverter.ToInt64(file, SaltAt)));
        }

        // Each checksum lies just after its bytes.
        long Seal(Range bytes, long seed)
        {
            long checksum = (long)XxHash3.HashToUInt64(file.AsSpan(bytes), seed);
            MemoryMarshal.Write(file.AsSpan(bytes.End), checksum);
            return checksum;
        }
    }

    /// <summary>Damages one record's content and gives it its new length; or now and then the frames.</summary>
    public static byte[] Mutate(byte[] file, Random random, Func<byte[], byte[]> mutateContent)
    {
        Range[] records = [.. Records(file)];
        if (records.Length == 0 || random.Next(10) == 0)
            return Mutation.Of(file, step: 1, random);
        Range record = records[random.Next(records.Length)];
        byte[] content = mutateContent(file[record]);
        byte[] mutated = [.. file[..record.Start], .. content, .. file[record.End..]];
        MemoryMarshal.Write(mutated.AsSpan(record.Start.Value - HeadBytes + sizeof(int)), content.Length);
        return mutated;
    }

    private static IEnumerable<Range> Records(byte[] file)
    {
        int start = HeaderBytes + HeadBytes;
        while (start + Word <= file.Length)
        {
            int length = BitConverter.ToInt32(file, start - HeadBytes + sizeof(int));
            if (length < 0 || length > file.Length - start - Word)
                yield break;
            yield return start..(start + length);
            start += length + Word + HeadBytes;
        }
    }
}
