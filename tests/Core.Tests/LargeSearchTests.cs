namespace SimdSignals.Tests;

/// <summary>Searches of more rows than one chunk or run holds, and how much work they skip.</summary>
public class LargeSearchTests
{
    private const int Side = 6;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void ALargeClassOfAugmentedImagesIsSearchedExactly(bool usesBoxes)
    {
        Pruning pruning = usesBoxes ? Pruning.Boxes : Pruning.Always;
        var dice = new Dice(1);
        var options = new SignalOptions { Augment = Augmentation.Paper, Scale = Scaling.None };
        Rows rows = Images(dice, 9000);
        Label[] labels = dice.Many(rows.Count, () => new Label(0));
        using var plain = SignalClassifier.Fit(rows, labels, options with { Pruning = Pruning.Never });
        using var pruned = SignalClassifier.Fit(rows, labels, options with { Pruning = pruning });
        Problem.AssertSameAnswers(plain, pruned, dice.Many(30, () => Image(dice)));
    }

    [Fact]
    public void ThePlainScanFindsTheNearestClassesOfAugmentedImages()
    {
        var dice = new Dice(2);
        var options = new SignalOptions { Augment = Augmentation.Paper, MaxClasses = 3 };
        Rows rows = Images(dice, 600);
        Label[] labels = dice.Many(rows.Count, () => new Label(dice.Below(60)));
        using var plain = SignalClassifier.Fit(rows, labels, options with { Pruning = Pruning.Never });
        using var pruned = SignalClassifier.Fit(rows, labels, options with { Pruning = Pruning.Always });
        Problem.AssertSameAnswers(pruned, plain, dice.Many(30, () => Image(dice)));
    }

    [Fact]
    public void TwoSegmentsWithByteCodesAreSearchedExactly()
    {
        var dice = new Dice(4);
        double[][] rows = dice.Many(7500, () => dice.Points(1, 50, offset: dice.Between(-20, 20))[0]);
        var labels = new Label[rows.Length];
        var options = new SignalOptions
        {
            Scale = Scaling.None,
            Gamma = 1,
            Pruning = Pruning.Never,
        };
        using var whole = SignalClassifier.Fit(Problem.Table(rows), labels, options);
        using var grown = SignalClassifier.Fit(Problem.Table(rows[..5200]), labels.AsSpan(..5200), options);
        grown.Add(Problem.Table(rows[5200..]), labels.AsSpan(5200..));
        foreach (double[] query in dice.Points(10, 50, offset: 15))
            Assert.Equal(Ids(whole, query), Ids(grown, query));

        static IEnumerable<long> Ids(SignalClassifier model, double[] query) =>
            Problem.Explain(model, query).Neighbors.Select(neighbor => neighbor.Id);
    }

    [Fact]
    public void MoreRowsPassTheNibblesThanCanWait()
    {
        // Two tight groups far apart, so that within a group the nibbles tell nothing.
        var dice = new Dice(5);
        double[] Roll() => dice.Points(1, 48, offset: dice.Pick(-1000, 1000))[0];
        Rows rows = Problem.Table(dice.Many(40_000, Roll));
        var options = new SignalOptions { Scale = Scaling.None, Gamma = 1 };
        var labels = new Label[rows.Count];
        using var plain = SignalClassifier.Fit(rows, labels, options with { Pruning = Pruning.Never });
        using var coarse = SignalClassifier.Fit(rows, labels, options with { Pruning = Pruning.Nibbles });
        Problem.AssertSameAnswers(plain, coarse, dice.Many(10, Roll));
    }

    /// <summary>A bound that is merely too low changes no answer, so only a count of the work shows it.</summary>
    [Theory]
    [InlineData(true, 60)]
    [InlineData(true, 200)]
    [InlineData(false, 200)]
    public void BoundsSpareMostRowsTheirTrueDistance(bool hasSketches, int width)
    {
        Pruning pruning = hasSketches ? Pruning.Always : Pruning.Never;
        var dice = new Dice(3);
        double[][] rows = dice.Points(4000, width);
        var options = new SignalOptions { Scale = Scaling.None, Pruning = pruning };
        using var model = SignalClassifier.Fit(Problem.Table(rows), new Label[rows.Length], options);
        SearchCounts counts = model.Counts();
        counts.Verified = 0;
        model.Predict<double>(dice.Points(1, width)[0]);
        Assert.InRange(counts.Verified, options.Neighbors, rows.Length / 10);
    }

    private static Rows Images(Dice dice, int count)
    {
        byte[] pixels =
        [
            .. dice.Many(count, () => Image(dice)).SelectMany(image => image).Select(value => (byte)value),
        ];
        return Rows.From(pixels, Side * Side).AsImages(Side, Side);
    }

    /// <summary>A spot of some brightness, often at an edge, where a move loses part of it.</summary>
    private static double[] Image(Dice dice)
    {
        double[] centre = dice.Many(2, () => dice.Between(0, Side));
        double brightness = dice.Between(50, 255);
        double Shade(int pixel) => brightness / (1 + Naive.SquaredDistance(centre, [pixel / Side, pixel % Side]));
        return [.. Enumerable.Range(0, Side * Side).Select(pixel => Math.Round(Shade(pixel)))];
    }
}
