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
        CompareSingle("OpenBLAS sgemv scan", faiss["sgemv"]);
        CompareSingle("faiss IndexFlatIP", faiss["single"]);
        Row(
            "peak memory of the command",
            $"{peak / 1e6:N0} MB",
            $"faiss's rows, {rowBytes / 1e6:N0} MB",
            $"{Ratio(peak / rowBytes)} of it"
        );
        Row("open, checksums skipped", Time(open), "fitting again", Speed(open, fit));
        Row("open, checksums verified", Time(check), "fitting again", Speed(check, fit));

        // The manual gives our time for one query once, in the table of the presets.
        void CompareSingle(string peer, double theirs) =>
            Row("one query, median", "see Accuracy", $"{peer}, {Time(theirs)}", Speed(single.Median / 1e6, theirs));

        static void Compare(string what, double ours, string peer, double theirs) =>
            Row(what, Time(ours), $"{peer}, {Time(theirs)}", Speed(ours, theirs));

        static string Speed(double ours, double theirs) => $"{Ratio(theirs / ours)} times as fast";
    }
}
