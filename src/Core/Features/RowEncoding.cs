namespace SimdSignals;

/// <summary>
/// The encode step: which copies and features a user's row becomes. An <see cref="Encoder"/> does the work.
/// </summary>
/// <param name="Options">With the scaling decided, and gamma too once the fit is done.</param>
/// <param name="Width">Values in a user's row.</param>
/// <param name="Shape">Its size as an image.</param>
/// <param name="BytePixels">
/// Whether the fitted rows were bytes, so that altered images are rounded to bytes too.
/// </param>
/// <param name="Table">For rows that are a table's codes.</param>
internal sealed record RowEncoding(
    SignalOptions Options,
    int Width,
    ImageShape? Shape,
    bool BytePixels,
    TableEncoding? Table
)
{
    public Augmenter? Augmenter { get; } = Options.Augment == Augmentation.None ? null : new(Shape!.Value);

    public int Copies => Augmenter.Copies(Options.Augment);

    public int FeatureWidth =>
        Table?.Width
        ?? (Options.Features == Features.Gradients ? Options.Grid * Options.Grid * Options.Directions : Width);

    public bool StoresBytes =>
        Options is { Mode: SignalMode.Local, Scale: Scaling.None or Scaling.Unit, Projection: Projection.None }
        && (BytePixels || Options.Features == Features.Gradients);

    /// <summary>Whether a stored row is the user's row, byte for byte.</summary>
    public bool StoresRowsAsGiven => StoresBytes && Options is { Features: Features.Pixels, Deskew: false };

    public static RowEncoding For(Rows rows, SignalOptions options)
    {
        options.Validate();
        if (options.NeedsImages && rows.Shape is null)
        {
            throw new ArgumentException(
                "Augmentation, deskewing and gradient features need images, "
                    + $"and these rows of {rows.Width} values have no image shape."
            );
        }

        TableEncoding? table = rows.Schema is null ? null : TableEncoding.Fit(rows.Schema, rows);
        bool areBytes =
            table is null && (rows.ElementType == ElementType.UInt8 || (rows.Shape is not null && HoldsBytes(rows)));
        return new(options with { Scale = options.ScaleFor(rows) }, rows.Width, rows.Shape, areBytes, table);
    }

    public static RowEncoding Read(ModelReader reader)
    {
        SignalOptions options = OptionFields.Read(reader);
        int width = reader.Number(1, Limits.Width, "the width");
        int height = reader.Number(0, width, "the image height");
        bool bytePixels = reader.Flag("the byte flag");
        TableEncoding? table =
            reader.Version > 1 && reader.Flag("the table flag") ? TableEncoding.Read(reader, width) : null;
        reader.Require(options is { Scale: not Scaling.Auto, Gamma: not null }, "an option");
        reader.Require(height > 0 ? width % height == 0 : !options.NeedsImages, "the image height");
        reader.Require(table is null || (height == 0 && !bytePixels), "the table flag");
        return new(options, width, height > 0 ? new(height, width / height) : null, bytePixels, table);
    }

    public void Write(ModelWriter writer)
    {
        OptionFields.Write(writer, Options);
        writer.Field(Width);
        writer.Field(Shape?.Height ?? 0);
        writer.Flag(BytePixels);
        writer.Flag(Table is not null);
        Table?.Write(writer);
    }

    public void CheckWidth(Rows rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        if (rows.Width != Width)
            throw new ArgumentException($"The rows have {rows.Width} values each, but the model takes {Width}.");
    }

    /// <exception cref="ArgumentException">The rows are not of the fitted size, or not of the fitted table.</exception>
    public void CheckSize(Rows rows)
    {
        CheckWidth(rows);
        if (rows.Shape is { } given && Shape is { } fitted && given != fitted)
            throw new ArgumentException($"The images are {given}, but the model takes {fitted}.");
        if (rows.Schema is not null && Table?.Schema.HasCodesOf(rows.Schema) != true)
            throw new ArgumentException("The rows were encoded with a schema that is not the model's.");
    }

    private static bool HoldsBytes(Rows rows)
    {
        var sample = new Sample(rows.Width);
        for (int row = 0; row < rows.Count; row++)
        {
            sample.Load(rows, row, Limits.Magnitude);
            if (!sample.IsBytes)
                return false;
        }

        return true;
    }
}
