namespace SimdSignals.Tests;

public class WildFitTests
{
    /// <summary>The settings are chosen on a sample of 16,000, which may or may not hold the wild row.</summary>
    [Theory]
    [InlineData(40_000, 4)]
    [InlineData(500, 1)]
    public void OneWildCellSpoilsNoFit(int count, int width)
    {
        var dice = new Dice(9);
        double[][] rows = dice.Points(count, width);
        Rows values = Rows.From<double>([.. rows.Select(row => 2 * row[0])], 1);
        rows[3][0] = 1e9;
        SignalOptions options = SignalOptions.Auto with { Pool = 16, Projection = Projection.Principal };

        using var model = SignalRegressor.Fit(Problem.Table(rows), values, options);

        Assert.All(dice.Points(50, width), query => Check.Near(2 * query[0], model.Predict<double>(query), 0.25));
    }
}
