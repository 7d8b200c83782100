namespace SimdSignals.Reference;

/// <summary>A row's features, each with the least and the most that another rounding could make of it.</summary>
internal sealed record RowFeatures(double[] Values, double[] Least, double[] Most)
{
    public static RowFeatures Exactly(double[] values) => new(values, values, values);

    public static RowFeatures Within(double[] values, double error) =>
        new(values, Array.ConvertAll(values, value => value - error), Array.ConvertAll(values, value => value + error));

    public static double Whole(double value) => Math.Floor(value + 0.5);

    public RowFeatures Rounded() =>
        new(Array.ConvertAll(Values, Whole), Array.ConvertAll(Least, Whole), Array.ConvertAll(Most, Whole));

    public bool Allow(byte[] stored) =>
        Enumerable.Range(0, Values.Length).All(i => stored[i] >= Least[i] && stored[i] <= Most[i]);

    /// <summary>The features again, with one at a time moved as far as it could be.</summary>
    public IEnumerable<double[]> Variants()
    {
        for (int i = 0; i < Values.Length; i++)
        {
            if (Least[i] == Most[i])
                continue;
            double[] variant = [.. Values];
            variant[i] = Most[i] - Values[i] > Values[i] - Least[i] ? Most[i] : Least[i];
            yield return variant;
        }
    }
}

/// <summary>From a user's row to its features. See "From a row to a point" in docs/method.md.</summary>
internal sealed class SavedEncoding
{
    /// <summary>The code of a missing cell.</summary>
    public const double Gap = -1e75;

    /// <summary>An image and the paper's six copies of it.</summary>
    private const int PaperCopies = 7;

    /// <summary>The most categories of a column.</summary>
    private const int MostCategories = 10_000;

    // The library turns an image in doubles, and deskews it in floats. These are shares of its largest pixel.
    private const double TurningError = 1e-12;
    private const double DeskewingError = 4e-6;

    /// <summary>The library takes a gradient's angle from a polynomial, to within this share of a turn.</summary>
    private const double AngleError = 2.5e-6;

    /// <summary>What rounding to floats can leave in the square of a feature where the image is flat.</summary>
    private const double GradientNoise = 0.05;

    private readonly SavedSettings settings;
    private readonly int height;
    private readonly (int Column, int Form, double Value)[]? table;

    public SavedEncoding(SavedFile file, SavedSettings settings)
    {
        this.settings = settings;
        Width = file.Int();
        height = file.Int();
        HasBytePixels = file.Flag();
        if (file.Format < 2 || !file.Flag())
            return;
        for (int column = 0; column < Width; column++)
            SkipColumn(file);
        table = file.List(() => (file.Int(), file.Int(), file.Double()));
    }

    public int Width { get; }

    public bool HasBytePixels { get; }

    public int Copies => settings.IsAugmented ? PaperCopies : 1;

    public int FeatureWidth =>
        table?.Length ?? (settings.TakesGradients ? settings.Grid * settings.Grid * settings.Directions : Width);

    public RowFeatures OfQuery(double[] row) =>
        table is null
            ? OfImage(RowFeatures.Exactly(row), AreBytes(row))
            : RowFeatures.Exactly(Array.ConvertAll(table, feature => Encode(row[feature.Column], feature)));

    /// <summary>The features of each copy of a training row.</summary>
    public RowFeatures[] OfCopies(double[] row)
    {
        if (!settings.IsAugmented)
            return [OfQuery(row)];
        bool areBytes = AreBytes(row);
        double error = TurningError * row.Max(Math.Abs);
        return Array.ConvertAll(Image(row).Copies(), copy =>
            OfImage(
                areBytes ? RowFeatures.Within(copy.Pixels, error).Rounded() : RowFeatures.Exactly(copy.Pixels),
                areBytes
            )
        );
    }

    /// <summary>A table's cells reach the reference as codes, so how they are read is of no use here.</summary>
    private static void SkipColumn(SavedFile file)
    {
        file.Text();
        file.Fields<int>(2);
        file.List(file.Text);
        if (file.Format < 3)
            return;
        file.Array<double>();
        file.Fields<int>(2);
        file.Text();
    }

    private static double Encode(double code, (int Column, int Form, double Value) feature) =>
        feature.Form switch
        {
            0 => code == Gap ? feature.Value : code,
            1 => code == feature.Value ? 1 : 0,
            _ => Math.Clamp(code, -1, MostCategories) * feature.Value % 1,
        };

    private bool AreBytes(double[] row) => HasBytePixels && row.All(value => value == byte.CreateSaturating(value));

    private NaiveImage Image(double[] pixels) => new(pixels, height, Width / height);

    private RowFeatures OfImage(RowFeatures pixels, bool areBytes)
    {
        if (!settings.Deskews && !settings.TakesGradients)
            return pixels;
        NaiveImage image = settings.Deskews ? Image(pixels.Values).Deskewed() : Image(pixels.Values);
        if (settings.TakesGradients)
            return OfGradients(image.Gradients(settings.Grid, settings.Directions, settings.Blur));
        var deskewed = RowFeatures.Within(image.Pixels, DeskewingError * pixels.Values.Max(Math.Abs));
        return areBytes ? deskewed.Rounded() : deskewed;
    }

    /// <summary>
    /// An error in an angle moves a share between a direction and the two beside it. It does so in the largest feature
    /// too, by which all are scaled. Both act on the squares, since a feature is a root.
    /// </summary>
    private RowFeatures OfGradients(double[] roots)
    {
        int directions = settings.Directions;
        double[] squares = Array.ConvertAll(roots, root => root * root);
        double[] errors =
        [
            .. squares.Select(
                (square, i) => GradientNoise + (AngleError * directions * (Beside(i, -1) + (4 * square) + Beside(i, 1)))
            ),
        ];
        return new RowFeatures(
            roots,
            [.. squares.Zip(errors, (square, error) => Math.Sqrt(Math.Max(0, square - error)))],
            [.. squares.Zip(errors, (square, error) => Math.Sqrt(square + error))]
        ).Rounded();

        double Beside(int i, int step) => squares[i - (i % directions) + ((i + step + directions) % directions)];
    }
}
