namespace SimdSignals.Hosting;

/// <summary>How a hosted model is started and watched.</summary>
/// <typeparam name="TModel">A classifier, a regressor or an index.</typeparam>
public sealed record HostedModelOptions<TModel>
    where TModel : SignalModel
{
    /// <summary>
    /// How often the file is looked at. Polling works on every file system, and through swapped links.
    /// </summary>
    public TimeSpan PollInterval { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>Makes the first model, which is then saved, if there is no file. Without it that is an error.</summary>
    public Func<TModel>? CreateIfMissing { get; init; }

    /// <summary>How changes are stored. By default each saves the whole model file.</summary>
    public ChangeMode Changes { get; init; }
}

/// <summary>How a hosted model's changes are stored. Each is on the disk before its call returns.</summary>
public enum ChangeMode
{
    /// <summary>Each change saves the whole model file, and so takes longer for a larger model.</summary>
    Save,

    /// <summary>
    /// Each change is added to a log beside the model file, PATH.changes, which is read whenever that path is opened.
    /// The host saves the model file now and then. Another file that takes its place starts with no changes.
    /// </summary>
    Log,

    /// <summary>
    /// As <see cref="Log"/>, and the changes are made again to any file that takes the model's place, until the log is
    /// deleted. Rows need your own ids, which must mean the same in a retrained model.
    /// </summary>
    LogAndKeep,
}
