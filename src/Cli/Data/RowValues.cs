namespace SimdSignals.Cli;

/// <summary>Small additions to the library's rows.</summary>
internal static class RowValues
{
    /// <summary>All the values, row by row.</summary>
    public static double[] ToArray(this Rows rows)
    {
        double[] values = new double[checked(rows.Count * rows.Width)];
        for (int row = 0; row < rows.Count; row++)
            rows.CopyRow(row, values.AsSpan(row * rows.Width, rows.Width));
        return values;
    }

    /// <summary>The same values, in rows that the library's messages will call by their places in the file.</summary>
    /// <param name="rows">With no schema and no ids yet.</param>
    /// <param name="places">Ascending; or null if no row was left out.</param>
    public static Rows NumberedAs(this Rows rows, long[]? places)
    {
        if (places is not [.., long last])
            return rows;
        double[] spread = new double[checked((last + 1) * rows.Width)];
        for (int row = 0; row < rows.Count; row++)
            rows.CopyRow(row, spread.AsSpan((int)places[row] * rows.Width, rows.Width));
        return Rows.From(spread, rows.Width).SelectRows(Array.ConvertAll(places, place => (int)place));
    }

    public static double[] Row(this Rows rows, int row) => rows.Slice(row, 1).ToArray();

    public static double[] Column(this Rows rows, int column) => rows.SelectColumns([column]).ToArray();
}
