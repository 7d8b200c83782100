using System.Text.RegularExpressions;

namespace SimdSignals.Cli;

/// <summary>Labels as files spell them.</summary>
internal static partial class LabelText
{
    /// <summary>1, +1, 1.0 and 1.000e+00 are all the integer 1. Anything else, such as 007 or 1.5, stays the text that it is.</summary>
    public static Label Parse(string text) =>
        Numeral().IsMatch(text) && decimal.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
        && decimal.IsInteger(number) && number is >= long.MinValue and <= long.MaxValue && (number != 0 || !text.Split('e', 'E')[0].AsSpan().ContainsAnyInRange('1', '9'))
            ? (long)number
            : text.Normalize();

    public static Label Normalize(Label label) => label.IsText ? Parse(label.ToString()) : label;

    [GeneratedRegex(@"^[+-]?(0|[1-9][0-9]{0,18})(\.0+|,00?|[.,][0-9]+[eE][+-][0-9]{2})?$")]
    private static partial Regex Numeral();
}
