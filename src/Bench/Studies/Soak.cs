using System.Collections.Concurrent;

namespace SimdSignals.Bench;

/// <summary>
/// Many threads ask an <c>auto</c> model for labels and probabilities while one adds, removes, saves and reopens it. It
/// adds the queries themselves under other labels, so the answers keep changing. Each must be, to the bit, that of the
/// model before or after a change that was made during the call.
/// </summary>
internal static class Soak
{
    private const int Readers = 8;
    private const int Held = 3000;

    /// <summary>A reader's first calls fill the pool of workspaces, and so allocate.</summary>
    private const int WarmingCalls = 2000;

    public static void Run(string folder, TimeSpan length)
    {
        (Labelled train, Labelled test) = Labelled.Load(folder);
        using SignalClassifier model = train.Fit(SignalOptions.Auto);
        using var history = new History(model);
        using var stop = new CancellationTokenSource(length);
        long predictions = 0;
        long contested = 0;
        long wrong = 0;
        long allocated = 0;
        Thread[] readers = [.. Enumerable.Range(0, Readers).Select(reader => new Thread(() => Read(reader)))];
        foreach (Thread reader in readers)
            reader.Start();

        Header(
            "minute",
            "predictions",
            "altered by a change under way",
            "wrong",
            "bytes that they allocated",
            "changes",
            "saves",
            "resident MB"
        );
        using var scratch = new Peers();
        Queue<long> ids = [];
        var clock = Stopwatch.StartNew();
        var random = new Random(1);
        int minute = 1;
        int saves = 0;
        while (!stop.IsCancellationRequested)
        {
            int count = random.Next(1, 40);
            Rows rows = test.Rows.Slice(random.Next(test.Rows.Count - count), count);
            Label[] labels = random.GetItems(train.Labels, count);
            long first = 0;
            history.Change(changed => first = changed.Add(rows, labels));
            for (int i = 0; i < count; i++)
                ids.Enqueue(first + i);
            if (ids.Count > Held)
            {
                long[] oldest = [.. Enumerable.Range(0, ids.Count - Held).Select(_ => ids.Dequeue())];
                history.Change(changed => changed.Remove(oldest));
            }

            if (clock.Elapsed.TotalSeconds > 10 * saves)
            {
                model.Save(scratch["model"]);
                using SignalClassifier saved = SignalClassifier.Open(scratch["model"]);
                Labelled some = test.Slice(0, 100);
                if (!some.Predict(saved).SequenceEqual(some.Predict(history[history.Finished])))
                    Interlocked.Increment(ref wrong);
                saves++;
            }

            if (clock.Elapsed.TotalMinutes < minute && !stop.IsCancellationRequested)
                continue;
            Row(
                $"{minute++}",
                $"{predictions:N0}",
                $"{contested:N0}",
                $"{wrong}",
                $"{allocated}",
                $"{history.Finished:N0}",
                $"{saves}",
                $"{Environment.WorkingSet / 1e6:0}"
            );
        }

        foreach (Thread reader in readers)
            reader.Join();
        if (wrong > 0)
            throw new InvalidOperationException($"{wrong} answers were wrong.");

        void Read(int reader)
        {
            byte[] query = new byte[test.Rows.Width];
            double[] probabilities = new double[model.Classes.Count];
            double[] expected = new double[model.Classes.Count];
            for (long done = 0; !stop.IsCancellationRequested; done++)
            {
                test.Rows.CopyRow<byte>((int)((reader + (done * Readers)) % test.Rows.Count), query);
                bool asksProbabilities = done % 2 == 1;
                long earliest = history.Hold(reader);
                long before = GC.GetAllocatedBytesForCurrentThread();
                Prediction answer = Ask(model, probabilities);
                if (done > WarmingCalls)
                    Interlocked.Add(ref allocated, GC.GetAllocatedBytesForCurrentThread() - before);

                long latest = history.Begun;
                long version = earliest;
                while (version <= latest && !Agrees(version))
                    version++;
                if (version > latest)
                    Interlocked.Increment(ref wrong);
                else if (version > earliest || (version < latest && !Agrees(latest)))
                    Interlocked.Increment(ref contested);
                Interlocked.Increment(ref predictions);

                bool Agrees(long changes) =>
                    Ask(history[changes], expected) == answer && expected.SequenceEqual(probabilities);

                Prediction Ask(SignalClassifier asked, double[] shares)
                {
                    Array.Clear(shares);
                    return asksProbabilities
                        ? asked.PredictProbabilities<byte>(query, shares)
                        : asked.Predict<byte>(query);
                }
            }
        }
    }

    /// <summary>
    /// What a model should be after each number of changes. Each version is made from the last and not from the model,
    /// so that it keeps alive none of the added rows that the model frees.
    /// </summary>
    private sealed class History(SignalClassifier model) : IDisposable
    {
        private readonly ConcurrentDictionary<long, SignalClassifier> versions = new()
        {
            [0] = (SignalClassifier)model.Clone(),
        };

        /// <summary>The earliest version that each reader may still ask.</summary>
        private readonly long[] held = new long[Readers];
        private long oldest;
        private long begun;
        private long finished;

        public long Begun => Interlocked.Read(ref begun);

        public long Finished => Interlocked.Read(ref finished);

        public SignalClassifier this[long version] => versions[version];

        /// <summary>The last finished version. It and all later ones stay until the reader calls again.</summary>
        public long Hold(int reader)
        {
            long version = Finished;
            Interlocked.Exchange(ref held[reader], version);
            return version;
        }

        /// <summary>Makes a change to a new version, and then to the model. For one thread only.</summary>
        public void Change(Action<SignalClassifier> change)
        {
            var next = (SignalClassifier)versions[finished].Clone();
            change(next);
            versions[finished + 1] = next;
            Interlocked.Increment(ref begun);
            change(model);
            Interlocked.Increment(ref finished);
            for (long needed = held.Min(); oldest < needed; oldest++)
            {
                versions.Remove(oldest, out SignalClassifier? unneeded);
                unneeded!.Dispose();
            }
        }

        public void Dispose()
        {
            foreach (SignalClassifier version in versions.Values)
                version.Dispose();
        }
    }
}
