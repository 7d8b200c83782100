namespace SimdSignals;

/// <summary>
/// Finds copies that differ in their last digits, as when one was rounded. They are different points, so each stays in
/// the model when the other is held out. Dense data has near rows too, so a copy must be far nearer than the rest.
/// </summary>
internal static class NearCopies
{
    /// <summary>This many rows are compared with all the others.</summary>
    private const int Probes = 100;

    /// <summary>A copy differs by at most this share of each column's spread: three digits agree.</summary>
    private const double Near = 1e-3;

    /// <summary>The rest are this many times as far. Along one column, chance gives that to one row in 50.</summary>
    private const double Gap = 50;

    /// <summary>More near rows than this are a tight cluster.</summary>
    private const int MostCopies = 8;

    /// <summary>The share of the probes that must have a near copy.</summary>
    private const double NotableShare = 0.15;

    public static FitWarning? Find(NewRows rows)
    {
        if (rows.Rows is { Shape: not null } or { ElementType: ElementType.UInt8 } or { Count: 0 })
            return null;
        int width = rows.Rows.Width + rows.ValueCount;
        Probe[] probes =
        [
            .. LeftOutRows
                .Spread([.. Enumerable.Range(0, rows.Count)], Probes)
                .Select(row => new Probe(Load(row, new double[width]), rows.Classes?[row])),
        ];
        double[] spreads = [.. Enumerable.Range(0, width).Select(column => Spread(probes, column))];
        double[] values = new double[width];
        for (int row = 0; row < rows.Count; row++)
        {
            Load(row, values);
            foreach (Probe probe in probes)
                probe.Meet(values, rows.Classes?[row], spreads);
        }

        double share = (double)probes.Count(probe => probe.HasCopy) / probes.Length;
        return share < NotableShare
            ? null
            : new(
                FitWarningKind.CopiedRows,
                Invariant($"About {100 * share:0}% of the rows differ from another only in their last digits. ")
                    + "If they are copies, the model is far too sure; fit it on the original rows."
            );

        double[] Load(int row, double[] into)
        {
            Coincidence.CopyFeatures(rows.Rows, row, into.AsSpan(0, rows.Rows.Width));
            rows.ValuesOf(row).CopyTo(into.AsSpan(rows.Rows.Width));
            return into;
        }
    }

    /// <summary>The range of the middle half of a column's different values, which wild ones do not stretch.</summary>
    private static double Spread(Probe[] probes, int column)
    {
        double[] values = [.. probes.Select(probe => probe.Values[column]).Where(double.IsFinite).Distinct().Order()];
        return values.Length == 0 ? 0 : values[^(1 + (values.Length / 4))] - values[values.Length / 4];
    }

    private sealed record Probe(double[] Values, int? Class)
    {
        private int copies;
        private double farthestCopy;
        private double nearestOther = Gap * Near;

        public bool HasCopy => copies is > 0 and <= MostCopies && nearestOther >= Gap * farthestCopy;

        /// <summary>The distance is the largest of the columns' differences, so most rows end at the first.</summary>
        [MethodImpl(Hot)]
        public void Meet(double[] row, int? rowClass, double[] spreads)
        {
            double distance = 0;
            for (int column = 0; column < row.Length; column++)
            {
                if (row[column].Equals(Values[column]))
                    continue;
                double difference = Math.Abs(row[column] - Values[column]);
                if (!(difference < nearestOther * spreads[column]))
                    return;
                distance = Math.Max(distance, difference / spreads[column]);
            }

            if (distance > Near)
            {
                nearestOther = distance;
            }
            else if (distance > 0 && rowClass == Class)
            {
                copies++;
                farthestCopy = Math.Max(farthestCopy, distance);
            }
        }
    }
}
