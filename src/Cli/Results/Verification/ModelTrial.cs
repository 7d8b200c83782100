using System.Reflection;
using SimdSignals.Reference;

namespace SimdSignals.Cli;

/// <summary>A small model of made-up rows, whose answers are held to the reference's.</summary>
/// <param name="Name">What it tries.</param>
/// <param name="Count">The training rows.</param>
/// <param name="Width">The values of a row.</param>
/// <param name="Rank">The directions that the rows vary in, which decides how a search prunes them.</param>
/// <param name="Fit">Makes the model from rows, their labels and their values.</param>
internal sealed record ModelTrial(string Name, int Count, int Width, int Rank, Func<Rows, Label[], Rows, Examinee> Fit)
{
    /// <summary>More than a compact model's tile, and enough for a batch to take its own kernels.</summary>
    private const int Queries = 24;

    /// <summary>At this, the last axes of a sketch hold enough of a cluster to decide a search.</summary>
    private const double ClusterSpread = 1.5;

    private const int Classes = 3;
    private const int ImageSide = 12;

    /// <summary>Between them they run each family of kernels, and each kind of scan.</summary>
    public static ModelTrial[] All { get; } =
    [
        new("a plain scan of bytes", 300, 100, 12, Index) { IsBytes = true },
        new("a plain scan of floats", 300, 20, 12, Index),
        new("a scan of byte codes", 700, 150, 100, Index),
        new("a scan of nibbles", 700, 150, 100, OfClasses(Forcing("Nibbles", new() { Pool = 8 }))),
        new("sketches of floats", 1200, 200, 32, OfClasses(Forcing("Always", new() { Pool = 3 }))) { Clusters = 240 },
        new("sketches in boxes", 2000, 8, 2, OfClasses(Forcing("Boxes", new() { Pool = 100 }))),
        new("the paper's rule", 150, ImageSide * ImageSide, 100, OfImages(Forcing("Always", SignalOptions.Paper)))
        {
            IsBytes = true,
        },
        new("image features", 30, ImageSide * ImageSide, 12, OfImages(SignalOptions.Digits)) { IsBytes = true },
        new(
            "the pooled rule",
            300,
            40,
            12,
            OfValues(
                new()
                {
                    Pool = 48,
                    Projection = Projection.Principal,
                    Axes = 12,
                }
            )
        ),
        new("the compact signal", 64, 5, 5, OfValues(SignalOptions.Compact with { Centres = 32 })),
        new("a global signal", 300, 3, 3, (rows, _, values) => Examinee.Of(GlobalSignal.Fit(rows, values, alpha: 0.1))),
    ];

    public bool IsBytes { get; init; }

    /// <summary>
    /// If not 0, the rows lie around this many centres, which differ a little along every axis. The first axes of a
    /// sketch then guess the neighbours badly, so that a fault in its last stage loses some.
    /// </summary>
    public int Clusters { get; init; }

    /// <summary>The first thing that differs, or null.</summary>
    public string? Run()
    {
        var random = new Random(1);
        double[][] drawn = Draw(random);
        Rows all = IsBytes
            ? Rows.From([.. drawn.SelectMany(row => row).Select(byte.CreateSaturating)], Width)
            : Rows.From([.. drawn.SelectMany(row => row)], Width);
        ReferenceRow[] rows =
        [
            .. drawn[..Count]
                .Select(
                    (row, id) =>
                        new ReferenceRow(id, row)
                        {
                            Label = $"{id % Classes}",
                            Targets = [row[0] + random.NextDouble()],
                        }
                ),
        ];
        using Examinee model = Fit(
            all.Slice(0, Count),
            Array.ConvertAll(rows, row => new Label(row.Label!)),
            Rows.From(Array.ConvertAll(rows, row => row.Targets[0]), 1)
        );
        using var file = new MemoryStream();
        model.Save(file);
        file.Position = 0;
        var reference = ReferenceModel.Open(file, rows);
        return new Examination(model, reference, all.Slice(Count, Queries)).Difference(row => $"query {row}");
    }

    /// <summary>
    /// A fit takes most scans only for thousands of rows, which would take the reference too long. The setting that
    /// forces one is not public, since it changes no answer.
    /// </summary>
    private static SignalOptions Forcing(string scan, SignalOptions options)
    {
        SignalOptions forced = options with { };
        PropertyInfo setting = typeof(SignalOptions).GetProperty(
            "Pruning",
            BindingFlags.Instance | BindingFlags.NonPublic
        )!;
        setting.SetValue(forced, Enum.Parse(setting.PropertyType, scan));
        return forced;
    }

    private static Func<Rows, Label[], Rows, Examinee> OfClasses(SignalOptions options) =>
        (rows, labels, _) => Examinee.Of(SignalClassifier.Fit(rows, labels, options));

    private static Examinee Index(Rows rows, Label[] labels, Rows values) => Examinee.Of(NearestIndex.Build(rows));

    private static Func<Rows, Label[], Rows, Examinee> OfImages(SignalOptions options) =>
        (rows, labels, _) => Examinee.Of(SignalClassifier.Fit(rows.AsImages(ImageSide, ImageSide), labels, options));

    private static Func<Rows, Label[], Rows, Examinee> OfValues(SignalOptions options) =>
        (rows, _, values) => Examinee.Of(SignalRegressor.Fit(rows, values, options));

    /// <summary>Mixtures of some directions, each weaker than the last, as in real data.</summary>
    private double[][] Draw(Random random)
    {
        double[][] directions = [.. Enumerable.Range(0, Width).Select(_ => Noise(Rank))];
        double[][] centres =
            Clusters > 0 ? [.. Enumerable.Range(0, Clusters).Select(_ => Noise(Width))] : [new double[Width]];
        return [.. Enumerable.Range(0, Count + Queries).Select(row => Around(centres[row % centres.Length]))];

        double[] Noise(int length) => [.. Enumerable.Range(0, length).Select(_ => (2 * random.NextDouble()) - 1)];

        double[] Around(double[] centre)
        {
            double[] shares = [.. Noise(Rank).Select((share, i) => share / Math.Sqrt(1 + i))];
            double[] row =
            [
                .. directions.Select((direction, i) => (ClusterSpread * centre[i]) + Naive.Dot(direction, shares)),
            ];
            return IsBytes
                ? Array.ConvertAll(row, value => (double)byte.CreateSaturating(byte.MaxValue * (1 + value) / 2))
                : row;
        }
    }
}
