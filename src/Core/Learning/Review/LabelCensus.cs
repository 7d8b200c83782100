using System.Globalization;

namespace SimdSignals;

/// <summary>Counts the rows of each class, and tells from that whether the labels look like classes at all.</summary>
internal sealed class LabelCensus
{
    /// <summary>Ratings in half steps, from 0 to 5, are still classes.</summary>
    private const int MostFractionalClasses = 11;

    /// <summary>Up to this many whole numbers or texts are classes, however they are spread.</summary>
    private const int FewClasses = 20;

    /// <summary>
    /// Measured whole numbers thin out at the ends: at least this share of them occurs once or twice.
    /// </summary>
    private const double ThinShare = 0.2;

    private readonly Dictionary<Label, int> sizes = [];
    private readonly int rows;

    public LabelCensus(ReadOnlySpan<Label> labels)
    {
        rows = labels.Length;
        foreach (Label label in labels)
            CollectionsMarshal.GetValueRefOrAddDefault(sizes, label, out _)++;
    }

    public int Classes => sizes.Count;

    private bool AreMostlyAlone => 2 * Classes > rows;

    /// <param name="isTable">Whether the rows are a table's. A gallery may well have one picture of each class.</param>
    /// <param name="areGuessed">Whether nobody said that this column holds the labels.</param>
    public FitWarning? Doubt(bool isTable, bool areGuessed)
    {
        if (Classes == 1)
            return new(
                FitWarningKind.OneClass,
                $"The label is '{sizes.Keys.First()}' in every row, so there is only one class to answer with."
            );
        string counts = $"it has {Classes} different values in {rows} rows, and each becomes a class";
        if (AreMeasured(areGuessed))
            return new(
                FitWarningKind.MeasuredLabels,
                $"The label looks like a measurement: {counts}. A regressor predicts values."
            );
        bool areNames = (isTable || areGuessed) && Classes > FewClasses && AreMostlyAlone;
        return areNames
            ? new(FitWarningKind.UniqueLabels, $"The label looks like a name for each row: {counts}.")
            : null;
    }

    /// <summary>With either decimal mark, and with or without grouped thousands.</summary>
    private static bool IsNumeral(string text)
    {
        const NumberStyles Styles = NumberStyles.Float | NumberStyles.AllowThousands;
        string packed = string.Concat(text.Where(c => !char.IsWhiteSpace(c) && c is not ('\'' or '\u2019')));
        packed = packed.Replace('\u2212', '-');
        bool hasDecimalComma = packed.LastIndexOf(',') > packed.LastIndexOf('.');
        if (hasDecimalComma && packed.Contains('.'))
            packed = packed.Replace(".", "").Replace(',', '.');
        return double.TryParse(packed, Styles, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value);
    }

    private bool AreMeasured(bool areGuessed)
    {
        string[] texts = [.. sizes.Keys.Where(label => label.IsText).Select(label => label.ToString())];
        if (!texts.All(IsNumeral))
            return false;
        if (texts.Any(text => text.AsSpan().ContainsAny('.', ',')))
            return Classes > MostFractionalClasses || AreMostlyAlone;
        if (Classes <= FewClasses)
            return false;

        // Classes are numbered from 0 or 1 without gaps, unless they are codes; then their column should say so.
        long[] numbers = [.. sizes.Keys.Where(label => !label.IsText).Select(label => label.Number)];
        bool areNumbered = numbers.Length == 0 || (numbers.Min() is 0 or 1 && numbers.Max() <= numbers.Length);
        bool thinOut = sizes.Values.Count(size => size <= 2) >= ThinShare * Classes;
        return areGuessed ? thinOut || !areNumbered : thinOut && !areNumbered;
    }
}
