using System.IO.Hashing;
using System.Text;

namespace SimdSignals;

/// <summary>A model file: a header, a table of sections, and the sections. See docs/model-file.md.</summary>
internal static class ModelFormat
{
    public const uint Version = 3;

    /// <summary>Sections start on a cache line, so that kernels can use them where they lie.</summary>
    public const int Alignment = 64;

    /// <summary>Keeps the table within the head of the file that is read first.</summary>
    public const int MaxSections = 64;

    /// <summary>The note that names the last logged change that a file holds. Callers never see it.</summary>
    public const string LastChangeNote = "simdsignals.last-change";

    /// <summary>As far as the kind of model can lie.</summary>
    public static int IdentifyingBytes => (int)Align(TableEnd(MaxSections)) + sizeof(ModelKind);

    public static ulong Magic => MemoryMarshal.Read<ulong>(FileBytes.ModelSignature);

    public static bool Recognizes(ReadOnlySpan<byte> head) => head.StartsWith(FileBytes.ModelSignature);

    public static long Align(long offset) => (offset + Alignment - 1) & -Alignment;

    public static ulong Tag(string name) =>
        MemoryMarshal.Read<ulong>(Encoding.ASCII.GetBytes(name.PadRight(sizeof(ulong))));

    public static string Name(ulong tag) => Encoding.ASCII.GetString(BitConverter.GetBytes(tag)).TrimEnd();

    public static long TableEnd(long sections) =>
        Unsafe.SizeOf<FileHeader>() + (sections * Unsafe.SizeOf<SectionEntry>());

    /// <summary>The format and the kind that a file's first bytes claim, or null if it is no model.</summary>
    public static (int Format, ModelKind Kind)? Identify(ReadOnlySpan<byte> start)
    {
        if (!Recognizes(start))
            return null;
        byte[] head = [.. start, .. new byte[IdentifyingBytes]];
        FileHeader header = MemoryMarshal.Read<FileHeader>(head);
        int fields = (int)Align(TableEnd(Math.Min(header.Sections, MaxSections)));
        ModelKind kind =
            header.Version == 1 ? ModelKind.Classifier : MemoryMarshal.Read<ModelKind>(head.AsSpan(fields));
        return (int.CreateSaturating(header.Version), kind);
    }

    public static ulong Checksum(FileHeader header, ReadOnlySpan<SectionEntry> table)
    {
        var hash = new XxHash3();
        hash.Append(MemoryMarshal.AsBytes([header with { Checksum = 0 }]));
        hash.Append(MemoryMarshal.AsBytes(table));
        return hash.GetCurrentHashAsUInt64();
    }

    public static ulong Checksum(MemoryBlock<byte> section)
    {
        var hash = new XxHash3();
        section.ForEachPiece(hash.Append);
        return hash.GetCurrentHashAsUInt64();
    }
}

/// <summary>The first 32 bytes of a model file.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct FileHeader(ulong Magic, uint Version, uint Sections, long Length, ulong Checksum);

/// <summary>One line of a model file's table of sections.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct SectionEntry(ulong Tag, long Offset, long Length, ulong Checksum);
