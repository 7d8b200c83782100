using System.Runtime.ExceptionServices;

namespace SimdSignals;

/// <summary>How a fit or a batch runs. None of it changes a result.</summary>
public readonly record struct RunOptions
{
    /// <summary>The most threads to use, or 0 for every core.</summary>
    public int MaxThreads { get; init; }

    /// <summary>Stops the work with <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }

    /// <summary>In a batch, is told how many rows are finished, from the threads that finish them.</summary>
    public IProgress<int>? Progress { get; init; }

    internal Workers Workers => Workers.For(MaxThreads, Cancellation);

    internal static RunOptions For(Workers workers) =>
        new() { MaxThreads = workers.Threads, Cancellation = workers.Cancellation };
}

/// <summary>A thread limit and a cancellation token, and the one parallel loop that everything uses.</summary>
internal readonly record struct Workers(int Threads, CancellationToken Cancellation = default)
{
    /// <summary>More than any machine has cores; each thread costs scratch.</summary>
    private const int MaxThreads = 1024;

    public static Workers Single => new(1);

    /// <summary>Takes a caller's limit, in which 0 means every core.</summary>
    public static Workers For(int maxThreads, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(maxThreads);
        return new(maxThreads == 0 ? Environment.ProcessorCount : Math.Min(maxThreads, MaxThreads), cancellation);
    }

    /// <summary>A piece of at most <paramref name="largest"/> that gives all threads equally many.</summary>
    public int EvenPiece(int total, int largest)
    {
        long pieces = Math.Max(1, (total + ((long)largest * Threads) - 1) / ((long)largest * Threads)) * Threads;
        return (int)Math.Max(1, (total + pieces - 1) / pieces);
    }

    /// <summary>Calls body(start, count) for each piece of a range.</summary>
    public void Run(int total, int piece, Action<int, int> body) =>
        Run(total, piece, () => body, static (work, start, count) => work(start, count));

    /// <summary>
    /// The same, with scratch for each thread. Pieces are taken in order, and the failure of the earliest piece is
    /// rethrown as it is, so that an error does not depend on the number of threads.
    /// </summary>
    public void Run<TScratch>(
        int total,
        int piece,
        Func<TScratch> rent,
        Action<TScratch, int, int> body,
        Action<TScratch>? giveBack = null
    )
    {
        int pieces = (int)(((long)total + piece - 1) / piece);
        int taken = 0;
        int failedPiece = int.MaxValue;
        int threads = Math.Min(Threads, pieces);
        CancellationToken cancellation = Cancellation;
        ExceptionDispatchInfo? failure = null;
        var failing = new object();

        if (threads == 1)
            Work(0);
        else if (threads > 1)
            Parallel.For(0, threads, new ParallelOptions { MaxDegreeOfParallelism = threads }, Work);
        failure?.Throw();

        void Work(int thread)
        {
            int next = -1;
            try
            {
                TScratch scratch = rent();
                while (Volatile.Read(ref failure) is null)
                {
                    next = Interlocked.Increment(ref taken) - 1;
                    if (next >= pieces)
                        break;
                    cancellation.ThrowIfCancellationRequested();
                    body(scratch, next * piece, Math.Min(piece, total - (next * piece)));
                }

                giveBack?.Invoke(scratch);
            }
            catch (Exception error)
            {
                lock (failing)
                {
                    if (next < failedPiece)
                    {
                        failedPiece = next;
                        failure = ExceptionDispatchInfo.Capture(error);
                    }
                }
            }
        }
    }
}
