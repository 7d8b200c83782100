using System.Reflection;
using System.Text;
using Parquet;
using Parquet.Schema;

namespace SimdSignals.Cli;

/// <summary>
/// The cells of one column in one row group. They are put together from the stored levels, because the library's own
/// rows drop a list's nulls.
/// </summary>
/// <remarks>
/// Each entry has a definition level, which is greatest where a value is stored, and less for a null or an empty list.
/// In a column of lists it also has a repetition level, which is 0 where a row starts.
/// </remarks>
internal static class ParquetColumn
{
    public static async Task<List<string>> Read(ParquetRowGroupReader group, DataField field)
    {
        MethodInfo readTyped = typeof(ParquetColumn)
            .GetMethod(nameof(ReadTyped), BindingFlags.NonPublic | BindingFlags.Static)!
            .MakeGenericMethod(field.ClrType);
        List<string> cells = await (Task<List<string>>)readTyped.Invoke(null, [group, field])!;
        if (cells.Count != group.RowCount)
            throw new InvalidDataException($"it has {cells.Count} cells for {group.RowCount} rows");

        // The library counts this encoding's shared prefixes in characters, where the format counts bytes.
        bool sharesPrefixes = group
            .GetMetadata(field)!
            .MetaData!.Encodings.Contains(Parquet.Meta.Encoding.DELTA_BYTE_ARRAY);
        if (sharesPrefixes && !cells.TrueForAll(cell => Ascii.IsValid(cell)))
            throw new NotSupportedException("only ASCII text is read from the encoding DELTA_BYTE_ARRAY");
        return cells;
    }

    private static async Task<List<string>> ReadTyped<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        var values = new T[group.GetMetadata(field)!.MetaData!.NumValues];
        int[] definitions = new int[values.Length];
        int[] repetitions = new int[values.Length];
        await group.ReadRawAsync<T>(field, values, definitions, repetitions);
        string?[] entries = new string?[values.Length];
        int stored = 0;
        for (int i = 0; i < entries.Length; i++)
        {
            if (definitions[i] == field.MaxDefinitionLevel)
                entries[i] = Format(values[stored++], field);
        }

        return field.MaxRepetitionLevel == 0
            ? [.. entries.Select(entry => entry ?? "")]
            : Lists(entries, definitions, repetitions, field);
    }

    private static List<string> Lists(string?[] entries, int[] definitions, int[] repetitions, DataField field)
    {
        int emptyListLevel = field.MaxDefinitionLevel - (field.IsNullable ? 2 : 1);
        List<string> cells = [];
        int start = 0;
        for (int end = 1; end <= entries.Length; end++)
        {
            if (end < entries.Length && repetitions[end] > 0)
                continue;
            int level = definitions[start];
            IEnumerable<string> items = level > emptyListLevel ? entries[start..end].Select(item => item ?? "NaN") : [];
            cells.Add(level < emptyListLevel ? "" : $"[{string.Join(", ", items)}]");
            start = end;
        }

        return cells;
    }

    /// <summary>A time of day becomes seconds, in whatever unit it was stored.</summary>
    private static string Format(object value, DataField field)
    {
        if (field is not TimeDataField time)
            return CellFormat.Of(value);
        double unitsInSecond = time.Precision switch
        {
            TimeUnitPrecision.Millis => 1e3,
            TimeUnitPrecision.Micros => 1e6,
            _ => 1e9,
        };
        return CellFormat.Of(Convert.ToDouble(value, CultureInfo.InvariantCulture) / unitsInSecond);
    }
}
