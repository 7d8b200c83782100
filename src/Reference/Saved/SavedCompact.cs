namespace SimdSignals.Reference;

/// <summary>The compact signal of a compact model, or of a trend.</summary>
internal sealed class SavedCompact
{
    /// <summary>From this many outputs on, the weights are saved as a half matrix.</summary>
    private const int ManyOutputs = 16;

    /// <summary>A half matrix comes in blocks of this many columns, two to a word.</summary>
    private const int BlockColumns = 32;
    private const int BlockWords = BlockColumns / 2;

    private readonly NaiveHead[] heads;
    private readonly float[] mean;
    private readonly double[] shifts;

    public SavedCompact(SavedFile file, int outputs)
    {
        Curves = file.List(() =>
            new NaiveCurve(file.Int(), file.Array<double>(), file.Array<int>(), file.Flag()) { IsIdle = file.Flag() }
        );
        int headCount = file.Count();
        int axes = file.Count();
        int centres = file.Count();
        int direct = file.Flag() ? outputs : 0;
        double[][] lift = HalfMatrix(file, (headCount * axes) + direct);
        double[][][] places = [.. Enumerable.Range(0, headCount).Select(_ => Transposed(HalfMatrix(file, centres)))];
        double[][]? many = outputs >= ManyOutputs ? Transposed(HalfMatrix(file, outputs)) : null;
        double[] few = Array.ConvertAll(file.Array<float>(), weight => (double)weight);
        double[][] weights = many ?? [.. few.Chunk(headCount * centres)];
        mean = file.Array<float>();
        shifts = file.Array<double>();
        Scales = file.Array<double>();
        file.Array<double>(); // The typical distance.

        // The direct terms count once, so the first head takes them.
        heads = [.. places.Select(Head)];

        NaiveHead Head(double[][] own, int head) =>
            new(
                Array.ConvertAll(lift, row =>
                    (double[])[.. row.AsSpan(head * axes, axes), .. row[^(head == 0 ? direct : 0)..]]
                ),
                own,
                Array.ConvertAll(weights, row => row[(head * centres)..((head + 1) * centres)]),
                new double[outputs]
            );
    }

    /// <summary>For a table; empty for images and embeddings.</summary>
    public NaiveCurve[] Curves { get; }

    /// <summary>For values, the deviation of each.</summary>
    public double[] Scales { get; }

    /// <summary>The logits or values, for a table's codes or, with no curves, for scaled features.</summary>
    public double[] Outputs(double[] row)
    {
        double[] inputs =
            Curves.Length > 0
                ? NaiveCurve.Inputs(
                    Curves,
                    Array.ConvertAll(row, code => code == SavedEncoding.Gap ? null : (double?)code)
                )
                : [.. row.Zip(mean, (value, centre) => value - centre)];
        double[][] parts = Array.ConvertAll(heads, head => head.Outputs(inputs));
        return [.. shifts.Select((shift, output) => shift + (Scales[output] * parts.Sum(part => part[output])))];
    }

    /// <summary>How far each output may be off: a share of its scale, or of its size if that is more.</summary>
    public double[] Tolerances(double[] outputs) =>
        [
            .. outputs.Select(
                (output, i) =>
                    (Contract.Compact * Math.Max(Math.Abs(Scales[i]), Math.Abs(output - shifts[i])))
                    + (SavedPipeline.DoubleRounding * Math.Abs(output))
            ),
        ];

    private static double[][] Transposed(double[][] rows) =>
        [.. rows[0].Select((_, column) => Array.ConvertAll(rows, row => row[column]))];

    private static double[][] HalfMatrix(SavedFile file, int columns)
    {
        uint[] words = file.Array<uint>();
        int blocks = (columns + BlockColumns - 1) / BlockColumns;
        int rows = words.Length / blocks / BlockWords;
        return
        [
            .. Enumerable
                .Range(0, rows)
                .Select(row => Enumerable.Range(0, columns).Select(column => Entry(row, column)).ToArray()),
        ];

        double Entry(int row, int column)
        {
            uint word = words[(((column / BlockColumns * rows) + row) * BlockWords) + (column % BlockWords)];
            uint half = column % BlockColumns < BlockWords ? word : word >> 16;
            return BitConverter.UInt32BitsToSingle(half << 16);
        }
    }
}
