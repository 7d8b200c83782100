namespace SimdSignals.Tests;

/// <summary>The ways in which ordinary data strains a statistical promise.</summary>
public enum Strain
{
    Repeats,
    CategoriesAlone,
    PastedTwice,
    RepeatsPastedTwice,
    HalfPastedTwice,
    FewRows,
    RareClasses,
    TwoOfEachClass,
    FourOfEachClass,
    WildValues,
}

/// <summary>
/// A source of records, each with a class and a value, from which training rows and queries both come.
/// </summary>
internal sealed class Population(Strain strain, Dice dice)
{
    private const int Width = 4;
    private readonly int manyClasses = strain == Strain.FourOfEachClass ? 6 : 30;

    private readonly double[][] centres = dice.Points(30, Width);

    /// <summary>Whether every class has the same few rows.</summary>
    public bool IsFewShot => strain is Strain.TwoOfEachClass or Strain.FourOfEachClass;

    public int TrainingRows =>
        strain switch
        {
            Strain.FewRows => 25,
            Strain.TwoOfEachClass => 2 * manyClasses,
            Strain.FourOfEachClass => 4 * manyClasses,
            _ => 250,
        };

    public Record[] Queries(int count) => dice.Many(count, () => Draw(dice.Below(manyClasses)));

    public Record[] Training()
    {
        Record[] rows = IsFewShot
            ? [.. Enumerable.Range(0, TrainingRows).Select(row => Draw(row % manyClasses))]
            : Queries(TrainingRows);
        return strain switch
        {
            Strain.PastedTwice or Strain.RepeatsPastedTwice => [.. rows, .. rows],
            Strain.HalfPastedTwice => [.. rows, .. rows[..(rows.Length / 2)]],
            _ => rows,
        };
    }

    public static Rows RowsOf(Record[] records, TableSchema? schema = null)
    {
        TableValue[][] cells = [.. records.Select(record => record.Cells)];
        return Rows.FromRecords(schema ?? TableSchema.Infer(["a", "b", "c", "d"], cells), cells);
    }

    private Record Draw(int centre)
    {
        bool isCoarse = strain is Strain.Repeats or Strain.RepeatsPastedTwice or Strain.CategoriesAlone;
        double[] point = dice.Many(Width, () => isCoarse ? dice.Below(3) - 1 : dice.Normal());
        double value = (2 * point[0]) + point[1] + dice.Normal();
        long label = value > 0 ? 1 : 0;
        if (strain == Strain.RareClasses && dice.Below(10) == 0)
            label = 2 + centre;
        if (IsFewShot)
        {
            point = [.. point.Zip(centres[centre], (noise, middle) => middle + (0.35 * noise))];
            label = centre;
        }

        if (strain == Strain.WildValues && dice.Below(40) == 0)
            point[dice.Below(Width)] = dice.Pick(-9999, 1e9);
        return new([.. point.Select(Cell)], label, value);
    }

    private TableValue Cell(double number) => strain == Strain.CategoriesAlone ? $"level {number}" : number;

    internal sealed record Record(TableValue[] Cells, Label Label, double Value);
}
