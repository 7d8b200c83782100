using System.Text.Json;

namespace SimdSignals.Cli;

/// <summary>The flags that set <see cref="SignalOptions"/>. One that is given overrides the preset.</summary>
internal sealed class ModelFlags
{
    /// <summary>Stands for "--gamma auto" between the parser and the options.</summary>
    private const double AutoGamma = double.NaN;

    private readonly Option<int?> preset;
    private readonly List<(Option Flag, Func<ParseResult, SignalOptions, SignalOptions> Apply)> overrides = [];

    /// <param name="verb">The command.</param>
    /// <param name="forPoints">Leaves out the flags for images and unknown answers.</param>
    public ModelFlags(Verb verb, bool forPoints = false)
    {
        const string PresetHelp =
            "The settings to start from: auto chooses them for your data; default is the paper's rule for any data, "
            + "paper for the paper's MNIST run, "
            + "digits for handwriting, images for other small pictures.";
        preset = verb.OneOf("--preset", PresetHelp, SignalOptions.PresetNames);
        AddSignalFlags(verb);
        if (forPoints)
            return;
        AddImageFlags(verb);
        AddModelFlags(verb);
        Option<double?> unknownRate = verb.Number(
            "--unknown-rate",
            "Answer 'unknown' under the strength that this share of training rows fall below, such as 0.05."
        );
        Set(unknownRate, (options, value) => options with { UnknownRate = value });
    }

    /// <summary>The flags that would give these settings.</summary>
    public static string Describe(SignalOptions options, bool isOfImages = false)
    {
        bool isPooled = options.Pool > 0;
        List<string> flags =
        [
            $"--mode {Verb.Word(options.Mode)} --scale {Verb.Word(options.Scale)}",
            $"--alpha {options.Alpha} --gamma {options.Gamma:G6}",
        ];
        if (isPooled)
            flags.Add(
                $"--pool {options.Pool}"
                    + (options.Agreement == SignalOptions.Auto.Agreement ? "" : $" --agreement {options.Agreement}")
            );
        else if (options.Mode == SignalMode.Local)
            flags.Add($"--neighbors {options.Neighbors} --max-classes {options.MaxClasses}");
        if (isPooled || options.Projection != Projection.None)
            flags.Add($"--projection {Verb.Word(options.Projection)}");
        if (options.Projection >= Projection.Weighted)
            flags.Add($"--rounds {options.Rounds}");
        if (options.Projection != Projection.None)
            flags.Add($"--axes {options.Axes}");
        if (options.Augment != Augmentation.None)
            flags.Add($"--augment {Verb.Word(options.Augment)}");
        if (options.Deskew || (isPooled && isOfImages))
            flags.Add($"--deskew {(options.Deskew ? "yes" : "no")}");
        if (isPooled && isOfImages && options.Features == Features.Pixels)
            flags.Add("--features pixels");
        if (options.Features == Features.Gradients)
            flags.Add(
                $"--features gradients --grid {options.Grid} --directions {options.Directions} --blur {options.Blur}"
            );
        if (options.UnknownRate > 0)
            flags.Add($"--unknown-rate {options.UnknownRate}");
        return string.Join(' ', flags);
    }

    /// <summary>The names of the model flags that are on the line.</summary>
    public string[] Given(ParseResult line)
    {
        IEnumerable<Option> flags = overrides.Select(entry => entry.Flag).Prepend(preset);
        return [.. flags.Where(flag => line.GetResult(flag) is not null).Select(flag => flag.Name)];
    }

    /// <param name="line">The command line.</param>
    /// <param name="adapt">Changes the preset to suit the command, before the flags override it.</param>
    public SignalOptions Read(ParseResult line, Func<SignalOptions, SignalOptions>? adapt = null)
    {
        SignalOptions options = line.GetValue(preset) is { } place
            ? SignalOptions.FromPreset(SignalOptions.PresetNames[place])
            : SignalOptions.Default;
        options = adapt?.Invoke(options) ?? options;
        options = overrides.Aggregate(options, (sofar, entry) => entry.Apply(line, sofar));
        Validate(options);
        if (options.Mode != SignalMode.Local)
            Refuse(line, ["--neighbors", "--max-classes"], "it needs --mode local");
        if (options.Pool > 0)
            Refuse(line, ["--neighbors", "--max-classes"], "the pooled rule takes --pool");
        else
            Refuse(line, ["--agreement"], "it needs --pool");
        bool mayProject = options.Choose.HasFlag(AutoChoices.Projection);
        if (!mayProject && options.Projection == Projection.None)
            Refuse(line, ["--axes"], "it needs a --projection");
        if (!mayProject && options.Projection < Projection.Weighted)
            Refuse(line, ["--rounds"], "it needs --projection weighted or learned");
        if (options.Features != Features.Gradients && !options.Choose.HasFlag(AutoChoices.Features))
            Refuse(line, ["--grid", "--directions", "--blur"], "it needs --features gradients");
        return options;
    }

    public bool IsAuto(ParseResult line) =>
        line.GetValue(preset) is { } place && SignalOptions.PresetNames[place] == "auto";

    /// <summary>Fails if one of these flags is on the line, where it would be ignored.</summary>
    public void Refuse(ParseResult line, string[] flags, string reason)
    {
        if (Given(line).Intersect(flags).FirstOrDefault() is { } flag)
            throw new UsageException($"{flag} would have no effect: {reason}.");
    }

    private static void Validate(SignalOptions options)
    {
        try
        {
            options.Validate();
        }
        catch (ArgumentException error)
        {
            // The message starts with a property's name, and each flag is named for its property.
            string[] parts = error.Message.Split(' ', 2);
            throw new UsageException($"--{JsonNamingPolicy.KebabCaseLower.ConvertName(parts[0])} {parts[1]}");
        }
    }

    private static double? ParseGamma(string text)
    {
        if (text == "auto")
            return AutoGamma;
        return NumberReader.TryParsePlain(text, out double value) ? value : null;
    }

    private void AddSignalFlags(Verb verb)
    {
        var alpha = verb.Number("--alpha", "Smoothing, at least 0; at 0 the signal passes through the data.");
        var gamma = verb.Parsed<double>(
            "--gamma",
            "The rate in exp(-gamma * distance); auto is 1 over the root-mean-square distance between rows.",
            "X|auto",
            "a number above 0, or auto",
            ParseGamma
        );
        var neighbors = verb.Whole("--neighbors", "In local mode, the nearest rows taken from each class.", 1);
        var maxClasses = verb.Whole("--max-classes", "In local mode, how many of the nearest classes compete.", 1);
        var scale = verb.Choice<Scaling>(
            "--scale",
            "How rows are scaled; auto is unit for images and standard for tables."
        );
        var mode = verb.Choice<SignalMode>("--mode", "One small solve for each query, or one solve over all rows.");

        Set(alpha, (options, value) => options with { Alpha = value });
        Set(gamma, (options, value) => options with { Gamma = value is AutoGamma ? null : value });
        Set(neighbors, (options, value) => options with { Neighbors = value });
        Set(maxClasses, (options, value) => options with { MaxClasses = value });
        Set(scale, (options, value) => options with { Scale = value });
        Set(mode, (options, value) => options with { Mode = value });
        Set(
            verb.Whole("--pool", "Use the pooled rule, with this many nearest points of any class.", 1),
            (options, value) => options with { Pool = value }
        );
        Set(verb.Choice<Projection>("--projection", "The linear map from a scaled row to a point."), (options, value) =>
            options with
            {
                Projection = value,
            }
        );
        Set(verb.Whole("--axes", "The most axes that the projection keeps; 0 keeps all.", 0), (options, value) =>
            options with
            {
                Axes = value,
            }
        );
        Set(verb.Whole("--rounds", "How often a weighted or learned projection is refined.", 1), (options, value) =>
            options with
            {
                Rounds = value,
            }
        );
    }

    private void AddImageFlags(Verb verb)
    {
        var augment = verb.Choice<Augmentation>(
            "--augment",
            "paper holds seven turned and moved copies of each image."
        );
        var features = verb.Choice<Features>("--features", "What distances between images are measured on.");
        var deskew = verb.Choice<YesNo>("--deskew", "Whether to shear each image upright first.");
        var grid = verb.Whole("--grid", "Gradient features: cells along each side.", 1);
        var directions = verb.Whole("--directions", "Gradient features: directions in a full turn.", 1);
        var blur = verb.Number("--blur", "Gradient features: the standard deviation of a cell's weights, in cells.");

        Set(augment, (options, value) => options with { Augment = value });
        Set(features, (options, value) => options with { Features = value });
        Set(deskew, (options, value) => options with { Deskew = value == YesNo.Yes });
        Set(grid, (options, value) => options with { Grid = value });
        Set(directions, (options, value) => options with { Directions = value });
        Set(blur, (options, value) => options with { Blur = value });
    }

    private void AddModelFlags(Verb verb)
    {
        var agreement = verb.Whole(
            "--agreement",
            "Pooled rule: answer at once if this many nearest points agree; 0 never does.",
            0
        );
        var calibrate = verb.Choice<YesNo>(
            "--calibrate",
            "Whether to calibrate probabilities, sets and intervals. Default: under auto."
        );
        var keepRows = verb.Choice<YesNo>(
            "--keep-rows",
            "Whether the model keeps its rows as given, for explain and refit. Default: for tables with texts, "
                + "or under auto."
        );
        Set(agreement, (options, value) => options with { Agreement = value });
        Set(calibrate, (options, value) => options with { Calibrate = value == YesNo.Yes });
        Set(keepRows, (options, value) => options with { KeepRows = value == YesNo.Yes });
    }

    private void Set<T>(Option<T?> flag, Func<SignalOptions, T, SignalOptions> apply)
        where T : struct =>
        overrides.Add((flag, (line, options) => line.GetValue(flag) is { } value ? apply(options, value) : options));
}
