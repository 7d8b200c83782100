namespace SimdSignals.Bench;

/// <summary>The README's table. It quotes the manual's tables, so that they cannot disagree.</summary>
internal static class Headlines
{
    public static void Run()
    {
        var manual = new Manual(Checkout.Root);
        Header("", "SimdSignals", "peer");
        RealTables(manual.Tables("tables")[0], "accuracy", "forest", "a random forest");
        RealTables(manual.Tables("tables")[1], "R squared", "boosting", "gradient boosting");

        PageTable presets = manual.Tables("presets")[0];
        Row("Banking77's embeddings", Ours("Banking77"), $"ML.NET's SDCA {Score("Banking77", "SDCA")}");
        Row(
            "MNIST",
            $"{Ours("MNIST")}; both from gradient features",
            $"a small network {Score("MNIST", "network")}, from pixels"
        );

        PageTable nearest = manual.Tables("nearest")[0];
        string rows = nearest.Rows[0][0];
        string batch = nearest.Heading(endingIn: " queries");
        Row(
            $"exact 10 nearest of {rows} embeddings, {batch}",
            nearest.Cell(batch, rows, "SimdSignals"),
            $"faiss {nearest.Cell(batch, rows, "faiss IndexFlatL2")}"
        );

        PageTable versus = manual.Tables("versus")[0];
        string queries = versus.Rows[0][0];
        Row($"the paper's MNIST search, {queries}", versus.Cell("ours", queries), versus.Cell("against", queries));

        string Ours(string data) => $"{Score(data, "auto")}; `compact` {Score(data, "compact")}";

        // Without the standard error.
        string Score(string data, string classifier)
        {
            string accuracy = presets.Cell("accuracy", data, classifier).Split(' ')[0];
            return $"{accuracy} in {presets.Cell("one query", data, classifier)}";
        }
    }

    private static void RealTables(PageTable table, string score, string column, string peer) =>
        Row(
            $"{table.Rows.Length - 1} public tables, mean {score}",
            $"{table.Cell("auto", "**mean**")}%",
            $"{peer} {table.Cell(column, "**mean**")}%"
        );
}
