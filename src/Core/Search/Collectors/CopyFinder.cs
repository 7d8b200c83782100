namespace SimdSignals;

/// <summary>Gathers every stored row that is the same point as a row of a finished list, listed or not.</summary>
internal sealed class CopyFinder(int capacity, RowSpace space) : Collector
{
    private readonly List<(int Place, Hit Hit)> copies = new(capacity);
    private readonly byte[] scratch = Hit.ScratchFor(space);
    private NearestRows? list;

    /// <summary>Each stored row, with the first place in the list that holds its point.</summary>
    public ReadOnlySpan<(int Place, Hit Hit)> Copies => CollectionsMarshal.AsSpan(copies);

    public void Reset(NearestRows sorted)
    {
        list = sorted;
        Threshold = sorted.Threshold;
        copies.Clear();
    }

    public void Add(int place, in Hit hit) => copies.Add((place, hit));

    public override void Offer(in Hit hit)
    {
        ReadOnlySpan<Candidate> listed = list!.Items;
        for (int place = 0; place < listed.Length && listed[place].SquaredDistance <= hit.SquaredDistance; place++)
        {
            if (!hit.IsSamePoint(listed[place], scratch))
                continue;
            if (hit.Count > 0)
                Add(place, hit);
            return;
        }
    }

    /// <summary>Makes the order independent of the scan, so that sums over the copies have the same bits.</summary>
    public void Sort() =>
        copies.Sort(
            static (a, b) => (a.Place, a.Hit.Segment, a.Hit.Row).CompareTo((b.Place, b.Hit.Segment, b.Hit.Row))
        );
}
