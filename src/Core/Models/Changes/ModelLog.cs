namespace SimdSignals;

/// <summary>
/// A model file together with the log of its changes, as one opening of them goes on. One thread at a time may use it,
/// and one that writes must have the file's turn and have caught up. See "The change log" in docs/model-file.md.
/// </summary>
internal sealed class ModelLog
{
    private readonly string path;
    private ChangeLog log;

    /// <summary>The last change that the model file itself holds.</summary>
    private long lastInFile;

    /// <summary>The model file as it was opened or last saved.</summary>
    private FileHeader header;

    /// <summary>Whether another file took the place of one that was saved here, before it could be noted.</summary>
    private bool isReplaced;

    public ModelLog(string path)
    {
        this.path = path;
        log = FindLog();
    }

    /// <summary>The rows that have been brought or removed since the model file was saved.</summary>
    public long UnsavedRows { get; private set; }

    /// <summary>The length of the model file and its log together.</summary>
    public long Bytes => header.Length + log.Length;

    /// <summary>Opens a model with any changes that its log holds. Every way to open a path leads here.</summary>
    public static TModel Open<TModel>(string path, OpenOptions options, Func<ModelReader, TModel> read)
        where TModel : SignalModel =>
        ChangeLog.FindBeside(path) is not null
            ? new ModelLog(path).Open(options, read)
            : read(ModelFile.Open(path, options));

    /// <exception cref="InvalidDataException">Either file is damaged, or a change does not suit the model.</exception>
    public TModel Open<TModel>(OpenOptions options, Func<ModelReader, TModel> read)
        where TModel : SignalModel
    {
        while (true)
        {
            log = FindLog();
            Rewind();
            TModel model = read(ModelFile.Open(path, options));
            try
            {
                lastInFile = model.LastChange;
                if (ReadNew(model) is { } changes)
                {
                    Apply(changes, model);
                    return model;
                }
            }
            catch
            {
                model.Dispose();
                throw;
            }

            // The files were replaced while they were being read.
            model.Dispose();
        }
    }

    /// <summary>
    /// The changes that have been logged since the model was last brought up to date, for <see cref="Apply"/>; or null
    /// if either file has been replaced, so that the model must be opened again.
    /// </summary>
    public List<ChangeRecord>? ReadNew(SignalModel model)
    {
        // Where a link's log lies depends on which one exists, and another process may have settled that anew.
        if (isReplaced || ChangeLog.PathBeside(path) != log.Path)
            return null;
        List<ChangeRecord> records = [];
        if (!log.ReadNew(bytes => records.Add(ChangeRecord.Parse(bytes, log.Path)), readsOutdated: true))
            return null;
        records.RemoveRange(0, records.FindLastIndex(record => record.Id == model.LastChange) + 1);
        return log.IsOutdated ? records.FindAll(record => record.IsKept) : records;
    }

    /// <exception cref="InvalidDataException">A change does not suit the model.</exception>
    public void Apply(List<ChangeRecord> changes, SignalModel model)
    {
        try
        {
            foreach (ChangeRecord change in changes)
            {
                foreach (byte[] step in change.Steps)
                    ApplyStep(step, model);
                model.LastChange = change.Id;
            }
        }
        catch (Exception error)
            when (error is ArgumentException or NotSupportedException or SingularSystemException or InvalidDataException
            )
        {
            throw new InvalidDataException(
                $"{log.Path}: its changes cannot be made to {path}; delete the log to do without them. {error.Message}",
                error
            );
        }
    }

    /// <summary>Changes a model that nobody else has yet, and returns once the change is on the disk.</summary>
    /// <param name="model">Up to date with the log. After an error it must be dropped.</param>
    /// <param name="change">Makes the change.</param>
    /// <param name="keeps">Whether it is to be made again to any file that takes the model's place.</param>
    /// <returns>Whether the model file was written.</returns>
    public bool Change(SignalModel model, Action change, bool keeps)
    {
        IReadOnlyDictionary<string, string> notes = model.Notes;
        var recorder = new ChangeRecorder(model.Kind, keeps);
        model.Holder.Recorder = recorder;
        change();
        model.Holder.Recorder = null;
        ChangeRecord record = recorder.ToRecord();

        // Releases that read an older format know of no log, and would answer without its changes.
        bool isOldFormat = header.Version < ModelFormat.Version && record.Steps.Count > 0;
        bool saves = recorder.NeedsSaving || isOldFormat || model.Notes != notes;
        bool isLogged = record.Steps.Count > 0 && (keeps || !saves);
        if (isLogged)
        {
            // A change that is saved must not be seen before it is, but the file must be able to name its place.
            Append(saves ? record.Marker : record);
            model.LastChange = record.Id;
        }

        if (saves)
            Save(model, sparesReplacement: true, isLogged ? record : null);
        else
            UnsavedRows += recorder.Rows;
        return saves;
    }

    /// <summary>Writes the whole model file, and drops from the log all that is not kept.</summary>
    /// <param name="model">Up to date with the log.</param>
    /// <param name="sparesReplacement">Whether to fail rather than overwrite a file that has come meanwhile.</param>
    /// <param name="kept">A change that the model holds, and that the log is yet to keep.</param>
    public void Save(SignalModel model, bool sparesReplacement, ChangeRecord? kept = null)
    {
        FileHeader written = default;
        AtomicFile.Write(path, stream =>
        {
            written = model.Write(stream, default);
            if (!sparesReplacement)
                return;

            // A deployment takes no turn, so the look is put as near to the rename as it can be.
            ((FileStream)stream).Flush(flushToDisk: true);
            if (ReadHeader() != header)
                throw new IOException("another file has just taken its place.");
        });
        lastInFile = model.LastChange;
        Rewind();
        isReplaced = header != written;
        try
        {
            List<ChangeRecord> records = Lasting();
            if (kept is not null)
                records.Add(kept);
            if (records.Exists(record => record.IsKept))
                log.Replace(records.Select(record => record.ToBytes()));
            else
                File.Delete(log.Path);
        }
        catch (Exception error) when (kept is null && error is (IOException or UnauthorizedAccessException))
        {
            // The log is outdated now, which does no harm, and the next change replaces it.
        }
    }

    private void ApplyStep(byte[] bytes, SignalModel model)
    {
        var reader = new ModelReader(MemoryBlock<byte>.CopyOf(bytes), "A change", verifyPayload: true);
        if (reader.PeekKind() != model.Kind)
            throw new ArgumentException($"They are for a {reader.PeekKind()}, not a {model.Kind}.");
        ChangeStep step = reader.Read(model.Kind, fields => ChangeStep.Read(fields, model));
        step.ApplyTo(model);
        UnsavedRows += step.Rows?.Count ?? step.RemovedIds.Length;
    }

    private void Append(ChangeRecord record)
    {
        if (log.IsOutdated)
            log.Replace([.. Lasting().Select(old => old.ToBytes()), record.ToBytes()]);
        else
            log.Append(record.ToBytes());
    }

    /// <summary>What a new log takes from the old: kept changes, and the place that the model file names.</summary>
    private List<ChangeRecord> Lasting()
    {
        List<ChangeRecord> records = [];

        // Whichever model file is there, the whole log is read.
        new ChangeLog(log.Path, path, () => 0).ReadNew(Take, readsOutdated: true);
        return records;

        void Take(byte[] bytes)
        {
            var record = ChangeRecord.Parse(bytes, log.Path);
            if (record.IsKept || record.Id == lastInFile)
                records.Add(record.IsKept ? record : record.Marker);
        }
    }

    private ChangeLog FindLog() => new(ChangeLog.PathBeside(path), path, () => ReadHeader().Checksum);

    private void Rewind()
    {
        log.Rewind();
        header = ReadHeader();
        UnsavedRows = 0;
    }

    /// <summary>Its checksum covers those of all the sections, and so tells one content from another.</summary>
    private FileHeader ReadHeader()
    {
        using FileStream file = MappedFile.OpenRead(path);
        Span<byte> bytes = new byte[Unsafe.SizeOf<FileHeader>()];
        file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return MemoryMarshal.Read<FileHeader>(bytes);
    }
}
