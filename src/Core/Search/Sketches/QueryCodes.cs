namespace SimdSignals;

/// <summary>
/// A query rounded to suit the rows' bytes or their nibbles. Each form is made when a scan first needs it, and then
/// serves every class and segment.
/// </summary>
internal sealed class QueryCodes(QueryPoint query, int width)
{
    private readonly QuantizedRow forBytes = new(width);
    private readonly QuantizedRow forNibbles = new(width);
    private bool suitsBytes;
    private bool suitsNibbles;

    /// <summary>The query or the store has changed.</summary>
    public void Forget()
    {
        suitsBytes = false;
        suitsNibbles = false;
    }

    /// <summary>
    /// Bytes have no centre, and only one segment of a store has nibbles, so the size is all that counts.
    /// </summary>
    [MethodImpl(Hot)]
    public QuantizedRow For(QuantizedRows rows)
    {
        bool isForBytes = rows.Size == CodeSize.Bytes;
        QuantizedRow rounded = isForBytes ? forBytes : forNibbles;
        ref bool suits = ref isForBytes ? ref suitsBytes : ref suitsNibbles;
        if (!suits)
            rows.Load(rounded, query);
        suits = true;
        return rounded;
    }
}
