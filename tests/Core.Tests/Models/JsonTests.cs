using System.Text.Json;
using static System.Reflection.BindingFlags;

namespace SimdSignals.Tests;

public class JsonTests
{
    [Fact]
    public void LabelsKeepTheirKind()
    {
        Label[] labels = [7, "7", "rosé", long.MinValue];
        Assert.Equal(labels, RoundTrip(labels));
        Assert.Equal("[7,\"7\"]", JsonSerializer.Serialize(labels[..2]));
    }

    [Fact]
    public void PredictionsAndNeighborsRoundTrip()
    {
        using SignalClassifier model = Blobs.Draw(new Dice(1), 50).Fit();
        (Prediction prediction, Neighbor[] neighbors) = Problem.Explain(model, [0, 0, 0, 0]);
        Assert.Equal(prediction, RoundTrip(prediction));
        Assert.Equal(neighbors, RoundTrip(neighbors));
        Assert.Equal(model.Options, RoundTrip(model.Options));
    }

    [Fact]
    public void PresetsRoundTripWithWhatTheyLeaveOpen() =>
        Assert.All(SignalOptions.PresetNames.Select(SignalOptions.FromPreset), preset =>
            Assert.Equal(preset, RoundTrip(preset))
        );

    [Fact]
    public void SettingsStartFromAPresetAndRefuseAMisspelling()
    {
        Dictionary<string, string?> settings = new() { ["alpha"] = "0.5", ["Preset"] = "auto" };
        Assert.Equal(SignalOptions.Auto with { Alpha = 0.5 }, SignalOptions.FromSettings(settings));
        settings["Gama"] = "1";
        Check.Fails<ArgumentException>("Gama", () => SignalOptions.FromSettings(settings));
    }

    /// <summary>A property that the table lacks would be lost, silently, from JSON and from the model file.</summary>
    [Fact]
    public void EveryPropertyOfTheOptionsIsDescribedAndChooseIsLast()
    {
        Assert.Equal(
            typeof(SignalOptions).GetProperties(Public | Instance).Select(property => property.Name).Order(),
            SettingTable.All.Select(setting => setting.Name).Order()
        );
        Assert.Equal(nameof(SignalOptions.Choose), SettingTable.All[^1].Name);
        Assert.All(SettingTable.All, setting => Assert.InRange((uint)setting.Format, 1u, ModelFormat.Version));
    }

    private static T RoundTrip<T>(T value) => JsonSerializer.Deserialize<T>(JsonSerializer.Serialize(value))!;
}
