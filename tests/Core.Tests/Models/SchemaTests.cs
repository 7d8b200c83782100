namespace SimdSignals.Tests;

public class SchemaTests
{
    [Fact]
    public void AGapIsAnsweredAsTheTrainingMeanIs()
    {
        TableValue[][] records =
        [
            [10],
            [20],
            [60],
        ];
        Rows rows = Rows.FromRecords(TableSchema.Infer(["size"], records), records);
        using var model = SignalRegressor.Fit(rows, Rows.From<double>([1, 5, 2], 1), new() { Pool = 3 });
        Check.Near(model.PredictRecord([30]), model.PredictRecord(["NA"]), 1e-9);
        Assert.NotEqual(model.PredictRecord([0]), model.PredictRecord(["NA"]));
    }

    [Fact]
    public void DatesAreOneKindAsValuesAndAsTexts()
    {
        var day = new DateTime(2031, 1, 5);
        SchemaColumn column = SchemaColumn.Infer("day", [day, day.AddDays(1), day.AddDays(9)]);
        Assert.Equal(ColumnKind.Date, column.Kind);
        Assert.Equal(column.Encode(day), column.Encode("2031-01-05"));
        Assert.Equal(ColumnKind.Date, SchemaColumn.Infer("day", [day, "2031-02-01"]).Kind);
        Assert.Equal(0, SchemaColumn.Infer("day", [day], ColumnKind.Category).Encode(day));
    }

    [Theory]
    [InlineData("1.5|2|NA|?|", ColumnKind.Number, 3)]
    [InlineData("Yes|no|YES|null", ColumnKind.Boolean, 1)]
    [InlineData("2031-01-02|2031/2/3|4 Mar 2031 ", ColumnKind.Date, 0)]
    [InlineData("Na|K|Na|None", ColumnKind.Category, 0)]
    [InlineData("2|3|more|2|3|more", ColumnKind.Category, 0)]
    [InlineData("a|b|c|d|e|g|h|i|j|k|l|m|o", ColumnKind.Ignored, 0)]
    public void AColumnIsToldByItsCells(string cells, ColumnKind kind, int gaps)
    {
        var column = SchemaColumn.Infer("c", cells.Split('|').Select(cell => new TableValue(cell)));
        Assert.Equal((kind, gaps), (column.Kind, column.Gaps));
    }

    [Fact]
    public void AStrayTextAmongNumbersIsAnError()
    {
        var column = SchemaColumn.Infer("age", [1, 2, 3, 4, 5, 6, "l2"]);
        Check.Fails<ArgumentException>("Column 'age' takes a number", () => column.Encode("l2"));
    }

    [Fact]
    public void VeryManyCategoriesAreCut()
    {
        var column = SchemaColumn.Infer("c", Enumerable.Range(0, 300_000).Select(i => new TableValue($"k{i / 3}")));
        Assert.Equal(Limits.Categories, column.Categories.Count);
    }

    [Fact]
    public void RecordsAreClassifiedByCategoriesAndGapsWithNoAllocation()
    {
        var dice = new Dice(1);
        TableValue[][] records = dice.Many(200, () =>
            new TableValue[] { dice.Pick("red", "blue"), dice.Pick(dice.Normal(), double.NaN) }
        );
        Label[] labels = [.. records.Select(record => $"{record[0]} {record[1].IsGap}")];
        Rows rows = Rows.FromRecords(TableSchema.Infer(["colour", "size"], records), records);
        using var fitted = SignalClassifier.Fit(rows, labels, SignalOptions.Auto);
        using var model = SignalClassifier.Open(new MemoryStream(Problem.Save(fitted)));

        Assert.Equal("red True", model.PredictRecord(["red", "NA"]).Label);
        Assert.Equal("blue False", model.PredictRecord([" blue", "0.1"]).Label);
        Assert.EndsWith("True", model.PredictRecord(["green", default]).Label.ToString());
        Assert.True(model.Schema!.Columns[0].IsUnseen("green"));

        TableValue[] query = ["red", 0.5];
        Assert.Equal(
            0,
            Enumerable
                .Range(0, 5)
                .Min(_ =>
                {
                    long before = GC.GetAllocatedBytesForCurrentThread();
                    model.PredictRecord(query);
                    return GC.GetAllocatedBytesForCurrentThread() - before;
                })
        );
    }

    [Theory]
    [InlineData(">20", 20.5)]
    [InlineData("< 0.2", 0.15)]
    [InlineData("<0,25", 0.245)]
    [InlineData("<-5", -5.5)]
    [InlineData(">=20", 20)]
    [InlineData("\u22641.5", 1.5)]
    public void ABoundAmongNumbersLiesJustBeyondItsEnd(string bound, double code)
    {
        SchemaColumn column = SchemaColumn.Infer(
            "years",
            [.. Enumerable.Range(0, 40).Select(i => i < 20 ? (TableValue)i : bound)]
        );

        Assert.Equal(ColumnKind.Number, column.Kind);
        Check.Near(code, column.Encode(bound), 1e-12);
        Check.Fails<ArgumentException>("'>1,000'", () => column.Encode(">1,000"));
        Assert.Equal(ColumnKind.Category, SchemaColumn.Infer("rooms", [1, 2, bound, 1, 2, bound]).Kind);
    }
}
