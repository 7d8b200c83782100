namespace SimdSignals.Bench;

/// <summary>How much each stage of the cascade lets through.</summary>
internal static class Stages
{
    public static void Run(string folder)
    {
        (Labelled train, Labelled test) = Labelled.Load(folder);
        using SignalClassifier classifier = train.Fit(SignalOptions.Paper);
        using RowWorkspace workspace = classifier.Rent();
        SearchCounts counts = workspace.Tile.Searcher.Counts;
        Array.Clear(counts.Blocks);
        counts.Tails = 0;
        counts.Verified = 0;
        int queries = Math.Min(1000, test.Rows.Count);
        for (int row = 0; row < queries; row++)
        {
            workspace.Encoder.Input.Load(test.Rows, row, double.MaxValue);
            workspace.Load(0);
            workspace.Search(1);
        }

        Segment segment = classifier.Store().Segments[0].Segment;
        Header("step", "rows that reach it, for each query", "share");
        Share("axes 1 to 32, by blocks", counts.Blocks[0] * SketchBlock.Rows);
        Share("axes 33 to 64, by blocks", counts.Blocks[1] * SketchBlock.Rows);
        Share("axes 65 to 96, by blocks", counts.Blocks[2] * SketchBlock.Rows);
        Share("axes 97 to 216, by rows", counts.Tails);
        Share("true distance", counts.Verified);

        void Share(string step, long rows) =>
            Row(step, $"{rows / queries:N0}", $"{100.0 * rows / queries / segment.Points.RowCount:0.00}%");
    }
}
