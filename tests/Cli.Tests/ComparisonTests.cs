using System.Text.Json;

namespace SimdSignals.Tests;

public class ComparisonTests : ToolTest
{
    [Theory]
    [InlineData(1, 1, 1, 1)]
    [InlineData(100, 51, 99, 100)]
    [InlineData(2000, 1001, 1980, 1998)]
    public void ThePercentilesAreOfTheSortedTimes(int count, double median, double p99, double p999)
    {
        double[] times = [.. Enumerable.Range(1, count).Select(time => (double)time)];
        new Random(1).Shuffle(times);
        Assert.Equal(new Latency(count, median, p99, p999, count, 3), Latency.Of(times, 3 * count));
    }

    [Theory]
    [InlineData("evaluate")]
    [InlineData("nearest")]
    public void BothCommandsReportTheTail(string command)
    {
        string[] rows = command == "nearest" ? [Digit("train-images"), "--at", Digit("t10k-images")] : [Digits];
        JsonElement json = Run([command, .. rows, "--json", "--latency", "200"]).Json;
        double[] times = Array.ConvertAll(["p50", "p99", "p999", "max"], (string name) =>
            json.GetProperty($"latency_{name}_us").GetDouble()
        );
        Assert.True(times[0] > 0);
        Assert.Equal(times.Order(), times);
    }

    [Fact]
    public void EachPresetHasTheScoreAndTheSizeThatItHasAlone()
    {
        JsonElement[] presets =
        [
            .. Run("evaluate", Digits, "--compare", "images,default", "--neighbors", "1", "--latency", "5", "--json")
                .Json.GetProperty("presets")
                .EnumerateArray(),
        ];
        Assert.Equal(["images", "default"], presets.Select(preset => preset.GetProperty("preset").GetString()));
        foreach (JsonElement preset in presets)
        {
            string[] flags = ["--preset", preset.GetProperty("preset").GetString()!, "--neighbors", "1"];
            JsonElement alone = Run(["evaluate", Digits, .. flags, "--json"]).Json;
            Assert.Equal(alone.GetProperty("auc").GetDouble(), preset.GetProperty("auc").GetDouble());
            Assert.Equal(
                new FileInfo(Fit(Digit("train-images"), flags)).Length,
                preset.GetProperty("model_bytes").GetInt64()
            );
        }
    }

    [Fact]
    public void OneFileIsCrossValidatedIntoATable()
    {
        string[] lines = Run(
            "evaluate",
            Stations,
            "--compare",
            "default,compact",
            "--task",
            "regress",
            "--folds",
            "2"
        ).Lines;
        Assert.Matches("^preset +r2 +rmse +median +p99 +fit +size", lines[0]);
        Assert.Matches(@"^default +0\.\d{4} +[\d.]+ +[\d.]+ us +[\d.]+ us +[\d.]+ s +\d+ kB", lines[1]);
        Assert.StartsWith("compact", lines[2]);
        Assert.Contains("2 folds", lines[3]);
    }

    [Theory]
    [InlineData("two or more of", "auto")]
    [InlineData("two or more of", "auto,auto")]
    [InlineData("two or more of", "auto,fast")]
    [InlineData("--preset would have no effect", "auto,compact", "--preset", "auto")]
    [InlineData("--report is for one model", "auto,compact", "--report", "r.html")]
    [InlineData("--pool needs local mode", "auto,compact", "--pool", "8")]
    [InlineData("give --task", "default,compact", "--folds", "2")]
    public void WhatCannotBeComparedIsRefused(string saying, params string[] flags) =>
        Refuses(2, saying, ["evaluate", Stations, "--compare", .. flags]);

    [Fact]
    public void StandardInputCannotBeReadTwice() =>
        Refuses(2, "not pipes", "evaluate", "-", "--folds", "2", "--compare", "auto,compact");

    private static string Stations => Path.Combine(Folder.Project, "samples", "tables", "stations.csv");
}
