using System.Text.RegularExpressions;

namespace SimdSignals.Cli;

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>
/// Reads one table's numbers, with a decimal point or comma. It keeps the evidence, so that a table in which a mark
/// might as well have grouped thousands can be refused at the end.
/// </summary>
/// <param name="given">The user's word on it; the other mark may then group thousands.</param>
/// <param name="usual">The mark that goes with the table's container.</param>
internal sealed partial class NumberReader(DecimalMark? given, DecimalMark usual)
{
    private const string Advice = "give --decimal point or --decimal comma";
    private const char MinusSign = '\u2212';

    /// <summary>A point, a comma, Swiss apostrophes, and three kinds of space.</summary>
    private const string GroupMark = @"[.,'\u2019 \u00A0\u202F]";
    private const string Sign = @"[+\-\u2212]?";

    /// <summary>For each <see cref="DecimalMark"/>, null until it is met.</summary>
    private readonly Evidence?[] evidence = new Evidence?[2];

    /// <summary>Whether a cell is a number in any spelling.</summary>
    public static bool IsNumeric(string cell) => AnyNumber().IsMatch(cell);

    public static bool IsFraction(string cell) => IsNumeric(cell) && cell.AsSpan().ContainsAny('.', ',');

    public static bool TryParsePlain(ReadOnlySpan<char> text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value) && double.IsFinite(value);

    /// <summary>Returns why the cell is no number, or null.</summary>
    public string? Read(ReadOnlySpan<char> cell, int line, int column, out double value)
    {
        bool hasPoint = cell.Contains('.');
        if (!(hasPoint && given == DecimalMark.Comma) && TryParsePlain(cell, out value))
        {
            if (hasPoint)
                Note(DecimalMark.Point, cell, line, column);
            return null;
        }

        value = 0;
        if (cell.IsEmpty)
            return "the cell is empty; fill it in or remove the row";
        string text = cell.ToString().Replace(MinusSign, '-');
        bool hasComma = cell.Contains(',');
        DecimalMark mark = given ?? (hasComma ? DecimalMark.Comma : DecimalMark.Point);
        if (!IsNumeric(text) || !TryParse(text, mark, out value))
            return $"{SafeText.Quote(cell)} is not a finite number{Hint(text)}";
        if (hasPoint || hasComma)
            Note(mark, cell, line, column);
        return null;
    }

    /// <summary>A cell whose meaning the table leaves open, if there is one.</summary>
    public (int Line, int Column, string Cause)? Doubt()
    {
        if (given is not null || evidence[1 - (int)usual] is not { } unusual)
            return null;
        if (evidence[(int)usual] is not { } expected)
        {
            string cause = $"{unusual.Text} may have a decimal mark or grouped thousands; {Advice}";
            return unusual.IsCertain ? null : (unusual.Line, unusual.Column, cause);
        }

        // The rarer mark is the likelier slip.
        Evidence rare = expected.Count < unusual.Count ? expected : unusual;
        Evidence common = rare == expected ? unusual : expected;
        string clash = $"{rare.Text} and {common.Text} on line {common.Line} have different decimal marks; {Advice}";
        return (rare.Line, rare.Column, clash);
    }

    [GeneratedRegex(
        $@"^{Sign}([0-9]+({GroupMark}[0-9]{{3}})*([.,][0-9]+|\.)?|[.,][0-9]+)([eE]{Sign}[0-9]+)?$",
        RegexOptions.NonBacktracking
    )]
    private static partial Regex AnyNumber();

    /// <summary>A number whose first mark may group thousands. That mark is group 1.</summary>
    [GeneratedRegex($@"^[+-]?[1-9][0-9]{{0,2}}({GroupMark})[0-9]{{3}}(?:\1[0-9]{{3}})*(?:(?!\1)[.,][0-9]+)?$")]
    private static partial Regex Grouped();

    private bool TryParse(string text, DecimalMark mark, out double value)
    {
        string decimalMark = mark == DecimalMark.Point ? "." : ",";
        if (
            given is not null
            && Grouped().Match(text).Groups[1] is { Success: true } group
            && group.Value != decimalMark
        )
            text = text.Replace(group.Value, "");
        value = 0;
        return !text.Contains(mark == DecimalMark.Point ? ',' : '.')
            && TryParsePlain(text.Replace(',', '.'), out value);
    }

    private string Hint(string text)
    {
        if (given is not null && IsNumeric(text))
            return given == DecimalMark.Point ? " with a decimal point" : " with a decimal comma";
        return Grouped().IsMatch(text) ? $"; to allow grouped thousands, {Advice}" : "";
    }

    private void Note(DecimalMark mark, ReadOnlySpan<char> cell, int line, int column)
    {
        evidence[(int)mark] ??= new(line, column, SafeText.Quote(cell));
        Evidence found = evidence[(int)mark]!;
        found.Count++;
        found.IsCertain = found.IsCertain || !Grouped().IsMatch(cell);
    }

    /// <summary>The first cell with a mark, and what all of them show.</summary>
    private sealed record Evidence(int Line, int Column, string Text)
    {
        public int Count { get; set; }

        /// <summary>Whether the mark was once where it could not group thousands.</summary>
        public bool IsCertain { get; set; }
    }
}
