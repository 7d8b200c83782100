using System.IO.Hashing;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace SimdSignals;

/// <summary>The start of a log. Its salt is random, so that no bytes from elsewhere pass for a record.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct LogHeader(ulong Magic, long Version, ulong Snapshot, long Salt, ulong Checksum);

/// <summary>The end of so many records in one log, and the checksum that lies just before it.</summary>
internal readonly record struct LogPlace(LogHeader Header, int Records, long Offset, ulong Checksum);

/// <summary>The bytes of a <see cref="ChangeLog"/>. A record is a head, its content, and a checksum.</summary>
internal static class LogFormat
{
    private const int Version = 1;
    private const int HeaderBytes = 40;
    private const int HeadBytes = 16;
    private const int ChecksumBytes = sizeof(ulong);
    private const int ScanBytes = 1 << 16;

    private static ulong Magic => MemoryMarshal.Read<ulong>("SIMDLOG\u001A"u8);

    /// <summary>The header of a new log.</summary>
    public static byte[] Begin(ulong snapshot, out LogPlace start)
    {
        LogHeader header = Sealed(new(Magic, Version, snapshot, Random.Shared.NextInt64(), 0));
        start = new(header, 0, HeaderBytes, header.Checksum);
        return MemoryMarshal.AsBytes([header]).ToArray();
    }

    /// <summary>The bytes that put a record at a place.</summary>
    public static byte[] Frame(ReadOnlySpan<byte> record, LogPlace place, out LogPlace next)
    {
        Head head = Head.Of(place.Records, record.Length, place.Header.Salt);
        next = After(place, head, record);
        return [.. MemoryMarshal.AsBytes([head]), .. record, .. BitConverter.GetBytes(next.Checksum)];
    }

    /// <summary>
    /// What follows a record once it is on the disk: the head of a next one that never comes. Damage to the record then
    /// cannot pass for a torn write.
    /// </summary>
    public static byte[] Seal(LogPlace end) =>
        MemoryMarshal.AsBytes([Head.Of(end.Records, 0, end.Header.Salt)]).ToArray();

    /// <summary>A log gets its name only once its header is on the disk, so a header is never torn.</summary>
    public static LogPlace ReadStart(SafeFileHandle file, string path)
    {
        bool isWhole = TryRead(file, 0, out LogHeader header);
        if (header.Magic != Magic)
            throw new InvalidDataException($"{path}: not a SimdSignals change log.");
        if (!isWhole || header != Sealed(header))
            throw new InvalidDataException($"{path}: the change log is damaged in its header.");
        if (header.Version != Version)
            throw new InvalidDataException($"{path}: the change log has format {header.Version}; upgrade SimdSignals.");
        return new(header, 0, HeaderBytes, header.Checksum);
    }

    /// <summary>A record that was read may since have been taken back, by a writer whose flush failed.</summary>
    public static bool Reaches(SafeFileHandle file, LogPlace place) =>
        TryRead(file, place.Offset - ChecksumBytes, out ulong checksum) && checksum == place.Checksum;

    /// <summary>The record at a place; null at the end, or if it is torn or still being written.</summary>
    public static (byte[] Record, LogPlace Next)? Read(SafeFileHandle file, LogPlace place, string path)
    {
        if (ReadWhole(file, place) is { } found)
            return found;
        if (!HasOtherHead(file, place))
            return null;

        // A writer starts a record only after the one before is whole, which it may have become since we looked.
        return ReadWhole(file, place)
            ?? throw new InvalidDataException(
                $"{path}: the change log is damaged in record {place.Records + 1}, which starts at byte "
                    + $"{place.Offset}. Restore it, or cut it to that length to keep only the changes before."
            );
    }

    private static (byte[] Record, LogPlace Next)? ReadWhole(SafeFileHandle file, LogPlace place)
    {
        if (!TryRead(file, place.Offset, out Head head) || !head.IsOf(place.Header) || head.Number != place.Records)
            return null;
        long start = place.Offset + HeadBytes;
        if (head.Length > RandomAccess.GetLength(file) - start)
            return null;
        byte[] record = new byte[head.Length];
        Fill(file, start, record);
        LogPlace next = After(place, head, record);
        return Reaches(file, next) ? (record, next) : null;
    }

    /// <summary>Whether another record starts anywhere from a place on, so that the one there was not last.</summary>
    private static bool HasOtherHead(SafeFileHandle file, LogPlace place)
    {
        long length = RandomAccess.GetLength(file);
        for (long offset = place.Offset; offset + HeadBytes <= length; offset += ScanBytes)
        {
            byte[] piece = new byte[Math.Min(ScanBytes + HeadBytes - 1, length - offset)];
            int filled = Fill(file, offset, piece);
            for (int at = 0; at + HeadBytes <= filled; at++)
            {
                Head head = MemoryMarshal.Read<Head>(piece.AsSpan(at));
                if (head.Number != place.Records && head.IsOf(place.Header))
                    return true;
            }
        }

        return false;
    }

    private static LogPlace After(LogPlace place, Head head, ReadOnlySpan<byte> record) =>
        new(
            place.Header,
            place.Records + 1,
            place.Offset + HeadBytes + record.Length + ChecksumBytes,
            XxHash3.HashToUInt64(record, (long)head.Checksum)
        );

    private static LogHeader Sealed(LogHeader header) =>
        header with
        {
            Checksum = XxHash3.HashToUInt64(MemoryMarshal.AsBytes([header])[..^ChecksumBytes]),
        };

    private static bool TryRead<T>(SafeFileHandle file, long offset, out T value)
        where T : unmanaged
    {
        value = default;
        Span<byte> bytes = MemoryMarshal.AsBytes(new Span<T>(ref value));
        return Fill(file, offset, bytes) == bytes.Length;
    }

    private static int Fill(SafeFileHandle file, long offset, Span<byte> bytes)
    {
        int filled = 0;
        while (filled < bytes.Length && RandomAccess.Read(file, bytes[filled..], offset + filled) is > 0 and int read)
            filled += read;
        return filled;
    }

    [StructLayout(LayoutKind.Sequential)]
    private readonly record struct Head(int Number, int Length, ulong Checksum)
    {
        public static Head Of(int number, int length, long salt) =>
            new(number, length, XxHash3.HashToUInt64(MemoryMarshal.AsBytes([number, length]), salt));

        public bool IsOf(LogHeader header) => Length >= 0 && this == Of(Number, Length, header.Salt);
    }
}
