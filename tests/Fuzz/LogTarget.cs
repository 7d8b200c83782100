namespace SimdSignals.Fuzz;

/// <summary>Opens a sound model with a damaged change log beside it. The log's snapshot says which model.</summary>
internal sealed class LogTarget(string folder) : ITarget
{
    private const string LogSuffix = ".changes";
    private const int HeaderChecksumAt = 24;

    /// <summary>A record's id and flag.</summary>
    private const int FirstStep = sizeof(long) + sizeof(int);

    private readonly string models = Directory.CreateDirectory(Path.Join(folder, "models")).FullName;

    public IEnumerable<(string Name, byte[] File)> Seeds()
    {
        foreach ((string name, SignalModel sample) in Samples.QuickModels())
        {
            Rows fitted = Samples.All.First(rows => rows.Width == sample.Width);
            byte[] file = Trials.Bytes(sample.Save);
            string path = Path.Join(models, $"{BitConverter.ToUInt64(file, HeaderChecksumAt)}.signals");
            File.WriteAllBytes(path, file);
            var log = new ModelLog(path);
            using SignalModel model = log.Open(default, SavedModel.Read);
            Rows rows = fitted.Slice(1, 2);
            log.Change(model, () => Add(model, rows.WithIds([1000, 1001])), keeps: true);
            log.Change(model, () => model.Remove([0, 1000]), keeps: false);
            if (model is SignalClassifier { Options.Pool: > 0 } classifier)
                log.Change(model, () => classifier.Correct(rows.WithWeights([1, 2]), ["c0", "c1"]), keeps: false);
            yield return (name, File.ReadAllBytes(path + LogSuffix));
        }
    }

    public byte[] Mutate(byte[] file, Random random) => LogFile.Mutate(file, random, record =>
        {
            if (record.Length < FirstStep + sizeof(int) || !IsOneStep(record) || random.Next(10) == 0)
                return Mutation.Of(record, step: sizeof(int), random);
            byte[] step = Container.Mutate(record[(FirstStep + sizeof(int))..], random);
            return [.. record[..FirstStep], .. BitConverter.GetBytes(step.Length), .. step];
        });

    public void Try(byte[] file)
    {
        LogFile.Reseal(file, record =>
            Container.Reseal(record.Span[Math.Min(record.Length, FirstStep + sizeof(int))..])
        );

        // A log of an unknown snapshot is outdated, and only its kept changes are made.
        ulong snapshot = file.Length < LogFile.HeaderBytes ? 0 : BitConverter.ToUInt64(file, LogFile.SnapshotAt);
        string path = Path.Join(models, $"{snapshot}.signals");
        if (!File.Exists(path))
        {
            string[] all = [.. Directory.GetFiles(models, "*.signals").Order()];
            path = all[snapshot % (ulong)all.Length];
        }

        File.WriteAllBytes(path + LogSuffix, file);
        using SignalModel? model = ModelTarget.Opened(() => SavedModel.Open(path));
        if (model is not null)
            ModelTarget.Use(model);
    }

    private static bool IsOneStep(byte[] record) =>
        BitConverter.ToInt32(record, FirstStep) == record.Length - FirstStep - sizeof(int)
        && Container.IsWhole(record.AsSpan(FirstStep + sizeof(int)));

    private static void Add(SignalModel model, Rows rows)
    {
        (model as SignalClassifier)?.Add(rows, Samples.Labels(rows.Count));
        (model as SignalRegressor)?.Add(rows, Samples.Values(rows.Count));
        (model as NearestIndex)?.Add(rows);
    }
}
