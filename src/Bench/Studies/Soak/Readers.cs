namespace SimdSignals.Bench;

/// <summary>One reader's query, and room for all that a model answers to it.</summary>
internal sealed class Question(byte[] query, int classes)
{
    private const int Nearest = 10;

    public byte[] Query => query;

    public bool WantsProbabilities { get; set; }

    public Prediction Prediction { get; set; }

    public double[] Probabilities { get; } = new double[classes];

    public NearestRow[] Matches { get; } = new NearestRow[Nearest];

    public bool HasAnswerOf(Question other) =>
        Prediction == other.Prediction
        && Probabilities.AsSpan().SequenceEqual(other.Probabilities)
        && Matches.AsSpan().SequenceEqual(other.Matches);
}

/// <summary>
/// Threads that ask a model while it is changed. Each answer must be, to the bit, that of a version which the model
/// had during the call.
/// </summary>
/// <param name="first">The model before any change.</param>
/// <param name="test">The queries, which are bytes.</param>
/// <param name="ask">Has a model answer.</param>
/// <param name="askServed">Has the model that is being changed answer.</param>
internal sealed class Readers<TModel>(
    TModel first,
    Labelled test,
    Action<TModel, Question> ask,
    Action<Question> askServed
) : IDisposable
    where TModel : SignalModel
{
    private const int Count = 8;

    /// <summary>The first calls fill the pools, so bytes count only after this share of the time.</summary>
    private const double WarmingShare = 0.25;

    private readonly int classes = test.Labels.Distinct().Count();
    private readonly Stopwatch clock = new();
    private volatile bool isOver;
    private long answers;
    private long contested;
    private long wrong;
    private long allocatingCalls;
    private long allocated;

    public History<TModel> History { get; } = new(first, Count);

    /// <summary>Repeats a step of changes while the threads ask, and then prints a row of the soak's table.</summary>
    /// <exception cref="InvalidOperationException">An answer was wrong.</exception>
    public void Run(string name, TimeSpan length, Action step)
    {
        TimeSpan warming = WarmingShare * length;
        Thread[] threads = [.. Enumerable.Range(0, Count).Select(reader => new Thread(() => Read(reader, warming)))];
        clock.Start();
        foreach (Thread thread in threads)
            thread.Start();
        try
        {
            while (clock.Elapsed < length)
                step();
        }
        finally
        {
            isOver = true;
            foreach (Thread thread in threads)
                thread.Join();
        }

        Row(
            name,
            $"{History.Finished:N0}",
            $"{answers:N0}",
            $"{contested:N0}",
            $"{wrong:N0}",
            $"{allocatingCalls:N0}",
            $"{allocated:N0}",
            $"{Environment.WorkingSet / 1e6:0} MB"
        );
        if (wrong > 0)
            throw new InvalidOperationException($"{name}: {wrong} answers were wrong.");
    }

    public void Dispose() => History.Dispose();

    private void Read(int reader, TimeSpan warming)
    {
        byte[] query = new byte[test.Rows.Width];
        var served = new Question(query, classes);
        var expected = new Question(query, classes);
        for (long done = 0; !isOver; done++)
        {
            test.Rows.CopyRow<byte>((int)((reader + (done * Count)) % test.Rows.Count), query);
            served.WantsProbabilities = done % 2 == 1;
            expected.WantsProbabilities = served.WantsProbabilities;
            long earliest = History.Hold(reader);
            long before = GC.GetAllocatedBytesForCurrentThread();
            askServed(served);
            long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
            if (bytes > 0 && clock.Elapsed > warming)
            {
                Interlocked.Increment(ref allocatingCalls);
                Interlocked.Add(ref allocated, bytes);
            }

            long latest = History.Begun;
            long version = earliest;
            while (version <= latest && !Agrees(version))
                version++;
            if (version > latest)
                Interlocked.Increment(ref wrong);
            else if (version > earliest || (version < latest && !Agrees(latest)))
                Interlocked.Increment(ref contested);
            Interlocked.Increment(ref answers);
        }

        bool Agrees(long version)
        {
            ask(History[version], expected);
            return served.HasAnswerOf(expected);
        }
    }
}
