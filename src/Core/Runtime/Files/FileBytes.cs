using System.IO.MemoryMappedFiles;
using System.Text;

namespace SimdSignals;

/// <summary>The content of a data file: mapped if it is plain, unpacked into memory if it is gzip.</summary>
internal static class FileBytes
{
    /// <summary>Longer than the header of an IDX or a model file can be.</summary>
    private const int HeadLength = 4096;

    /// <summary>The most to ask of a stream at once, so that a check on its length comes often enough.</summary>
    private const int ReadLength = 4 << 20;

    private static readonly string[] MarkupStarts = ["<!doctype", "<html", "<head", "<body", "<?xml", "<!--"];

    /// <summary>How a model file starts: "SIMDSIG", and a byte that stops a text viewer.</summary>
    public static ReadOnlySpan<byte> ModelSignature => "SIMDSIG\u001A"u8;

    public static MemoryBlock<byte> Open(string path)
    {
        using FileStream file = MappedFile.OpenRead(path);
        return Gzip.Unpack(MappedFile.Map(file, path), path);
    }

    /// <summary>Reads a stream to its end.</summary>
    public static MemoryBlock<byte> Read(Stream stream, string name) =>
        Read(stream, name, stream.CanSeek ? stream.Length - stream.Position : 0, checkLength: null);

    /// <summary>The same, with a guess at the length, and a check of the length so far after each piece.</summary>
    public static MemoryBlock<byte> Read(Stream stream, string name, long expected, Action<long>? checkLength)
    {
        // With a byte to spare, a right guess finds the end without growing.
        string what = $"{name}: reading it";
        var buffer = MemoryBlock<byte>.Allocate(Math.Max(expected + 1, HeadLength), what);
        try
        {
            long total = 0;
            while (true)
            {
                int read = stream.Read(buffer.Slice(total, (int)Math.Min(buffer.Length - total, ReadLength)));
                if (read == 0)
                    return buffer.View<byte>(0, total);
                total += read;
                checkLength?.Invoke(total);
                if (total < buffer.Length)
                    continue;
                using MemoryBlock<byte> full = buffer;
                buffer = MemoryBlock<byte>.Allocate(2 * total, what);
                full.CopyTo(0, buffer, 0, total);
            }
        }
        catch
        {
            buffer.Dispose();
            throw;
        }
    }

    /// <summary>Enough of the start to tell a format by.</summary>
    public static ReadOnlySpan<byte> Head(MemoryBlock<byte> bytes) =>
        bytes.Slice(0, (int)Math.Min(bytes.Length, HeadLength));

    /// <summary>Refuses the two things that a failed download leaves behind.</summary>
    public static void RefuseNonData(MemoryBlock<byte> bytes, string name)
    {
        if (bytes.Length == 0)
            throw new InvalidDataException($"{name}: the file is empty.");
        string start = Encoding.UTF8.GetString(Head(bytes)).TrimStart('\uFEFF').TrimStart();
        if (MarkupStarts.Any(tag => start.StartsWith(tag, StringComparison.OrdinalIgnoreCase)))
        {
            throw new InvalidDataException(
                $"{name}: this is an HTML or XML page, not data; a failed download often saves one."
            );
        }
    }
}

/// <summary>A whole file, mapped read-only and shared with other processes that map it.</summary>
internal static unsafe class MappedFile
{
    /// <summary>Opens a file so that others can still rename it, or rename another over it.</summary>
    public static FileStream OpenRead(string path)
    {
        string real = RealPath.ToOpen(path);
        if (Directory.Exists(real))
            throw new IOException($"{path}: this is a folder, not a file.");
        return new(real, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 0);
    }

    /// <summary>Maps the file, or reads it if it is a pipe. The mapping outlives the stream.</summary>
    public static MemoryBlock<byte> Map(FileStream file, string name)
    {
        long length = file.CanSeek ? file.Length : 0;
        if (length == 0)
            return FileBytes.Read(file, name);
        using var mapping = MemoryMappedFile.CreateFromFile(
            file,
            mapName: null,
            capacity: 0,
            MemoryMappedFileAccess.Read,
            HandleInheritability.None,
            leaveOpen: true
        );
        MemoryMappedViewAccessor view = mapping.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        byte* start = (byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle() + view.PointerOffset;

        // The file may have changed its length since it was measured.
        return new(start, Math.Min(length, view.Capacity), view);
    }
}

/// <summary>A read-only stream over a block, which it keeps alive and disposes with itself.</summary>
internal sealed unsafe class ContentStream(MemoryBlock<byte> bytes)
    : UnmanagedMemoryStream((byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(bytes.Slice(0, 0))), bytes.Length)
{
    protected override void Dispose(bool disposing)
    {
        base.Dispose(disposing);
        bytes.Dispose();
    }
}
