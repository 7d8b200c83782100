using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using Xunit.v3;

namespace SimdSignals.Tests;

/// <summary>
/// FsCheck's attribute, with a seed and a number of cases that variables can change. See "Checks" in CONTRIBUTING.md.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
[SuppressMessage("Usage", "xUnit3003", Justification = "The base class takes no source information.")]
public sealed class PropertyAttribute : FsCheck.Xunit.PropertyAttribute, ITraitAttribute, IBeforeAfterTestAttribute
{
    public const ulong FixedSeed = 20240607;

    /// <summary>The step of FsCheck's generator, which must be odd.</summary>
    public const ulong SeedStep = 31;

    private const int UsualCases = 60;

    private static readonly ulong Seed = Variable("SIMDSIGNALS_SEED", FixedSeed);
    private static readonly double CaseFactor = Variable("SIMDSIGNALS_CASES", 1.0);

    public PropertyAttribute()
    {
        Replay = $"({Seed},{SeedStep})";
        MaxTest = UsualCases;
        QuietOnSuccess = true;
    }

    /// <summary>The number of cases. What is set here is multiplied by SIMDSIGNALS_CASES.</summary>
    public new int MaxTest
    {
        get => base.MaxTest;
        set => base.MaxTest = Math.Max(1, checked((int)(value * CaseFactor)));
    }

    /// <summary>Whether it holds a rate to three standard errors, and so must fail on a few seeds.</summary>
    public bool IsStatistical { get; set; }

    public IReadOnlyCollection<KeyValuePair<string, string>> GetTraits() =>
        [new("Property", IsStatistical ? "statistical" : "exact")];

    /// <summary>The runner shows a test's output only if the test fails.</summary>
    public void Before(MethodInfo methodUnderTest, IXunitTest test) =>
        TestContext.Current.TestOutputHelper?.WriteLine(
            $"To repeat: SIMDSIGNALS_SEED={Seed} SIMDSIGNALS_CASES={CaseFactor} "
                + $"dotnet {methodUnderTest.Module.Assembly.Location} "
                + $"-method {methodUnderTest.DeclaringType}.{methodUnderTest.Name}"
        );

    public void After(MethodInfo methodUnderTest, IXunitTest test) { }

    private static T Variable<T>(string name, T usual)
        where T : IParsable<T>
    {
        string? text = Environment.GetEnvironmentVariable(name);
        if (string.IsNullOrEmpty(text))
            return usual;
        return T.TryParse(text, CultureInfo.InvariantCulture, out T? value)
            ? value
            : throw new FormatException($"{name} is '{text}', and must be a number such as {usual}.");
    }
}
