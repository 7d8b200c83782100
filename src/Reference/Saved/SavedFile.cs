using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace SimdSignals.Reference;

/// <summary>A model file, read as docs/model-file.md describes it. Its checksums are left to the library.</summary>
internal sealed class SavedFile
{
    private const int NewestFormat = 3;
    private const string Signature = "SIMDSIG\x1A";

    /// <summary>The size of the header, and of each line of the table of sections.</summary>
    private const int LineBytes = 32;

    private readonly Stream stream;
    private readonly long start;
    private readonly Dictionary<string, (long Offset, long Length)> sections = [];
    private long nextField;

    public SavedFile(Stream source)
    {
        stream = source.CanSeek ? source : Copy(source);
        start = stream.Position;
        if (stream.Length - start < LineBytes || NameAt(0) != Signature)
            throw new InvalidDataException("This is not a SimdSignals model file.");
        Format = At<int>(8, 1)[0];
        if (Format is < 1 or > NewestFormat)
            throw new InvalidDataException($"The model has format {Format}, and this reference reads {NewestFormat}.");
        for (long line = 1; line <= At<int>(12, 1)[0]; line++)
        {
            long[] place = At<long>((line * LineBytes) + 8, 2);
            if (place[0] < 0 || place[1] < 0 || place[1] > stream.Length - start - place[0])
                throw new InvalidDataException("The model file is cut short.");
            sections[NameAt(line * LineBytes)] = (place[0], place[1]);
        }
    }

    public int Format { get; }

    public int Int() => Fields<int>(1)[0];

    public long Long() => Fields<long>(1)[0];

    public double Double() => Fields<double>(1)[0];

    public bool Flag() => Int() != 0;

    public string Text() => new(Array<char>());

    public T[] Array<T>()
        where T : unmanaged => Fields<T>(Int());

    /// <summary>A number of things that each take some of the file, and so cannot be more than its bytes.</summary>
    public int Count() =>
        Int() is >= 0 and int count && count <= stream.Length - start
            ? count
            : throw new InvalidDataException("The model file is damaged: a count is wrong.");

    /// <summary>Reads a count, and then so many things.</summary>
    public T[] List<T>(Func<T> read) => [.. Enumerable.Range(0, Count()).Select(_ => read())];

    /// <summary>The next values of the section FIELDS.</summary>
    public T[] Fields<T>(int count)
        where T : unmanaged
    {
        T[] values = InSection<T>("FIELDS", nextField, count);
        nextField += (long)count * Unsafe.SizeOf<T>();
        return values;
    }

    /// <summary>One of a section's records, each of so many values. Any thread may call it.</summary>
    public T[] Record<T>(string section, long place, int length)
        where T : unmanaged => InSection<T>(section, place * length * Unsafe.SizeOf<T>(), length);

    private static MemoryStream Copy(Stream source)
    {
        var copy = new MemoryStream();
        source.CopyTo(copy);
        copy.Position = 0;
        return copy;
    }

    private string NameAt(long offset) => Encoding.ASCII.GetString(At<byte>(offset, Signature.Length)).TrimEnd(' ');

    private T[] InSection<T>(string name, long offset, int count)
        where T : unmanaged
    {
        (long first, long length) = sections.GetValueOrDefault(name);
        if (count < 0 || offset < 0 || offset + ((long)count * Unsafe.SizeOf<T>()) > length)
            throw new InvalidDataException($"The model file is damaged: section {name} is too short.");
        return At<T>(first + offset, count);
    }

    private T[] At<T>(long offset, int count)
        where T : unmanaged
    {
        var values = new T[count];
        Span<byte> bytes = MemoryMarshal.AsBytes(values.AsSpan());
        lock (sections)
        {
            stream.Position = start + offset;
            if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
                throw new InvalidDataException("The model file is cut short.");
        }

        return values;
    }
}
