using System.Numerics.Tensors;

namespace SimdSignals;

/// <summary>
/// Answers left-out rows by the pooled rule, under several values of gamma and alpha. One thread's scratch.
/// </summary>
internal sealed class PooledTrials(StoredRows stored, (double Gamma, double Alpha)[] trials, int outputs)
{
    private const int RowsInPiece = 32;

    private readonly QueryTile tile = new(
        stored.Store.Space,
        LocalSize.Pooled(stored.Pipeline.Options).Search,
        RowsInPiece
    );
    private readonly PooledSystem system = new(stored.Store.Space, stored.Pipeline.Options.Pool);
    private readonly Encoder encoder = new(stored.Pipeline.Encoding);
    private readonly List<Query> undecided = [];
    private readonly double[] errors = new double[outputs];

    /// <summary>
    /// The summed squared errors of each few rows: a row for each trial, with a column for each class or value.
    /// </summary>
    /// <param name="part">A store of the pooled rule.</param>
    /// <param name="trials">Those with the same gamma stand together.</param>
    /// <param name="outputs">The number of classes or of values.</param>
    /// <param name="wanted">It stops once about this many rows have needed solving.</param>
    /// <param name="workers">Threads and cancellation.</param>
    public static List<DenseMatrix> SquaredErrors(
        HeldOutRows part,
        (double Gamma, double Alpha)[] trials,
        int outputs,
        int wanted,
        Workers workers
    )
    {
        var scratch = ScratchPool.Of(() => new PooledTrials(part.Stored, trials, outputs));
        List<DenseMatrix> pieces = [];
        int solved = 0;
        for (int first = 0; first < part.Rows.Length && solved < wanted; first += wanted)
        {
            // Each piece has sums of its own, so that the totals are the same for every number of threads.
            int length = Math.Min(wanted, part.Rows.Length - first);
            var sums = new DenseMatrix[((length - 1) / RowsInPiece) + 1];
            workers.Run(
                length,
                RowsInPiece,
                scratch.Get,
                (scorer, start, count) =>
                {
                    sums[start / RowsInPiece] = new(trials.Length, outputs);
                    Interlocked.Add(ref solved, scorer.Score(part, first + start, count, sums[start / RowsInPiece]));
                },
                scratch.Return
            );
            pieces.AddRange(sums);
        }

        return pieces;
    }

    /// <summary>Adds some rows' errors, and returns how many needed solving.</summary>
    private int Score(HeldOutRows part, int first, int count, DenseMatrix sums)
    {
        RowStore store = stored.Store;
        SignalOptions options = stored.Pipeline.Options;
        for (int slot = 0; slot < count; slot++)
            Load(slot, part, first + slot);
        ReadOnlySpan<Query> queries = tile.Prepare(store, count);
        int few = store.Segments[0].ValuesOf(0).IsEmpty ? Math.Min(options.Agreement, options.Pool) : 0;
        if (few > 0)
            tile.Searcher.FindNearest(store, queries, few);
        undecided.Clear();
        foreach (Query query in queries)
        {
            if (few == 0 || !AddEarlyError(query, sums))
                undecided.Add(query);
        }

        tile.Searcher.FindNearest(store, CollectionsMarshal.AsSpan(undecided), options.Pool);
        foreach (Query query in undecided)
            AddSolvedErrors(query, sums);
        return undecided.Count;
    }

    private void Load(int slot, HeldOutRows part, int row)
    {
        if (part.Queries is null)
        {
            tile.Load(slot, stored.Store, part.Rows[row]);
            return;
        }

        encoder.Input.Load(part.Queries, row, Limits.Magnitude);
        tile.Load(slot, encoder.Encode());
        tile[slot].LeftOut = part.Rows[row];
    }

    private bool AddEarlyError(Query query, DenseMatrix sums)
    {
        system.Gather(stored.Store, tile.Searcher, query);
        if (!system.IsUnanimous())
            return false;
        for (int trial = 0; trial < trials.Length; trial++)
        {
            Array.Clear(errors);
            errors[system.TargetsAt(0)[0].Index] = 1;
            AddError(query, sums[trial]);
        }

        return true;
    }

    private void AddSolvedErrors(Query query, DenseMatrix sums)
    {
        system.Gather(stored.Store, tile.Searcher, query);
        if (system.Size == 0)
            return;
        system.MeasureForTrials(stored.Store);
        for (int trial = 0; trial < trials.Length; trial++)
        {
            if (trial == 0 || trials[trial].Gamma != trials[trial - 1].Gamma)
                system.ApplyKernel(KernelMatrix.Rate(trials[trial].Gamma, stored.Pipeline.Unit));
            Array.Clear(errors);
            system.AddWeighted(system.Solve(trials[trial].Alpha), errors);
            AddError(query, sums[trial]);
        }
    }

    /// <summary>Takes the truth from the answer in <see cref="errors"/>, and adds the squares.</summary>
    private void AddError(Query query, Span<double> sums)
    {
        LeftOut row = query.LeftOut!.Value;
        LiveSegment part = stored.Store.Segments[row.Segment];
        if (part.ValuesOf(row.Member).IsEmpty)
            errors[part.ClassOf(row.Member)] -= 1;
        else
            Vectors.AddScaled(errors, part.ValuesOf(row.Member), -1);
        TensorPrimitives.MultiplyAdd<double>(errors, errors, sums, sums);
    }
}

/// <summary>
/// Stored rows, and those among them that their projection was not learned on, to be left out one at a time.
/// </summary>
internal sealed record HeldOutRows(StoredRows Stored, LeftOut[] Rows)
{
    /// <summary>A row to ask in place of each; or null, to ask each one's own point.</summary>
    public Rows? Queries { get; init; }
}
