using System.IO.Hashing;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace SimdSignals;

/// <summary>
/// The changes that were made since a large file, the snapshot, was saved: records of bytes, in a file that only grows.
/// One thread at a time may use an instance. See "The change log" in docs/model-file.md.
/// </summary>
/// <remarks>
/// To load, call <see cref="Rewind"/>, read the snapshot, and call <see cref="ReadNew"/>; start again whenever that
/// returns false. Readers take no lock. A writer takes its turn with <see cref="ModelLock"/> on the snapshot, calls
/// <see cref="ReadNew"/>, and then either appends, or compacts: it replaces the snapshot by <see cref="AtomicFile"/>
/// and calls <see cref="Restart"/>. A crash between those two leaves a log that names the old snapshot. Such a log is
/// outdated, and is passed over, so no change is lost or made twice.
/// </remarks>
/// <param name="path">The log's file, which the first change creates.</param>
/// <param name="snapshotPath">The snapshot's file, whose permissions the log takes.</param>
/// <param name="identify">
/// Reads a number that tells the snapshot now on disk from any other, such as a checksum in its header. It is called at
/// every read, so it must be quick.
/// </param>
internal sealed class ChangeLog(string path, string snapshotPath, Func<ulong> identify)
{
    public const string Suffix = ".changes";

    private ulong snapshot;

    /// <summary>After the last record that was read or written. The default stands for no log.</summary>
    private LogPlace place;

    public string Path => path;

    /// <summary>The bytes of the log that have been read or written, by which to tell when to compact.</summary>
    public long Length => place.Offset;

    /// <summary>Whether the log that was last read extends some other snapshot.</summary>
    public bool IsOutdated => place != default && place.Header.Snapshot != snapshot;

    /// <summary>
    /// Where a model file's log lies. That of a link lies beside the link, so that it outlasts a change of target,
    /// unless only the target has one.
    /// </summary>
    public static string PathBeside(string modelPath)
    {
        string file = RealPath.ToOpen(modelPath);
        if (File.Exists(file + Suffix) || !File.Exists(file) || new FileInfo(file).LinkTarget is null)
            return file + Suffix;
        string ofTarget = RealPath.Of(file) + Suffix;
        return File.Exists(ofTarget) ? ofTarget : file + Suffix;
    }

    /// <summary>Notes which snapshot is on disk, and goes back to before the first record.</summary>
    public void Rewind()
    {
        snapshot = identify();
        place = default;
    }

    /// <summary>
    /// Hands over each whole record that has not been read or written here yet. A record whose handling throws stays
    /// unread.
    /// </summary>
    /// <param name="apply">Takes a record.</param>
    /// <param name="readsOutdated">Whether to hand over an outdated log's records too.</param>
    /// <returns>False if the snapshot or the log has been replaced, so that the caller must load again.</returns>
    /// <exception cref="InvalidDataException">The log is damaged before its last record.</exception>
    public bool ReadNew(Action<byte[]> apply, bool readsOutdated = false)
    {
        // Compaction replaces the snapshot first. So if that is still ours, the log that we hold open is no later one.
        using SafeFileHandle? file = Open(FileAccess.Read);
        if (identify() != snapshot || !Follow(file))
            return false;
        if (file is null || (IsOutdated && !readsOutdated))
            return true;
        while (LogFormat.Read(file, place, path) is var (record, next))
        {
            apply(record);
            place = next;
        }

        return true;
    }

    /// <summary>
    /// Adds a record in place of any torn one, and returns once it is on the disk. An outdated log is replaced.
    /// </summary>
    /// <exception cref="InvalidOperationException">The log has changed since it was read.</exception>
    /// <exception cref="IOException">The record could not be written, and is not in the log.</exception>
    public void Append(ReadOnlySpan<byte> record)
    {
        using (SafeFileHandle? file = Open(FileAccess.ReadWrite))
        {
            bool isFollowed = Follow(file);
            if (!isFollowed || (file is not null && !IsOutdated && LogFormat.Read(file, place, path) is not null))
                throw new InvalidOperationException($"{path}: the log was changed by a writer that took no turn.");
            if (file is not null && !IsOutdated)
            {
                Extend(file, record);
                return;
            }
        }

        Replace([record.ToArray()]);
    }

    /// <summary>Starts an empty log for the snapshot that is on disk now.</summary>
    public void Restart()
    {
        Rewind();
        Replace([]);
    }

    /// <summary>Replaces the log, in one step, by one with these records for the snapshot that was noted.</summary>
    public void Replace(IEnumerable<byte[]> records)
    {
        LogPlace end = default;
        AtomicFile.Write(path, stream =>
        {
            TakePermissions(((FileStream)stream).SafeFileHandle);
            stream.Write(LogFormat.Begin(snapshot, out end));
            foreach (byte[] record in records)
                stream.Write(LogFormat.Frame(record, end, out end));
        });
        place = end;
    }

    private SafeFileHandle? Open(FileAccess access)
    {
        try
        {
            // Most models have no log, and an exception would cost more than opening one of them does.
            return File.Exists(path)
                ? File.OpenHandle(path, FileMode.Open, access, FileShare.ReadWrite | FileShare.Delete)
                : null;
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    /// <summary>Whether the records so far are still in the file. Before the first, any log will do.</summary>
    private bool Follow(SafeFileHandle? file)
    {
        LogPlace start = file is null ? default : LogFormat.ReadStart(file, path);
        if (place.Records > 0)
            return start.Header == place.Header && LogFormat.Reaches(file!, place);
        place = start;
        return true;
    }

    private void Extend(SafeFileHandle file, ReadOnlySpan<byte> record)
    {
        byte[] frame = LogFormat.Frame(record, place, out LogPlace next);
        try
        {
            if (RandomAccess.GetLength(file) > place.Offset)
                RandomAccess.SetLength(file, place.Offset);
            RandomAccess.Write(file, frame, place.Offset);
            if (OperatingSystem.IsLinux())
                Posix.Flush(file);
            else
                RandomAccess.FlushToDisk(file);
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            // The record may be whole though its flush failed. .NET reports a limit on a file's size as out of range.
            RandomAccess.SetLength(file, place.Offset);
            throw new IOException($"{path}: the change could not be written: {error.Message}", error);
        }

        place = next;
    }

    /// <summary>The log holds what the snapshot will, so it is as private.</summary>
    private void TakePermissions(SafeFileHandle file)
    {
        if (OperatingSystem.IsWindows() || FileStatus.Of(snapshotPath) is not { } status)
            return;
        try
        {
            File.SetUnixFileMode(file, File.GetUnixFileMode(snapshotPath) | UnixFileMode.UserWrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Some disks, such as FAT, have no modes to set.
        }

        Posix.TrySetOwner(file, status.Owner, status.Group);
    }
}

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
