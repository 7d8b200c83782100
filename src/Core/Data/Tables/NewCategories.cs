namespace SimdSignals;

/// <summary>
/// Gives codes to the categories that added rows bring, after those of the model's own schema. The rows keep these
/// codes, so a refit can learn the categories.
/// </summary>
internal static class NewCategories
{
    /// <summary>The rows, under a schema that also lists their categories. Other rows come back as they are.</summary>
    public static Rows Learn(Rows rows, TableSchema known)
    {
        if (rows.Schema is not { } own)
            return rows;
        bool isCoded = known.HasCodesOf(own);
        bool hasSameNames = known
            .Columns.Select(column => column.Name)
            .SequenceEqual(own.Columns.Select(column => column.Name));
        if (isCoded ? rows.Unlisted is null : !(hasSameNames && known.HasKindsOf(own)))
            return rows;
        double[] codes = rows.ToCheckedArray("Row");
        SchemaColumn[] columns = [.. known.Columns];
        for (int column = 0; column < columns.Length; column++)
        {
            if (columns[column].Kind != ColumnKind.Category)
                continue;
            var cells = new TableValue[rows.Count];
            for (int row = 0; row < cells.Length; row++)
                cells[row] = rows.UnlistedAt(row, column)
                    ?? own.Columns[column].Decode(codes[(row * rows.Width) + column]);
            columns[column] = columns[column].Including(cells);
            for (int row = 0; row < cells.Length; row++)
            {
                if (!cells[row].IsGap)
                    codes[(row * rows.Width) + column] = columns[column].Encode(cells[row]);
            }
        }

        return rows.Recoded(codes, new(columns));
    }
}
