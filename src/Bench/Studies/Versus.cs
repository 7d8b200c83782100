namespace SimdSignals.Bench;

/// <summary>
/// The paper's job beside other libraries' search, on the same rows and threads. Our times include the solve; theirs do
/// not.
/// </summary>
internal static class Versus
{
    public static void Run(string folder)
    {
        (Labelled train, Labelled test) = Labelled.Load(folder);
        using var peers = new Peers();
        double fit = Best(() => train.Fit(SignalOptions.Paper).Dispose());
        double batch;
        double scan;
        Cli.Latency single;
        using (SignalClassifier model = train.Fit(SignalOptions.Paper))
        {
            batch = BatchSeconds(model, test.Rows);
            single = Single(model, test.Rows, test.Rows.Count);
            model.Save(peers["model"]);
            peers.WriteSearch(model, test.Rows);
        }

        using (SignalClassifier model = train.Fit(SignalOptions.Paper with { Pruning = Pruning.Never }))
            scan = BatchSeconds(model, test.Rows, runs: 1);
        double open = Best(() => SignalClassifier.Open(peers["model"], new() { SkipChecksums = true }).Dispose(), 5);
        double check = Best(() => SignalClassifier.Open(peers["model"]).Dispose());
        double whole = Best(() => peers.RunTool(["evaluate", folder, "--preset", "paper"]));
        double peak = peers.PeakBytes;
        double rowBytes = new FileInfo(peers["rows.npy"]).Length;
        Dictionary<string, double> faiss = peers.Python("search.py", "faiss", $"{SignalOptions.Paper.Neighbors}");

        Header("what", "ours", "against", "ratio");
        Compare($"{test.Rows.Count:N0} queries", batch, "faiss IndexFlatIP", faiss["batch"]);
        Compare("the same by our full scan", scan, "faiss IndexFlatIP", faiss["batch"]);
        Compare("the whole evaluate command", whole, "faiss's search alone", faiss["batch"]);
        Compare("one query, one thread, median", single.Median / 1e6, "OpenBLAS sgemv scan", faiss["sgemv"]);
        Compare("the same", single.Median / 1e6, "faiss IndexFlatIP", faiss["single"]);
        Row("one query, p99", Time(single.P99 / 1e6), "our median", $"{single.P99 / single.Median:0.00} times as long");
        Row(
            "peak memory of the command",
            $"{peak / 1e6:N0} MB",
            $"faiss's rows, {rowBytes / 1e6:N0} MB",
            $"{peak / rowBytes:0.00} of it"
        );
        Compare("open, checksums skipped", open, "our fit", fit);
        Compare("open, checksums verified", check, "our fit", fit);

        static void Compare(string what, double ours, string peer, double theirs) =>
            Row(what, Time(ours), $"{peer}, {Time(theirs)}", $"{theirs / ours:N1} times as fast");
    }
}
