namespace SimdSignals;

/// <summary>Which rows a signal is solved over.</summary>
public enum SignalMode
{
    /// <summary>For each query, its nearest rows. Fitting solves nothing, and any number of rows will do.</summary>
    Local,

    /// <summary>All rows, once. The signal is smooth, and fitting takes 8 * rows^2 bytes.</summary>
    Global,

    /// <summary>
    /// A few hundred centres that the fit learns. Every query takes the same short time, and the model holds no rows.
    /// </summary>
    Compact,
}

/// <summary>Which altered copies of each training image a model holds.</summary>
public enum Augmentation
{
    /// <summary>The image alone.</summary>
    None,

    /// <summary>
    /// Seven rows: the image, turned by 10 degrees each way, and moved by 2 pixels in four directions.
    /// </summary>
    Paper,
}

/// <summary>What a model measures distances between.</summary>
public enum Features
{
    /// <summary>The row's own values.</summary>
    Pixels,

    /// <summary>For images: how strongly edges run in each direction, around each cell of a grid.</summary>
    Gradients,
}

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

/// <summary>The linear map that takes a scaled row to the point that a model stores and searches.</summary>
public enum Projection
{
    /// <summary>The scaled row is the point.</summary>
    None,

    /// <summary>The directions in which the rows vary most.</summary>
    Principal,

    /// <summary>For classes: directions count for less the more that rows vary along them within a class.</summary>
    Whitened,

    /// <summary>Each column counts by how much the answer changes along it.</summary>
    Weighted,

    /// <summary>Each direction counts by how much the answer changes along it.</summary>
    Learned,
}

/// <summary>Whether to build sketches. The answers are the same either way; tests and benchmarks force each.</summary>
internal enum Pruning
{
    Auto,
    Always,

    /// <summary>Always, and with boxes.</summary>
    Boxes,
    Never,

    /// <summary>Never, and with nibbles wherever there are byte codes.</summary>
    Nibbles,
}
