using System.Text.RegularExpressions;

namespace SimdSignals.Tests;

public partial class ManualTests : ToolTest
{
    [Fact]
    public void TheReadmesProgramIsTheSampleThatIsBuilt() =>
        Assert.Contains($"```csharp\n{Read("samples/quickstart/Program.cs")}```", Read("README.md"));

    [Fact]
    public void TheGuidesPropertyIsTheSampleThatIsRun() =>
        Assert.Contains(
            Read("docs/verify.md").Split("```csharp\n")[1].Split("```")[0],
            Read("samples/properties/ClassifierProperties.cs")
        );

    [Fact]
    public void EveryCommandAndFlagIsInTheManual()
    {
        string manual = Read("docs/command-line.md");
        string[] commands =
        [
            .. Run("--help")
                .Out.Split("Commands:")[1]
                .Split('\n')
                .Where(line => line is [' ', ' ', not ' ', ..])
                .Select(line => line.Split(' ')[2]),
        ];
        Assert.Equal(16, commands.Length);
        Assert.All(commands, command => Assert.Contains($"simdsignals {command}", manual));
        Assert.All(
            commands
                .SelectMany(command => Flag().Matches(Run(command, "--help").Out))
                .Select(flag => flag.Value)
                .Distinct(),
            flag => Assert.Contains(flag, manual)
        );
    }

    [Fact]
    public void HelpListsEverydayFlagsBeforeTheOthers()
    {
        string help = Run("fit", "--help").Out;
        string[] parts =
        [
            "  --preset",
            "  --recall",
            "How files are read",
            "  --decimal",
            "The method's",
            "  --gamma",
            "Example:",
        ];
        Assert.All(parts, part => Assert.Equal(2, help.Split(part).Length));
        Assert.Equal(parts, parts.OrderBy(part => help.IndexOf(part, StringComparison.Ordinal)));
    }

    private static string Read(string name) =>
        File.ReadAllText(Path.Combine(Folder.Project, name)).ReplaceLineEndings("\n");

    [GeneratedRegex("--[a-z-]+")]
    private static partial Regex Flag();
}
