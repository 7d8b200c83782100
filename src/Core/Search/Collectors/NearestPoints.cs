namespace SimdSignals;

/// <summary>The nearest distinct points. Each is listed once, as the lowest id among its copies.</summary>
internal sealed class NearestPoints(int capacity, RowSpace space) : NearestRows(capacity)
{
    private readonly byte[] scratch = Hit.ScratchFor(space);
    private bool metPointTwice;

    public override bool MayOmitCopies => metPointTwice || base.MayOmitCopies;

    public override void Reset(int wanted, double threshold = double.PositiveInfinity)
    {
        base.Reset(wanted, threshold);
        metPointTwice = false;
    }

    [MethodImpl(Hot)]
    public override void Offer(in Hit hit)
    {
        if (!hit.TryGetFirst(out Candidate found))
            return;
        ReadOnlySpan<Candidate> listed = hit.Store.MayHoldPointTwice ? Items : [];
        for (int place = 0; place < listed.Length; place++)
        {
            if (listed[place].SquaredDistance != found.SquaredDistance || !hit.IsSamePoint(listed[place], scratch))
                continue;
            metPointTwice = true;
            if (found.Precedes(listed[place]))
                SiftDown(place, found, Count);
            return;
        }

        TryAdd(found);
    }
}
