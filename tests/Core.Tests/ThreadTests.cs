namespace SimdSignals.Tests;

public class ThreadTests
{
    [Fact]
    public void MoreThreadsThanThePoolHoldsGetTheSameAnswers()
    {
        var problem = Problem.Roll(new Dice(1), maxRows: 600, spread: Spread.Clustered);
        using SignalClassifier model = problem.Fit();
        Prediction[] expected = [.. problem.Values.Select(query => model.Predict<double>(query))];
        int threads = ScratchPool.Retained + 20;
        using var allHoldOne = new Barrier(threads);
        Together(threads, thread =>
        {
            using (model.Rent())
            {
                Assert.True(allHoldOne.SignalAndWait(TimeSpan.FromMinutes(1)));
                Assert.Equal(expected[0], model.Predict<double>(problem.Values[0]));
            }

            for (int i = thread % 7; i < expected.Length; i += 7)
                Assert.Equal(expected[i], model.Predict<double>(problem.Values[i]));
        });
    }

    [Fact]
    public void DisposingUnderPredictionsThrowsAndNeverCrashes()
    {
        using var folder = new Folder();
        var problem = Problem.Roll(new Dice(2), maxRows: 3000, spread: Spread.Uniform);
        using SignalClassifier fitted = problem.Fit();
        fitted.Save(folder["m"]);
        Prediction expected = fitted.Predict<double>(problem.Queries[1]);
        for (int round = 0; round < 30; round++)
        {
            var model = SignalClassifier.Open(folder["m"]);
            int answered = 0;
            Together(4, _ => Assert.Throws<ObjectDisposedException>(() =>
                {
                    while (Interlocked.Increment(ref answered) < 1_000_000)
                    {
                        Assert.Equal(expected, model.Predict<double>(problem.Queries[1]));
                        if (answered > 20)
                            model.Dispose();
                    }
                }));
        }
    }

    [Fact]
    public void RowsAddedAtOnceAreAllKeptWhileOthersPredict()
    {
        const int Writers = 4;
        const int Each = 400;
        using SignalClassifier model = SignalClassifier.Fit(
            Rows.From([-100.0, -200], 1),
            ["a", "b"],
            new()
            {
                Scale = Scaling.None,
                Gamma = 5,
                Neighbors = 1,
            }
        );
        long[] ids = new long[Writers * Each];
        int writing = Writers;
        Together(Writers + 2, thread =>
        {
            while (thread >= Writers && Volatile.Read(ref writing) > 0)
                Assert.Equal("b", model.Predict([-199.0]).Label);
            try
            {
                for (int i = thread; thread < Writers && i < ids.Length; i += Writers)
                {
                    ids[i] = model.Add(Rows.From([(double)i], 1), [i % 5]);
                    Assert.Equal(ids[i], Problem.Explain(model, [i]).Neighbors[0].Id);
                    if (i % 3 == 0)
                        model.Remove([ids[i]]);
                }
            }
            finally
            {
                Interlocked.Decrement(ref writing);
            }
        });
        Assert.Equal(Enumerable.Range(2, ids.Length).Select(id => (long)id), ids.Order());
        Assert.Equal(2 + Enumerable.Range(0, ids.Length).Count(i => i % 3 != 0), model.Count);
    }

    private static void Together(int threads, Action<int> work) =>
        Task.WaitAll([
            .. Enumerable
                .Range(0, threads)
                .Select(thread => Task.Factory.StartNew(() => work(thread), TaskCreationOptions.LongRunning)),
        ]);
}
