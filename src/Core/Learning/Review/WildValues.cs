namespace SimdSignals;

/// <summary>
/// Finds values that lie far outside all the others of their column: typing slips, and codes for a missing value. A
/// heavy tail thins out by degrees, so the test is the empty stretch before a value, against the whole range of the
/// rest. Distance from the mean or the quartiles would accuse every skewed column.
/// </summary>
internal static class WildValues
{
    /// <summary>Fewer rows do not show a column's range.</summary>
    private const int LeastRows = 20;

    /// <summary>The most different wild values at each end of a column.</summary>
    private const int MostAtEnd = 3;

    /// <summary>A column needs twice this many different values for any but a usual code to be judged.</summary>
    private const int KeptAtEnd = 10;

    /// <summary>
    /// How many ranges of the rest must lie empty. Even a Cauchy column has such a value only once in 150 times.
    /// </summary>
    private const double WildStretch = 100;

    /// <summary>The same for a usual code, such as 999 among ages.</summary>
    private const double CodeStretch = 3;

    /// <summary>A value that is no usual code, and is commoner than this, is a level of its column.</summary>
    private const double MostWildShare = 0.05;

    private const int MostRowsNamed = 3;

    public static IEnumerable<FitWarning> InFeatures(Rows rows) =>
        rows is { Shape: not null } or { ElementType: ElementType.UInt8 }
            ? []
            : Find(rows, FitWarningKind.WildValue, rows.DescribeColumn);

    public static IEnumerable<FitWarning> InTargets(Rows values) =>
        Find(values, FitWarningKind.WildTarget, place => values.Width == 1 ? "The target" : $"Target {place}");

    private static IEnumerable<FitWarning> Find(Rows rows, FitWarningKind kind, Func<int, string> describe)
    {
        if (rows.Count < LeastRows)
            yield break;
        ColumnEnds[] ends = Survey(rows);
        for (int place = 0; place < rows.Width; place++)
        {
            if (rows.Schema?.Columns[place] is { Kind: not ColumnKind.Number })
                continue;
            (double[] wild, double least, double most) = ends[place].Split();
            foreach (double value in wild)
            {
                int[] holders = RowsHolding(rows, place, value);
                if (!IsUsualCode(value) && holders.Length > MostWildShare * rows.Count)
                    continue;
                string message =
                    Invariant($"{describe(place)} is {value} in {Name(holders)}, ")
                    + Invariant($"far outside its other values, which run from {least:G6} to {most:G6}.");
                yield return new(kind, message)
                {
                    Column = place,
                    Value = value,
                    Rows = holders,
                };
            }
        }
    }

    [MethodImpl(Hot)]
    private static ColumnEnds[] Survey(Rows rows)
    {
        ColumnEnds[] ends = [.. Enumerable.Range(0, rows.Width).Select(_ => new ColumnEnds())];
        double[] values = new double[rows.Width];
        for (int row = 0; row < rows.Count; row++)
        {
            rows.CopyRow<double>(row, values);
            for (int column = 0; column < values.Length; column++)
                ends[column].Add(values[column]);
        }

        return ends;
    }

    private static int[] RowsHolding(Rows rows, int place, double value)
    {
        Rows column = rows.SelectColumns([place]);
        List<int> holders = [];
        double[] cell = new double[1];
        for (int row = 0; row < rows.Count; row++)
        {
            column.CopyRow<double>(row, cell);
            if (cell[0] == value)
                holders.Add(rows.NumberOf(row));
        }

        return [.. holders];
    }

    private static string Name(int[] rows)
    {
        string named = string.Join(", ", rows.Take(MostRowsNamed));
        string others = rows.Length > MostRowsNamed ? $" and {rows.Length - MostRowsNamed} more" : "";
        return $"{(rows.Length == 1 ? "row" : "rows")} {named}{others}";
    }

    /// <summary>99, -999, 9999.9 and so on, and the ends of 16-bit and 32-bit integers.</summary>
    private static bool IsUsualCode(double value)
    {
        string digits = Invariant($"{Math.Floor(Math.Abs(value))}");
        bool isNines = digits.Length > 1 && digits.All(digit => digit == '9');
        bool isRound = Math.Round(Math.Abs(value) % 1, 2) is 0 or 0.9 or 0.99;
        return (isNines && isRound)
            || value is short.MinValue or short.MaxValue or ushort.MaxValue or int.MinValue or int.MaxValue;
    }

    /// <summary>The few lowest and highest different values of a column.</summary>
    private sealed class ColumnEnds
    {
        private readonly End low = new();

        /// <summary>Negated, so that one piece of code serves both ends.</summary>
        private readonly End high = new();

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double value)
        {
            // This passes over gaps, and over the values that the fit will refuse.
            if (!(Math.Abs(value) < Limits.Magnitude))
                return;
            low.Add(value);
            high.Add(-value);
        }

        /// <summary>The wild values, and the range of the rest.</summary>
        public (double[] Wild, double Least, double Most) Split()
        {
            if (low.Values.Count == 0)
                return ([], 0, 0);
            bool isVaried = low.Values.Count == KeptAtEnd && low.Values[^1] < -high.Values[^1];
            int deepest = Math.Min(MostAtEnd, low.Values.Count - 1);
            for (int below = deepest; below >= 0; below--)
            {
                for (int above = deepest; above >= 0; above--)
                {
                    double least = low.Values[below];
                    double most = -high.Values[above];
                    double[] under = [.. low.Values.Take(below)];
                    double[] over = [.. high.Values.Take(above).Select(value => -value)];
                    bool IsWild(double value) => IsOutside(value, least, most, isVaried);
                    if (least < most && under.All(IsWild) && over.All(IsWild))
                        return ([.. under, .. over], least, most);
                }
            }

            return ([], 0, 0);
        }

        private static bool IsOutside(double value, double least, double most, bool isVaried)
        {
            double stretch = Math.Max(least - value, value - most) / (most - least);
            if (!IsUsualCode(value))
                return isVaried && stretch > WildStretch;

            // -9999 among prices is near them, but is the only one below zero.
            return stretch > CodeStretch || (isVaried && value < 0 && least >= 0);
        }
    }

    /// <summary>The lowest different values so far, ascending.</summary>
    private sealed class End
    {
        private double limit = double.PositiveInfinity;

        public List<double> Values { get; } = [];

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double value)
        {
            if (value < limit)
                Insert(value);
        }

        private void Insert(double value)
        {
            int place = Values.BinarySearch(value);
            if (place >= 0)
                return;
            Values.Insert(~place, value);
            if (Values.Count > KeptAtEnd)
                Values.RemoveAt(KeptAtEnd);
            if (Values.Count == KeptAtEnd)
                limit = Values[^1];
        }
    }
}
