namespace SimdSignals.Tests;

/// <summary>Two numbers, a category and a flag, with gaps. The value and the class depend on the first three.</summary>
internal sealed record MixedTable(TableValue[][] Records, double[] Values)
{
    public Rows Rows => Rows.FromRecords(TableSchema.Infer(["x", "y", "kind", "flag"], Records), Records);

    public Label[] Labels => [.. Values.Select(value => new Label(value > 0 ? "high" : "low"))];

    public static MixedTable Draw(Dice dice, int count)
    {
        (TableValue[] Cells, double Value)[] rows = dice.Many(count, Row);
        return new([.. rows.Select(row => row.Cells)], [.. rows.Select(row => row.Value)]);

        (TableValue[], double) Row()
        {
            double x = dice.Normal();
            double y = dice.Normal();
            int kind = dice.Below(3);
            TableValue[] cells = [x, y, $"kind {kind}", dice.Pick(true, false)];
            if (dice.Below(10) == 0)
                cells[1 + dice.Below(2)] = (string?)null;
            return (cells, (2 * x) + Math.Abs(y) - kind + (0.3 * dice.Normal()));
        }
    }
}
