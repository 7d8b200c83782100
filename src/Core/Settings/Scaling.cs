namespace SimdSignals;

/// <summary>How rows are scaled before distances are taken.</summary>
public enum Scaling
{
    /// <summary><see cref="Unit"/> for images, <see cref="Standard"/> for tables.</summary>
    Auto,

    /// <summary>As given.</summary>
    None,

    /// <summary>Each row is divided by its norm. A zero row stays zero.</summary>
    Unit,

    /// <summary>
    /// Each column loses its training mean and is divided by its population standard deviation. A column that is
    /// constant in training, or constant up to rounding, has no say.
    /// </summary>
    Standard,

    /// <summary>
    /// As <see cref="Standard"/>, but the two values of a yes-or-no column lie 1 apart, however rare one is.
    /// </summary>
    Balanced,

    /// <summary>
    /// Each value becomes its rank in the training column, scaled to a deviation of about 1. Skew and outliers then
    /// count for little. Past the training values it goes on in a straight line. The two values of a yes-or-no column
    /// lie 1 apart.
    /// </summary>
    Rank,
}
