namespace SimdSignals;

/// <summary>
/// Points in double, one to a column, in panels whose distances fit the stack and the first-level cache.
/// </summary>
internal sealed class PointPanels(int count, int width, MemoryBlock<double> values)
{
    /// <summary>A whole number of register tiles on every instruction set.</summary>
    public const int Size = 240;

    public PointPanels(int count, int width)
        : this(count, width, MemoryBlock<double>.Managed((long)count * width)) { }

    public int Count => count;

    public int Width => width;

    public MemoryBlock<double> Values => values;

    /// <summary>The panel that starts at a multiple of <see cref="Size"/>: a row for each coordinate.</summary>
    [MethodImpl(Inline)]
    public Matrix<double> At(int start)
    {
        int columns = Math.Min(Size, count - start);
        return new(values.Slice((long)start * width, columns * width), width, columns);
    }

    public void Set(int index, ReadOnlySpan<double> point)
    {
        Matrix<double> panel = At(index / Size * Size);
        for (int axis = 0; axis < width; axis++)
            panel[axis][index % Size] = point[axis];
    }

    public void Get(int index, Span<double> point)
    {
        Matrix<double> panel = At(index / Size * Size);
        for (int axis = 0; axis < width; axis++)
            point[axis] = panel[axis][index % Size];
    }

    /// <summary>
    /// Fills each row of the result with a query's squared distances to the points from <paramref name="first"/>, a
    /// panel's start.
    /// </summary>
    [MethodImpl(Hot)]
    public void SquaredDistances(Matrix<double> queries, int first, Matrix<double> result)
    {
        for (int done = 0; done < result.Columns; done += Size)
        {
            Matrix<double> panel = At(first + done);
            Panels.SquaredDistances(queries, panel, result.Window(0, done, queries.Rows, panel.Columns));
        }
    }
}
