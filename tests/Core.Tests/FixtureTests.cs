using System.Text.Json;

namespace SimdSignals.Tests;

/// <summary>
/// Model files that format 1 wrote on x86, with their answers. Every later release, on every processor, must give them.
/// </summary>
[EveryPath]
public class FixtureTests
{
    [Theory]
    [InlineData("local-bytes", 1e-9)]
    [InlineData("local-floats", 1e-6)]
    [InlineData("local-features", 1e-9)]
    [InlineData("global", 1e-9)]
    [InlineData("global-bytes", 1e-9)]
    [InlineData("preset-default", 1e-9)]
    [InlineData("preset-paper", 1e-9)]
    [InlineData("preset-digits", 1e-9)]
    [InlineData("preset-images", 1e-9)]
    [InlineData("float-images", 1e-6)]
    [InlineData("named-columns", 1e-6)]
    [InlineData("changed", 1e-6)]
    [InlineData("indexed", 1e-9)]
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

    [Fact]
    public void AChangedModelKeepsItsIds()
    {
        // It was fitted on 48 rows and given 3 more, and then lost these.
        long[] removed = [0, 7, 21, 50];
        using SignalClassifier model = Open("changed");
        Assert.Equal(47, model.Count);
        Assert.All(removed, id => Check.Fails<ArgumentException>($"id {id}", () => model.Remove([id])));
        Assert.Equal(51, model.Add(Rows.From<double>([1, 2, 3], 3), ["ash"]));
    }

    [Fact]
    public void AFileOfRepeatedRowsAnswersAsAFreshFitDoes()
    {
        double[][] points =
        [
            [0, 0],
            [0, 1],
            [1, 0],
            [1, 1],
        ];
        int[] noes = [12, 4, 5, 9];
        int[] yeses = [4, 12, 10, 3];
        List<double[]> rows = [];
        List<Label> labels = [];
        for (int i = 0; i < points.Length; i++)
        {
            rows.AddRange(Enumerable.Repeat(points[i], noes[i] + yeses[i]));
            labels.AddRange(Enumerable.Repeat<Label>("no", noes[i]));
            labels.AddRange(Enumerable.Repeat<Label>("yes", yeses[i]));
        }

        AssertOpensWhole("repeated-rows", [.. rows], [.. labels], new() { Neighbors = 3 });
    }

    [Fact]
    public void AFileWithConstantColumnsAnswersAsAFreshFitDoes()
    {
        double[][] rows = [.. Enumerable.Range(0, 12).Select(i => new[] { 1.5 * i, 7, 0.5 * (i * i % 13), 0.1 })];
        Label[] labels = [.. Enumerable.Range(0, 12).Select(i => i < 6 ? "low" : "high")];
        AssertOpensWhole("constant-column", rows, labels, SignalOptions.Default);
    }

    private static SignalClassifier Open(string name) =>
        SignalClassifier.Open(Path.Combine(AppContext.BaseDirectory, "Fixtures", name + ".signals"));

    /// <summary>For data on which 1.0 could answer wrongly, so that its answers are not recorded.</summary>
    private static void AssertOpensWhole(string name, double[][] rows, Label[] labels, SignalOptions options)
    {
        using SignalClassifier opened = Open(name);
        Rows table = Rows.From<double>([.. rows.SelectMany(row => row)], rows[0].Length);
        using SignalClassifier fresh = SignalClassifier.Fit(table, labels, options);
        Assert.Equal(fresh.Classes, opened.Classes);
        Assert.Equal(rows.Length, opened.Count);
        foreach (double[] row in rows)
        {
            double[] expected = new double[fresh.Classes.Count];
            double[] found = new double[fresh.Classes.Count];
            fresh.Predict<double>(row, expected);
            opened.Predict<double>(row, found);
            Check.Near(expected, found, 1e-6);
        }

        opened.Remove([.. Enumerable.Range(1, rows.Length - 1).Select(id => (long)id)]);
        Assert.Equal(1, opened.Count);
    }

    private sealed record Answer(double[] Query, string Label, bool IsUnknown, double[] Signals, string[] Neighbors);
}
