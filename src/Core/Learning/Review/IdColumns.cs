namespace SimdSignals;

/// <summary>Finds the columns that <see cref="IdColumnRule"/> doubts, and decides which of them to leave out.</summary>
internal static class IdColumns
{
    /// <summary>Ids are looked for in the first rows that hold this many values, which takes milliseconds.</summary>
    private const int SampleValues = 2_000_000;

    /// <param name="rows">The training rows, in the caller's order.</param>
    /// <param name="classes">How many classes they have; 0 if they have values.</param>
    /// <param name="leavesOut">Whether the fit may choose its columns.</param>
    public static IEnumerable<FitWarning> Find(Rows rows, int classes, bool leavesOut)
    {
        // Pixels are no ids, and a table's only feature cannot be left out.
        if (rows is { Shape: not null } or { Width: 1 } or { Count: 0 })
            yield break;
        double[][] values = SampleColumns(rows);
        int used = rows.Schema?.Columns.Count(column => column.Kind != ColumnKind.Ignored) ?? rows.Width;
        for (int place = 0; place < rows.Width; place++)
        {
            SchemaColumn? column = rows.Schema?.Columns[place];
            bool isNumber = column is null or { Kind: ColumnKind.Number, Gaps: 0 };
            if (!isNumber || IdColumnRule.Judge(values[place], column?.Name, classes) is not { } kind)
                continue;

            // Where values are predicted, the rows' order is often time, which does say something. So may a count
            // among bare numbers, which is as likely a step or a coordinate as an id.
            bool mayMatter = classes == 0 && (kind == FitWarningKind.OrderColumn || column is null);
            bool isLeftOut = leavesOut && !mayMatter && used > 1 && column is null or { IsKindInferred: true };
            if (isLeftOut)
                used--;

            // A table's column that the fit could have left out, and kept, is there for a reason.
            if (isLeftOut || !leavesOut || column is null)
                yield return Warning(kind, rows.DescribeColumn(place), isLeftOut) with
                {
                    Column = place,
                };
        }
    }

    /// <summary>The same rows, as a table in which the columns that are left out are ignored.</summary>
    public static Rows LeaveOut(Rows rows, FitWarning[] found)
    {
        if (!found.Any(warning => warning.IsLeftOut))
            return rows;
        SchemaColumn[] columns =
        [
            .. rows.Schema?.Columns
                ?? Enumerable.Range(0, rows.Width).Select(place => new SchemaColumn($"{place}", ColumnKind.Number)),
        ];
        foreach (int place in found.Where(warning => warning.IsLeftOut).Select(warning => warning.Column!.Value))
            columns[place] = new(columns[place].Name, ColumnKind.Ignored);
        return rows.AsTable(new(columns));
    }

    /// <summary>The rows of a refit. The first fit may have had too few to show an id.</summary>
    public static NewRows LookAgain(NewRows rows, SignalOptions requested)
    {
        if (!requested.Chooses(AutoChoices.Columns))
            return rows;
        int classes = rows.Classes?.Distinct().Count() ?? 0;
        return rows with { Rows = LeaveOut(rows.Rows, [.. Find(rows.Rows, classes, leavesOut: true)]) };
    }

    private static FitWarning Warning(FitWarningKind kind, string column, bool isLeftOut)
    {
        string look = kind == FitWarningKind.IdColumn ? "a row id" : "the order of the rows";
        string outcome = isLeftOut ? "so it is left out" : "but is used as a feature";
        return new(kind, $"{column} looks like {look}, {outcome}.") { IsLeftOut = isLeftOut };
    }

    private static double[][] SampleColumns(Rows rows)
    {
        int count = Math.Min(rows.Count, SampleValues / rows.Width);
        double[][] columns = [.. Enumerable.Range(0, rows.Width).Select(_ => new double[count])];
        double[] values = new double[rows.Width];
        for (int row = 0; row < count; row++)
        {
            rows.CopyRow<double>(row, values);
            for (int column = 0; column < values.Length; column++)
                columns[column][row] = values[column];
        }

        return columns;
    }
}
