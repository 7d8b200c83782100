namespace SimdSignals;

/// <summary>A table's rows as positions on the curves of its columns, which every head of a fit shares.</summary>
internal sealed class CurveInput : ICompactInput
{
    /// <summary>Knots and categories are found among the first rows that hold this many cells.</summary>
    private const int SurveyedCells = 1 << 23;

    private const int RowsInPiece = 1024;

    public CurveInput(Rows rows, SignalOptions options, Workers workers)
        : this(rows, FitCurves(rows, workers), Pipeline.Unscaled(rows, options), workers) { }

    private CurveInput(Rows rows, ColumnCurve[] curves, Pipeline pipeline, Workers workers)
    {
        Curves = curves;
        Pipeline = pipeline;
        Positions = new float[rows.Count * Curves.Length];
        workers.Run(
            rows.Count,
            RowsInPiece,
            () => new double[rows.Width],
            (row, start, count) =>
            {
                for (int i = start; i < start + count; i++)
                {
                    rows.CopyRow<double>(i, row);
                    Sample.Check(row, rows.NumberOf(i), Limits.Magnitude);
                    for (int j = 0; j < Curves.Length; j++)
                        Positions[(i * Curves.Length) + j] = (float)Curves[j].PositionOf(row[Curves[j].Column]);
                }
            }
        );
    }

    public Pipeline Pipeline { get; }

    public ColumnCurve[] Curves { get; }

    public float[] Mean => [];

    public int Inputs => ColumnCurve.LiftRows(Curves);

    /// <summary>For each row, its <see cref="ColumnCurve.PositionOf"/> on each curve.</summary>
    public float[] Positions { get; }

    public ILift NewLift(CompactPlan plan, int[] learning, Draws draws) => new CurveLift(this, plan, learning, draws);

    /// <summary>Other rows on the same curves.</summary>
    public CurveInput For(Rows rows, Workers workers) => new(rows, Curves, Pipeline, workers);

    private static ColumnCurve[] FitCurves(Rows rows, Workers workers)
    {
        Rows surveyed = rows.Slice(0, Math.Min(rows.Count, SurveyedCells / rows.Width));
        double[] codes = surveyed.ToCheckedArray("Row");
        var found = new ColumnCurve?[rows.Width];
        workers.Run(rows.Width, 1, (column, _) =>
        {
            double[] own = [.. Enumerable.Range(0, surveyed.Count).Select(row => codes[(row * rows.Width) + column])];
            found[column] = ColumnCurve.Fit(column, rows.Schema?.Columns[column].Kind ?? ColumnKind.Number, own);
        });

        // With nothing to tell rows apart by, one flat curve leaves the biases to answer.
        return found.Any(curve => curve is not null) ? [.. found.OfType<ColumnCurve>()] : [new(0, [0], [], false)];
    }
}
