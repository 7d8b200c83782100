namespace SimdSignals;

/// <summary>
/// Takes the rows that a scan finds for one query, each once, and tells the scan which it can skip. What it ends up
/// with must not depend on the order in which the rows come.
/// </summary>
internal abstract class Collector
{
    /// <summary>A row with a greater squared distance is of no use. One with an equal distance may be.</summary>
    public double Threshold { get; protected set; }

    /// <summary>How many near rows it takes to make the threshold tight; 0 if it is already.</summary>
    public virtual int Wanted => 0;

    /// <summary>The most rows of one class that it keeps; 0 if it takes all within the threshold.</summary>
    public virtual int Capacity => 0;

    public abstract void Offer(in Hit hit);

    /// <summary>Is called once the most promising rows of a range have been offered, if a scan knows them.</summary>
    public virtual void AfterSeeding(RowStore store) { }

    /// <summary>
    /// Does any work that it has put off. <see cref="Searcher.FillLists"/> calls this after its scans.
    /// </summary>
    public virtual void Finish() { }
}

/// <summary>Gathers every stored row that is the same point as a row of a finished list, listed or not.</summary>
internal sealed class CopyFinder(int capacity, RowSpace space) : Collector
{
    private readonly List<(int Place, Hit Hit)> copies = new(capacity);
    private readonly byte[] scratch = Hit.ScratchFor(space);

    /// <summary>Few queries sort, and the first would allocate a lambda made there, and a tuple's comparer.</summary>
    private readonly Comparison<(int Place, Hit Hit)> order = static (a, b) =>
        a.Place != b.Place ? a.Place - b.Place
        : a.Hit.Segment != b.Hit.Segment ? a.Hit.Segment - b.Hit.Segment
        : a.Hit.Row - b.Hit.Row;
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
    public void Sort() => copies.Sort(order);
}

/// <summary>Adds the ids of all rows within a distance to a set that threads share.</summary>
internal sealed class IdsWithin : Collector
{
    private readonly HashSet<long> ids;

    public IdsWithin(double squaredDistance, HashSet<long> ids)
    {
        this.ids = ids;
        Threshold = squaredDistance;
    }

    public override void Offer(in Hit hit)
    {
        lock (ids)
        {
            foreach (int member in hit.Members)
                ids.Add(hit.Part.Members.Ids[member]);
        }
    }
}
