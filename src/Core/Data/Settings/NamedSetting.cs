using System.Globalization;

namespace SimdSignals;

/// <summary>One property of <see cref="SignalOptions"/>, by name, with no reflection.</summary>
/// <param name="Name">The property's.</param>
/// <param name="Get">Reads it.</param>
/// <param name="Set">Makes a copy with the value that a text spells.</param>
internal sealed record NamedSetting(
    string Name,
    Func<SignalOptions, object?> Get,
    Func<SignalOptions, string, SignalOptions> Set
)
{
    private const string Preset = "Preset";

    /// <summary>Choose is last, since setting another property takes that one out of it.</summary>
    public static NamedSetting[] All { get; } =
    [
        new("Alpha", o => o.Alpha, (o, text) => o with { Alpha = Number(text) }),
        new("Gamma", o => o.Gamma, (o, text) => o with { Gamma = text.Length == 0 ? null : Number(text) }),
        new("Neighbors", o => o.Neighbors, (o, text) => o with { Neighbors = Integer(text) }),
        new("MaxClasses", o => o.MaxClasses, (o, text) => o with { MaxClasses = Integer(text) }),
        new("Scale", o => o.Scale, (o, text) => o with { Scale = Member<Scaling>(text) }),
        new("Augment", o => o.Augment, (o, text) => o with { Augment = Member<Augmentation>(text) }),
        new("Features", o => o.Features, (o, text) => o with { Features = Member<Features>(text) }),
        new("Deskew", o => o.Deskew, (o, text) => o with { Deskew = bool.Parse(text) }),
        new("Grid", o => o.Grid, (o, text) => o with { Grid = Integer(text) }),
        new("Directions", o => o.Directions, (o, text) => o with { Directions = Integer(text) }),
        new("Blur", o => o.Blur, (o, text) => o with { Blur = Number(text) }),
        new("Mode", o => o.Mode, (o, text) => o with { Mode = Member<SignalMode>(text) }),
        new("UnknownRate", o => o.UnknownRate, (o, text) => o with { UnknownRate = Number(text) }),
        new("Pool", o => o.Pool, (o, text) => o with { Pool = Integer(text) }),
        new("Agreement", o => o.Agreement, (o, text) => o with { Agreement = Integer(text) }),
        new("Projection", o => o.Projection, (o, text) => o with { Projection = Member<Projection>(text) }),
        new("Axes", o => o.Axes, (o, text) => o with { Axes = Integer(text) }),
        new("Rounds", o => o.Rounds, (o, text) => o with { Rounds = Integer(text) }),
        new("Calibrate", o => o.Calibrate, (o, text) => o with { Calibrate = bool.Parse(text) }),
        new("KeepRows", o => o.KeepRows, (o, text) => o with { KeepRows = bool.Parse(text) }),
        new("Choose", o => o.Choose, (o, text) => o with { Choose = Member<AutoChoices>(text) }),
    ];

    /// <summary>Applies settings to the preset that they name. Their order does not matter.</summary>
    public static SignalOptions Apply(IEnumerable<KeyValuePair<string, string?>> settings)
    {
        Dictionary<string, string> texts = [];
        foreach ((string name, string? text) in settings)
        {
            if (!texts.TryAdd(KnownName(name), text?.Trim() ?? ""))
                throw new ArgumentException($"The setting '{name}' is given twice.");
        }

        SignalOptions options = SignalOptions.FromPreset(texts.GetValueOrDefault(Preset, "default"));
        foreach (NamedSetting setting in All.Where(setting => texts.ContainsKey(setting.Name)))
            options = setting.ApplyTo(options, texts[setting.Name]);
        return options;
    }

    /// <summary>MaxClasses, maxClasses, max_classes and max-classes are one name.</summary>
    private static string KnownName(string name)
    {
        string letters = string.Concat(name.Where(letter => letter is not ('_' or '-')));
        string[] known = [Preset, .. All.Select(setting => setting.Name)];
        return Array.Find(known, candidate => candidate.Equals(letters, StringComparison.OrdinalIgnoreCase))
            ?? throw new ArgumentException($"There is no setting '{name}'; there are {string.Join(", ", known)}.");
    }

    private static double Number(string text) => double.Parse(text, NumberStyles.Float, CultureInfo.InvariantCulture);

    private static int Integer(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static T Member<T>(string text)
        where T : struct, Enum => Enum.Parse<T>(text, ignoreCase: true);

    private SignalOptions ApplyTo(SignalOptions options, string text)
    {
        try
        {
            return Set(options, text);
        }
        catch (Exception error) when (error is FormatException or OverflowException or ArgumentException)
        {
            throw new ArgumentException($"The setting {Name} cannot be '{text}'.", error);
        }
    }
}
