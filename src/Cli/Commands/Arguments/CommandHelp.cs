using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace SimdSignals.Cli;

/// <summary>The flags that few command lines need.</summary>
internal enum HelpSection
{
    Reading,
    Method,
}

/// <summary>
/// A command's help: its everyday flags first, then each <see cref="HelpSection"/>, and then an example.
/// </summary>
internal sealed class CommandHelp(SynchronousCommandLineAction usual) : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        if (parseResult.CommandResult.Command is not Verb verb)
            return usual.Invoke(parseResult);
        TextWriter output = parseResult.InvocationConfiguration.Output;
        foreach (Option flag in verb.Sections.Keys)
            verb.Options.Remove(flag);
        int result = usual.Invoke(parseResult);
        foreach (var section in verb.Sections.GroupBy(pair => pair.Value, pair => pair.Key).OrderBy(flags => flags.Key))
            output.Write($"{Heading(section.Key)}\n{Table(section)}");
        output.Write($"Example:\n  simdsignals {verb.Example}\n");
        return result;
    }

    private static string Heading(HelpSection section) =>
        section == HelpSection.Reading
            ? "How files are read, where their content does not tell:"
            : "The method's settings, each of which overrides the preset:";

    /// <summary>The library lays out flags only as part of a command's help, so the table is cut from one.</summary>
    private static string Table(IEnumerable<Option> flags)
    {
        var command = new Command("section") { new HelpOption { Hidden = true } };
        foreach (Option flag in flags)
            command.Add(flag);
        using var text = new StringWriter();
        command.Parse("--help").Invoke(new InvocationConfiguration { Output = text });
        string help = text.ToString();
        return help[help.IndexOf("  --", StringComparison.Ordinal)..];
    }
}
