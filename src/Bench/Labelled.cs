using SimdSignals.Cli;

namespace SimdSignals.Bench;

/// <summary>Rows and their labels.</summary>
internal sealed record Labelled(Rows Rows, Label[] Labels)
{
    /// <summary>The names of the presets that suit these rows.</summary>
    public IReadOnlyList<string> Presets =>
        Rows.Shape is null ? ["default", "auto", "compact"] : SignalOptions.PresetNames;

    /// <summary>The files stay open until the process ends.</summary>
    public static (Labelled Train, Labelled Test) Load(string folder)
    {
        (DataPaths train, DataPaths test) = DataFolder.Find(folder);
        return (Open(train), Open(test));

        static Labelled Open(DataPaths files) =>
            new(
                DataFile.Open(files.Rows).OpenArray().Rows,
                files.Labels!.EndsWith(".txt", StringComparison.Ordinal)
                    ? Array.ConvertAll(File.ReadAllLines(files.Labels), line => new Label(line))
                    : DataFile.Open(files.Labels).OpenArray().ReadLabels()
            );
    }

    public Labelled Slice(int start, int count) => new(Rows.Slice(start, count), Labels[start..(start + count)]);

    /// <summary>A copy of the rows that pass.</summary>
    public Labelled Where(Func<int, bool> keep) => Pick([.. Enumerable.Range(0, Rows.Count).Where(keep)]);

    /// <summary>A copy of the listed rows, in that order.</summary>
    public Labelled Pick(int[] rows) =>
        Rows.ElementType switch
        {
            ElementType.UInt8 => Copy<byte>(rows, value => value),
            ElementType.Float32 => Copy<float>(rows, value => value),
            _ => Copy<double>(rows, value => value),
        };

    public Labelled Changed(Func<byte, byte> change) => Copy([.. Enumerable.Range(0, Rows.Count)], change);

    public SignalClassifier Fit(SignalOptions options) => SignalClassifier.Fit(Rows, Labels, options);

    public Prediction[] Predict(SignalClassifier model)
    {
        var predictions = new Prediction[Rows.Count];
        model.PredictBatch(Rows, predictions);
        return predictions;
    }

    public double Percent(IEnumerable<Label> answers) =>
        100.0 * answers.Zip(Labels).Count(pair => pair.First == pair.Second) / Labels.Length;

    public double Percent(SignalClassifier model) => Percent(Predict(model).Select(prediction => prediction.Label));

    private Labelled Copy<T>(int[] kept, Func<T, T> change)
        where T : unmanaged, System.Numerics.INumberBase<T>
    {
        T[] values = new T[kept.Length * Rows.Width];
        for (int i = 0; i < kept.Length; i++)
            Rows.CopyRow(kept[i], values.AsSpan(i * Rows.Width, Rows.Width));
        foreach (ref T value in values.AsSpan())
            value = change(value);
        Rows rows = Rows.From(values, Rows.Width);
        return new(
            Rows.Shape is (int height, int width) ? rows.AsImages(height, width) : rows,
            Array.ConvertAll(kept, row => Labels[row])
        );
    }
}
