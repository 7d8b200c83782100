namespace SimdSignals;

/// <summary>A row that took part in a prediction.</summary>
/// <remarks>
/// From a compact model it is a centre. <see cref="Id"/> is then the centre's number, <see cref="Count"/> is 0,
/// <see cref="Label"/> is the class that the centre gives most to, and <see cref="Weight"/> is what it adds to the
/// winner's logit over the runner-up's.
/// </remarks>
public readonly record struct Neighbor
{
    /// <summary>The row's id: its place among the fitted rows, or what Add gave it.</summary>
    public long Id { get; init; }

    /// <summary>Its class.</summary>
    public Label Label { get; init; }

    /// <summary>The place of <see cref="Label"/> in <see cref="SignalClassifier.Classes"/>.</summary>
    public int ClassIndex { get; init; }

    /// <summary>Its distance from the query, after features and scaling.</summary>
    public double Distance { get; init; }

    /// <summary>Which copy of the row it is.</summary>
    public ImageCopy Copy { get; init; }

    /// <summary>
    /// How many training rows it stands for: itself, and any identical rows of its class that are not listed.
    /// </summary>
    public int Count { get; init; }

    /// <summary>What those rows gave to their class's signal; it may be negative.</summary>
    public double Weight { get; init; }
}

/// <summary>A point that took part in a predicted value.</summary>
/// <remarks>
/// From a compact model it is a centre. <see cref="Id"/> is then the centre's number, <see cref="Count"/> is 0, and
/// <see cref="Weight"/> is what it adds to the first value.
/// </remarks>
/// <param name="Id">The lowest id among the rows at the point.</param>
/// <param name="Distance">From the query, in the model's own space.</param>
/// <param name="Count">How many rows are at the point. Their mean value is what is weighted.</param>
/// <param name="Weight">The weights add up to 1; some may be negative.</param>
public readonly record struct WeightedRow(long Id, double Distance, int Count, double Weight);
