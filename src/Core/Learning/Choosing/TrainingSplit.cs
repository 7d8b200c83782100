using System.IO.Hashing;

namespace SimdSignals;

/// <summary>
/// A bounded, seeded sample of the training rows, and its folds. A large set has one fold, whose learning rows are also
/// the final ones. A small set is cross-validated, and finally learned whole. See "How it chooses" in docs/auto.md.
/// </summary>
internal sealed class TrainingSplit
{
    private const int MostRows = 16_000;
    private const int LeastForOneFold = 6000;
    private const int LeastForThreeFolds = 600;

    /// <summary>
    /// Rows that come more often than this, on average, repeat by nature. Queries will be among them, so holding them
    /// out together would test something that the model will never face.
    /// </summary>
    private const int MostRepeats = 5;

    public TrainingSplit(Rows all)
    {
        int[] order = [.. Enumerable.Range(0, all.Count)];
        var random = new Random(1);
        for (int i = 0; i < Math.Min(order.Length, MostRows); i++)
        {
            int other = random.Next(i, order.Length);
            int taken = order[other];
            order[other] = order[i];
            order[i] = taken;
        }

        RowIndexes = order[..Math.Min(order.Length, MostRows)];
        Rows = all.SelectRows(RowIndexes);
        int[] groups = GroupRepeats(Rows);
        int[] places = [.. Enumerable.Range(0, Rows.Count)];
        int parts = Rows.Count >= LeastForThreeFolds ? 3 : 5;
        IEnumerable<Fold> folds =
            from part in Enumerable.Range(0, Rows.Count >= LeastForOneFold ? 1 : parts)
            let isTested = places.ToLookup(place =>
                groups[place] % parts == part && place < 3 * LeftOutRows.ForCalibration
            )
            where isTested.Count == 2
            select new Fold([.. isTested[false]], [.. isTested[true]]);
        Folds = [.. folds];
        Final = Rows.Count >= LeastForOneFold ? Folds[0] : new(places, []);
    }

    /// <summary>Where each row of the sample is among all the rows.</summary>
    public int[] RowIndexes { get; }

    public Rows Rows { get; }

    /// <summary>None, if there is only one row.</summary>
    public Fold[] Folds { get; }

    /// <summary>What the model's own projection is learned on.</summary>
    public Fold Final { get; }

    /// <summary>Numbers the rows so that identical ones get the same number, and so the same fold.</summary>
    private static int[] GroupRepeats(Rows rows)
    {
        Dictionary<ulong, int> numbers = [];
        int[] groups = new int[rows.Count];
        double[] values = new double[rows.Width];
        for (int row = 0; row < groups.Length; row++)
        {
            rows.CopyRow<double>(row, values);
            ulong hash = XxHash3.HashToUInt64(MemoryMarshal.AsBytes(values.AsSpan()));
            numbers.TryAdd(hash, numbers.Count);
            groups[row] = numbers[hash];
        }

        return numbers.Count > 1 && numbers.Count * MostRepeats >= rows.Count
            ? groups
            : [.. Enumerable.Range(0, rows.Count)];
    }
}

/// <summary>
/// Places in a <see cref="TrainingSplit"/>'s sample, in random order: some to learn from, and others to test on.
/// </summary>
internal sealed record Fold(int[] Learning, int[] Testing);
