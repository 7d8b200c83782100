using System.CommandLine.Parsing;
using System.Text.Json;

namespace SimdSignals.Cli;

/// <summary>One command. Its constructor declares its arguments and flags through the helpers here.</summary>
internal abstract class Verb(string name, string description) : Command(name, description)
{
    /// <summary>The library starts no more than this.</summary>
    private const int MostThreads = 1024;

    /// <summary>How the command line spells a member of an enumeration.</summary>
    public static string Word(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>A command line that its help shows, without the tool's name.</summary>
    public abstract string Example { get; }

    /// <summary>The flags that its help lists apart from the everyday ones, each with its heading.</summary>
    public Dictionary<Option, HelpSection> Sections { get; } = [];

    public abstract void Run(ParseResult line, Terminal terminal);

    public Option<T> Flag<T>(string flag, string help, string? valueName = null, bool required = false)
    {
        var option = new Option<T>(flag)
        {
            Description = help,
            HelpName = valueName,
            Required = required,
        };
        Add(option);
        return option;
    }

    /// <summary>A flag with its own parser, which returns null for a value that is not what was expected.</summary>
    public Option<T?> Parsed<T>(string flag, string help, string valueName, string expected, Func<string, T?> parse)
        where T : struct
    {
        Option<T?> option = Flag<T?>(flag, help, valueName);
        option.CustomParser = result =>
        {
            T? value = parse(result.Tokens[0].Value);
            if (value is null)
                result.AddError($"{flag} takes {expected}, not {SafeText.Quote(result.Tokens[0].Value)}.");
            return value;
        };
        return option;
    }

    public Option<int?> Whole(string flag, string help, int least, int most = int.MaxValue) =>
        Parsed<int>(
            flag,
            help,
            "N",
            $"a whole number {(most == int.MaxValue ? $"of at least {least}" : $"from {least} to {most}")}",
            text => int.TryParse(text, out int value) && value >= least && value <= most ? value : null
        );

    public Option<double?> Number(string flag, string help) =>
        Parsed<double>(flag, help, "X", "a finite number", text =>
            NumberReader.TryParsePlain(text, out double value) ? value : null
        );

    public Option<double?> Rate(string flag, string help) =>
        Parsed<double>(flag, help, "X", "a share above 0 and below 1, such as 0.98", text =>
            NumberReader.TryParsePlain(text, out double value) && value is > 0 and < 1 ? value : null
        );

    /// <summary>A flag that takes a member of an enumeration.</summary>
    public Option<T?> Choice<T>(string flag, string help)
        where T : struct, Enum => OneOf(flag, help, [.. Enum.GetValues<T>().Select(value => (Word(value), value))]);

    /// <summary>A flag that takes one of some words, and gives its place among them.</summary>
    public Option<int?> OneOf(string flag, string help, IEnumerable<string> words) =>
        OneOf(flag, help, [.. words.Select((word, place) => (word, place))]);

    protected Option<string?> Output(string help, string valueName, bool required = true)
    {
        Option<string?> option = Flag<string?>("--output", help, valueName, required);
        option.Aliases.Add("-o");
        return option;
    }

    protected Argument<T> Operand<T>(string operand, string help, ArgumentArity? arity = null)
    {
        var argument = new Argument<T>(operand) { Description = help, Arity = arity ?? ArgumentArity.ExactlyOne };

        // Otherwise a misspelt flag would be taken for a file.
        argument.Validators.Add(result =>
        {
            foreach (Token token in result.Tokens)
            {
                if (token.Value is ['-', _, ..] && !Path.Exists(token.Value))
                    result.AddError($"There is no option {SafeText.Quote(token.Value)}.");
            }
        });
        Add(argument);
        return argument;
    }

    protected Func<ParseResult, RunOptions> Threads()
    {
        Option<int?> threads = Whole("--threads", "The most threads to use. Default: every core.", 1, MostThreads);
        return line => new() { MaxThreads = line.GetValue(threads) ?? Environment.ProcessorCount };
    }

    private Option<T?> OneOf<T>(string flag, string help, (string Word, T Value)[] choices)
        where T : struct
    {
        Dictionary<string, T> words = choices.ToDictionary(StringComparer.OrdinalIgnoreCase);
        return Parsed<T>(flag, help, string.Join('|', words.Keys), $"one of {string.Join(", ", words.Keys)}", text =>
            words.TryGetValue(text, out T value) ? value : null
        );
    }
}

internal enum YesNo
{
    Yes,
    No,
}
