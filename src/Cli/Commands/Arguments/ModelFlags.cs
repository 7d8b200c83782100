using System.Text.Json;

namespace SimdSignals.Cli;

/// <summary>A flag for each setting in <see cref="SettingTable"/>. One that is given overrides the preset.</summary>
internal sealed record ModelFlags
{
    /// <summary>Stands for "auto" between the parser and the options.</summary>
    private const double Auto = double.NaN;

    /// <summary>The settings that apply to the coordinates of points too.</summary>
    private const string ForPoints = "Alpha Gamma Neighbors MaxClasses Scale Mode Pool Projection Axes Rounds";

    /// <summary>The settings that say what is wanted of a model, and not how it works.</summary>
    private const string Everyday = "UnknownRate Positive Threshold Recall Precision";

    // A setting that one of these orders does not name comes last in it.
    private const string HelpOrder =
        $"{ForPoints} Augment Features Deskew Grid Directions Blur Agreement Calibrate KeepRows UnknownRate";
    private const string ListOrder =
        "Mode Scale Alpha Gamma Pool Agreement Neighbors MaxClasses Projection Rounds Axes Augment Deskew Features";

    private readonly Option<int?> preset;
    private readonly List<SettingFlag> flags = [];

    /// <param name="verb">The command.</param>
    /// <param name="forPoints">Leaves out the flags for images and unknown answers.</param>
    public ModelFlags(Verb verb, bool forPoints = false)
    {
        preset = verb.OneOf("--preset", SettingTable.PresetHelp, SignalOptions.PresetNames);
        IEnumerable<Setting> settings = forPoints
            ? ForPoints.Split(' ').Select(SettingTable.Find)
            : SettingTable.StartingWith(HelpOrder);
        foreach (Setting setting in settings)
        {
            if (setting.Help is { } help)
                flags.Add(Declare(verb, setting, help));
        }

        foreach (SettingFlag flag in flags.Where(flag => !Everyday.Split(' ').Contains(flag.Setting.Name)))
            verb.Sections.Add(flag.Option, HelpSection.Method);
    }

    /// <summary>A preset that is taken as if --preset had named it.</summary>
    public string? GivenPreset { get; init; }

    /// <summary>The flags that would give these settings, but for the unlisted ones.</summary>
    public static string Describe(SignalOptions options, bool isOfImages = false, params string[] unlisted)
    {
        SignalOptions settled = options with { Choose = AutoChoices.None };
        IEnumerable<string> listed =
            from setting in SettingTable.StartingWith(ListOrder)
            where setting.Help is not null && setting.WhyIdle?.Invoke(settled) is null
            where setting.IsListed?.Invoke(settled, isOfImages) != false && !unlisted.Contains(setting.Name)
            select $"{FlagOf(setting)} {Spell(setting, settled)}";
        return string.Join(' ', listed);
    }

    /// <summary>The names of the model flags that are on the line.</summary>
    public string[] Given(ParseResult line)
    {
        IEnumerable<Option> all = flags.Select(flag => flag.Option).Prepend(preset);
        return [.. all.Where(flag => line.GetResult(flag) is not null).Select(flag => flag.Name)];
    }

    /// <param name="line">The command line.</param>
    /// <param name="adapt">Changes the preset to suit the command, before the flags override it.</param>
    public SignalOptions Read(ParseResult line, Func<SignalOptions, SignalOptions>? adapt = null)
    {
        SignalOptions options = adapt?.Invoke(Preset(line)) ?? Preset(line);
        List<SettingFlag> given = flags.FindAll(flag => line.GetResult(flag.Option) is not null);
        foreach (SettingFlag flag in given)
            options = flag.Setting.Set(options, flag.Value(line));
        if (SettingTable.Fault(options, FlagOf) is { } fault)
            throw new UsageException(fault);
        foreach (SettingFlag flag in given)
        {
            if (flag.Setting.WhyIdle?.Invoke(options) is { } reason)
                Refuse(line, [flag.Option.Name], reason);
        }

        return options;
    }

    /// <summary>Whether the preset chooses which columns count.</summary>
    public bool IsAuto(ParseResult line) => Preset(line).Choose.HasFlag(AutoChoices.Columns);

    /// <summary>Whether the line asks for a compact model, whatever else may be wrong with it.</summary>
    public bool IsCompact(ParseResult line) => (GivenMode(line) ?? Preset(line).Mode) == SignalMode.Compact;

    /// <summary>Fails if one of these flags is on the line, where it would be ignored.</summary>
    public void Refuse(ParseResult line, string[] names, string reason)
    {
        if (Given(line).Intersect(names).FirstOrDefault() is { } flag)
            throw new UsageException($"{flag} would have no effect: {reason}.");
    }

    private static string FlagOf(Setting setting) => $"--{JsonNamingPolicy.KebabCaseLower.ConvertName(setting.Name)}";

    /// <summary>A number that may be left open is one that a fit works out, so it is rounded.</summary>
    private static string Spell(Setting setting, SignalOptions options) =>
        setting.Get(options) switch
        {
            Enum member => Verb.Word(member),
            string text when !text.All(char.IsLetterOrDigit) => SafeText.Quote(text),
            bool truth => truth ? "yes" : "no",
            double number when setting.Type == typeof(double?) => $"{number:G6}",
            null when setting.Type == typeof(double?) => "auto",
            var value => $"{value}",
        };

    private static SettingFlag Declare(Verb verb, Setting setting, string help)
    {
        string name = FlagOf(setting);
        if (setting.Type.IsEnum)
        {
            Enum[] members = [.. Enum.GetValues(setting.Type).Cast<Enum>()];
            return Flag(verb.OneOf(name, help, members.Select(Verb.Word)), place => members[place]);
        }

        if (setting.Type == typeof(string))
        {
            Option<string?> text = verb.Flag<string?>(name, help, "LABEL");
            return new(setting, text, line => line.GetValue(text));
        }

        if (setting.Type == typeof(bool))
            return Flag(verb.OneOf(name, help, ["yes", "no"]), place => place == 0);
        if (setting.Type == typeof(int))
            return Flag(verb.Whole(name, help, setting.FlagLeast ?? (int)setting.Range!.Least), whole => whole);
        if (setting.Type == typeof(double))
            return Flag(verb.Number(name, help), number => number);
        Option<double?> open = verb.Parsed<double>(name, help, "X|auto", "a number above 0, or auto", ParseOpen);
        return Flag(open, number => number is Auto ? null : number);

        SettingFlag Flag<T>(Option<T?> option, Func<T, object?> toValue)
            where T : struct => new(setting, option, line => toValue(line.GetValue(option)!.Value));
    }

    private static double? ParseOpen(string text)
    {
        if (text == "auto")
            return Auto;
        return NumberReader.TryParsePlain(text, out double value) ? value : null;
    }

    private SignalMode? GivenMode(ParseResult line)
    {
        SettingFlag mode = flags.Single(flag => flag.Setting.Type == typeof(SignalMode));
        return line.GetResult(mode.Option) is null ? null : (SignalMode?)mode.Value(line);
    }

    private SignalOptions Preset(ParseResult line) =>
        GivenPreset is not null ? SignalOptions.FromPreset(GivenPreset)
        : line.GetValue(preset) is { } place ? SignalOptions.FromPreset(SignalOptions.PresetNames[place])
        : GivenMode(line) == SignalMode.Compact ? SignalOptions.Compact
        : SignalOptions.Default;

    private sealed record SettingFlag(Setting Setting, Option Option, Func<ParseResult, object?> Value);
}
