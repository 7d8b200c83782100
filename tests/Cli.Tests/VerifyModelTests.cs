using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using SimdSignals.Reference;

namespace SimdSignals.Tests;

public class VerifyModelTests : ToolTest
{
    private string Model => Files["m.signals"];

    [Theory]
    [InlineData("label", "")]
    [InlineData("label", "--scale rank --pool 16")]
    [InlineData("label", "--preset auto --trend no")]
    [InlineData("label", "--preset auto --trend yes")]
    [InlineData("y", "--task regress")]
    [InlineData("y", "--task regress --preset auto --trend yes")]
    public void AModelOfWeightedRowsPassesBeforeAndAfterChanges(string target, string flags)
    {
        string train = Table("train.csv", target, seed: 1, 150);
        string added = Table("added.csv", target, seed: 2, 20, third: "new");
        string[] rest = ["--at", Table("q.csv", target, seed: 2, 40), "--weight-column", "w"];
        Fit(train, [.. Words(flags), "--weight-column", "w"]);
        Assert.Contains("0 of 40 differ", Run(["verify", Model, "--train", train, .. rest]).Out);

        Run("add", Model, added, "--weight-column", "w");
        Run("remove", Model, "--id", "2");
        Refuses(1, "are not among those given, the first with id 150", ["verify", Model, "--train", train, .. rest]);
        Outcome outcome = Run(["verify", Model, "--train", train, "--train", added, .. rest]);
        Assert.Contains("1 of the given rows, the first with id 2, which the model does not hold", outcome.Out);
    }

    [Theory]
    [InlineData("label", "")]
    [InlineData("label", "--mode global")]
    [InlineData("label", "--preset compact")]
    [InlineData("y", "--task regress --preset compact")]
    public void AModelPassesWithItsOwnRowsAndFailsWithOthers(string target, string flags)
    {
        string train = Table("train.csv", target, seed: 1, 100);
        string other = Table("other.csv", target, seed: 2, 100);
        Fit(train, Words(flags));
        Run("verify", Model, "--train", train, "--at", other);
        Fails("", "--train", other, "--at", train);
    }

    [Theory]
    [InlineData("--preset paper")]
    [InlineData("--preset images --pool 16 --projection principal --axes 20")]
    [InlineData("--deskew yes --scale standard")]
    [InlineData("--mode global --features gradients")]
    public void AModelOfImagesPasses(string flags)
    {
        Fit(Digit("t10k-images"), Words(flags));
        Outcome outcome = Run(
            "verify",
            Model,
            "--train",
            Digit("t10k-images"),
            "--at",
            Digit("train-images"),
            "--max-queries",
            "20"
        );
        Assert.Contains("labels             0 of 20 differ", outcome.Out);
    }

    [Theory]
    [InlineData("nearest", "")]
    [InlineData("nearest", "--metric cosine")]
    [InlineData("nearest", "--metric dot")]
    [InlineData("interpolate", "--alpha 0")]
    [InlineData("interpolate", "--mode local --neighbors 6 --scale standard")]
    public void AnIndexOrASignalPassesWhereDistancesTie(string command, string flags)
    {
        string train = Grid("grid.csv", 0.1);
        string between = Grid("q.csv", 0.15);
        Run([command, train, "-o", Model, .. Words(flags)]);
        Assert.Contains("0 of 100 differ", Run("verify", Model, "--train", train, "--at", between).Out);
        Fails("is not the point that the model holds", "--train", between, "--at", train);
    }

    [Fact]
    public void WhatIsNotCheckedIsSaid()
    {
        string train = Table("train.csv", "label", seed: 1, 100);
        Fit(train, "--calibrate", "yes", "--threshold", "0.2", "--weight-column", "w");
        string said = Run("verify", Model, "--train", train, "--at", train).Out;
        Assert.DoesNotContain("\nlabels", said);
        Assert.All(["the labels, which a decision rule", "probabilities", "weights"], (string part) =>
            Assert.Contains($"not checked        {part}", said)
        );
    }

    [Theory]
    [InlineData("", "ROWS", "is not the point that the model holds")]
    [InlineData("--pool 8", "TARGETS", "has the label")]
    [InlineData("--mode global", "WEIGHTS", "do not solve the equation")]
    public void AFaultThatIsPlantedInTheFileIsFound(string flags, string section, string saying)
    {
        string train = Table("train.csv", "label", seed: 1, 100);
        Fit(train, Words(flags));
        Plant(section, bytes => bytes[..(bytes.Length / 2)].Clear());
        Fails(saying, "--train", train, "--at", train);
    }

    [Theory]
    [InlineData("label")]
    [InlineData("y")]
    public void AWrongResidualOfAnAddedRowIsFound(string target)
    {
        string train = Table("train.csv", target, seed: 1, 100);
        string added = Table("added.csv", target, seed: 2, 1);
        string[] files = ["--train", train, "--train", added, "--at", added];

        // Rows that are held out in time keep residuals of another signal than the one whose answers they keep.
        Fit(
            train,
            "--preset",
            "auto",
            "--trend",
            "yes",
            "--time-column",
            "a",
            "--task",
            target == "y" ? "regress" : "classify"
        );
        Run("add", Model, added);
        Run(["verify", Model, .. files]);
        Plant("RESIDUAL", bytes =>
        {
            foreach (ref double value in MemoryMarshal.Cast<byte, double>(bytes))
                value *= 0.5;
        });
        Fails("a wrong residual for row 100", files);
    }

    /// <summary>The fault is in nothing that the reference reads, so only the answers can show it.</summary>
    [Fact]
    public void ASearchThatPrunesTooMuchIsFound()
    {
        var random = new Random(1);
        string train = Points("train.csv", 9000);
        string queries = Points("q.csv", 20);
        Run("nearest", train, "-o", Model);
        Run("verify", Model, "--train", train, "--at", queries);
        Plant("ORDER", bytes => MemoryMarshal.Cast<byte, int>(bytes).Reverse());
        Assert.DoesNotContain(
            "neighbours         0 of",
            Fails("which the model misses", "--train", train, "--at", queries).Out
        );

        string Points(string name, int count) =>
            Files.Write(
                name,
                string.Concat(Enumerable.Range(0, count).Select(_ => $"{random.Next(9999)},{random.Next(9999)}\n"))
            );
    }

    [Fact]
    public void EachKindOfWrongAnswerIsFound()
    {
        double[][] points = [.. Enumerable.Range(0, 20).Select(i => (double[])[Math.Sqrt(i), Math.Sin(i)])];
        ReferenceRow[] rows = [.. points.Select((point, id) => new ReferenceRow(id, point) { Label = $"{id / 10}" })];
        using var model = Examinee.Of(
            SignalClassifier.Fit(
                Rows.From([.. points.SelectMany(point => point)], 2),
                [.. rows.Select(row => new Label(row.Label!))],
                new() { Neighbors = 3 }
            )
        );
        ReferenceModel reference = ReferenceOf(model, rows);
        double[] query = [1, 0.5];
        ModelAnswer right = model.Ask(query);
        ModelNeighbor first = right.Neighbors[0];
        long unlisted = rows.Select(row => row.Id).Except(right.Neighbors.Select(row => row.Id)).Min();
        Assert.Null(reference.Check(query, right).Difference);

        Finds("the label is '1'", right with { Label = "1" });
        Finds("the signal of '0'", right with { Outputs = [right.Outputs[0] + 3e-6, right.Outputs[1]] });
        Finds("is NaN", right with { Outputs = [right.Outputs[0], double.NaN] });
        Finds("misses", right with { Neighbors = [] });
        Finds("misses", right with { Neighbors = [.. right.Neighbors.Skip(1)] });
        Finds("not a neighbour", right with { Neighbors = [.. right.Neighbors, new(unlisted, 9)] });
        Finds("does not hold", right with { Neighbors = [.. right.Neighbors, new(20, 9)] });
        Finds(
            "away",
            right with
            {
                Neighbors = [first with { Distance = first.Distance + 1e-5 }, .. right.Neighbors.Skip(1)],
            }
        );

        void Finds(string saying, ModelAnswer wrong) =>
            Assert.Contains(saying, reference.Check(query, wrong).Difference);
    }

    [Theory]
    [InlineData("preset-paper")]
    [InlineData("local-bytes")]
    [InlineData("indexed")]
    [InlineData("format-2-auto-table")]
    [InlineData("format-2-moved-copies")]
    [InlineData("format-2-index-bytes")]
    [InlineData("format-2-index-cosine")]
    [InlineData("format-2-regressor-table")]
    public void TheReferenceReadsEarlierFormats(string name)
    {
        string path = Path.Combine(Folder.Project, "tests", "Core.Tests", "Fixtures", $"{name}.signals");
        using var examinee = Examinee.Open(path);
        SignalModel model = examinee.Model!;
        ReferenceRow[] rows = Array.ConvertAll(model.ListIds(), id => new ReferenceRow(id, new double[model.Width])
        {
            Label = (model as SignalClassifier)?.LabelOf(id).ToString(),
            Targets = (model as SignalRegressor)?.ValuesOf(id) ?? [],
        });
        Array.ForEach(rows, row => model.CopyRow(row.Id, row.Values));
        using FileStream file = File.OpenRead(path);
        var reference = ReferenceModel.Open(file, rows);
        Assert.Empty(reference.Faults);
        Assert.All(rows[..5], row => Assert.Null(reference.Check(row.Values, examinee.Ask(row.Values)).Difference));
    }

    [Fact]
    public void TheReferenceRefusesWhatIsNotAWholeModel()
    {
        byte[] whole = File.ReadAllBytes(FitFlowers());
        Assert.All([0, 31, 40, 400, whole.Length - 1], (int length) =>
            Assert.Throws<InvalidDataException>(() => ReferenceModel.Open(new MemoryStream(whole[..length]), []))
        );
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(1 << 30)]
    public void TheReferenceRefusesFieldsThatDoNotFitTogether(int word)
    {
        ReferenceRow[] rows = [new(0, [0, 1]) { Label = "a" }, new(1, [1, 0]) { Label = "b" }];
        SignalOptions options = new() { Pool = 2, Projection = Projection.Principal };
        using var model = SignalClassifier.Fit(Rows.From<double>([0, 1, 1, 0], 2), ["a", "b"], options);
        model.Save(Model);
        byte[] whole = File.ReadAllBytes(Model);
        int refused = 0;
        for (int at = 0; at + sizeof(int) <= whole.Length; at += sizeof(char))
        {
            byte[] file = [.. whole];
            MemoryMarshal.Write(file.AsSpan(at), word);
            Exception? error = Record.Exception(() =>
                ReferenceModel.Open(new MemoryStream(file), rows).Check([1, 1], new() { Outputs = [0, 0] })
            );
            refused += error is InvalidDataException ? 1 : 0;
            Assert.True(
                error is null or InvalidDataException or ArgumentException { Source: "SimdSignals.Reference" },
                $"{error}"
            );
        }

        Assert.NotEqual(0, refused);
    }

    [Fact]
    public void FlagsThatWouldDoNothingAreRefused()
    {
        string flowers = Files["flowers.csv"];
        FitFlowers();
        Refuses(2, "--at would have no effect", "verify", "--at", flowers);
        Refuses(2, "with --at", "verify", Model, "--train", flowers);
        Refuses(2, "with --train", "verify", Model, "--at", flowers);
        Refuses(2, "-k would have no effect", "verify", Model, "--train", flowers, "--at", flowers, "-k", "3");
    }

    private static string[] Words(string flags) => flags.Split(' ', StringSplitOptions.RemoveEmptyEntries);

    private static ReferenceModel ReferenceOf(Examinee model, ReferenceRow[] rows)
    {
        using var file = new MemoryStream();
        model.Save(file);
        file.Position = 0;
        return ReferenceModel.Open(file, rows);
    }

    private Outcome Fails(string saying, params string[] flags)
    {
        Outcome outcome = Try(["verify", Model, .. flags]);
        Assert.Contains("it differs from the reference", outcome.Error);
        Assert.Contains(saying, outcome.Error);
        Assert.Equal(1, outcome.Code);
        return outcome;
    }

    /// <summary>Coarse numbers, so that rows repeat and distances tie, with a category, gaps and weights.</summary>
    private string Table(string name, string target, int seed, int count, string third = "mid")
    {
        var random = new Random(seed);
        var text = new StringBuilder($"a,b,kind,w,{target}\n");
        for (int row = 0; row < count; row++)
        {
            double a = Math.Round(4 * random.NextDouble(), 1);
            int b = random.Next(4);
            double y = Math.Sin(a * b) + (0.1 * random.NextDouble());
            string label = y > 0.5 ? "high" : (y < -0.5 ? third : "low");
            string gapped = b == 0 ? "" : $"{b + seed}";
            text.AppendLine(
                null,
                $"{a},{gapped},{"pq"[row % 2]},{0.5 * (1 + (row % 5))},{(target == "y" ? y : label)}"
            );
        }

        return Files.Write(name, text.ToString());
    }

    private string Grid(string name, double start) =>
        Files.Write(
            name,
            "x,y,z\n"
                + string.Concat(
                    Enumerable.Range(0, 100).Select(i => $"{start + (i / 10 * 0.1)},{start + (i % 10 * 0.1)},{i % 7}\n")
                )
        );

    /// <summary>Changes a section of the model file, and sets its checksums right. See docs/model-file.md.</summary>
    private void Plant(string section, Action<Span<byte>> change)
    {
        byte[] file = File.ReadAllBytes(Model);
        int tableEnd = 32 * (1 + BitConverter.ToInt32(file, 12));
        int line = file.AsSpan(0, tableEnd).IndexOf(Encoding.ASCII.GetBytes(section.PadRight(8)));
        Span<byte> bytes = file.AsSpan(BitConverter.ToInt32(file, line + 8), BitConverter.ToInt32(file, line + 16));
        change(bytes);
        MemoryMarshal.Write(file.AsSpan(line + 24), XxHash3.HashToUInt64(bytes));
        file.AsSpan(24, 8).Clear();
        MemoryMarshal.Write(file.AsSpan(24), XxHash3.HashToUInt64(file.AsSpan(0, tableEnd)));
        File.WriteAllBytes(Model, file);
    }
}
