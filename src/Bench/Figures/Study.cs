using System.CommandLine;

namespace SimdSignals.Bench;

/// <summary>Something that a study must be told, such as where its data is.</summary>
/// <param name="Name">Its name in the help. In lower case, it is a flag of <c>figures</c>.</param>
/// <param name="Description">What it is.</param>
/// <param name="Check">Throws an <see cref="IOException"/> if a value will not do.</param>
/// <param name="Default">What <c>figures</c> takes if the flag is not given.</param>
internal sealed record Operand(string Name, string Description, Action<string> Check, Func<string>? Default = null)
{
    public string Flag => $"--{Name.ToLowerInvariant()}";

    /// <summary>What is wrong with a value, or null.</summary>
    public string? Fault(string? value)
    {
        if (value is null)
            return $"give {Flag}. {Description}";
        try
        {
            Check(value);
            return null;
        }
        catch (IOException error)
        {
            return error.Message;
        }
    }
}

/// <summary>A command that prints tables, and what it needs.</summary>
internal sealed record Study(string Name, string Description, Operand[] Operands, Action<string[]> Run)
{
    /// <summary>The modules that its Python scripts import.</summary>
    public string[] Modules { get; init; } = [];

    /// <summary>The programs that it starts, besides dotnet and Python.</summary>
    public string[] Programs { get; init; } = [];

    /// <summary>What is missing, given a value or null for each operand.</summary>
    public IEnumerable<string> Lacks(string?[] values) =>
        [
            .. Operands.Zip(values, (operand, value) => operand.Fault(value)).OfType<string>(),
            .. Modules
                .Where(module => !Peers.HasModule(module))
                .Select(module => $"{Peers.Interpreter} has no module {module}. Install it, or set PYTHON."),
            .. Programs.Where(program => !IsOnPath(program)).Select(program => $"install the program {program}."),
        ];

    public Command Command()
    {
        var command = new Command(Name, Description);
        Argument<string>[] arguments =
        [
            .. Operands.Select(operand => new Argument<string>(operand.Name) { Description = operand.Description }),
        ];
        foreach (Argument<string> argument in arguments)
            command.Add(argument);
        command.SetAction(line =>
        {
            string[] values = [.. arguments.Select(line.GetRequiredValue)];
            if (Lacks(values).ToArray() is [_, ..] lacks)
                throw new InvalidOperationException(string.Join('\n', lacks));
            Console.WriteLine(
                $"{InstructionSet.Name}, {Environment.ProcessorCount} threads, .NET {Environment.Version}"
            );
            Run(values);
        });
        return command;
    }

    private static bool IsOnPath(string program) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Any(folder => File.Exists(Path.Combine(folder, program)));
}
