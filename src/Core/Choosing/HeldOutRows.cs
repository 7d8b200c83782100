namespace SimdSignals;

/// <summary>
/// Stored rows, and those among them that their projection was not learned on, to be left out one at a time.
/// </summary>
internal sealed record HeldOutRows(StoredRows Stored, LeftOut[] Rows)
{
    /// <summary>A row to ask in place of each; or null, to ask each one's own point.</summary>
    public Rows? Queries { get; init; }
}
