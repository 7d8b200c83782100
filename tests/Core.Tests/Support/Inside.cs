namespace SimdSignals.Tests;

/// <summary>Looks into a local model, which must stay alive and unchanged meanwhile.</summary>
internal static class Inside
{
    public static RowStore Store(this SignalModel model) => model.Local().Rows.Store;

    /// <summary>The scratch that this thread's next query will get, if it is disposed first.</summary>
    public static RowWorkspace Rent(this SignalModel model) => model.Local().Searches.Rent();

    /// <summary>The work of this thread's queries.</summary>
    public static SearchCounts Counts(this SignalModel model)
    {
        using RowWorkspace workspace = model.Rent();
        return workspace.Tile.Searcher.Counts;
    }

    private static IRowModel Local(this SignalModel model) => model.Holder.Current.WithRowsFor<IRowModel>("This test");
}
