namespace SimdSignals.Tests;

public class TrainingReviewTests
{
    private const int Count = 120;

    /// <summary>Sorted by class, so that the id alone predicts it.</summary>
    private static readonly Label[] Labels = [.. Enumerable.Range(0, Count).Select(row => new Label(2 * row / Count))];

    private static readonly double[] Noise = Draw(Count, seed: 1, random => random.NextDouble());

    private static readonly TableValue[][] Records = [.. Noise.Select((noise, row) => new TableValue[] { row, noise })];

    private static readonly Rows Table = Rows.FromRecords(TableSchema.Infer(["id", "noise"], Records), Records);

    private static readonly Rows Plain = Rows.From<double>(
        [.. Noise.SelectMany((noise, row) => new[] { row, noise })],
        2
    );

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(true, true)]
    public void AutoLeavesOutIdsForGood(bool hasSchema, bool startsEmpty)
    {
        Rows rows = hasSchema ? Table : Plain;
        using SignalClassifier model = startsEmpty
            ? SignalClassifier.Create(2, SignalOptions.Auto)
            : SignalClassifier.Fit(rows, Labels, SignalOptions.Auto);
        if (startsEmpty)
            model.Add(rows, Labels);
        FitWarning warning = Assert.Single(model.Warnings, warning => warning.Column is not null);
        Assert.Equal((FitWarningKind.IdColumn, 0, true), (warning.Kind, warning.Column, warning.IsLeftOut));
        Assert.InRange(model.HeldOutScore!.Value, 0, 0.75);

        // The caller's own schema still serves, and the ids no longer look like any.
        model.Add(rows, Labels);
        Assert.Equal(RefitScope.All, model.Refit());
        Assert.Equal(model.Predict<double>([0, 0.3]), model.Predict<double>([Count, 0.3]));
    }

    [Theory]
    [InlineData("none", false)]
    [InlineData("none", true)]
    [InlineData("inferred", false)]
    [InlineData("given", false)]
    public void ARefitFindsAnIdThatFewRowsHid(string kinds, bool startsEmpty)
    {
        Rows rows = kinds switch
        {
            "inferred" => Plain.AsTable(TableSchema.Infer(["a", "b"], Records)),
            "given" => Plain.AsTable(new([new("a", ColumnKind.Number), new("b", ColumnKind.Number)])),
            _ => Plain,
        };
        using SignalClassifier first = startsEmpty
            ? SignalClassifier.Create(2, SignalOptions.Auto)
            : SignalClassifier.Fit(rows.Slice(0, 6), Labels.AsSpan(..6), SignalOptions.Auto);
        if (startsEmpty)
            first.Add(rows.Slice(0, 6), Labels.AsSpan(..6));
        Assert.NotEqual(ColumnKind.Ignored, first.Schema?.Columns[0].Kind);
        using var file = new MemoryStream();
        first.Save(file);
        file.Position = 0;
        using var model = SignalClassifier.Open(file);

        model.Add(rows.Slice(6, Count - 6), Labels.AsSpan(6..));
        model.Refit();

        Assert.Equal(kinds == "given" ? ColumnKind.Number : ColumnKind.Ignored, model.Schema!.Columns[0].Kind);
        Assert.Equal(Count, model.Add(rows.Slice(0, 1), Labels.AsSpan(..1)));
    }

    [Fact]
    public void WhatTheCallerGaveStays()
    {
        TableSchema given = new([new("id", ColumnKind.Number), new("noise", ColumnKind.Number)]);
        SignalOptions options = SignalOptions.Auto with { KeepRows = false };
        using var model = SignalClassifier.Fit(Plain.AsTable(given), Labels, options);
        Assert.DoesNotContain(model.Warnings, warning => warning.Column is not null);
        Assert.InRange(model.HeldOutScore!.Value, 0.9, 1);
        Assert.False(model.KeepsRows);
    }

    [Fact]
    public void AFixedPresetOnlyWarns()
    {
        var review = TrainingReview.ForClasses(Table, Labels, SignalOptions.Default);
        Assert.Same(Table, review.Rows);
        Assert.Equal(SignalOptions.Default, review.Options);
        Assert.Equal(
            "Column 'id' looks like a row id, but is used as a feature.",
            Assert.Single(review.Warnings).Message
        );
    }

    [Fact]
    public void ARegressorKeepsACountAmongBareNumbers()
    {
        Rows values = Rows.From(Noise, 1);
        Assert.False(Assert.Single(TrainingReview.ForValues(Plain, values, SignalOptions.Auto).Warnings).IsLeftOut);
        Assert.True(Assert.Single(TrainingReview.ForValues(Table, values, SignalOptions.Auto).Warnings).IsLeftOut);
    }

    [Fact]
    public void OnlyTablesAndSmallFitsKeepTheirRows()
    {
        Assert.True(Keeps(Plain));
        Assert.False(Keeps(Plain.AsImages(1, 2)));
        Assert.False(Keeps(Rows.From(new float[385 * 384], 384)));
        Assert.True(Keeps(Rows.From(new float[10 * 384], 384)));

        static bool Keeps(Rows rows) => TrainingReview.ForClasses(rows, [], SignalOptions.Auto).Options.KeepRows;
    }

    [Theory]
    [InlineData(0, 1, -9999)]
    [InlineData(0, 1, 1e9)]
    [InlineData(18, 90, 999)]
    [InlineData(50_000, 900_000, -9999)]
    public void WildValuesAreNamedWithTheirRows(double least, double most, double wild)
    {
        double[] column = [.. Noise.Select(share => least + (share * (most - least)))];
        column[3] = column[70] = wild;
        Rows rows = Rows.From(column, 1);
        IReadOnlyList<FitWarning> warnings = TrainingReview.ForValues(rows, rows, SignalOptions.Default).Warnings;
        Assert.Equal([FitWarningKind.WildValue, FitWarningKind.WildTarget], warnings.Select(warning => warning.Kind));
        Assert.All(warnings, warning => Assert.Equal(wild, warning.Value));
        Assert.All(warnings, warning => Assert.Equal([3, 70], warning.Rows));
    }

    [Fact]
    public void HeavyTailsAreNotWild()
    {
        const int Columns = 50;
        Func<Random, double>[] tails =
        [
            random => Math.Pow(1 - random.NextDouble(), -1 / 1.5),
            random => random.Next(20) == 0 ? Math.Round(Math.Exp(12 * random.NextDouble())) : 0,
        ];
        foreach (Func<Random, double> tail in tails)
        {
            Rows rows = Rows.From(Draw(1000 * Columns, seed: 2, tail), Columns);
            Assert.Empty(TrainingReview.ForClasses(rows, [], SignalOptions.Default).Warnings);
        }
    }

    [Fact]
    public void AnErrorNamesTheCallersRow()
    {
        double[] values = [.. Noise];
        values[7] = double.NaN;
        Rows rows = Rows.From(values, 1);
        Rows fold = rows.Slice(2, 100).SelectRows([9, 5, 0]);
        Action[] fits =
        [
            () => SignalClassifier.Fit(rows, Labels, SignalOptions.Auto),
            () => SignalRegressor.Fit(rows, Rows.From(Noise, 1)),
            () => SignalClassifier.Fit(fold, [0, 1, 0]),
            () => SignalRegressor.Fit(Plain.Slice(0, 3), fold),
        ];
        Assert.All(fits, fit =>
            Assert.Contains("ow 7, column 0, is NaN", Assert.Throws<ArgumentException>(fit).Message)
        );
    }

    private static double[] Draw(int count, int seed, Func<Random, double> next)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => next(random))];
    }
}
