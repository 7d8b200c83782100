using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace SimdSignals.Hosting;

/// <summary>
/// A model that follows its file and its log. Any number of threads may call any method, and a lease takes no lock.
/// </summary>
/// <typeparam name="TModel">A classifier, a regressor or an index.</typeparam>
public sealed class HostedModel<TModel> : IDisposable
    where TModel : SignalModel
{
    /// <summary>Polls spend at most one part in this many of their time reading a file that stays refused.</summary>
    private const int RetrySpacing = 20;

    /// <summary>Logged rows at which the model file is saved, since whoever opens it must add them all again.</summary>
    private const int MostUnsavedRows = 1000;

    private readonly object replacing = new();
    private readonly ILogger logger;
    private readonly ChangeMode mode;
    private volatile ModelLog log;
    private volatile LoadedModel<TModel> current;
    private volatile string? fault;
    private volatile bool disposed;

    /// <summary>The file as it was when it was last loaded, saved or refused.</summary>
    private FileStamp seen;

    /// <summary>The timestamp from which a poll reads a refused file again.</summary>
    private long nextRetry;

    /// <summary>The timestamp from which a poll tries again to save the logged changes.</summary>
    private long nextSave;

    /// <summary>Whether the model was created here, and nobody has changed or replaced it since.</summary>
    private bool isAsCreated;

    internal HostedModel(
        string name,
        string path,
        Func<TModel>? create,
        ChangeMode mode,
        ILogger logger,
        ModelMetrics metrics
    )
    {
        Name = name;
        Path = path;
        Metrics = metrics;
        this.mode = mode;
        this.logger = logger;

        // The turn lasts until a new file has been read, so that it holds no other process's change.
        using IDisposable? turn = create is null || File.Exists(path) ? null : ModelLock.Take(path, LogWait);
        if (turn is not null && !File.Exists(path))
            SaveFirst(create!);
        seen = FileStamp.Of(path);
        log = new(path);
        current = new(Open(log), metrics);
        Log.Loaded(logger, name, Rows, path);
    }

    /// <summary>The name that it was registered under.</summary>
    public string Name { get; }

    /// <summary>Its file.</summary>
    public string Path { get; }

    /// <summary>Why the file that is there now is not the one being served; null if it is.</summary>
    public string? Fault => fault;

    internal ModelMetrics Metrics { get; }

    internal int Rows => current.Model.Count;

    /// <summary>The length of its files, which is about the memory that it takes.</summary>
    internal long Bytes => log.Bytes;

    /// <summary>The current model, for as many calls as must see the same one. Allocates nothing.</summary>
    /// <exception cref="ObjectDisposedException">The host has stopped.</exception>
    public ModelLease<TModel> Lease() => new(TryShare() ?? throw new ObjectDisposedException(GetType().FullName));

    /// <summary>
    /// Changes a clone of the model, as by Add or Refit, stores the change on the disk as the <see cref="ChangeMode"/>
    /// says, and only then serves it. So a lease sees all of the change or none, and no lease sees one that fails. It
    /// takes turns with the command line and with other processes, and first loads what they stored.
    /// </summary>
    /// <exception cref="ArgumentException">The change is to be kept, and brings rows that have no ids.</exception>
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
        MakeChange(change, undoesCreation: false);
    }

    /// <summary>Looks at the file and its log now, and loads what has changed or was refused the last time.</summary>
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

    /// <param name="change">Makes the change.</param>
    /// <param name="undoesCreation">Whether to delete a file that was created for this change, if that fails.</param>
    internal void MakeChange(Action<TModel> change, bool undoesCreation)
    {
        lock (replacing)
        {
            ObjectDisposedException.ThrowIf(disposed, this);
            using IDisposable? turn = ModelLock.Take(Path, LogWait);
            using IDisposable? logTurn = TakeTurnOfLink(LogWait);
            Reload();
            if (fault is not null)
                throw new InvalidOperationException($"Model '{Name}' cannot be changed now: {fault}");
            var next = (TModel)current.Model.Clone();
            bool saved;
            try
            {
                saved = Store(next, change);
            }
            catch
            {
                next.Dispose();

                // A deployment takes no turn, so its file may have come during the change.
                if (undoesCreation && isAsCreated && FileStamp.Of(Path) == seen)
                    File.Delete(Path);
                throw;
            }
            if (saved)
                seen = FileStamp.Of(Path);
            Metrics.RecordChange(saved);
            Serve(next);
        }
    }

    /// <summary>A share of the current model, or null if this has been disposed.</summary>
    internal LoadedModel<TModel>? TryShare()
    {
        // Taking a share fails only if the model was replaced just now.
        while (!disposed)
        {
            LoadedModel<TModel> loaded = current;
            if (loaded.TryAddReference())
                return loaded;
        }

        return null;
    }

    internal void WarmUp()
    {
        LoadedModel<TModel>? loaded = TryShare();
        try
        {
            loaded?.Model.WarmUp();
        }
        finally
        {
            loaded?.Release();
        }
    }

    /// <summary>What the host does at each interval.</summary>
    internal void Poll()
    {
        lock (replacing)
        {
            Reload(retries: Stopwatch.GetTimestamp() >= nextRetry);
            if (IsSaveDue() && Stopwatch.GetTimestamp() >= nextSave)
                SaveLogged();
        }
    }

    internal static bool IsFaultOfFile(Exception error) =>
        error is IOException or InvalidDataException or UnauthorizedAccessException or OutOfMemoryException;

    private static long RetryTime(long start) => start + (RetrySpacing * (Stopwatch.GetTimestamp() - start));

    /// <returns>Whether the model file was written.</returns>
    private bool Store(TModel next, Action<TModel> change)
    {
        if (mode != ChangeMode.Save)
            return log.Change(next, () => change(next), keeps: mode == ChangeMode.LogAndKeep);
        change(next);
        log.Save(next, sparesReplacement: false);
        return true;
    }

    private bool IsSaveDue() =>
        mode != ChangeMode.Save && !disposed && fault is null && log.UnsavedRows >= MostUnsavedRows;

    private void SaveLogged()
    {
        long start = Stopwatch.GetTimestamp();
        try
        {
            // Another process may have logged more, or saved it all, before the turn came.
            using IDisposable? turn = ModelLock.Take(Path, GiveUpWait);
            using IDisposable? logTurn = TakeTurnOfLink(GiveUpWait);
            Reload(retries: false);
            if (!IsSaveDue())
                return;
            log.Save(current.Model, sparesReplacement: true);
            seen = FileStamp.Of(Path);
        }
        catch (Exception error) when (IsFaultOfFile(error))
        {
            nextSave = RetryTime(start);
            Log.NotSaved(logger, Name, error.Message);
        }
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
            if (disposed || (!isNew && fault is not null && !retries))
                return false;
            if (!isNew && fault is null && TryCatchUp() is { } hasAdvanced)
                return hasAdvanced;

            long start = Stopwatch.GetTimestamp();
            string? refusal = TryReplace();
            nextRetry = RetryTime(start);
            if (isNew || refusal is null || refusal != fault)
                Report(refusal);
            seen = stamp;
            fault = refusal;
            return refusal is null;
        }
    }

    /// <summary>Makes the changes that other processes have logged.</summary>
    /// <returns>Whether there were any; or null if the files must be opened again, which finds any fault.</returns>
    private bool? TryCatchUp()
    {
        TModel? next = null;
        try
        {
            List<ChangeRecord>? changes = log.ReadNew(current.Model);
            if (changes is null or [])
                return changes is null ? null : false;
            next = (TModel)current.Model.Clone();
            log.Apply(changes, next);
        }
        catch (Exception error) when (IsFaultOfFile(error))
        {
            next?.Dispose();
            return null;
        }

        Serve(next);
        return true;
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
        isAsCreated = false;
        before.Release();
    }

    /// <summary>
    /// While a link gets another target, writers may have the turns of two files that share its log. With no log,
    /// nothing is written beside a link, whose folder may be read-only.
    /// </summary>
    private IDisposable? TakeTurnOfLink(Action onLongWait)
    {
        bool sharesLog =
            new FileInfo(Path).LinkTarget is not null
            && (mode != ChangeMode.Save || File.Exists(Path + ChangeLog.Suffix));
        return sharesLog ? ModelLock.Take(Path + ChangeLog.Suffix, onLongWait) : null;
    }

    private void LogWait() => Log.Waiting(logger, Name, Path);

    /// <summary>A poll must not wait long, since the other models of a folder are polled after it.</summary>
    private void GiveUpWait() => throw new IOException($"{Path}: another process is changing it.");

    private void SaveFirst(Func<TModel> create)
    {
        // The new file may be the same as a deleted one, whose log would then bring its rows back.
        if (mode != ChangeMode.LogAndKeep && ChangeLog.FindBeside(Path) is { } orphan)
            File.Delete(orphan);
        using TModel model = create();
        model.Save(Path);
        isAsCreated = true;
    }

    /// <summary>In memory, because a copy over a mapped file would end the process.</summary>
    private TModel Open(ModelLog files)
    {
        SignalModel model = files.Open(new() { InMemory = true }, SavedModel.Read);
        if (model is TModel wanted)
            return wanted;
        model.Dispose();
        throw new InvalidDataException($"{Path}: it holds a {model.GetType().Name}, not a {typeof(TModel).Name}.");
    }

    /// <returns>What is wrong with the file, or null.</returns>
    private string? TryReplace()
    {
        ModelLog nextLog;
        TModel next;
        try
        {
            nextLog = new(Path);
            next = Open(nextLog);
        }
        catch (Exception error) when (IsFaultOfFile(error))
        {
            return error.Message;
        }

        if (next.Width != current.Model.Width)
        {
            next.Dispose();
            return $"{Path}: it takes {next.Width} values, where callers give {current.Model.Width}.";
        }
        try
        {
            next.WarmUpToReplace(current.Model);
        }
        catch (Exception error) when (IsFaultOfFile(error))
        {
            next.Dispose();
            return $"{Path}: {error.Message}";
        }

        log = nextLog;
        Serve(next);
        return null;
    }
}
