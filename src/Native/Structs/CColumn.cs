namespace SimdSignals.Native;

[StructLayout(LayoutKind.Sequential)]
internal readonly unsafe struct CColumn
{
    private const int Infer = -1;

    private readonly byte* name;
    private readonly double* numbers;
    private readonly byte** texts;
    private readonly int kind;
    private readonly int reserved;

    /// <summary>The codes of some columns, under a schema that is given or else told from them.</summary>
    public static Rows Encode(CColumn* columns, nuint width, nuint rowCount, TableSchema? schema)
    {
        CColumn[] all = [.. new Buffer<CColumn>(columns, width).Span];
        if (rowCount > Limits.Rows || (long)rowCount * all.Length > Array.MaxLength)
            throw new ArgumentException($"{rowCount} rows of {width} columns are too many for one table.");
        int count = (int)rowCount;
        TableValue[][] cells = Array.ConvertAll(all, column => column.Read(count));
        schema ??= new(all.Select((column, i) => column.Describe(cells[i])));
        if (schema.Columns.Count != all.Length)
            throw new ArgumentException($"There are {all.Length} columns, but the model takes {schema.Columns.Count}.");

        // Rows that are made from records remember their new categories, for a model that they are added to.
        TableValue[][] records =
        [
            .. Enumerable.Range(0, count).Select(row => Array.ConvertAll(cells, column => column[row])),
        ];
        return Rows.FromRecords(schema, records);
    }

    private SchemaColumn Describe(TableValue[] cells) =>
        SchemaColumn.Infer(Text(name), cells, kind == Infer ? null : (ColumnKind)kind);

    private TableValue[] Read(int count)
    {
        var cells = new TableValue[count];
        for (int row = 0; row < count; row++)
        {
            if (texts is not null && texts[row] is not null)
                cells[row] = Text(texts[row], $"The cell of row {row}");
            else if (numbers is not null)
                cells[row] = numbers[row];
        }

        return cells;
    }
}
