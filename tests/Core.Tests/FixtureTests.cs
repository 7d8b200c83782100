using System.Text.Json;

namespace SimdSignals.Tests;

/// <summary>Model files that format 1 wrote on x86, with their answers. Every later release, on every processor, must give them.</summary>
[EveryPath]
public class FixtureTests
{
    [Theory]
    [InlineData("local-bytes", 1e-9)]
    [InlineData("local-floats", 1e-6)]
    [InlineData("local-features", 1e-9)]
    [InlineData("global", 1e-9)]
    public void AFormatOneFileGivesItsAnswers(string name, double tolerance)
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Fixtures", name);
        using SignalClassifier model = SignalClassifier.Open(path + ".signals");
        Answer[] answers = JsonSerializer.Deserialize<Answer[]>(File.ReadAllText(path + ".json"))!;
        Assert.NotEmpty(answers);
        foreach (Answer expected in answers)
        {
            double[] signals = new double[model.Classes.Count];
            Prediction prediction = model.Predict<double>(expected.Query, signals);
            Assert.Equal((expected.Label, expected.IsUnknown), ($"{prediction.Label}", prediction.IsUnknown));
            Check.Near(expected.Signals, signals, tolerance);
            Neighbor[] neighbors = model.MaxNeighbors == 0 ? [] : Problem.Explain(model, expected.Query).Neighbors;
            Assert.Equal(expected.Neighbors, neighbors.Select(neighbor => $"{neighbor.Id} {neighbor.Copy}"));
        }
    }

    private sealed record Answer(double[] Query, string Label, bool IsUnknown, double[] Signals, string[] Neighbors);
}
