using System.Diagnostics.CodeAnalysis;
using System.Globalization;

namespace SimdSignals;

/// <summary>Reads what <see cref="ModelWriter"/> wrote, and trusts none of it. Sections are not copied.</summary>
/// <remarks>It takes over the file's memory, and hands it on to a model that takes any section.</remarks>
internal sealed class ModelReader(MemoryBlock<byte> file, string name, bool verifyPayload)
{
    private MemoryBlock<byte> fields = MemoryBlock<byte>.Allocate(0);
    private SectionEntry[] table = [];
    private long position;
    private bool isHandedOn;

    /// <summary>The file's format: from 1 to <see cref="ModelFormat.Version"/>.</summary>
    public uint Version { get; private set; }

    public Dictionary<string, string> Notes { get; } = [];

    /// <summary>From <see cref="ModelFormat.LastChangeNote"/>, or 0.</summary>
    public long LastChange { get; private set; }

    /// <summary>What the file claims to hold. Nothing is checked.</summary>
    public ModelKind? PeekKind() =>
        ModelFormat.Identify(file.Slice(0, (int)Math.Min(file.Length, ModelFormat.IdentifyingBytes)))?.Kind;

    /// <summary>Reads the whole file, around a model of the expected kind.</summary>
    public T Read<T>(ModelKind expected, Func<ModelReader, T> readModel)
    {
        try
        {
            table = ReadTable();
            Version = MemoryMarshal.Read<FileHeader>(FileBytes.Head(file)).Version;
            fields = Find("FIELDS", verify: true);
            ModelKind kind = Version == 1 ? ModelKind.Classifier : Field<ModelKind>();
            Require(Enum.IsDefined(kind), "the kind of model");
            if (kind != expected)
                throw Bad($"the model file holds {Describe(kind)}, not {Describe(expected)}");
            T model = readModel(this);

            // A note is at least the two lengths of its texts.
            for (int i = Count("the number of notes", bytesEach: 2 * sizeof(int)); i > 0; i--)
                Notes[Text()] = Text();
            Require(position == fields.Length, "the length of section FIELDS");
            if (
                long.TryParse(
                    Notes.GetValueOrDefault(ModelFormat.LastChangeNote),
                    CultureInfo.InvariantCulture,
                    out long id
                )
            )
            {
                LastChange = id;
                Notes.Remove(ModelFormat.LastChangeNote);
            }

            if (!isHandedOn)
                Close();
            return model;
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>For a model that copied the sections that it took.</summary>
    public void Close() => file.Dispose();

    public T Field<T>()
        where T : unmanaged => MemoryMarshal.Read<T>(Take(Unsafe.SizeOf<T>()));

    public int Number(int least, int most, string what)
    {
        int value = Field<int>();
        Require(value >= least && value <= most, what);
        return value;
    }

    public bool Flag(string what) => Number(0, 1, what) == 1;

    /// <summary>A count of things that follow, which therefore cannot exceed the bytes that are left.</summary>
    public int Count(string what, int bytesEach) =>
        Number(0, (int)Math.Min(int.MaxValue, (fields.Length - position) / bytesEach), what);

    public T[] Array<T>()
        where T : unmanaged
    {
        long count = Count("an array's length", Unsafe.SizeOf<T>());
        return MemoryMarshal.Cast<byte, T>(Take(count * Unsafe.SizeOf<T>())).ToArray();
    }

    public string Text() => new(Array<char>());

    public MemoryBlock<T> Section<T>(string section, long count)
        where T : unmanaged
    {
        MemoryBlock<byte> bytes = Find(section, verifyPayload);
        Require(bytes.Length == count * Unsafe.SizeOf<T>(), $"the length of section {section}");
        isHandedOn = true;
        return bytes.View<T>(0, count);
    }

    /// <summary>Passes over a section that is no longer used. It must be there, with the right checksum.</summary>
    public void Skip(string section) => Find(section, verifyPayload);

    public void Require([DoesNotReturnIf(false)] bool holds, string what)
    {
        if (!holds)
            throw Bad($"the model file is damaged: {what} is wrong");
    }

    private static string Describe(ModelKind kind) =>
        kind switch
        {
            ModelKind.Classifier => "a classifier",
            ModelKind.Regressor => "a regressor",
            ModelKind.NearestIndex => "a nearest-neighbour index",
            _ => "a signal",
        };

    private ReadOnlySpan<byte> Take(long count)
    {
        Require(count <= Math.Min(int.MaxValue, fields.Length - position), "the length of section FIELDS");
        position += count;
        return fields.Slice(position - count, (int)count);
    }

    private MemoryBlock<byte> Find(string section, bool verify)
    {
        ulong tag = ModelFormat.Tag(section);
        foreach (SectionEntry entry in table)
        {
            if (entry.Tag != tag)
                continue;
            MemoryBlock<byte> bytes = file.View<byte>(entry.Offset, entry.Length);
            Require(!verify || ModelFormat.Checksum(bytes) == entry.Checksum, $"the checksum of section {section}");
            return bytes;
        }

        throw Bad($"the model file is damaged: section {section} is missing");
    }

    private SectionEntry[] ReadTable()
    {
        ReadOnlySpan<byte> head = FileBytes.Head(file);
        if (!ModelFormat.Recognizes(head))
            throw Bad(head.IsEmpty ? "the file is empty" : "not a SimdSignals model file");
        if (head.Length < ModelFormat.TableEnd(0))
            throw Bad("the model file is cut short inside its header");
        FileHeader header = MemoryMarshal.Read<FileHeader>(head);
        if (header.Version > ModelFormat.Version)
        {
            throw Bad(
                $"the model file has format {header.Version}, newer than this release's {ModelFormat.Version}; "
                    + "upgrade SimdSignals"
            );
        }
        Require(header.Version > 0 && header.Sections <= ModelFormat.MaxSections, "its header");

        long end = ModelFormat.TableEnd(header.Sections);
        if (head.Length < end)
            throw Bad("the model file is cut short inside its header");
        SectionEntry[] entries = MemoryMarshal
            .Cast<byte, SectionEntry>(head[(int)ModelFormat.TableEnd(0)..(int)end])
            .ToArray();
        Require(ModelFormat.Checksum(header, entries) == header.Checksum, "the checksum of its header");
        if (file.Length < header.Length)
            throw Bad($"the model file is cut short: it has {file.Length} of {header.Length} bytes");

        foreach (SectionEntry entry in entries)
        {
            bool placed =
                entry.Offset == ModelFormat.Align(end)
                && entry.Length >= 0
                && entry.Length <= file.Length - entry.Offset;
            Require(
                placed && !file.Slice(end, (int)(entry.Offset - end)).ContainsAnyExcept((byte)0),
                $"the place of section {ModelFormat.Name(entry.Tag)}"
            );
            end = entry.Offset + entry.Length;
        }

        Require(end == file.Length && end == header.Length, "its length");
        return entries;
    }

    private InvalidDataException Bad(string cause) => new($"{name}: {cause}.");
}
