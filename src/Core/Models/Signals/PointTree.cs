namespace SimdSignals;

/// <summary>
/// A k-d tree over points in double, for exact nearest points in few dimensions, where sketches have nothing to save.
/// Node n has children 2n + 1 and 2n + 2, and a leaf holds its points one to a column.
/// </summary>
internal sealed class PointTree
{
    private const int Leaf = 16;

    private readonly DistinctPoints distinct;
    private readonly int width;
    private readonly int leafCount;
    private readonly int[] order;
    private readonly MemoryBlock<double> leaves;
    private readonly MemoryBlock<double> boxes;

    public PointTree(DistinctPoints distinct, Workers workers)
    {
        this.distinct = distinct;
        width = distinct.Width;
        double[] points = distinct.Coordinates;
        order = [.. Enumerable.Range(0, points.Length / width)];
        leafCount = (order.Length + Leaf - 1) / Leaf;
        leaves = MemoryBlock<double>.Managed((long)leafCount * Leaf * width);
        boxes = MemoryBlock<double>.Managed(4L * BitOperations.RoundUpToPowerOf2((uint)leafCount) * width);
        Build(points, new double[order.Length], 0, 0, leafCount, workers);
    }

    /// <summary>
    /// Offers the list the rows of every point that can be among the nearest. Their Row is their point.
    /// </summary>
    public void Find(ReadOnlySpan<double> query, NearestRows nearest)
    {
        Visit(query, nearest, 0, 0, leafCount);
    }

    [MethodImpl(Hot)]
    private void Visit(ReadOnlySpan<double> query, NearestRows nearest, int node, int first, int count)
    {
        if (count == 1)
        {
            Scan(query, nearest, first);
            return;
        }

        int half = count / 2;
        int left = (2 * node) + 1;
        double toLeft = SquaredGap(query, left);
        double toRight = SquaredGap(query, left + 1);
        if (toRight < toLeft && toRight <= nearest.Threshold)
            Visit(query, nearest, left + 1, first + half, count - half);
        if (toLeft <= nearest.Threshold)
            Visit(query, nearest, left, first, half);
        if (toRight >= toLeft && toRight <= nearest.Threshold)
            Visit(query, nearest, left + 1, first + half, count - half);
    }

    /// <summary>
    /// Summed as <see cref="Scan"/> sums, from terms that are no larger, so rounding cannot lift it past a point's
    /// distance.
    /// </summary>
    [MethodImpl(Inline)]
    private double SquaredGap(ReadOnlySpan<double> query, int node)
    {
        ReadOnlySpan<double> box = Box(node);
        double sum = 0;
        for (int axis = 0; axis < query.Length; axis++)
        {
            double gap = double.MaxNative(
                double.MaxNative(box[2 * axis] - query[axis], query[axis] - box[(2 * axis) + 1]),
                0
            );
            sum += gap * gap;
        }

        return sum;
    }

    [MethodImpl(Hot)]
    private void Scan(ReadOnlySpan<double> query, NearestRows nearest, int leaf)
    {
        ReadOnlySpan<Vector256<double>> columns = MemoryMarshal.Cast<double, Vector256<double>>(LeafAt(leaf));
        Span<Vector256<double>> sums = stackalloc Vector256<double>[Leaf / 4];
        sums.Clear();
        for (int axis = 0; axis < query.Length; axis++)
        {
            for (int i = 0; i < sums.Length; i++)
            {
                Vector256<double> difference = columns[(axis * sums.Length) + i] - Vector256.Create(query[axis]);
                sums[i] += difference * difference;
            }
        }

        ReadOnlySpan<double> distances = MemoryMarshal.Cast<Vector256<double>, double>(sums);
        ReadOnlySpan<int> rows = RowsOf(leaf, 1);
        for (int i = 0; i < rows.Length; i++)
        {
            if (!(distances[i] <= nearest.Threshold))
                continue;
            foreach (int id in distinct.RowsOf(rows[i]))
            {
                if (!nearest.TryAdd(new(distances[i], id, rows[i])))
                    break;
            }
        }
    }

    [MethodImpl(Hot)]
    private void Build(double[] points, double[] keys, int node, int first, int count, Workers workers)
    {
        Span<int> rows = RowsOf(first, count);
        Span<double> box = Box(node);
        int widest = 0;
        for (int axis = 0; axis < width; axis++)
        {
            double low = double.MaxValue;
            double high = double.MinValue;
            foreach (int row in rows)
            {
                low = double.MinNative(low, points[(row * width) + axis]);
                high = double.MaxNative(high, points[(row * width) + axis]);
            }
            box[2 * axis] = low;
            box[(2 * axis) + 1] = high;
            if (high - low > box[(2 * widest) + 1] - box[2 * widest])
                widest = axis;
            for (int i = 0; count == 1 && i < rows.Length; i++)
                LeafAt(first)[(axis * Leaf) + i] = points[(rows[i] * width) + axis];
        }

        if (count == 1)
            return;
        workers.Cancellation.ThrowIfCancellationRequested();
        Span<double> along = keys.AsSpan(first * Leaf, rows.Length);
        for (int i = 0; i < rows.Length; i++)
            along[i] = points[(rows[i] * width) + widest];
        Selection.Partition(along, rows, count / 2 * Leaf);
        BuildHalves(points, keys, node, first, count, workers);
    }

    private void BuildHalves(double[] points, double[] keys, int node, int first, int count, Workers workers)
    {
        int half = count / 2;
        Workers each = workers with { Threads = Math.Max(1, workers.Threads / 2) };
        (count < 1024 ? workers with { Threads = 1 } : workers).Run(2, 1, (side, _) =>
            Build(points, keys, (2 * node) + 1 + side, first + (side * half), side == 0 ? half : count - half, each)
        );
    }

    private Span<int> RowsOf(int first, int count) =>
        order.AsSpan(first * Leaf, Math.Min(count * Leaf, order.Length - (first * Leaf)));

    private Span<double> LeafAt(int leaf) => leaves.Slice((long)leaf * Leaf * width, Leaf * width);

    /// <summary>The least and greatest value on each axis.</summary>
    private Span<double> Box(int node) => boxes.Slice(2L * node * width, 2 * width);
}
