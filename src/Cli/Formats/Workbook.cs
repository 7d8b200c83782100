using System.Text;
using ExcelDataReader;

namespace SimdSignals.Cli;

/// <summary>
/// The first sheet of an xlsx workbook that is visible and holds anything. Formulas give their saved results, and their
/// errors are gaps.
/// </summary>
internal static class Workbook
{
    public static LoadedTable Read(DataFile file, Action<string> say)
    {
        // The library asks for this encoding even where it does not use it.
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using Stream stream = file.OpenStream();
        using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(stream);
        do
        {
            List<(int, string[])> lines = reader.VisibleState == "visible" ? ReadSheet(reader, file.Name) : [];
            if (lines.Count > 0 && reader.ResultsCount > 1)
                say($"{file.Name}: reading the sheet {SafeText.Quote(reader.Name)}, of {reader.ResultsCount}.");
            if (lines.Count > 0)
                return new(file.Name, lines, NamesItsColumns: false);
        } while (reader.NextResult());
        throw DataError.In(file.Name, "no sheet holds anything");
    }

    private static List<(int, string[])> ReadSheet(IExcelDataReader reader, string name)
    {
        ContainerLimits.CheckCells(name, (double)reader.RowCount * reader.FieldCount);
        List<(int Line, string[] Cells)> lines = [];
        for (int line = 1; reader.Read(); line++)
        {
            string[] cells =
            [
                .. Enumerable.Range(0, reader.FieldCount).Select(column => CellFormat.Of(reader.GetValue(column))),
            ];
            if (cells.Any(cell => cell.Length > 0))
                lines.Add((line, cells));
        }

        // A table need not start in the first column.
        int margin = lines.Count == 0 ? 0 : lines.Min(line => Array.FindIndex(line.Cells, cell => cell.Length > 0));
        return [.. lines.Select(line => (line.Line, line.Cells[margin..]))];
    }
}
