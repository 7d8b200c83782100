using FsCheck;
using FsCheck.Xunit;
using SimdSignals;
using SimdSignals.Reference;
using Xunit;

namespace Properties;

public sealed record Example(int X, int Y, bool IsRed);

public class ClassifierProperties
{
    // Replay fixes the seed. Without it, every run tries other cases.
    [Property(Replay = "1,1")]
    public void TheModelAnswersAsTheReferenceDoes(NonEmptyArray<Example> examples, int x, int y)
    {
        ReferenceRow[] rows =
        [
            .. examples.Get.Select(
                (example, id) => new ReferenceRow(id, [example.X, example.Y]) { Label = example.IsRed ? "red" : "blue" }
            ),
        ];
        using var model = SignalClassifier.Fit(
            Rows.From(rows.SelectMany(row => row.Values).ToArray(), width: 2),
            [.. rows.Select(row => new Label(row.Label!))]
        );

        using var file = new MemoryStream();
        model.Save(file);
        file.Position = 0;
        var reference = ReferenceModel.Open(file, rows);

        Assert.Empty(reference.Faults);
        Assert.Null(reference.Check([x, y], Ask(model, [x, y])).Difference);
    }

    private static ModelAnswer Ask(SignalClassifier model, double[] query)
    {
        double[] signals = new double[model.Classes.Count];
        Prediction prediction = model.Predict<double>(query, signals);
        var neighbors = new Neighbor[model.MaxNeighbors];
        model.Explain<double>(query, neighbors, out int count);
        return new()
        {
            Label = prediction.Label.ToString(),
            Outputs = signals,
            Neighbors = [.. neighbors[..count].Select(row => new ModelNeighbor(row.Id, row.Distance, (int)row.Copy))],
        };
    }
}
