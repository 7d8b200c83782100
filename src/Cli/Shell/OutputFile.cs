using System.Text;

namespace SimdSignals.Cli;

/// <summary>Files that commands write. Each appears whole or not at all.</summary>
internal static class OutputFile
{
    /// <summary>
    /// Fails before the work is done if the path cannot be written, or is one of the command's other files.
    /// </summary>
    public static void Check(string? path, params IEnumerable<string?> others)
    {
        if (path is null)
            return;
        if (path is "" or "-")
            throw new UsageException("An output needs a file name.");
        AtomicFile.CheckDestination(path);
        if (AtomicFile.IsStream(RealPath.Of(path)))
            return;
        if (others.Any(other => other is not (null or "" or "-") && RealPath.AreSame(other, path)))
            throw new UsageException($"{path} is also another file of this command, and would be overwritten.");
    }

    public static void WriteText(string path, Action<TextWriter> write) => AtomicFile.Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
            write(writer);
        });

    public static void WriteBytes(string path, byte[] bytes) => AtomicFile.Write(path, stream => stream.Write(bytes));
}

/// <summary>Writes to a model file in turn with other commands.</summary>
internal static class ModelUpdate
{
    /// <summary>Saves a new model in place of any that is there.</summary>
    public static void Replace(string path, Terminal terminal, RunOptions run, SignalModel model)
    {
        string consequence = model.IsCompact()
            ? "If it keeps any, this model cannot be opened until the log is deleted, since it holds no rows."
            : "Any that it keeps are made to the new model too.";
        using IDisposable? turn = TakeTurn(path, terminal);
        Save(path, terminal, () => model.Save(path, run), consequence);
    }

    /// <summary>The same for a signal, which takes no changes.</summary>
    public static void Replace(string path, Terminal terminal, RunOptions run, DataSignal signal)
    {
        using IDisposable? turn = TakeTurn(path, terminal);
        Save(path, terminal, () => signal.Save(path, run), "It cannot serve a signal, and will refuse this file.");
    }

    /// <summary>Opens a model, changes it and saves it, all in one turn.</summary>
    public static void Change(string path, Terminal terminal, RunOptions run, Action<SignalModel> change)
    {
        if (!File.Exists(path))
            throw new FileNotFoundException(null, path);
        using IDisposable? turn = TakeTurn(path, terminal);

        // Windows cannot rename over a file that is mapped.
        using SignalModel model = SavedModel.Open(path, new() { InMemory = OperatingSystem.IsWindows() });
        if (model.IsCompact())
            throw new InvalidDataException(
                $"{path}: a compact model holds no rows, so it cannot be changed; "
                    + "fit it again on all the rows, or use --preset auto."
            );
        try
        {
            change(model);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InvalidDataException($"{path}: {error.Message}", error);
        }
        Save(path, terminal, () => model.Save(path, run), "The service does not keep this change across deployments.");
    }

    private static IDisposable? TakeTurn(string path, Terminal terminal) =>
        ModelLock.Take(path, () => terminal.Say($"{path}: waiting for another command to finish with it."));

    /// <summary>Once a model file has been saved anew, only a log of kept changes still has any effect on it.</summary>
    private static void Save(string path, Terminal terminal, Action write, string consequence)
    {
        write();
        if (ChangeLog.FindBeside(path) is { } log)
            terminal.Say($"warning: a service logs its changes to this model in {log}. {consequence}");
    }
}
