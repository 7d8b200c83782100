namespace SimdSignals;

/// <summary>Looks at model files. Each kind of model has its own methods to open and save one.</summary>
public static class ModelFile
{
    /// <summary>
    /// The largest file that is read into memory by default. Reading this much takes a fraction of a second, and a
    /// model in memory survives whatever is done to its file.
    /// </summary>
    private const long LargestReadFile = 256 << 20;

    /// <summary>The format and the kind of a model file, from its first bytes. Nothing is checked.</summary>
    /// <returns>Null if the file is not a model, or is a pipe, which could not be read again.</returns>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static (int Format, ModelKind Kind)? Identify(string path)
    {
        string real = RealPath.ToOpen(path);
        if (!File.Exists(real) || FileStatus.Of(real) is { IsSpecial: true })
            return null;
        using FileStream file = MappedFile.OpenRead(path);
        byte[] head = new byte[ModelFormat.IdentifyingBytes];
        file.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return ModelFormat.Identify(head);
    }

    internal static ModelReader Open(string path, OpenOptions options)
    {
        if (options is { InMemory: true, Mapped: true })
            throw new ArgumentException("A model is either read into memory or mapped; ask for one of the two.");
        using FileStream file = MappedFile.OpenRead(path);
        long length = file.CanSeek ? file.Length : 0;
        bool isLarge = !options.InMemory && (length > LargestReadFile || !MemoryBudget.Allows(length));
        MemoryBlock<byte> bytes = options.Mapped || isLarge ? MappedFile.Map(file, path) : FileBytes.Read(file, path);
        return new(bytes, path, !options.SkipChecksums);
    }

    internal static ModelReader Open(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return new(FileBytes.Read(stream, "The stream"), "The stream", verifyPayload: true);
    }

    /// <summary>A copy that the caller cannot change.</summary>
    internal static IReadOnlyDictionary<string, string> CopyNotes(IReadOnlyDictionary<string, string> value)
    {
        ArgumentNullException.ThrowIfNull(value);
        if (value.Values.Any(text => text is null))
            throw new ArgumentException("A note cannot be null.", nameof(value));
        return new Dictionary<string, string>(value).AsReadOnly();
    }
}

/// <summary>What a model file holds.</summary>
public enum ModelKind
{
    /// <summary>A <c>SignalClassifier</c>.</summary>
    Classifier,

    /// <summary>A <c>SignalRegressor</c>.</summary>
    Regressor,

    /// <summary>A <c>NearestIndex</c>.</summary>
    NearestIndex,

    /// <summary>A <c>DataSignal</c>.</summary>
    Signal,
}

/// <summary>How a model file is opened. By default, up to 256 MB is read into memory, and more is mapped.</summary>
public readonly record struct OpenOptions
{
    /// <summary>Reads the file into private memory, whatever its size. The file is then free to change.</summary>
    public bool InMemory { get; init; }

    /// <summary>
    /// Maps the file, whatever its size, so that processes share one copy. Replace a mapped file only by renaming
    /// another over it, as Save does: writing into it ends the process with a bus error.
    /// </summary>
    public bool Mapped { get; init; }

    /// <summary>
    /// Skips the checksums of the rows and the index. The structure is still checked, so damage cannot cause a crash.
    /// </summary>
    public bool SkipChecksums { get; init; }
}
