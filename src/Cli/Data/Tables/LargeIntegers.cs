namespace SimdSignals.Cli;

/// <summary>Keeps a table's whole numbers that a double would round, such as times in nanoseconds.</summary>
internal sealed class LargeIntegers(CellTable table)
{
    /// <summary>Doubles hold whole numbers exactly up to here.</summary>
    private const double ExactInDouble = 1L << 53;

    private readonly List<(int Place, long Value)> rounded = [];
    private (int Line, int Column)? firstRounded;
    private bool areAllLongs = true;

    /// <summary>Takes a cell that was read as a value, at a place among all the table's values.</summary>
    public void Note(ICellCursor cursor, int column, double value, int place)
    {
        if (
            Math.Abs(value) < ExactInDouble
            || !Int128.TryParse(cursor[column], CultureInfo.InvariantCulture, out Int128 whole)
        )
        {
            areAllLongs &= double.IsInteger(value) && Math.Abs(value) < long.MaxValue;
            return;
        }

        areAllLongs &= whole == (long)whole;
        if (whole == (Int128)value)
            return;
        firstRounded ??= (cursor.Line, column);
        if (areAllLongs)
            rounded.Add((place, (long)whole));
    }

    /// <summary>
    /// The rows as 64-bit integers, or null where doubles lost nothing or are all that can hold them.
    /// </summary>
    public Rows? Restore(ReadOnlySpan<double> values, int width)
    {
        if (firstRounded is not (int line, int column))
            return null;
        if (!areAllLongs)
        {
            const string Cause =
                "whole numbers this large lose their last digits unless every value is a 64-bit integer; "
                + "subtract a starting value from the column";
            table.SayOnce($"warning: {table.Error(line, column, Cause).Message}");
            return null;
        }

        long[] integers = new long[values.Length];
        for (int i = 0; i < integers.Length; i++)
            integers[i] = (long)values[i];
        foreach ((int place, long value) in rounded)
            integers[place] = value;
        return Rows.From(integers, width);
    }
}
