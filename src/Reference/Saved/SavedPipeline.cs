namespace SimdSignals.Reference;

/// <summary>Where a row lies in a model's space, and how far from there the library's rounding may put it.</summary>
/// <param name="Point">Its coordinates.</param>
/// <param name="Beyond">How far it was drawn in, if it lay past the reach of the model's numbers.</param>
/// <param name="Rounding">How far rounding the coordinates may move it.</param>
/// <param name="Variants">The points that it would be if one feature of an image were rounded the other way.</param>
internal sealed record Placement(double[] Point, double Beyond, double Rounding, Lazy<double[][]> Variants)
{
    /// <summary>How much the features that may be rounded either way can change some function of the point.</summary>
    public double Sway(Func<double[], double> function) =>
        Variants.Value.Length == 0 ? 0 : Sway(point => [function(point)])[0];

    /// <summary>The same for each output of a function.</summary>
    public double[] Sway(Func<double[], double[]> function)
    {
        // Twice the sum, since changes that come together can do more than they do one at a time.
        double[][] changed = Array.ConvertAll(Variants.Value, variant => function(variant));
        return [.. function(Point).Select((own, i) => 2 * changed.Sum(outputs => Math.Abs(outputs[i] - own)))];
    }

    /// <summary>Whether another point is this one, but for rounding.</summary>
    public bool Allows(double[] other)
    {
        double distance = Naive.Distance(Point, other);
        return distance <= Rounding || distance <= Rounding + Sway(point => Naive.Distance(point, Point));
    }
}

/// <summary>The steps from a user's row to a point, as a fit chose them: encode, scale and project.</summary>
internal sealed class SavedPipeline
{
    /// <summary>The share of a point's size that a few roundings of doubles stay well within.</summary>
    public const double DoubleRounding = 1e-12;

    /// <summary>Two roundings of a float.</summary>
    private const double FloatRounding = 1.0 / (1 << 23);

    /// <summary>A sum of hundreds of floats stays within this share of the sum of their sizes.</summary>
    private const double ProjectionRounding = 1e-6;

    /// <summary>A smaller coordinate may underflow in a float.</summary>
    private const double LeastFloat = 1e-36;

    // A scaled row is drawn in to one of these lengths: among floats, among bytes, by a compact model, by a global one.
    private const double FloatReach = 1 << 26;
    private const double ByteReach = 1024 * FloatReach;
    private const double CompactReach = 1e4;
    private const double GlobalReach = 1e100;

    /// <summary>For each axis, a weight for each feature.</summary>
    private readonly double[][]? axes;

    public SavedPipeline(SavedFile file)
    {
        Settings = new(file);
        Encoding = new(file, Settings);
        Scaler = new(file, Settings.Scaling);
        if (file.Format < 2)
            return;
        TypicalDistance = file.Double();
        if (file.Flag())
        {
            float[] weights = file.Array<float>();
            float[][] rows = [.. weights.Chunk(weights.Length / Encoding.FeatureWidth)];
            axes = [.. rows[0].Select((_, axis) => Array.ConvertAll(rows, row => (double)row[axis]))];
        }

        file.Array<double>(); // The importances.
    }

    public SavedSettings Settings { get; }

    public SavedEncoding Encoding { get; }

    public SavedScaler Scaler { get; }

    public double TypicalDistance { get; } = 1;

    public int PointWidth => axes?.Length ?? Encoding.FeatureWidth;

    /// <summary>What a distance of 1 between points is to the user.</summary>
    public double Unit => axes is null ? Scaler.Unit : 1;

    /// <summary>Gamma, for distances between points.</summary>
    public double Rate => Settings.Gamma * Unit;

    public bool StoresBytes =>
        Settings is { Mode: SavedMode.Local, Scaling: SavedScaling.None or SavedScaling.Unit, Projects: false }
        && (Encoding.HasBytePixels || Settings.TakesGradients);

    private double Reach =>
        Settings.Mode switch
        {
            SavedMode.Compact => CompactReach,
            SavedMode.Global => GlobalReach,
            _ => StoresBytes ? ByteReach : FloatReach,
        };

    public Placement Place(double[] query) => Place(Encoding.OfQuery(query));

    public Placement Place(RowFeatures features)
    {
        double[] scaled = Scale(features.Values, out double beyond);
        double size = Naive.Norm(scaled);
        double rounding = DoubleRounding * (size + Scaler.Offset);
        if (axes is not null)
            rounding += ProjectionRounding * Naive.Norm(Array.ConvertAll(axes, axis => Naive.SumOfSizes(axis, scaled)));
        else if (Settings.Mode == SavedMode.Local && !StoresBytes)
            rounding += (FloatRounding * size) + LeastFloat;
        return new(
            Project(scaled),
            beyond,
            rounding,
            new(() => [.. features.Variants().Select(variant => Project(Scale(variant, out _)))])
        );
    }

    private double[] Scale(double[] features, out double beyond)
    {
        double[] scaled = Scaler.Apply(features);
        beyond = Math.Max(0, Naive.Norm(scaled) - Reach);
        return beyond > 0 ? Array.ConvertAll(Naive.Unit(scaled), value => value * Reach) : scaled;
    }

    private double[] Project(double[] scaled) =>
        axes is null ? scaled : Array.ConvertAll(axes, axis => Naive.Dot(axis, scaled));
}
