namespace SimdSignals.Tests;

/// <summary>Copied rows are held out together, natural repeats are not, and the fit says which it found.</summary>
public class TwinsTests
{
    private static readonly SignalOptions Options = SignalOptions.Auto with { Pool = 24 };

    private readonly Dice dice = new(1);

    [Theory]
    [InlineData(4, 4)]
    [InlineData(6, 2)]
    [InlineData(12, 4)]
    [InlineData(100, 8)]
    public void PastedMeasurementsLeaveTogether(int count, int times)
    {
        Twins twins = OfValues(Paste(dice.Many(count, Measured), times));

        Assert.All(Enumerable.Range(0, count * times), row => Assert.Equal(times, twins.Leaving(row)));
        Assert.Equal(Enumerable.Range(0, count * times).Select(row => row % count), twins.Bundles);
        Assert.Equal(Enumerable.Range(count, count * (times - 1)), twins.Warning()!.Rows);
    }

    [Theory]
    [InlineData(4, 28, false)]
    [InlineData(20, 90, false)]
    [InlineData(20, 180, true)]
    public void AnOversampledClassLeavesTogether(int count, int added, bool isRandom)
    {
        Row[] usual = dice.Many(200, () => Measured() with { Target = 0 });
        Row[] rare = dice.Many(count, () => Measured() with { Target = 1 });
        IEnumerable<Row> copies = Enumerable
            .Range(0, added)
            .Select(i => rare[isRandom ? dice.Below(count) : i % count]);

        Twins twins = OfClasses([.. usual, .. rare, .. copies]);

        Assert.Equal(200 + count, twins.Bundles.Distinct().Count());
        Assert.Contains("taken for copies", twins.Warning()!.Message);
    }

    [Fact]
    public void AResampledTableLeavesTogetherHoweverItIsRounded()
    {
        Row[][] tables = [dice.Many(200, Measured), Rounded(dice.Many(3000, Measured), 2), dice.Many(300, Flat)];
        foreach (Row[] table in tables)
        {
            Twins twins = OfValues(dice.Many(table.Length, () => table[dice.Below(table.Length)]));

            Assert.Equal(twins.Groups, twins.Bundles);
            Assert.Contains("taken for copies", twins.Warning()!.Message);
        }
    }

    [Fact]
    public void RepeatsOnAGridAreNatural()
    {
        Twins[] all =
        [
            OfValues(Rounded(dice.Many(600, Flat), 0)),
            OfValues(Rounded(dice.Many(600, Flat), 2)),
            OfClasses(dice.Many(1000, () => Survey(noise: 0.8))),
            OfClasses(dice.Many(1000, () => Survey(noise: 0))),
            OfClasses([.. dice.Many(40, () => dice.Below(10)).Select(level => new Row([level], level % 2))]),
        ];

        Assert.All(all, twins => Assert.Equal(Enumerable.Range(0, twins.Bundles.Length), twins.Bundles));
        Assert.All(all, twins => Assert.Null(twins.Warning()));
    }

    [Fact]
    public void TruthTablesAndCommonTextsStayButAreDoubted()
    {
        Row[] texts = [.. dice.Points(300, 16).Select((point, i) => new Row(point, i % 5))];
        Twins[] all =
        [
            OfClasses(Paste([new([0, 0], 0), new([0, 1], 1), new([1, 0], 1), new([1, 1], 0)], 50)),
            OfClasses(dice.Many(600, () => texts[(int)Math.Pow(300, dice.Below(1000) / 1000.0) - 1])),
            OfClasses(dice.Many(600, () => texts[dice.Below(30)])),
        ];

        Assert.All(all, twins => Assert.Equal(Enumerable.Range(0, twins.Bundles.Length), twins.Bundles));
        Assert.All(all, twins => Assert.Contains("cannot tell", twins.Warning()!.Message));
    }

    [Fact]
    public void CopiesThatDifferInTheirLastDigitsAreWarnedOf()
    {
        Row[] table = dice.Many(200, Measured);
        Row[] narrowed = Map(table, value => (float)value);
        Row[] curve = [.. dice.Many(3000, dice.Normal).Select(x => new Row([x], Math.Sin(x)))];

        Assert.Contains("last digits", Assert.Single(Review([.. table, .. narrowed])).Message);
        Assert.Contains("last digits", Assert.Single(Review([.. table, .. Rounded(table, 4)])).Message);
        Assert.All([table, curve, curve[..100], dice.Many(600, Flat)], rows => Assert.Empty(Review(rows)));

        static IReadOnlyList<FitWarning> Review(Row[] rows) =>
            TrainingReview.ForValues(Features(rows), Values(rows), Options).Warnings;
    }

    [Fact]
    public void IntervalsHoldOnAResampledTable()
    {
        Row[] table = dice.Many(200, Measured);
        Row[] rows = dice.Many(400, () => table[dice.Below(table.Length)]);
        using var model = SignalRegressor.Fit(Features(rows), Values(rows), Options);
        double[] value = new double[1];
        double[] error = new double[1];

        Assert.InRange(dice.Many(500, Measured).Average(query => IsCovered(query) ? 1.0 : 0), 0.82, 0.97);
        Assert.Equal(FitWarningKind.CopiedRows, Assert.Single(model.Warnings).Kind);

        bool IsCovered(Row query)
        {
            model.Predict<double>(query.Point, value, error);
            return Math.Abs(query.Target - value[0]) <= model.IntervalFactor(0.9) * error[0];
        }
    }

    [Fact]
    public void CopiesPromiseNoMoreThanTheirOriginals()
    {
        Row[] rows = Paste(dice.Many(6, Measured), 4);
        using var model = SignalRegressor.Fit(Features(rows), Values(rows), Options);
        using var compact = SignalRegressor.Fit(Features(rows), Values(rows), SignalOptions.Compact);

        Assert.Equal(6.0 / 7, model.MaxCoverage());
        Assert.Equal(6.0 / 7, compact.MaxCoverage());
    }

    [Fact]
    public void RenewingOnlyTheCalibrationStillFindsCopies()
    {
        Row[] table = dice.Many(100, Measured);
        Row[] rows = dice.Many(200, () => table[dice.Below(table.Length)]);
        var options = new SignalOptions
        {
            Calibrate = true,
            Scale = Scaling.Rank,
            Pool = 24,
        };
        using var model = SignalRegressor.Fit(Features(rows), Values(rows), options);
        double fitted = model.HeldOutScore!.Value;

        Assert.Equal(RefitScope.Calibration, model.Refit());

        Assert.InRange(fitted, 0.3, 0.85);
        Check.Near(fitted, model.HeldOutScore!.Value, 1e-6);
    }

    private static Row[] Paste(Row[] rows, int times) => [.. Enumerable.Repeat(rows, times).SelectMany(all => all)];

    private static Row[] Map(Row[] rows, Func<double, double> change) =>
        [.. rows.Select(row => new Row([.. row.Point.Select(change)], change(row.Target)))];

    private static Row[] Rounded(Row[] rows, int decimals) => Map(rows, value => Math.Round(value, decimals) + 0.0);

    private static Rows Features(Row[] rows) => Problem.Table([.. rows.Select(row => row.Point)]);

    private static Rows Values(Row[] rows) => Rows.From<double>([.. rows.Select(row => row.Target)], 1);

    private static Twins OfValues(Row[] rows) => Twins.Find(RegressorModel.WithValues(Features(rows), Values(rows)));

    private static Twins OfClasses(Row[] rows) =>
        Twins.Find(new(Features(rows)) { Classes = [.. rows.Select(row => (int)row.Target)] });

    private Row Measured()
    {
        double[] point = dice.Many(3, dice.Normal);
        return new(point, (2 * point[0]) + dice.Normal());
    }

    private Row Flat()
    {
        double[] point = [dice.Below(5), dice.Below(5)];
        return new(point, (2 * point[0]) + point[1] + dice.Normal());
    }

    private Row Survey(double noise)
    {
        double[] answers = dice.Many(9, () => (double)dice.Below(2));
        return new(answers, answers[..5].Sum() + (noise * dice.Normal()) > 2.5 ? 1 : 0);
    }

    private sealed record Row(double[] Point, double Target);
}
