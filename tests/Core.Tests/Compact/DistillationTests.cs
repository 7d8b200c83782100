namespace SimdSignals.Tests;

/// <summary>One head takes the place of a table's four only if it answers as they do.</summary>
public class DistillationTests
{
    private const int Width = 5;

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void ANoisyTableGetsOneHeadThatAnswersAsTheFourDo(bool hasClasses)
    {
        var dice = new Dice(1);
        double[][] points = dice.Points(600, Width);
        double[] values = [.. points.Select(point => (point[0] * point[1]) + point[2] + dice.Points(1, 1)[0][0])];
        NewRows rows = RowsOf(points, values, hasClasses);
        CompactFit four = Fit(rows, distils: false);

        CompactFit one = Fit(rows, distils: true);

        Assert.Equal(4, four.Signal.Centres.Length);
        Assert.Single(one.Signal.Centres);
        Rows queries = Problem.Table(dice.Points(2000, Width));
        (double Output, double Novelty)[] taught = Answers(four, queries);
        (double Output, double Novelty)[] learned = Answers(one, queries);
        double mean = taught.Average(answer => answer.Output);
        double spread = taught.Sum(answer => Math.Pow(answer.Output - mean, 2));
        Assert.InRange(taught.Zip(learned, (a, b) => Math.Pow(a.Output - b.Output, 2)).Sum() / spread, 0, 0.02);

        // The heads' calibration still holds only if known rows look no newer.
        double rare = taught.Select(answer => answer.Novelty).Order().ElementAt(queries.Count * 9 / 10);
        Assert.InRange(learned.Count(answer => answer.Novelty > rare), 0, queries.Count * 0.13);
    }

    [Fact]
    public void ACategoryThatNoRowHadIsAnsweredAsTheFourDo()
    {
        double[][] points = new Dice(3).Points(800, 3);
        TableValue[][] records = [.. points.Select(point => new TableValue[] { point[0] > 0.5 ? "a" : "b", point[1] })];
        double[] values = [.. points.Select(point => (point[0] > 0.5 ? 4 + (3 * point[1]) : 0) + point[2])];
        var schema = TableSchema.Infer(["kind", "size"], records);
        var rows = new NewRows(Rows.FromRecords(schema, records)) { Values = values, ValueCount = 1 };
        Rows queries = Problem.Table([.. points.Select(point => new[] { SchemaColumn.Unseen, point[1] })]);

        CompactFit one = Fit(rows, distils: true);

        Assert.Single(one.Signal.Centres);
        (double Output, double Novelty)[] taught = Answers(Fit(rows, distils: false), queries);
        Assert.InRange(taught.Zip(Answers(one, queries), (a, b) => Math.Abs(a.Output - b.Output)).Average(), 0, 0.03);
    }

    [Fact]
    public void AnIntricateTableWithoutNoiseKeepsItsFourHeads()
    {
        double[][] points = new Dice(2).Points(5000, 2);
        double[] values = [.. points.Select(point => Math.Sin(4 * point[0] * point[1]))];

        CompactFit fit = Fit(RowsOf(points, values, hasClasses: false), distils: true);

        Assert.Equal(4, fit.Signal.Centres.Length);
    }

    private static NewRows RowsOf(double[][] points, double[] values, bool hasClasses) =>
        hasClasses
            ? new(Problem.Table(points)) { Classes = [.. values.Select(value => value > 0 ? 1 : 0)] }
            : new(Problem.Table(points)) { Values = values, ValueCount = 1 };

    private static CompactFit Fit(NewRows rows, bool distils) =>
        new(rows, rows.Classes is null ? 1 : 2, SignalOptions.Compact with { Centres = 32 }, default, distils);

    /// <summary>The value, or the log odds.</summary>
    private static (double Output, double Novelty)[] Answers(CompactFit fit, Rows queries) =>
        fit.Answer(
            capacity => new CompactWorkspace(fit.Pipeline, fit.Signal, capacity),
            queries,
            (answer, _) => (answer.Values[0] - answer.Values.ElementAtOrDefault(1), ((CompactWorkspace)answer).Novelty)
        );
}
