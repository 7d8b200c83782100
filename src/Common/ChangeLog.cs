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
/// and then the log by <see cref="Replace"/>. A crash between those two leaves a log that names the old snapshot. Such
/// a log is outdated, and is passed over, so no change is lost or made twice.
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

    /// <summary>The path of a model file's log, or null if it has none.</summary>
    public static string? FindBeside(string modelPath) =>
        PathBeside(modelPath) is var log && File.Exists(log) ? log : null;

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
            stream.Write(LogFormat.Seal(end));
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
            if (RandomAccess.GetLength(file) > next.Offset)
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
        try
        {
            RandomAccess.Write(file, LogFormat.Seal(place), place.Offset);
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            // The change is safe without its seal.
        }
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
