using System.Collections.Concurrent;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Logging;

namespace SimdSignals.Hosting;

/// <summary>
/// A folder of models, such as one for each tenant, in files named NAME.signals. Each is opened at its first use,
/// follows its file as a <see cref="HostedModel{TModel}"/> does, and is closed when it is idle or memory is short. Any
/// number of threads may call any method, and a lease on an open model takes no lock.
/// </summary>
/// <typeparam name="TModel">A classifier, a regressor or an index.</typeparam>
public sealed class ModelFolder<TModel> : IDisposable
    where TModel : SignalModel
{
    /// <summary>The most faults that the health check spells out.</summary>
    private const int ListedFaults = 5;

    /// <summary>A poll gets its turn among a stream of changes, but does not wait out a refit.</summary>
    private static readonly TimeSpan PollPatience = TimeSpan.FromMilliseconds(250);

    private readonly ConcurrentDictionary<string, Slot> slots = new();
    private readonly string folderName;
    private readonly ModelFolderOptions<TModel> options;
    private readonly ILogger logger;
    private readonly TimeProvider time;
    private volatile bool disposed;

    internal ModelFolder(
        string name,
        string path,
        ModelFolderOptions<TModel> options,
        ILogger logger,
        ModelMetrics metrics,
        TimeProvider time
    )
    {
        folderName = name;
        Path = path;
        Metrics = metrics;
        this.options = options;
        this.logger = logger;
        this.time = time;
        if (!Directory.Exists(path))
            throw new DirectoryNotFoundException(Missing);
        metrics.ObserveRows(() => int.CreateSaturating(OpenModels.Sum(model => (long)model.Rows)));
        metrics.ObserveFolder(() => OpenModels.Count(), () => OpenModels.Sum(model => model.Bytes));
    }

    /// <summary>The folder.</summary>
    public string Path { get; }

    internal ModelMetrics Metrics { get; }

    private IEnumerable<HostedModel<TModel>> OpenModels =>
        slots.Select(pair => pair.Value.Model).OfType<HostedModel<TModel>>();

    private string Missing => $"{Path}: the folder of models does not exist.";

    /// <summary>Whether the folder has a model of this name. A name that no model can have gives false.</summary>
    public bool Contains(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return slots.GetValueOrDefault(name)?.Model is not null
            || (ModelNames.IsValid(name) && IsThere(ModelNames.PathOf(Path, name)));
    }

    /// <summary>
    /// The current model of a name, for as many calls as must see the same one. The lease outlasts the model's closing.
    /// If the model is open, this allocates nothing.
    /// </summary>
    /// <param name="name">1 to 128 ASCII letters, digits, hyphens, underscores and dots, with no dot first.</param>
    /// <exception cref="ArgumentException">No model can have that name.</exception>
    /// <exception cref="FileNotFoundException">The folder has no such model.</exception>
    /// <exception cref="InvalidDataException">Its file is damaged, or holds another kind of model.</exception>
    /// <exception cref="ObjectDisposedException">The host has stopped.</exception>
    public ModelLease<TModel> Lease(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (!slots.TryGetValue(name, out Slot? slot) || slot.Model?.TryShare() is not { } loaded)
            return new(Use(name, create: null, static model => model.TryShare()!));
        slot.LastUse = time.GetTimestamp();
        return new(loaded);
    }

    /// <summary>
    /// Changes the model of a name, as <see cref="HostedModel{TModel}.Change"/> does. Other models do not wait for it.
    /// </summary>
    /// <exception cref="ArgumentException">No model can have that name.</exception>
    /// <exception cref="FileNotFoundException">The folder has no such model, and the options create none.</exception>
    /// <exception cref="InvalidOperationException">
    /// The file was refused, or changes are logged and it is a link to another model.
    /// </exception>
    /// <exception cref="IOException">The change cannot be written.</exception>
    public void Change(string name, Action<TModel> change)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(change);

        // Each name would have its own log, and a save under one would outdate the other's.
        if (options.Changes != ChangeMode.Save && ModelNames.IsAlias(Path, ModelNames.PathOf(Path, name)))
            throw new InvalidOperationException(
                $"{Path}: '{name}' is a link to another model of the folder. "
                    + "Change that one, or move its file to a subfolder."
            );
        Use(name, options.CreateIfMissing, model =>
        {
            model.MakeChange(change, undoesCreation: true);
            return model;
        });
    }

    /// <summary>Frees each model once its leases have ended. The container calls this.</summary>
    public void Dispose()
    {
        disposed = true;
        foreach (Slot slot in slots.Values)
        {
            lock (slot)
                Drop(slot);
        }
    }

    /// <summary>What the host does at each interval.</summary>
    internal void Poll(CancellationToken stopping)
    {
        foreach (Slot slot in slots.Values.TakeWhile(_ => !stopping.IsCancellationRequested))
            UnlessBusy(slot, PollPatience, Poll);
        Trim();

        // No request waits for this, since even a cold model answers sooner than it could be warmed.
        foreach (Slot slot in slots.Values.TakeWhile(_ => !stopping.IsCancellationRequested))
        {
            if (slot is not { IsWarm: false, Model: { } model })
                continue;
            slot.IsWarm = true;
            try
            {
                model.WarmUp();
            }
            catch (Exception error) when (HostedModel<TModel>.IsFaultOfFile(error))
            {
                // Its own requests get the error. From here it would stop the host, and every other model with it.
            }
        }
    }

    /// <summary>One model's bad file is no reason to stop serving the others.</summary>
    internal HealthCheckResult Health()
    {
        if (!Directory.Exists(Path))
            return HealthCheckResult.Unhealthy(Missing);
        string[] faults = [.. slots.Values.Select(slot => slot.Model?.Fault ?? slot.Refusal).OfType<string>().Order()];
        return faults.Length == 0
            ? HealthCheckResult.Healthy()
            : HealthCheckResult.Degraded(
                $"Refused files: {faults.Length}. {string.Join(' ', faults.Take(ListedFaults))}"
            );
    }

    /// <summary>A slot that this thread holds is busy too: a change may be using another model of the folder.</summary>
    private static void UnlessBusy(Slot slot, TimeSpan patience, Action<Slot> work)
    {
        if (Monitor.IsEntered(slot) || !Monitor.TryEnter(slot, patience))
            return;
        try
        {
            if (!slot.IsDropped)
                work(slot);
        }
        finally
        {
            Monitor.Exit(slot);
        }
    }

    private bool IsThere(string path) => File.Exists(path) && ModelNames.StaysInside(Path, path);

    /// <summary>Does some work on a model, which is opened if need be, and is not closed meanwhile.</summary>
    private T Use<T>(string name, Func<string, TModel>? create, Func<HostedModel<TModel>, T> work)
    {
        ObjectDisposedException.ThrowIf(disposed, this);
        string path = ModelNames.PathOf(Path, name);
        if (!ModelNames.StaysInside(Path, path))
            throw new FileNotFoundException(
                $"{path}: it, or its log or lock, is not a plain file inside the folder.",
                path
            );
        if (create is null && !File.Exists(path))
            throw new FileNotFoundException($"{Path}: there is no model named '{name}'.", path);
        try
        {
            while (true)
            {
                Slot slot = slots.GetOrAdd(name, _ => new(name, path));
                lock (slot)
                {
                    ObjectDisposedException.ThrowIf(disposed, this);

                    // A model whose file has been deleted since the last poll starts again from nothing.
                    if (slot is { IsDropped: false, Model: not null } && create is not null && !File.Exists(path))
                        Close(slot, "deleted");
                    if (slot.IsDropped)
                        continue;
                    slot.LastUse = time.GetTimestamp();
                    try
                    {
                        return work(slot.Model ?? Open(slot, create));
                    }
                    catch (Exception) when (create is not null)
                    {
                        // A first change that fails takes the new file with it.
                        if (slot.Model is not null && !File.Exists(path))
                            Close(slot, "deleted");
                        throw;
                    }
                }
            }
        }
        finally
        {
            Trim();
        }
    }

    private HostedModel<TModel> Open(Slot slot, Func<string, TModel>? create)
    {
        string name = $"{folderName}/{slot.Name}";
        slot.Tried = FileStamp.Of(slot.Path);
        try
        {
            Func<TModel>? first = create is null ? null : () => create(slot.Name);
            slot.Model = new(name, slot.Path, first, options.Changes, logger, Metrics);
        }
        catch (Exception error) when (HostedModel<TModel>.IsFaultOfFile(error))
        {
            if (error.Message != slot.Refusal)
                Log.NotOpened(logger, name, error.Message);
            slot.Refusal = error.Message;
            Metrics.RecordOpen(loaded: false);
            throw;
        }

        slot.Refusal = null;
        Metrics.RecordOpen(loaded: true);
        return slot.Model;
    }

    private void Poll(Slot slot)
    {
        if (!IsThere(slot.Path))
            Close(slot, "deleted");
        else if (time.GetElapsedTime(slot.LastUse) >= options.IdleTime)
            Close(slot, "idle");
        else if (slot.Model is not null)
            slot.Model.Poll();
        else if (FileStamp.Of(slot.Path) != slot.Tried)
            Drop(slot);
    }

    /// <summary>Closes the least recently used models, but not the last, until the rest fit the budget.</summary>
    private void Trim()
    {
        if (options.MemoryBudget == long.MaxValue || Excess() <= 0)
            return;
        foreach (
            Slot slot in slots.Values.Where(slot => slot.Model is not null).OrderBy(slot => slot.LastUse).SkipLast(1)
        )
        {
            UnlessBusy(slot, TimeSpan.Zero, unused => Close(unused, "memory"));
            if (Excess() <= 0)
                return;
        }

        long Excess() => OpenModels.Sum(model => model.Bytes) - options.MemoryBudget;
    }

    private void Close(Slot slot, string reason)
    {
        if (slot.Model is { } model)
        {
            Metrics.RecordClose(reason);
            Log.Closed(logger, model.Name, reason);
        }

        Drop(slot);
    }

    private void Drop(Slot slot)
    {
        slot.IsDropped = true;
        slots.TryRemove(new(slot.Name, slot));
        slot.Model?.Dispose();
    }

    /// <summary>A name that is in use. Whoever opens, changes, polls or closes its model holds its lock.</summary>
    private sealed class Slot(string name, string path)
    {
        private volatile HostedModel<TModel>? model;
        private long lastUse;

        public string Name => name;

        public string Path => path;

        /// <summary>Null until it has been opened.</summary>
        public HostedModel<TModel>? Model
        {
            get => model;
            set => model = value;
        }

        public long LastUse
        {
            get => Volatile.Read(ref lastUse);
            set => Volatile.Write(ref lastUse, value);
        }

        /// <summary>The file as it was at the last try to open it.</summary>
        public FileStamp Tried { get; set; }

        /// <summary>Why that try failed, if it did.</summary>
        public string? Refusal { get; set; }

        public bool IsWarm { get; set; }

        /// <summary>Whether it has left the folder's table, so that whoever waited for it must look again.</summary>
        public bool IsDropped { get; set; }
    }
}
