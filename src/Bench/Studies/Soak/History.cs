using System.Collections.Concurrent;

namespace SimdSignals.Bench;

/// <summary>
/// What a model should be after each number of changes. Each version is made from the last and not from the model,
/// so that it keeps alive none of the added rows that the model frees.
/// </summary>
internal sealed class History<TModel>(TModel first, int readers) : IDisposable
    where TModel : SignalModel
{
    private readonly ConcurrentDictionary<long, TModel> versions = new() { [0] = (TModel)first.Clone() };

    /// <summary>The earliest version that each reader may still ask.</summary>
    private readonly long[] held = new long[readers];
    private long oldest;
    private long begun;
    private long finished;

    public long Begun => Interlocked.Read(ref begun);

    public long Finished => Interlocked.Read(ref finished);

    public TModel this[long version] => versions[version];

    /// <summary>The last finished version. It and all later ones stay until the reader calls again.</summary>
    public long Hold(int reader)
    {
        long version = Finished;
        Interlocked.Exchange(ref held[reader], version);
        return version;
    }

    /// <summary>Makes a change to a new version, and then has it made to the model. For one thread only.</summary>
    public void Change(Action<TModel> change, Action<Action<TModel>> changeModel)
    {
        var next = (TModel)versions[finished].Clone();
        change(next);
        Advance(next, () => changeModel(change));
    }

    /// <summary>Takes over the next version, and then calls what brings the model to it. For one thread only.</summary>
    public void Advance(TModel next, Action serve)
    {
        versions[finished + 1] = next;
        Interlocked.Increment(ref begun);
        serve();
        Interlocked.Increment(ref finished);
        for (long needed = held.Min(); oldest < needed; oldest++)
        {
            versions.Remove(oldest, out TModel? unneeded);
            unneeded!.Dispose();
        }
    }

    public void Dispose()
    {
        foreach (TModel version in versions.Values)
            version.Dispose();
    }
}
