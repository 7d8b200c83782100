using System.Buffers;

namespace SimdSignals;

/// <summary>
/// A <see cref="DataSignal"/> from one solve over all points. It is continuous in the query, the points and the values.
/// </summary>
public sealed class GlobalSignal : DataSignal
{
    private const int Panel = PointPanels.Size;

    private readonly PointPanels panels;

    /// <summary>For each value, a coefficient for each point.</summary>
    private readonly double[] coefficients;

    internal GlobalSignal(SignalData data, double[] coefficients)
        : base(data)
    {
        this.coefficients = coefficients;
        panels = new(Count, Width);
        for (int row = 0; row < Count; row++)
            panels.Set(row, data.Point(row));
    }

    private GlobalSignal(SignalData data, Workers workers)
        : this(data, new double[data.Values.Length])
    {
        for (int i = 0; i < coefficients.Length; i++)
            coefficients[i] = data.ValuesAt(i % Count)[i / Count];
        GlobalSolver.Solve(panels, coefficients, Alpha, data.Rate, row => row, workers);
    }

    /// <summary>Fits a signal. It takes 8 * points^2 bytes while it runs.</summary>
    /// <param name="points">The points, in any dimension.</param>
    /// <param name="values">
    /// A row for each point, or null for all ones: the data set's own signal, whose level sets outline it.
    /// </param>
    /// <param name="alpha">
    /// At least 0. At 0 the signal passes through the values, and repeated points that agree are merged.
    /// </param>
    /// <param name="gamma">Above 0, or null for one over the root-mean-square distance between points.</param>
    /// <param name="run">Threads and cancellation.</param>
    /// <exception cref="ArgumentException">
    /// There are no points, the counts differ, or a number is out of range.
    /// </exception>
    /// <exception cref="InsufficientMemoryException">
    /// There are too many points for one solve; use <see cref="LocalSignal"/>.
    /// </exception>
    /// <exception cref="SingularSystemException">At alpha 0, equal points have different values.</exception>
    public static GlobalSignal Fit(
        Rows points,
        Rows? values,
        double alpha,
        double? gamma = null,
        RunOptions run = default
    ) => Create(points, values, alpha, gamma, Scaling.None, run);

    /// <summary>
    /// Writes the signal at its own points, row by row: y - alpha L, with no evaluation. Allocates nothing.
    /// </summary>
    /// <exception cref="ArgumentException">The span is not Count * ValueCount long.</exception>
    public void FittedValues(Span<double> values)
    {
        CheckRoom(values.Length, Data.Values.Length);
        for (int i = 0; i < values.Length; i++)
            values[i] = Data.Values[i] - (Alpha * coefficients[(i % ValueCount * Count) + (i / ValueCount)]);
    }

    /// <summary>
    /// Writes the gradient: for each value, a derivative for each coordinate. At a fitted point the signal has a cusp,
    /// and that point's own term counts as 0. Allocates nothing.
    /// </summary>
    /// <exception cref="ArgumentException">A size is wrong, or a coordinate is not finite.</exception>
    public void Gradient(ReadOnlySpan<double> point, Span<double> gradient)
    {
        CheckPoint(point);
        CheckRoom(gradient.Length, (long)ValueCount * Width);
        if (Data.Scaler is not { } scaler)
        {
            ScaledGradient(point, gradient);
            return;
        }

        double[] scaled = RentScaled(point);
        ScaledGradient(scaled.AsSpan(0, Width), gradient);
        ArrayPool<double>.Shared.Return(scaled);
        for (int value = 0; value < ValueCount; value++)
            scaler.ApplyChainRule(point, gradient.Slice(value * Width, Width));
    }

    internal static GlobalSignal Create(
        Rows points,
        Rows? values,
        double alpha,
        double? gamma,
        Scaling scaling,
        RunOptions run
    )
    {
        ArgumentNullException.ThrowIfNull(points);
        GlobalSolver.CheckSize(points.Count, points.Width, values?.Width ?? 1);
        return new(SignalData.From(points, values, alpha, gamma, scaling), run.Workers);
    }

    [MethodImpl(Hot)]
    private void ScaledGradient(ReadOnlySpan<double> point, Span<double> gradient)
    {
        double rate = Data.Rate;
        gradient.Clear();
        Span<double> squares = stackalloc double[Panel];
        Span<double> slopes = stackalloc double[Panel];
        Span<double> terms = stackalloc double[Panel];
        for (int start = 0; start < Count; start += Panel)
        {
            Matrix<double> panel = panels.At(start);
            int size = panel.Columns;
            Panels.SquaredDistances(Matrix<double>.ToRead(point, 1, Width), panel, new(squares, 1, size));
            squares.CopyTo(slopes);
            LaplaceKernel.Apply(slopes[..size], rate);
            for (int j = 0; j < size; j++)
                slopes[j] = squares[j] > 0 ? rate * slopes[j] / Math.Sqrt(squares[j]) : 0;
            for (int axis = 0; axis < Width; axis++)
            {
                ReadOnlySpan<double> coordinates = panel[axis];
                for (int j = 0; j < size; j++)
                    terms[j] = slopes[j] * (coordinates[j] - point[axis]);
                for (int v = 0; v < ValueCount; v++)
                    gradient[(v * Width) + axis] += SumWithCoefficients(terms[..size], v, start);
            }
        }
    }

    [MethodImpl(Hot)]
    private protected override void EvaluateTile(ReadOnlySpan<double> points, Span<double> values)
    {
        var queries = Matrix<double>.ToRead(points, points.Length / Width, Width);
        Span<double> scratch = stackalloc double[queries.Rows * Panel];
        values.Clear();
        for (int start = 0; start < Count; start += Panel)
        {
            var kernel = new Matrix<double>(scratch, queries.Rows, Math.Min(Panel, Count - start));
            panels.SquaredDistances(queries, start, kernel);
            LaplaceKernel.Apply(scratch[..(kernel.Rows * kernel.Columns)], Data.Rate);
            for (int i = 0; i < kernel.Rows; i++)
            {
                for (int v = 0; v < ValueCount; v++)
                    values[(i * ValueCount) + v] += SumWithCoefficients(kernel[i], v, start);
            }
        }
    }

    private protected override void WriteOwn(ModelWriter writer)
    {
        writer.Field(0);
        writer.Section("WEIGHTS", MemoryBlock<double>.CopyOf(coefficients));
    }

    [MethodImpl(Inline)]
    private double SumWithCoefficients(ReadOnlySpan<double> terms, int value, int start) =>
        Distances.Dot<double>(terms, coefficients.AsSpan((value * Count) + start, terms.Length));
}
