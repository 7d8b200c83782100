namespace SimdSignals.Reference;

internal sealed record NaiveRow(long Id, int Copy, long Label, double[] Values);

/// <summary>The local classifier by sorting every row.</summary>
internal sealed class NaiveClassifier
{
    private readonly NaiveRow[] rows;
    private readonly Func<double[], double[]> scale;
    private readonly bool isUnit;

    /// <param name="rows">Unscaled, with any augmented copies.</param>
    /// <param name="scaling">none, unit or standard.</param>
    /// <param name="gamma">Null for the automatic one.</param>
    public NaiveClassifier(NaiveRow[] rows, string scaling, double? gamma)
    {
        this.rows = rows;
        isUnit = scaling == "unit";
        scale =
            isUnit ? Naive.Unit
            : scaling == "standard" ? Naive.Standardizer([.. rows.Select(row => row.Values)])
            : row => row;
        Gamma = gamma ?? Naive.AutoGamma([.. rows.Select(row => scale(row.Values))]);
    }

    public double Gamma { get; }

    public double Distance(NaiveRow row, double[] query) => Naive.Distance(scale(row.Values), scale(query));

    /// <summary>
    /// The nearest rows of the nearest classes: the nearest class first, and by distance, id and copy within each.
    /// </summary>
    public NaiveRow[] Neighbors(double[] query, int count, int maxClasses) =>
        [
            .. rows.OrderBy(row => Rank(row, query))
                .ThenBy(row => row.Id)
                .ThenBy(row => row.Copy)
                .GroupBy(row => row.Label)
                .Take(maxClasses)
                .SelectMany(members => members.Take(count)),
        ];

    /// <summary>The neighbours, and with each of them all the rows of its class that are the same point.</summary>
    public NaiveRow[] WithCopies(NaiveRow[] neighbors) =>
        [.. rows.Where(row => neighbors.Any(other => other.Label == row.Label && IsSamePoint(row, other)))];

    public bool IsSamePoint(NaiveRow row, NaiveRow other) =>
        isUnit && row.Values.Concat(other.Values).All(value => value == (byte)value)
            ? Rank(row, other.Values) == -1
            : scale(row.Values).SequenceEqual(scale(other.Values));

    /// <summary>A solve for each class, as the paper does it, where the library solves once for all.</summary>
    public Dictionary<long, double> Signals(NaiveRow[] neighbors, double[] query, double alpha) =>
        neighbors
            .Select(row => row.Label)
            .Distinct()
            .ToDictionary(label => label, label => Signal(neighbors, row => row.Label == label ? 1 : 0, query, alpha));

    public double Signal(NaiveRow[] neighbors, Func<NaiveRow, double> value, double[] query, double alpha) =>
        Naive.Signal([.. neighbors.Select(row => scale(row.Values))], [.. neighbors.Select(value)], alpha, Gamma)(
            scale(query)
        );

    /// <summary>
    /// Rises with the distance. For bytes of unit norm it comes from one exact fraction, so that true ties stay ties.
    /// </summary>
    private decimal Rank(NaiveRow row, double[] query)
    {
        if (!isUnit || !row.Values.Concat(query).All(value => value == (byte)value))
            return (decimal)Distance(row, query);
        decimal across = (decimal)Naive.Dot(row.Values, query);
        decimal rowSquare = (decimal)Naive.Dot(row.Values, row.Values);
        decimal querySquare = (decimal)Naive.Dot(query, query);

        // Minus the squared cosine. A zero row is at distance 1, as is a unit row at 60 degrees.
        return rowSquare == 0 && querySquare == 0 ? -1
            : rowSquare == 0 || querySquare == 0 ? -0.25m
            : -(across * across / (rowSquare * querySquare));
    }
}
