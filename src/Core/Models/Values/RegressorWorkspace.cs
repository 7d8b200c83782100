namespace SimdSignals;

/// <summary>The pooled rule for values. One thread's scratch.</summary>
internal sealed class RegressorWorkspace(StoredRows form, QueryTile tile, int valueCount)
    : Workspace(form.Pipeline, tile)
{
    private readonly double[] weights = new double[form.Pipeline.Options.Pool];

    public PooledSystem System { get; } = new(form.Store.Space, form.Pipeline.Options.Pool);

    /// <summary>Of the slot that was last solved.</summary>
    public double[] Values { get; } = new double[valueCount];

    public ReadOnlySpan<double> Weights => weights.AsSpan(0, System.Size);

    public override void Search(Model model, int count) =>
        Tile.Searcher.FindNearest(model.Rows!.Store, Tile.Prepare(model.Rows.Store, count), model.Options.Pool);

    public override void Solve(Model model, int slot)
    {
        System.Gather(model.Rows!.Store, Tile.Searcher, Tile[slot]);
        Array.Clear(Values);
        if (System.Size == 0)
            return;
        System.Solve(model.Rows.Store, Tile[slot], model.Rate, model.Options.Alpha).CopyTo(weights);
        System.AddWeighted(Weights, Values);
    }

    /// <summary>The kriging variance of the slot that was last solved.</summary>
    public double Variance => System.System.Variance;
}
