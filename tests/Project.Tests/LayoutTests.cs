using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.Loader;

namespace SimdSignals.Tests;

/// <summary>Holds the code to the tables of docs/architecture.md, and its text to the width of a page.</summary>
public partial class LayoutTests
{
    private const int MostColumns = 120;

    [Theory]
    [InlineData("Core", "SimdSignals")]
    [InlineData("Cli", "SimdSignals.Cli")]
    public void EachFolderUsesOnlyThoseAboveIt(string project, string assembly)
    {
        string page = File.ReadAllText(Path.Combine(Folder.Project, "docs", "architecture.md"));
        string table = page.Split($"### src/{project}")[1].Split("\n#")[0];
        List<string> order = [.. TableRow().Matches(table).Select(row => row.Groups[1].Value)];

        // All of a project's types share a namespace, so a type's folder is that of the file that declares it.
        string root = Path.Combine(Folder.Project, "src", project);
        var declarations =
            from file in Sources(root)
            where Path.GetDirectoryName(file) != root
            from declaration in TypeDeclaration().Matches(File.ReadAllText(file))
            select (Name: declaration.Groups[1].Value, Path: Path.GetRelativePath(root, file));
        Dictionary<string, string> folders = declarations
            .DistinctBy(type => type.Name)
            .ToDictionary(type => type.Name, type => type.Path.Split(Path.DirectorySeparatorChar)[0]);
        Assert.Equal(folders.Values.Distinct().Order(), order.Order());

        Architecture code = new ArchLoader().LoadAssembly(System.Reflection.Assembly.Load(assembly)).Build();
        string[] faults =
        [
            .. from type in code.Types
            from use in type.Dependencies
            where Place(type) >= 0 && Place(use.Target) > Place(type)
            select $"{type.FullName} uses {use.Target.FullName}",
        ];
        Assert.Contains(code.Types, type => Place(type) == order.Count - 1);
        Assert.True(faults.Length == 0, string.Join('\n', faults.Distinct()));

        int Place(IType type) =>
            type.Namespace?.FullName == assembly
            && folders.TryGetValue(type.FullName[(assembly.Length + 1)..].Split('+', '`', '/')[0], out string? folder)
                ? order.IndexOf(folder)
                : -1;
    }

    [Fact]
    public void NoLineIsTooLongOrPacksAssignments()
    {
        string[] faults =
        [
            .. from folder in (string[])["src", "tests", "samples"]
            from file in Sources(Path.Combine(Folder.Project, folder))
            from line in File.ReadLines(file)
            where line.Length > MostColumns || PackedAssignment().IsMatch(line)
            select $"{file}: {line.Trim()}",
        ];
        Assert.True(faults.Length == 0, string.Join('\n', faults));
    }

    private static IEnumerable<string> Sources(string root) =>
        Directory
            .EnumerateFiles(root, "*.cs", SearchOption.AllDirectories)
            .Where(file =>
                !file[root.Length..].Split(Path.DirectorySeparatorChar).Intersect(["obj", "bin", "Compatibility"]).Any()
            );

    [GeneratedRegex(@"^\| `(\w+)` \|", RegexOptions.Multiline)]
    private static partial Regex TableRow();

    [GeneratedRegex(
        @"^(?:public|internal)[a-z ]* (?:class|struct|record|interface|enum) ([A-Z]\w*)",
        RegexOptions.Multiline
    )]
    private static partial Regex TypeDeclaration();

    /// <summary>A tuple of places that is given a tuple of values, unless it is a swap.</summary>
    [GeneratedRegex(@"^\s*\((?!([^,]+), ([^,]+)\) = \(\2, \1\))[^=]+, [^=]+\) = \([^()]*, .*\);")]
    private static partial Regex PackedAssignment();
}
