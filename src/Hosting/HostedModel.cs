using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;

namespace SimdSignals.Hosting;

/// <summary>
/// A model that follows its file. Any number of threads may call any method, and a lease takes no lock.
/// </summary>
/// <typeparam name="TModel">A classifier, a regressor or an index.</typeparam>
public sealed class HostedModel<TModel> : IDisposable
    where TModel : SignalModel
{
    /// <summary>Polls spend at most one part in this many of their time reading a file that stays refused.</summary>
    private const int RetrySpacing = 20;

    private readonly object replacing = new();
    private readonly ILogger logger;
    private volatile LoadedModel<TModel> current;
    private volatile string? fault;
    private volatile bool disposed;

    /// <summary>The file as it was when it was last loaded, saved or refused.</summary>
    private FileStamp seen;

    /// <summary>The timestamp from which a poll reads a refused file again.</summary>
    private long nextRetry;

    internal HostedModel(string name, string path, Func<TModel>? create, ILogger logger, IMeterFactory meters)
    {
        Name = name;
        Path = path;
        this.logger = logger;
        if (create is not null && !File.Exists(path))
            SaveFirst(create);
        seen = FileStamp.Of(path);
        TModel first = Open();
        first.WarmUp();
        Metrics = new(meters, name, () => current?.Model.Count ?? 0);
        current = new(first, Metrics);
        Log.Loaded(logger, name, first.Count, path);
    }

    /// <summary>The name that it was registered under.</summary>
    public string Name { get; }

    /// <summary>Its file.</summary>
    public string Path { get; }

    /// <summary>Why the file that is there now is not the one being served; null if it is.</summary>
    public string? Fault => fault;

    internal ModelMetrics Metrics { get; }

    /// <summary>The current model, for as many calls as must see the same one. Allocates nothing.</summary>
    /// <exception cref="ObjectDisposedException">The host has stopped.</exception>
    public ModelLease<TModel> Lease()
    {
        while (true)
        {
            // Taking a share fails only if the model was replaced just now.
            ObjectDisposedException.ThrowIf(disposed, this);
            LoadedModel<TModel> loaded = current;
            if (loaded.TryAddReference())
                return new(loaded);
        }
    }

    /// <summary>
    /// Changes a clone of the model, as by Add or Refit, saves it, and only then serves it. So a lease sees all of the
    /// change or none, and no lease sees one that fails. It takes turns with the command line and with other processes,
    /// and first loads what they saved.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// The file has a <see cref="Fault"/>, and is not overwritten.
    /// </exception>
    /// <exception cref="NotSupportedException">
    /// The change needs rows, and the model is compact. Fit it again and save it over the file instead.
    /// </exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Change(Action<TModel> change)
    {
        ArgumentNullException.ThrowIfNull(change);
        lock (replacing)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            using IDisposable? turn = TakeTurn();
            Reload();
            if (fault is not null)
                throw new InvalidOperationException($"Model '{Name}' cannot be changed now: {fault}");
            var next = (TModel)current.Model.Clone();
            try
            {
                change(next);
                next.Save(Path);
            }
            catch
            {
                next.Dispose();
                throw;
            }
            seen = FileStamp.Of(Path);
            Serve(next);
        }
    }

    /// <summary>Looks at the file now, and loads it if it has changed or was refused the last time.</summary>
    /// <returns>Whether another model is now being served.</returns>
    public bool Reload() => Reload(retries: true);

    /// <summary>Frees the model once its leases have ended. The container calls this.</summary>
    public void Dispose()
    {
        lock (replacing)
        {
            if (disposed)
                return;
            disposed = true;
            current.Release();
        }
    }

    /// <summary>What the host does at each interval.</summary>
    internal void Poll()
    {
        lock (replacing)
            Reload(retries: Stopwatch.GetTimestamp() >= nextRetry);
    }

    /// <param name="retries">
    /// Whether to read a refused file that looks the same, since the cause may have been a lack of memory or a fault of
    /// the disk or the network.
    /// </param>
    private bool Reload(bool retries)
    {
        lock (replacing)
        {
            // The stamp is taken first, so that a file which changes while it is read is read again.
            FileStamp stamp = FileStamp.Of(Path);
            bool isNew = stamp != seen;
            if (disposed || !(isNew || (retries && fault is not null)))
                return false;

            long start = Stopwatch.GetTimestamp();
            string? refusal = TryReplace();
            nextRetry = start + (RetrySpacing * (Stopwatch.GetTimestamp() - start));
            if (isNew || refusal != fault)
                Report(refusal);
            seen = stamp;
            fault = refusal;
            return refusal is null;
        }
    }

    private void Report(string? refusal)
    {
        Metrics.RecordReload(refusal is null);
        if (refusal is null)
            Log.Loaded(logger, Name, current.Model.Count, Path);
        else
            Log.Refused(logger, Name, refusal);
    }

    private void Serve(TModel next)
    {
        LoadedModel<TModel> before = current;
        current = new(next, Metrics);
        before.Release();
    }

    private IDisposable? TakeTurn() => ModelLock.Take(Path, () => Log.Waiting(logger, Name, Path));

    private void SaveFirst(Func<TModel> create)
    {
        using IDisposable? turn = TakeTurn();
        if (File.Exists(Path))
            return;
        using TModel model = create();
        model.Save(Path);
    }

    /// <summary>In memory, because a copy over a mapped file would end the process.</summary>
    private TModel Open()
    {
        SignalModel model = SavedModel.Open(Path, new() { InMemory = true });
        if (model is TModel wanted)
            return wanted;
        model.Dispose();
        throw new InvalidDataException($"{Path}: it holds a {model.GetType().Name}, not a {typeof(TModel).Name}.");
    }

    /// <returns>What is wrong with the file, or null.</returns>
    private string? TryReplace()
    {
        TModel next;
        try
        {
            next = Open();
        }
        catch (Exception error)
            when (error is IOException or InvalidDataException or UnauthorizedAccessException or OutOfMemoryException)
        {
            return error.Message;
        }

        if (next.Width != current.Model.Width)
        {
            next.Dispose();
            return $"{Path}: it takes {next.Width} values, where callers give {current.Model.Width}.";
        }
        next.WarmUp();
        Serve(next);
        return null;
    }
}
