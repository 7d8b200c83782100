using System.Text;

namespace SimdSignals.Tests;

public class VerifyProcessorTests : ToolTest
{
    [Fact]
    public void EveryPathOfThisProcessorPasses()
    {
        string[] lines = Run("verify").Lines;
        Assert.All(lines, line => Assert.EndsWith("trials agree with the reference", line));
        string[] paths = Array.ConvertAll(lines, line => line.Split(' ')[0]);
        Assert.Contains(InstructionSet.Name, paths);
        Assert.Contains("portable", paths);
    }

    [Fact]
    public void APathThatCannotBeRunDoesNotPass() =>
        Assert.Contains("NOT CHECKED", Fails(new() { Paths = [new("another")] }, "not verified on another"));

    [Fact]
    public void AKernelThatDropsItsTailIsFound() =>
        FailsHere(
            new()
            {
                ByteDot = (left, right) =>
                    Distances.Dot(left[..Math.Min(128, left.Length)], right[..Math.Min(128, left.Length)]),
            },
            "kernels for bytes: a dot product of 129 values"
        );

    [Fact]
    public void ATileWithOneWrongPlaceIsFound() =>
        FailsHere(
            new()
            {
                FloatDistances = (left, right, width, results) =>
                {
                    Distances.SquaredEuclidean(left, right, width, results);
                    results[^1] *= 1.00001f;
                },
            },
            "kernels for floats: a distance"
        );

    [Theory]
    [InlineData(1e-6)]
    [InlineData(double.NaN)]
    public void AWrongSolutionIsFound(double error) =>
        FailsHere(
            new()
            {
                Solve = (factor, vector) =>
                {
                    Cholesky.Solve(factor, vector);
                    vector[^1] += vector.Length > 64 ? error : 0;
                },
            },
            "Cholesky: the solution of a system of 65 rows"
        );

    [Fact]
    public void AModelThatStoresWrongRowsIsFound()
    {
        var trial = new ModelTrial("planted", 50, 4, 4, (rows, _, _) =>
            Examinee.Of(NearestIndex.Build(rows.SelectColumns([0, 1, 3, 2])))
        );
        Fails(new() { Models = [trial] }, "planted: row 0 is not the point", "--this-path");
    }

    /// <summary>A fit decides for itself how to search, so a change there could leave a scan untried.</summary>
    [Theory]
    [InlineData("a scan of byte codes", "CODES")]
    [InlineData("a scan of nibbles", "NIBBLES")]
    [InlineData("sketches of floats", "TAILS")]
    [InlineData("sketches in boxes", "BOXES")]
    [InlineData("the paper's rule", "VIEWS")]
    public void EachSearchTrialTakesTheScanThatItIsFor(string name, string section)
    {
        ModelTrial trial = ModelTrial.All.Single(trial => trial.Name == name);
        using var file = new MemoryStream();
        ModelTrial watched = trial with
        {
            Fit = (rows, labels, values) =>
            {
                Examinee model = trial.Fit(rows, labels, values);
                model.Save(file);
                return model;
            },
        };
        Assert.Null(watched.Run());
        Assert.Contains(section.PadRight(8), Encoding.ASCII.GetString(file.ToArray(), 0, 1024));
    }

    private static void FailsHere(KernelTrials kernels, string saying) =>
        Fails(new() { Kernels = kernels, Models = [] }, saying, "--this-path");

    /// <summary>Runs the command with a fault planted in its check, and returns what it printed.</summary>
    private static string Fails(ProcessorCheck check, string saying, params string[] flags)
    {
        var command = new VerifyCommand(() => check);
        using var output = new StringWriter();
        InvalidDataException error = Assert.Throws<InvalidDataException>(() =>
            command.Run(command.Parse(flags), new(output, TextWriter.Null, () => Stream.Null))
        );
        Assert.Contains(saying, error.Message);
        return output.ToString();
    }
}
