using Microsoft.Extensions.ObjectPool;

namespace SimdSignals;

/// <summary>
/// Cholesky for matrices that outgrow the cache. Each step factors a corner, solves the rows beside it into packed
/// strips, and subtracts the strips' products from the rest. One thread does each entry, in a fixed order.
/// </summary>
internal sealed class BlockedCholesky
{
    public const int Threshold = 384;

    // A strip is as wide as the widest register tile. A band of strips, 384 KB, stays in the second-level cache.
    private const int Depth = 192;
    private const int Strip = 24;
    private const int Band = 10 * Strip;

    private static readonly DefaultObjectPool<BlockedCholesky> Pool = new(
        new DefaultPooledObjectPolicy<BlockedCholesky>()
    );

    private readonly Action<int, int> solveBand;
    private readonly Action<int, int> updateBand;
    private SharedSpan<double> matrix;
    private MemoryBlock<double> packed = MemoryBlock<double>.Managed(0);
    private int size;
    private int corner;
    private int depth;

    public BlockedCholesky()
    {
        solveBand = SolveBand;
        updateBand = UpdateBand;
    }

    private int Rest => size - corner - depth;

    public static int Factor(Span<double> values, int size, Workers workers)
    {
        BlockedCholesky job = Pool.Get();
        int failed = SharedSpan.Lend(values, (job, size, workers), static (lent, state) =>
            state.job.Run(lent, state.size, state.workers)
        );
        Pool.Return(job);
        return failed;
    }

    private int Run(SharedSpan<double> lent, int rows, Workers workers)
    {
        matrix = lent;
        size = rows;
        long needed = (long)Depth * (size + Strip);
        if (packed.Length < needed)
            packed = MemoryBlock<double>.Managed(needed);
        for (corner = 0; corner < size; corner += Depth)
        {
            depth = Math.Min(Depth, size - corner);
            int failed = CholeskyKernel.Factor(Whole().Window(corner, corner, depth, depth));
            if (failed >= 0)
                return corner + failed;
            ForEachBand(workers, solveBand);
            ForEachBand(workers, updateBand);
        }

        return -1;
    }

    private void ForEachBand(Workers workers, Action<int, int> body)
    {
        workers.Cancellation.ThrowIfCancellationRequested();
        if (workers.Threads > 1)
        {
            workers.Run(Rest, Band, body);
        }
        else
        {
            for (int start = 0; start < Rest; start += Band)
                body(start, Math.Min(Band, Rest - start));
        }
    }

    [MethodImpl(Hot)]
    private void SolveBand(int start, int count)
    {
        Matrix<double> whole = Whole();
        Matrix<double> factor = whole.Window(corner, corner, depth, depth);
        for (int column = start; column < start + count; column += Strip)
        {
            Matrix<double> strip = StripAt(column);
            Matrix<double> rows = whole.Window(corner, corner + depth + column, depth, strip.Columns);
            for (int k = 0; k < depth; k++)
                rows[k].CopyTo(strip[k]);
            CholeskyKernel.SolveColumns(factor, strip);
            for (int k = 0; k < depth; k++)
                strip[k].CopyTo(rows[k]);
        }
    }

    [MethodImpl(Hot)]
    private void UpdateBand(int start, int count)
    {
        // The bands on the right are the tallest, so they go first.
        int left = (((Rest - 1) / Band) - (start / Band)) * Band;
        int right = Math.Min(left + Band, Rest);
        Matrix<double> rest = Whole().Window(corner + depth, corner + depth, Rest, Rest);
        for (int row = 0; row < right; row += Strip)
        {
            Matrix<double> above = StripAt(row);
            for (int column = Math.Max(left, row); column < right; column += Strip)
            {
                Matrix<double> beside = StripAt(column);
                Matrix<double> target = rest.Window(row, column, above.Columns, beside.Columns);
                for (int i = 0; i < target.Rows; i++)
                    Vectors.Prefetch(MemoryMarshal.AsBytes(target[i]));
                Panels.MultiplyTransposed(above, beside, target, PanelResult.Subtract);
            }
        }
    }

    private Matrix<double> Whole() => new(matrix.Span, size, size);

    private Matrix<double> StripAt(int column) =>
        new(packed.Slice((long)column * Depth, Depth * Strip), depth, Math.Min(Strip, Rest - column), Strip);
}
