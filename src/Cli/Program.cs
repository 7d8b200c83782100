using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace SimdSignals.Cli;

internal static class Program
{
    private const int Success = 0;
    private const int BadData = 1;
    private const int BadUsage = 2;

    /// <summary>Runs one command line, and returns its exit code.</summary>
    public static int Run(string[] args, Terminal terminal)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        Command root = CreateRoot();
        try
        {
            Dispatch(root, args.Length == 0 ? ["--help"] : args, terminal);
            terminal.Out.Flush();
            return Success;
        }
        catch (UsageException error)
        {
            string verb = root.Subcommands.Any(command => command.Name == args[0]) ? $"{args[0]} " : "";
            terminal.Say($"error: {error.Message}");
            terminal.Say($"See 'simdsignals {verb}--help'.");
            return BadUsage;
        }
        catch (Exception error) when (Explain(error) is { } message)
        {
            terminal.Say($"error: {message}");
            return BadData;
        }
    }

    /// <summary>The tool, with all its commands.</summary>
    public static Command CreateRoot() =>
        new(
            "simdsignals",
            "Classify, predict values, find nearest rows, interpolate, "
                + "and outline data with Laplace-kernel data signals."
        )
        {
            Help(),
            new VersionOption(),
            new EvaluateCommand(),
            new FitCommand(),
            new PredictCommand(),
            new ExplainCommand(),
            new AddCommand(),
            new RemoveCommand(),
            new RefitCommand(),
            new SuspectsCommand(),
            new NearestCommand(),
            new TuneCommand(),
            new InterpolateCommand(),
            new PlotCommand(),
            new FiguresCommand(),
            new DownloadCommand(),
            new VerifyCommand(() => new()),
            new InfoCommand(),
        };

    private static HelpOption Help()
    {
        var help = new HelpOption();
        help.Action = new CommandHelp((SynchronousCommandLineAction)help.Action!);
        return help;
    }

    private static int Main(string[] args) => Run(args, StandardStreams.Open());

    private static void Dispatch(Command root, string[] args, Terminal terminal)
    {
        // A file's name may start with @, so there are no response files.
        ParseResult line = root.Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (line.Action is ParseErrorAction)
            throw new UsageException(string.Join(" ", line.Errors.Select(error => error.Message)));
        if (line.Action is not null)
            line.Invoke(new InvocationConfiguration { Output = terminal.Out, Error = terminal.Error });
        else if (line.CommandResult.Command is Verb verb)
            verb.Run(line, terminal);
        else
            throw new UsageException("Name a command.");
    }

    /// <summary>What to tell the user; or null for a fault of ours, which keeps its stack trace.</summary>
    private static string? Explain(Exception error) =>
        error switch
        {
            FileNotFoundException { FileName: { } name } => $"{name}: there is no such file.",
            InvalidDataException or IOException or UnauthorizedAccessException => error.Message,
            ArgumentException or NotSupportedException or SingularSystemException => error.Message,

            // The library refused the job beforehand, and says what it would need.
            InsufficientMemoryException => error.Message,
            OutOfMemoryException => OutOfMemory(),
            AggregateException or TypeInitializationException when error.InnerException is OutOfMemoryException =>
                OutOfMemory(),
            _ => null,
        };

    private static string OutOfMemory()
    {
        long megabytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1_000_000;
        return $"the job ran out of memory; this process may use {megabytes:N0} MB. Give it more, or use fewer rows. "
            + "A large table takes far less as an NPY file, which is mapped and not read.";
    }
}
