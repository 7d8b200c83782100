namespace SimdSignals;

// Rows as a model's change log holds them. See "The change log" in docs/model-file.md.
public sealed partial class Rows
{
    /// <summary>The bytes of all the values, end to end.</summary>
    internal long ValueBytes => (long)Count * Width * ElementReader.For(ElementType).Size;

    /// <summary>Reads what <see cref="Write"/> wrote, as rows for a model with this schema, or with none.</summary>
    /// <exception cref="ArgumentException">They are of another table.</exception>
    internal static Rows Read(ModelReader reader, TableSchema? schema)
    {
        int count = reader.Count("the number of rows", bytesEach: 1);
        int width = reader.Number(1, Limits.Width, "the width");
        int height = reader.Number(0, width, "the image height");
        bool isTable = reader.Flag("the table flag");
        if (isTable != (schema is not null) || (isTable && schema!.Columns.Count != width))
            throw new ArgumentException("The rows and the model are not of the same table.");
        Rows rows = schema is null ? ReadValues(reader, count, width) : ReadCells(reader, count, schema);
        if (height > 0)
            rows = rows.AsImages(height, width / height);
        if (reader.Flag("the flag for ids"))
            rows = rows.WithIds(reader.Array<long>());
        RowTag[] tags = reader.Array<RowTag>();
        reader.Require(tags.Length == 0 || tags.Length == count, "the number of tags");
        reader.Require(Array.TrueForAll(tags, tag => tag.Weight == 0 || tag.IsSound), "a weight");
        return rows.WithTags(tags);
    }

    /// <param name="writer">Takes the fields.</param>
    /// <param name="schema">That of the model which has taken these rows, if it has one.</param>
    internal void Write(ModelWriter writer, TableSchema? schema)
    {
        writer.Field(Count);
        writer.Field(Width);
        writer.Field(Shape?.Height ?? 0);
        writer.Flag(schema is not null);
        if (schema is null)
            WriteValues(writer);
        else
            WriteCells(writer, schema);
        writer.Flag(OwnIds is not null);
        if (OwnIds is not null)
            writer.Array<long>(OwnIds);
        writer.Array<RowTag>(Tags);
    }

    private static Rows ReadValues(ModelReader reader, int count, int width)
    {
        var type = (ElementType)reader.Number(0, (int)ElementType.Float64, "the kind of number");
        byte[] bytes = reader.Array<byte>();
        var rows = new Rows(new RowReader(RowBuffer.Over<byte>(bytes), RowLayout.Dense(type, width), width), count);
        reader.Require(bytes.Length == rows.ValueBytes, "the number of values");
        return rows;
    }

    private static Rows ReadCells(ModelReader reader, int count, TableSchema schema)
    {
        int width = schema.Columns.Count;
        double[] codes = reader.Array<double>();
        reader.Require(codes.Length == (long)count * width, "the number of values");
        Rows rows = From(codes, width).AsTable(schema);
        for (int place = 0; place < width; place++)
        {
            SchemaColumn column = schema.Columns[place];
            string name = reader.Text();
            ColumnKind kind = reader.Field<ColumnKind>();
            if (column.Kind != ColumnKind.Ignored && (name != column.Name || kind != column.Kind))
                throw new ArgumentException(
                    $"The rows have the column '{name}' ({kind}) where the model has '{column.Name}' ({column.Kind})."
                );
            for (int row = 0; kind == ColumnKind.Category && row < count; row++)
            {
                if (!reader.Flag("the flag for a category"))
                    continue;
                TableValue cell = reader.Flag("the flag for a text") ? new(reader.Text()) : new(reader.Field<double>());
                codes[(row * width) + place] = column.Encode(cell);
                if (codes[(row * width) + place] != SchemaColumn.Unseen)
                    continue;
                rows.Unlisted ??= [];
                rows.Unlisted.Add((row, place), cell);
            }
        }

        return rows;
    }

    /// <summary>Values keep their own type, by which an index decides how to hold them exactly.</summary>
    private void WriteValues(ModelWriter writer)
    {
        writer.Field(ElementType);
        writer.Array(
            ElementType switch
            {
                ElementType.UInt8 => Bytes<byte>(),
                ElementType.Int8 => Bytes<sbyte>(),
                ElementType.UInt16 => Bytes<ushort>(),
                ElementType.Int16 => Bytes<short>(),
                ElementType.UInt32 => Bytes<uint>(),
                ElementType.Int32 => Bytes<int>(),
                ElementType.UInt64 => Bytes<ulong>(),
                ElementType.Int64 => Bytes<long>(),
                ElementType.Float16 => Bytes<Half>(),
                ElementType.Float32 => Bytes<float>(),
                _ => Bytes<double>(),
            }
        );

        ReadOnlySpan<byte> Bytes<T>()
            where T : unmanaged, INumberBase<T> => MemoryMarshal.AsBytes<T>(Values<T>());
    }

    /// <summary>A category is written by name too, since a model that is fitted again gives it another code.</summary>
    private void WriteCells(ModelWriter writer, TableSchema schema)
    {
        double[] codes = Values<double>();
        writer.Array<double>(codes);
        for (int place = 0; place < Width; place++)
        {
            SchemaColumn column = (Schema ?? schema).Columns[place];
            writer.Array<char>(schema.Columns[place].Name);
            writer.Field(column.Kind);
            for (int row = 0; column.Kind == ColumnKind.Category && row < Count; row++)
            {
                TableValue cell = UnlistedAt(row, place) ?? column.Decode(codes[(row * Width) + place]);
                writer.Flag(cell != default);
                if (cell == default)
                    continue;
                writer.Flag(cell.Text is not null);
                if (cell.Text is null)
                    writer.Field(cell.Number);
                else
                    writer.Array<char>(cell.Text);
            }
        }
    }

    private T[] Values<T>()
        where T : unmanaged, INumberBase<T>
    {
        var values = new T[Count * Width];
        for (int row = 0; row < Count; row++)
            CopyRow(row, values.AsSpan(row * Width, Width));
        return values;
    }
}
