namespace SimdSignals.Cli;

/// <summary>The flags that ask for label sets or intervals.</summary>
internal sealed class CoverageFlags(Verb verb, string help)
{
    private readonly Option<double?> rate = verb.Rate("--coverage", help);
    private readonly Option<bool> perClass = verb.Flag<bool>(
        "--per-class",
        "Hold that rate within every class, and not only over all rows."
    );

    /// <summary>Null if none is asked for.</summary>
    public Coverage? Read(ParseResult line)
    {
        if (line.GetValue(rate) is { } given)
            return new(given, line.GetValue(perClass));
        return line.GetValue(perClass)
            ? throw new UsageException("--per-class would have no effect: it needs --coverage.")
            : null;
    }
}
