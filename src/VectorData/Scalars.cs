using System.Runtime.InteropServices;

namespace SimdSignals.VectorData;

/// <summary>The types that a column may hold, and their bytes in a file. Each value comes back as it was.</summary>
internal static class Scalars
{
    private const int GuidBytes = 16;

    private static readonly Dictionary<Type, Codec> Codecs = new Codec[]
    {
        Of<string>(WriteText, ReadText),
        Of((file, value) => file.Write(value), file => file.ReadBoolean()),
        Of((file, value) => file.Write(value), file => file.ReadByte()),
        Of((file, value) => file.Write(value), file => file.ReadInt16()),
        Of((file, value) => file.Write(value), file => file.ReadInt32()),
        Of((file, value) => file.Write(value), file => file.ReadUInt32()),
        Of((file, value) => file.Write(value), file => file.ReadInt64()),
        Of((file, value) => file.Write(value), file => file.ReadUInt64()),
        Of((file, value) => file.Write(value), file => file.ReadSingle()),
        Of((file, value) => file.Write(value), file => file.ReadDouble()),
        Of((file, value) => file.Write(value), ReadDecimal),
        Of((file, value) => file.Write(value.ToByteArray()), file => new Guid(file.ReadBytes(GuidBytes))),
        Of<DateTime>(WriteTime, file => new(file.ReadInt64(), (DateTimeKind)file.ReadByte())),
        Of<DateTimeOffset>(WriteTime, file => new(file.ReadInt64(), new TimeSpan(file.ReadInt64()))),
        Of((file, value) => file.Write(value.DayNumber), file => DateOnly.FromDayNumber(file.ReadInt32())),
        Of((file, value) => file.Write(value.Ticks), file => new TimeOnly(file.ReadInt64())),
        Of((file, value) => file.Write(value.Ticks), file => new TimeSpan(file.ReadInt64())),
    }.ToDictionary(codec => codec.Type);

    public static string Names { get; } = string.Join(", ", Codecs.Keys.Select(type => type.Name));

    public static bool Has(Type type) => Codecs.ContainsKey(type);

    public static void Write(BinaryWriter file, object value) => Codecs[value.GetType()].Write(file, value);

    public static object Read(BinaryReader file, Type type) => Codecs[type].Read(file);

    /// <summary>Reads a number of items, and refuses one that the rest of the stream is too short for.</summary>
    public static int ReadCount(BinaryReader file)
    {
        int count = file.ReadInt32();
        return count >= 0 && count <= file.BaseStream.Length - file.BaseStream.Position
            ? count
            : throw new EndOfStreamException();
    }

    private static Codec Of<T>(Action<BinaryWriter, T> write, Func<BinaryReader, T> read)
        where T : notnull => new(typeof(T), (file, value) => write(file, (T)value), file => read(file));

    /// <summary>As UTF-16, since a text that was cut within a surrogate pair has no UTF-8.</summary>
    private static void WriteText(BinaryWriter file, string text)
    {
        file.Write(text.Length);
        file.Write(MemoryMarshal.AsBytes(text.AsSpan()));
    }

    private static string ReadText(BinaryReader file) =>
        string.Create(ReadCount(file), file.BaseStream, (text, stream) =>
            stream.ReadExactly(MemoryMarshal.AsBytes(text))
        );

    /// <summary>The reader's own method reports bad bytes as a fault of the disk.</summary>
    private static decimal ReadDecimal(BinaryReader file) =>
        new([file.ReadInt32(), file.ReadInt32(), file.ReadInt32(), file.ReadInt32()]);

    private static void WriteTime(BinaryWriter file, DateTime time)
    {
        file.Write(time.Ticks);
        file.Write((byte)time.Kind);
    }

    private static void WriteTime(BinaryWriter file, DateTimeOffset time)
    {
        file.Write(time.Ticks);
        file.Write(time.Offset.Ticks);
    }

    private sealed record Codec(Type Type, Action<BinaryWriter, object> Write, Func<BinaryReader, object> Read);
}
