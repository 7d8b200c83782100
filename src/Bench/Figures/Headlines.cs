namespace SimdSignals.Bench;

/// <summary>The README's tables. They quote the manual's, so that the two cannot disagree.</summary>
internal static class Headlines
{
    public static void Run()
    {
        var manual = new Manual(Checkout.Root);
        Header("one answer: score; median and p99", "`compact`", "`auto`", "peer");
        Business(manual.Tables("business")[0]);
        Answers(manual.Tables("rows")[0], "100,000", "a made-up table of 100,000 rows", "LightGBM");
        PageTable presets = manual.Tables("presets")[0];
        Answers(presets, "Banking77", "Banking77's embeddings", "SDCA");
        Answers(presets, "MNIST", "MNIST", "network");

        Header("exact search", "SimdSignals", "faiss");
        Search(manual.Tables("nearest")[0], "embeddings");
        Search(manual.Tables("words")[0], "word vectors");
        PageTable versus = manual.Tables("versus")[0];
        string queries = versus.Rows[0][0];
        string faiss = versus.Cell("against", queries).Split(", ")[^1];
        Row($"the paper's MNIST search, {queries}", versus.Cell("ours", queries), faiss);
    }

    private static void Business(PageTable table)
    {
        string Mean(string column) => table.Cell(column, table.Rows[^1][0]);
        Row(
            $"{table.Rows.Length - 1} business tables, error over CatBoost's",
            Mean("compact"),
            Mean("auto"),
            $"LightGBM: {Mean("LightGBM")}"
        );
    }

    private static void Answers(PageTable table, string data, string title, string peer)
    {
        Row(title, Score("compact"), Score("auto"), $"{peer}: {Score(peer)}");

        string Score(string classifier)
        {
            // Without the standard error.
            string accuracy = table.Cell("accuracy", data, classifier).Split(' ')[0];
            return $"{accuracy}; {table.Cell("one query", data, classifier)} and {table.Cell("p99", data, classifier)}";
        }
    }

    private static void Search(PageTable table, string kind)
    {
        string rows = table.Rows[0][0];
        string batch = table.Heading(endingIn: " queries");
        Row(
            $"the 10 nearest of {rows} {kind}, {batch}",
            table.Cell(batch, rows, "SimdSignals"),
            table.Cell(batch, rows, "faiss IndexFlatL2")
        );
    }
}
