namespace SimdSignals;

/// <summary>Evenly spaced points over a rectangle, and the level lines of values taken at them. Thread-safe.</summary>
public sealed class ContourGrid
{
    // The points of the largest grid take a gigabyte.
    private const int MaxSide = 8192;

    // A class's lead is a difference of two values, and a crossing takes the difference of two leads.
    private const double MaxValue = double.MaxValue / 4;

    private readonly double[] xs;
    private readonly double[] ys;

    /// <summary>A grid whose outer points lie on the rectangle's edges.</summary>
    /// <exception cref="ArgumentException">
    /// The rectangle is empty or not finite, or a count is not from 2 to 8,192.
    /// </exception>
    public ContourGrid(double left, double right, double bottom, double top, int columns, int rows)
    {
        xs = Axis(left, right, columns);
        ys = Axis(bottom, top, rows);
        double[] points = new double[2 * columns * rows];
        for (int i = 0; i < columns * rows; i++)
        {
            points[2 * i] = xs[i % columns];
            points[(2 * i) + 1] = ys[i / columns];
        }
        Points = Rows.From(points, 2);
    }

    /// <summary>
    /// The points as (x, y), left to right and then bottom to top. Evaluate a signal or a classifier on these.
    /// </summary>
    public Rows Points { get; }

    /// <summary>
    /// The lines where values, taken as linear along each cell's edge, equal a level. Higher values lie on each line's
    /// left.
    /// </summary>
    /// <param name="values">One for each of <see cref="Points"/>.</param>
    /// <param name="level">A value, or a share times the signal's maximum.</param>
    /// <exception cref="ArgumentException">
    /// The number of values is wrong, or one of them or the level is not finite.
    /// </exception>
    public IReadOnlyList<Polyline> LevelLines(ReadOnlySpan<double> values, double level)
    {
        CheckValues(values, 1);
        return double.IsFinite(level)
            ? new MarchingSquares(xs, ys).Trace(values, level)
            : throw new ArgumentException("The level must be finite.");
    }

    /// <summary>
    /// The decision boundary of one class: where its signal equals the strongest of the others. The class lies on each
    /// line's left.
    /// </summary>
    /// <param name="signals">Every class's signal for each of <see cref="Points"/>, as a batch writes them.</param>
    /// <param name="classIndex">The class.</param>
    /// <exception cref="ArgumentException">
    /// The number of signals is wrong, one is not finite, or there is no such class.
    /// </exception>
    public IReadOnlyList<Polyline> Boundary(ReadOnlySpan<double> signals, int classIndex)
    {
        int classes = Math.Max(1, signals.Length / Points.Count);
        CheckValues(signals, classes);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)classIndex, (uint)classes, nameof(classIndex));
        if (classes == 1)
            return [];
        double[] leads = new double[Points.Count];
        for (int i = 0; i < leads.Length; i++)
        {
            double rival = double.MinValue;
            for (int other = 0; other < classes; other++)
                rival = other == classIndex ? rival : Math.Max(rival, signals[(i * classes) + other]);
            leads[i] = signals[(i * classes) + classIndex] - rival;
        }

        return new MarchingSquares(xs, ys).Trace(leads, 0);
    }

    private static double[] Axis(double from, double to, int count)
    {
        if (!(from < to && double.IsFinite(to - from)))
        {
            throw new ArgumentException(
                Invariant($"A side of a grid must run upward between finite ends, not from {from} to {to}.")
            );
        }
        if (count is < 2 or > MaxSide)
            throw new ArgumentException($"A side of a grid must have from 2 to {MaxSide} points, not {count}.");
        double length = to - from;
        int steps = count - 1;
        return [.. Enumerable.Range(0, steps).Select(i => from + Offset(i)), to];

        // Multiplying first keeps round numbers round, but overflows on a very long side.
        double Offset(int i) => double.IsFinite(length * i) ? length * i / steps : length / steps * i;
    }

    private void CheckValues(ReadOnlySpan<double> values, int each)
    {
        if (values.Length != (long)each * Points.Count)
            throw new ArgumentException($"{values.Length} values do not match a grid of {Points.Count} points.");
        for (int i = 0; i < Points.Count; i++)
            Sample.Check(values.Slice(i * each, each), i, MaxValue, "Grid point");
    }
}

/// <summary>One joined piece of a level line.</summary>
public sealed class Polyline
{
    internal Polyline(IReadOnlyList<(double X, double Y)> vertices, bool isClosed)
    {
        Vertices = vertices;
        IsClosed = isClosed;
    }

    /// <summary>The vertices in order. A closed line ends with its first vertex again.</summary>
    public IReadOnlyList<(double X, double Y)> Vertices { get; }

    /// <summary>Whether it is a loop. If not, both ends lie on the grid's edge.</summary>
    public bool IsClosed { get; }
}
