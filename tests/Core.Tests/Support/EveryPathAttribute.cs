using Xunit.v3;

namespace SimdSignals.Tests;

/// <summary>Marks the tests that tests/every-path.sh runs again on each instruction set.</summary>
[AttributeUsage(AttributeTargets.Class)]
public sealed class EveryPathAttribute : Attribute, ITraitAttribute
{
    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() => [new("Paths", "every")];
}
