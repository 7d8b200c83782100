using System.CommandLine;
using SimdSignals;
using SimdSignals.Bench;

try
{
    return RunPart(args) ? 0 : Commands().Parse(args).Invoke(new() { EnableDefaultExceptionHandler = false });
}
catch (Exception error) when (error is InvalidOperationException or IOException or InvalidDataException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

static RootCommand Commands()
{
    var root = new RootCommand("Benchmarks and studies. See docs/benchmarks.md.")
    {
        Micro.Command(),
        FiguresCommand.Create(Catalogue.Figures),
    };
    foreach (Study study in Catalogue.Figures.Append(Catalogue.Expected))
        root.Add(study.Command());
    return root;
}

// Some studies start this program again, for a part that needs a process of its own.
static bool RunPart(string[] arguments)
{
    switch (arguments)
    {
        case [InstructionSets.Command]:
            Console.WriteLine(InstructionSet.Name);
            return true;
        case [Pauses.Command, var name, var folder, var preset]:
            Pauses.RunOne(name, folder, preset);
            return true;
        case [HostedModels.Command, var folder, var way]:
            HostedModels.Start(folder, way);
            return true;
        default:
            return Micro.TryRunPart(arguments);
    }
}
