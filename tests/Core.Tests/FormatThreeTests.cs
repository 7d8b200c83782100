using System.Text.Json;

namespace SimdSignals.Tests;

/// <summary>
/// Model files that format 3 wrote on x86, with their answers. Every later release, on every processor, must give them.
/// </summary>
[EveryPath]
public class FormatThreeTests
{
    /// <summary>A compact signal is summed in float, in an order that depends on the instruction set.</summary>
    private const double Compact = 5e-4;

    /// <summary>So is a projection, but its sums are shorter.</summary>
    private const double Projected = 1e-4;

    private const double Floats = 1e-5;

    /// <summary>An index measures the rows as they were given, in double.</summary>
    private const double Doubles = 1e-12;

    [Theory]
    [InlineData("compact-classes", Compact)]
    [InlineData("compact-values", Compact)]
    [InlineData("compact-many-classes", Compact)]
    [InlineData("compact-embeddings", Compact)]
    [InlineData("compact-images", Compact)]
    [InlineData("trend-classes", Compact)]
    [InlineData("trend-values", Compact)]
    [InlineData("new-class", Projected)]
    [InlineData("tagged-rule", Floats)]
    [InlineData("tagged-values", Floats)]
    [InlineData("nibbles", Floats)]
    [InlineData("logged", Floats)]
    [InlineData("kept", Floats)]
    [InlineData("index-dot", Doubles)]
    [InlineData("index-floats", Doubles)]
    [InlineData("index-cosine", Doubles)]
    [InlineData("index-doubles", Doubles)]
    [InlineData("index-integers", Doubles)]
    public void AFormatThreeFileGivesItsAnswersAlsoOnceSavedAgain(string name, double tolerance)
    {
        Recording recorded = RecordingOf(name);
        Assert.NotEmpty(recorded.Answers);
        using SignalModel model = Open(name);
        using var files = new Folder();
        model.Save(files["again"]);
        using SignalModel again = SavedModel.Open(files["again"]);
        foreach (SignalModel opened in (SignalModel[])[model, again])
        {
            Assert.Equal(recorded.Facts, Recording.FactsOf(opened));
            foreach (Recording.Answer answer in recorded.Answers)
            {
                double[] found = Recording.Ask(opened, answer.Query);
                Assert.Equal(answer.Numbers.Length, found.Length);
                foreach ((double expected, double actual) in answer.Numbers.Zip(found))
                    Check.Near(expected, actual, tolerance * Math.Max(1, Math.Abs(expected)));
            }
        }
    }

    [Fact]
    public void AnEmptyModelKeepsItsSettingsAndTakesRows()
    {
        using var model = (SignalClassifier)Open("empty");
        Assert.Equal(RecordingOf("empty").Facts, Recording.FactsOf(model));
        model.Add(Rows.From<double>([0, 0, 1, 0, 8, 9, 9, 9], 2), ["low", "low", "high", "high"]);
        Assert.Equal("high", model.Predict<double>([9, 9]).Label);
    }

    private static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", $"format-3-{name}");

    private static Recording RecordingOf(string name) =>
        JsonSerializer.Deserialize<Recording>(File.ReadAllText(PathOf(name) + ".json"))!;

    private static SignalModel Open(string name)
    {
        string path = PathOf(name) + ".signals";
        Assert.Equal(3, ModelFile.Identify(path)?.Format);
        return SavedModel.Open(path);
    }
}
