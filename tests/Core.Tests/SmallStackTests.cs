namespace SimdSignals.Tests;

/// <summary>
/// A C caller's thread may have little stack. A query that took a wide row's room there would end the run.
/// </summary>
public class SmallStackTests
{
    private const int StackBytes = 128 << 10;

    private readonly Dice dice = new(1);
    private readonly Label[] labels = [0, 1, 0, 1];

    [Fact]
    public void AWideRowIsProjected()
    {
        float[] weights = [.. Enumerable.Repeat(1f, Limits.Width)];
        var sum = new LinearMap(Limits.Width, MemoryBlock<float>.CopyOf(weights));
        var space = new FloatSpace(Scaler.Uncentred(Scaling.None, Limits.Width), sum);
        var sample = new Sample(Limits.Width);
        sample.Load<float>(weights);
        var query = new Query(space, new(1));
        AnswersAlike(Project);
        Assert.Equal(Limits.Width, Project());

        float Project()
        {
            space.Prepare(sample, query);
            return BitConverter.ToSingle(query.Row);
        }
    }

    [Fact]
    public void MovedCopiesOfALargeImageAreCompared()
    {
        const int Side = 256;
        byte[] image = dice.Bytes(Side * Side);
        Rows rows = Rows.From(image, image.Length).AsImages(Side, Side);
        var options = new SignalOptions { Augment = Augmentation.Paper, Pool = 8 };
        using var model = SignalClassifier.Fit(rows.SelectRows([0, 0, 0, 0]), labels, options);

        // This one goes into a segment of its own, so the search meets each of its points twice.
        model.Add(rows, [0]);
        AnswersAlike(() => model.Predict<byte>(image));
    }

    [Fact]
    public void AWideRecordIsEncoded()
    {
        const int Width = 40_000;
        var schema = new TableSchema([
            .. Enumerable.Range(0, Width).Select(i => new SchemaColumn($"x{i}", ColumnKind.Number)),
        ]);
        TableValue[][] records = dice.Many(labels.Length, () => dice.Many(Width, () => (TableValue)dice.Normal()));
        var rows = Rows.FromRecords(schema, records);
        var options = new SignalOptions { Pool = 4 };
        using var classifier = SignalClassifier.Fit(rows, labels, options);
        using var regressor = SignalRegressor.Fit(rows, Rows.From<double>([1, 2, 3, 4], 1), options);
        AnswersAlike(() => classifier.PredictRecord(records[1]));
        AnswersAlike(() => regressor.PredictRecord(records[1]));
    }

    private static void AnswersAlike<T>(Func<T> ask)
    {
        T expected = ask();
        T? actual = default;
        var thread = new Thread(() => actual = ask(), StackBytes);
        thread.Start();
        thread.Join();
        Assert.Equal(expected, actual);
    }
}
