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

    /// <summary>
    /// Does any work that it has put off. <see cref="Searcher.FillLists"/> calls this after its scans.
    /// </summary>
    public virtual void Finish() { }
}
