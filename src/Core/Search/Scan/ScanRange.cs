namespace SimdSignals;

/// <summary>
/// A run of one segment's stored rows that is being searched. All scans end here, so they agree to the bit.
/// </summary>
internal readonly struct ScanRange(RowStore store, int segment, int start, int end, SearchCounts counts)
{
    public PointSet Points { get; } = store.Segments[segment].Points;

    public int Start => start;

    public int End => end;

    public SearchCounts Counts => counts;

    /// <summary>
    /// Takes the true distance of a row, and offers it to the query's collector if it is near enough.
    /// </summary>
    [MethodImpl(Hot)]
    public void Verify(Query query, int row)
    {
        counts.Verified++;
        double distance = Points.Space.SquaredDistance(query, Points.Row(row, query.Scratch));
        if (!(distance <= query.Collector.Threshold))
            return;
        query.Collector.Offer(query.HitAt(store, segment, row, distance));
    }
}
