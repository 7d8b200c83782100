using Microsoft.Extensions.ObjectPool;

namespace SimdSignals;

/// <summary>
/// A <see cref="DataSignal"/> that is solved over each query's exact nearest points, for sets too large for one solve.
/// It can jump where the set of neighbours changes.
/// </summary>
public sealed class LocalSignal : DataSignal
{
    private readonly PointTree tree;
    private readonly ObjectPool<Scratch> pool;

    private readonly int neighbors;

    internal LocalSignal(SignalData data, int neighbors, Workers workers)
        : base(data)
    {
        this.neighbors = neighbors;
        var points = new DistinctPoints(data.Points, data.Width);
        var values = new PointValues(data, points);
        tree = new(points, workers);
        pool = ScratchPool.Of(() => new Scratch(data, points, values, neighbors));
    }

    /// <summary>Fits a signal, which only indexes the points.</summary>
    /// <param name="points">The points, in any dimension; the search is fastest in few.</param>
    /// <param name="values">A row for each point, or null for all ones.</param>
    /// <param name="neighbors">How many points each solve takes, from 1 to 4,096.</param>
    /// <param name="alpha">
    /// At least 0. At 0 the signal passes through the values, and repeated points that agree are merged.
    /// </param>
    /// <param name="gamma">Above 0, or null for one over the root-mean-square distance between points.</param>
    /// <param name="run">Threads and cancellation.</param>
    /// <exception cref="ArgumentException">
    /// There are no points, the counts differ, or a number is out of range.
    /// </exception>
    public static LocalSignal Fit(
        Rows points,
        Rows? values,
        int neighbors,
        double alpha,
        double? gamma = null,
        RunOptions run = default
    ) => Create(points, values, neighbors, alpha, gamma, Scaling.None, run);

    internal static LocalSignal Create(
        Rows points,
        Rows? values,
        int neighbors,
        double alpha,
        double? gamma,
        Scaling scaling,
        RunOptions run
    )
    {
        ArgumentNullException.ThrowIfNull(points);
        if (SignalOptions.RangeFault(neighbors, 1, Limits.SystemSize, "Neighbors") is { } fault)
            throw new ArgumentException(fault);
        var data = SignalData.From(points, values, alpha, gamma, scaling);
        return new(data, Math.Min(neighbors, points.Count), run.Workers);
    }

    private protected override void EvaluateTile(ReadOnlySpan<double> points, Span<double> values)
    {
        Scratch scratch = pool.Get();
        for (int i = 0; i < points.Length / Width; i++)
            scratch.Evaluate(tree, points.Slice(i * Width, Width), values.Slice(i * ValueCount, ValueCount));
        pool.Return(scratch);
    }

    private protected override void WriteOwn(ModelWriter writer) => writer.Field(neighbors);

    private sealed class Scratch(SignalData data, DistinctPoints points, PointValues means, int neighbors) : ISystemRows
    {
        private readonly NearestRows nearest = new(neighbors);
        private readonly SmallSystem system = new(neighbors);
        private readonly int[] chosen = new int[neighbors];
        private readonly double[] rows = new double[neighbors * data.Width];
        private readonly double[] columns = new double[neighbors * data.Width];

        public bool HaveSameValues(int first, int second) =>
            means.MeanAt(chosen[first]).SequenceEqual(means.MeanAt(chosen[second]));

        public long IdOf(int row) => points.RowsOf(chosen[row])[0];

        public void Evaluate(PointTree tree, ReadOnlySpan<double> query, Span<double> values)
        {
            nearest.Reset(neighbors);
            tree.Find(query, nearest);
            nearest.Sort();
            ChoosePoints();
            MeasurePairs();
            system.ApplyKernel(data.Rate);
            ReadOnlySpan<double> weights = system.Solve(data.Alpha, this);
            values.Clear();
            for (int i = 0; i < weights.Length; i++)
                Vectors.AddScaled(values, means.MeanAt(chosen[i]), weights[i] * system.Scale);
        }

        /// <summary>Each point of the nearest rows stands once in the system, for all the rows at it.</summary>
        private void ChoosePoints()
        {
            system.Clear();
            foreach (Candidate found in nearest.Items)
            {
                ReadOnlySpan<int> copies = points.RowsOf(found.Row);
                if (found.Id != copies[0])
                    continue;
                if (KernelMatrix.IsExact(data.Alpha) && means.TryGetDissenter(found.Row, out int other))
                    throw KernelMatrix.Conflict(found.Id, other);
                chosen[system.Size] = found.Row;
                system.Add(found.SquaredDistance, copies.Length);
            }
        }

        private void MeasurePairs()
        {
            int size = system.Size;
            int width = data.Width;
            for (int i = 0; i < size; i++)
            {
                ReadOnlySpan<double> point = points.Coordinates.AsSpan(chosen[i] * width, width);
                point.CopyTo(rows.AsSpan(i * width));
                for (int axis = 0; axis < width; axis++)
                    columns[(axis * size) + i] = point[axis];
            }

            Panels.SquaredDistances(new(rows, size, width), new(columns, width, size), new(system.Scratch, size, size));
            Triangle.Pack(system.Scratch, size, system.Pairs);
        }
    }
}
