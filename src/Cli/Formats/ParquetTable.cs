using Parquet;
using Parquet.Schema;

namespace SimdSignals.Cli;

/// <summary>A Parquet file of plain columns and lists of numbers. A row's line is its number, from 1.</summary>
internal static class ParquetTable
{
    public static bool Recognizes(ReadOnlySpan<byte> head) => head.StartsWith("PAR1"u8) && head[4..] is [0x15, ..];

    public static async Task<LoadedTable> Read(DataFile file)
    {
        using Stream stream = file.OpenStream();
        await using ParquetReader reader = await ParquetReader.CreateAsync(stream);
        CheckLimits(reader, file);

        // pandas saves its index under such a name.
        Field[] fields =
        [
            .. reader.Schema.Fields.Where(field => !field.Name.StartsWith("__index_level_", StringComparison.Ordinal)),
        ];
        List<(int, string[])> lines = [(0, [.. fields.Select(field => field.Name)])];
        for (int index = 0; index < reader.RowGroupCount; index++)
        {
            using ParquetRowGroupReader group = reader.OpenRowGroupReader(index);
            List<List<string>> columns = [];
            foreach (Field field in fields)
                columns.Add(await ReadColumn(group, field, file.Name));
            for (int row = 0; columns.Count > 0 && row < group.RowCount; row++)
                lines.Add((lines.Count, [.. columns.Select(column => column[row])]));
        }

        return new(file.Name, lines, NamesItsColumns: true);
    }

    private static async Task<List<string>> ReadColumn(ParquetRowGroupReader group, Field field, string name)
    {
        string column = $"column {SafeText.Quote(field.Name)}";
        if ((field is ListField list ? list.Item : field) is not DataField values)
            throw DataError.In(name, $"{column} is nested, and only plain columns and lists are read");
        try
        {
            return group.RowCount == 0 ? [] : await ParquetColumn.Read(group, values);
        }
        catch (Exception error) when (error is not InsufficientMemoryException)
        {
            throw DataError.In(
                name,
                $"{column} cannot be read ({error.GetBaseException().Message.TrimEnd('.')}); "
                    + "if the file is whole, save it with the default encodings, or as CSV"
            );
        }
    }

    private static void CheckLimits(ParquetReader reader, DataFile file)
    {
        var columns = reader
            .Metadata!.RowGroups.SelectMany(group => group.Columns)
            .Select(column => column.MetaData!)
            .ToArray();
        ContainerLimits.CheckCells(
            file.Name,
            Math.Max(reader.Metadata.NumRows, columns.Sum(column => (double)column.NumValues))
        );
        ContainerLimits.CheckBytes(
            file.Name,
            columns.Sum(column => (double)column.TotalUncompressedSize),
            file.Length,
            ContainerLimits.ParquetBytes
        );
    }
}
