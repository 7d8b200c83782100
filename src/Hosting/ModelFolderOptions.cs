namespace SimdSignals.Hosting;

/// <summary>How a folder's models are opened, watched and closed.</summary>
/// <typeparam name="TModel">A classifier, a regressor or an index.</typeparam>
public sealed class ModelFolderOptions<TModel>
    where TModel : SignalModel
{
    /// <summary>How often the open models' files are looked at, and idle models are closed.</summary>
    public TimeSpan PollInterval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How long a model stays open after its last use.</summary>
    public TimeSpan IdleTime { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>
    /// The most bytes of models to keep open, counted by the length of their files. Beyond it, the least recently used
    /// are closed, but never the last. By default there is no limit.
    /// </summary>
    public long MemoryBudget { get; init; } = long.MaxValue;

    /// <summary>
    /// Makes the first model of a name when a change finds no file. It is saved, and deleted again if that change
    /// fails. A lease never creates one.
    /// </summary>
    public Func<string, TModel>? CreateIfMissing { get; init; }

    /// <summary>How changes are stored. By default each saves the whole model file.</summary>
    public ChangeMode Changes { get; init; }
}
