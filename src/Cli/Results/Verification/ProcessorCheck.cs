namespace SimdSignals.Cli;

/// <summary>Holds the library to the reference on this processor, with made-up data.</summary>
internal sealed record ProcessorCheck
{
    /// <summary>The flag of <c>verify</c> that runs <see cref="RunHere"/>.</summary>
    public const string HereFlag = "--this-path";

    public KernelTrials Kernels { get; init; } = new();

    public ModelTrial[] Models { get; init; } = ModelTrial.All;

    public InstructionPath[] Paths { get; init; } = [.. InstructionPath.OfProcessor()];

    /// <summary>On the instruction set of this process.</summary>
    /// <exception cref="InvalidDataException">Something differs.</exception>
    public void RunHere(Terminal terminal)
    {
        (string Name, Func<string?> Run)[] trials =
        [
            ("kernels for bytes", Kernels.OnBytes),
            ("kernels for floats", Kernels.OnFloats),
            ("Cholesky", Kernels.OnCholesky),
            .. Models.Select(trial => (trial.Name, (Func<string?>)trial.Run)),
        ];
        terminal.Print(Heading(InstructionSet.Name));

        // If a kernel brings the process down, the heading still says where.
        terminal.Out.Flush();
        string?[] differences = [.. trials.AsParallel().AsOrdered().Select(trial => Attempt(trial.Run))];
        foreach ((int i, string? difference) in differences.Index())
            terminal.Print(
                $"  {trials[i].Name.PadRight(trials.Max(trial => trial.Name.Length))}  {difference ?? "ok"}"
            );
        terminal.Out.Flush();
        if (Array.FindIndex(differences, difference => difference is not null) is >= 0 and int first)
            throw new InvalidDataException($"{trials[first].Name}: {differences[first]}.");
    }

    /// <summary>On every path, each in a process of its own.</summary>
    /// <exception cref="InvalidDataException">Something differs, or a path could not be run.</exception>
    public void RunEverywhere(Terminal terminal)
    {
        List<string> failed = [];
        foreach (InstructionPath path in Paths)
        {
            (int code, string output, string errors) = path.RunTool("verify", HereFlag);
            string[] lines = Lines(output);
            bool isOnPath = lines.FirstOrDefault() == Heading(path.Name);
            bool passes = isOnPath && code == 0;
            string verdict =
                passes ? $"all {lines.Length - 1} trials agree with the reference"
                : isOnPath ? "FAILED"
                : "NOT CHECKED: a process could not be started on this path";
            terminal.Print($"{path.Name.PadRight(Paths.Max(other => other.Name.Length))}  {verdict}");
            foreach (string line in passes ? [] : lines.Skip(isOnPath ? 1 : 0).Concat(Lines(errors)))
                terminal.Print(line);
            terminal.Out.Flush();
            if (!passes)
                failed.Add(path.Name);
        }

        if (failed.Count > 0)
            throw new InvalidDataException($"the library is not verified on {string.Join(", ", failed)}.");
    }

    private static string Heading(string path) => $"instruction set {path}";

    private static string[] Lines(string text) => text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The data is sound, so an error too is a fault of the library's.</summary>
    private static string? Attempt(Func<string?> trial)
    {
        try
        {
            return trial();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return $"it stopped with {error.GetType().Name}: {error.Message}";
        }
    }
}
