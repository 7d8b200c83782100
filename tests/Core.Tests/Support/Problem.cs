namespace SimdSignals.Tests;

public enum Spread
{
    Clustered,
    Duplicated,
    Tied,
    Constant,
    LowRank,
    Offset,
    Uniform,
}

/// <summary>Labelled rows of a kind that is hard on search, with settings and queries.</summary>
internal sealed record Problem(
    double[][] Values,
    long[] Labels,
    double[][] Queries,
    SignalOptions Options,
    bool IsBytes
)
{
    public Rows Rows => AsRows(Values);

    public Label[] LabelList => [.. Labels.Select(label => new Label(label))];

    /// <summary>Whether distances are exact, so that ties must fall as the reference has them.</summary>
    public bool IsExact => IsBytes && Options.Scale != Scaling.Standard;

    public static Problem Roll(
        Dice dice,
        int maxRows = 120,
        int maxWidth = 70,
        Spread? spread = null,
        bool? bytes = null
    )
    {
        int rows = dice.Count(2, maxRows);
        int width = dice.Count(1, maxWidth);
        int classes = dice.Count(1, 6);
        Spread kind = spread ?? dice.Pick(Enum.GetValues<Spread>());
        bool isBytes = bytes ?? dice.Pick(true, false);
        Func<double[]> make = Maker(dice, kind, width, isBytes);
        double[][] values = dice.Many(rows, make);
        var options = new SignalOptions
        {
            Scale =
                kind == Spread.Offset && !isBytes
                    ? dice.Pick(Scaling.None, Scaling.Standard)
                    : dice.Pick(Scaling.None, Scaling.Unit, Scaling.Standard),
            Neighbors = dice.Count(1, 6),
            MaxClasses = dice.Pick(1, 2, 3, 16),
            Alpha = dice.Pick(0.05, 0.3, 1.5),
            Pruning = dice.Pick(Pruning.Always, Pruning.Boxes, Pruning.Never, Pruning.Nibbles),
        };
        return new(
            values,
            dice.Many(rows, () => (7L * dice.Below(classes)) - 7),
            [dice.Pick(values), .. dice.Many(4, make)],
            options,
            isBytes
        );
    }

    public static Rows Table(double[][] values) => Rows.From(values.SelectMany(row => row).ToArray(), values[0].Length);

    /// <summary>All that a model says of a query, for comparing bit by bit.</summary>
    public static (Prediction Prediction, Neighbor[] Neighbors) Explain(SignalClassifier model, double[] query)
    {
        var neighbors = new Neighbor[model.MaxNeighbors];
        return (model.Explain<double>(query, neighbors, out int count), neighbors[..count]);
    }

    public static void AssertSameAnswers(SignalClassifier expected, SignalClassifier actual, double[][] queries) =>
        Assert.All(queries, query =>
        {
            var wanted = Explain(expected, query);
            var found = Explain(actual, query);
            Assert.Equal(wanted.Neighbors, found.Neighbors);
            Assert.Equal(wanted.Prediction, found.Prediction);
        });

    public static SketchBasis? BasisOf(SignalClassifier model) => model.Store().Basis;

    /// <summary>The model's own projection of a scaled row, worked out in doubles.</summary>
    public static Func<double[], double[]> NaiveProjection(SignalClassifier model)
    {
        if (model.Holder.Current.Pipeline.Projection is not { } map)
            return row => row;
        double[][] weights = [.. map.Weights.Span.ToArray().Select(weight => (double)weight).Chunk(map.Axes)];
        double[][] axes = [.. weights[0].Select((_, axis) => weights.Select(run => run[axis]).ToArray())];
        return row => [.. axes.Select(axis => Naive.Dot(axis, row))];
    }

    public static byte[] Save(SignalClassifier model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return stream.ToArray();
    }

    public Rows AsRows(double[][] values) =>
        IsBytes
            ? Rows.From(values.SelectMany(row => row.Select(value => (byte)value)).ToArray(), values[0].Length)
            : Table(values);

    public SignalClassifier Fit(SignalOptions? options = null, int threads = 1) =>
        SignalClassifier.Fit(Rows, LabelList, options ?? Options, new() { MaxThreads = threads });

    public NaiveRow Row(long id) => new(id, 0, Labels[id], Values[id]);

    public NaiveClassifier Reference() =>
        new([.. Values.Select((_, id) => Row(id))], Options.Scale.ToString().ToLowerInvariant(), Options.Gamma);

    private static Func<double[]> Maker(Dice dice, Spread kind, int width, bool isBytes)
    {
        double[][] centres = dice.Many(dice.Count(2, 8), () => dice.Many(width, () => dice.Between(0, 255)));
        Func<double[]> make = kind switch
        {
            Spread.Clustered => () => [.. dice.Pick(centres).Select(value => value + (12 * dice.Normal()))],
            Spread.Duplicated => () => dice.Pick(centres),
            Spread.Tied => () => dice.Many(width, () => dice.Below(width) < 2 ? dice.Pick(1.0, 2, 3) : 0),
            Spread.Constant => () => centres[0],
            Spread.LowRank => () => Blend(dice.Between(0, 1)),
            Spread.Offset => () => dice.Many(width, () => (isBytes ? 250 : 1e6) + (2 * dice.Normal())),
            _ => () => dice.Many(width, () => dice.Between(0, 255)),
        };
        return isBytes ? () => [.. make().Select(value => Math.Clamp(Math.Round(value), 0, 255))] : make;

        double[] Blend(double share) => [.. centres[0].Zip(centres[^1], (a, b) => double.Lerp(a, b, share))];
    }
}
