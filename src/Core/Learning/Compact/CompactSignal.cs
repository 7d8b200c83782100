using System.Numerics.Tensors;

namespace SimdSignals;

/// <summary>The sizes of one head of a <see cref="CompactSignal"/>.</summary>
/// <param name="Inputs">The rows of its lift: those of all the curves, or else the features.</param>
/// <param name="Axes">The numbers in its point.</param>
/// <param name="Centres">A multiple of 32.</param>
/// <param name="Outputs">The classes or values.</param>
/// <param name="HasDirectTerms">Whether the lift also has a column for each output, which adds to it directly.</param>
internal sealed record HeadShape(int Inputs, int Axes, int Centres, int Outputs, bool HasDirectTerms)
{
    public int DirectTerms => HasDirectTerms ? Outputs : 0;
}

/// <summary>One head as its fit left it. Each matrix lies row by row.</summary>
/// <param name="Lift">A row for each input: its axes, then its direct terms, then any padding.</param>
/// <param name="Centres">A row for each axis.</param>
/// <param name="Weights">A row for each output, with a weight for each centre.</param>
/// <param name="Biases">One for each output.</param>
internal sealed record HeadNumbers(float[] Lift, float[] Centres, float[] Weights, float[] Biases)
{
    /// <summary>A factor on the distance between its centres, against which a query's novelty is measured.</summary>
    public double Stretch { get; init; } = 1;

    /// <summary>False if the fit has diverged.</summary>
    public bool IsSound =>
        new[] { Lift, Centres, Weights, Biases }.All(numbers =>
            Math.Abs(TensorPrimitives.MaxMagnitude<float>(numbers)) < HalfMatrix.Largest
        );
}

/// <summary>
/// The paper's global signal on a few learned centres, as it is saved: a <em>lift</em> takes a row to a point z, and
/// output o is Shifts[o] + Scales[o] (direct[o] + the sum over centres of weight exp(-|z - centre|)). Several
/// <em>heads</em>, each with its own point and centres, stand side by side and add up. See docs/compact.md.
/// </summary>
internal sealed record CompactSignal
{
    /// <summary>With this many outputs, their weights are quicker to sum as a matrix than one by one.</summary>
    private const int ManyOutputs = 16;

    private const int MostHeads = 64;

    private CompactSignal(HeadShape shape, ColumnCurve[] curves, HalfMatrix lift, HalfMatrix[] centres)
    {
        Shape = shape;
        Curves = curves;
        Lift = lift;
        Centres = centres;
        SquaredNorms = new float[CentreCount];
        for (int centre = 0; centre < CentreCount; centre++)
        {
            HalfMatrix head = centres[centre / shape.Centres];
            for (int axis = 0; axis < shape.Axes; axis++)
                SquaredNorms[centre] += head[axis, centre % shape.Centres] * head[axis, centre % shape.Centres];
        }
    }

    public HeadShape Shape { get; }

    /// <summary>For a table; empty where the lift is a linear map of the scaled features.</summary>
    public ColumnCurve[] Curves { get; }

    /// <summary>Its columns are each head's axes in turn, and then any direct terms.</summary>
    public HalfMatrix Lift { get; }

    /// <summary>For a linear map: taken from the scaled features first.</summary>
    public float[] Mean { get; private init; } = [];

    /// <summary>Each head's, with a row for each axis.</summary>
    public HalfMatrix[] Centres { get; }

    public float[] SquaredNorms { get; }

    /// <summary>With few outputs: a run for each, with a weight for each centre of each head.</summary>
    public float[] FewWeights { get; private init; } = [];

    /// <summary>With many outputs: a row for each centre.</summary>
    public HalfMatrix? ManyWeights { get; private init; }

    public double[] Shifts { get; private init; } = [];

    public double[] Scales { get; private init; } = [];

    /// <summary>The unit of novelty: about the root-mean-square distance between the centres of a head.</summary>
    public double TypicalDistance { get; private init; }

    public int CentreCount => Centres.Length * Shape.Centres;

    /// <summary>The mean of some heads, rounded as it will be saved.</summary>
    public static CompactSignal Of(HeadShape shape, ColumnCurve[] curves, float[] mean, HeadNumbers[] heads)
    {
        int axes = shape.Axes;
        int width = (heads.Length * axes) + shape.DirectTerms;
        int centres = heads.Length * shape.Centres;
        float share = 1f / heads.Length;
        var lift = new Matrix<float>(new float[shape.Inputs * width], shape.Inputs, width);
        var weights = new Matrix<float>(new float[shape.Outputs * centres], shape.Outputs, centres);
        for (int head = 0; head < heads.Length; head++)
        {
            var own = new Matrix<float>(heads[head].Lift, shape.Inputs, heads[head].Lift.Length / shape.Inputs);
            for (int row = 0; row < shape.Inputs; row++)
            {
                own[row][..axes].CopyTo(lift[row][(head * axes)..]);
                Vectors.AddScaled<float>(lift[row][(heads.Length * axes)..], own[row][axes..], share);
            }

            for (int output = 0; output < shape.Outputs; output++)
            {
                Span<float> run = weights[output].Slice(head * shape.Centres, shape.Centres);
                Vectors.AddScaled<float>(run, heads[head].Weights.AsSpan(output * shape.Centres), share);
            }
        }

        bool hasMany = shape.Outputs >= ManyOutputs;
        return new(
            shape,
            curves,
            new(lift),
            [.. heads.Select(head => new HalfMatrix(new(head.Centres, axes, shape.Centres)))]
        )
        {
            Mean = mean,
            FewWeights = hasMany ? [] : weights.Values.ToArray(),
            ManyWeights = hasMany ? new(weights.Transposed()) : null,
            Shifts =
            [
                .. Enumerable
                    .Range(0, shape.Outputs)
                    .Select(output => (double)heads.Average(head => head.Biases[output])),
            ],
            Scales = [.. Enumerable.Repeat(1.0, shape.Outputs)],
            TypicalDistance = heads.Average(head => head.Stretch * SpreadOf(head.Centres, axes)),
        };
    }

    public static CompactSignal Read(ModelReader reader, RowEncoding encoding, int outputs)
    {
        const string What = "the compact signal";
        ColumnCurve[] curves =
        [
            .. Enumerable
                .Range(0, reader.Number(0, encoding.Width, What))
                .Select(_ => ColumnCurve.Read(reader, encoding.Width)),
        ];
        int heads = reader.Number(1, MostHeads, What);
        var shape = new HeadShape(
            curves.Length > 0 ? ColumnCurve.LiftRows(curves) : encoding.FeatureWidth,
            reader.Number(1, Limits.Axes, What),
            reader.Number(1, Limits.Centres, What),
            outputs,
            reader.Flag(What)
        );
        reader.Require(shape.Centres % HalfMatrix.BlockColumns == 0, What);
        var lift = HalfMatrix.Read(reader, shape.Inputs, (heads * shape.Axes) + shape.DirectTerms);
        HalfMatrix[] centres =
        [
            .. Enumerable.Range(0, heads).Select(_ => HalfMatrix.Read(reader, shape.Axes, shape.Centres)),
        ];
        bool hasMany = outputs >= ManyOutputs;
        var signal = new CompactSignal(shape, curves, lift, centres)
        {
            ManyWeights = hasMany ? HalfMatrix.Read(reader, heads * shape.Centres, outputs) : null,
            FewWeights = Numbers(hasMany ? 0 : outputs * heads * shape.Centres, HalfMatrix.Largest),
            Mean = Numbers(curves.Length > 0 ? 0 : shape.Inputs, HalfMatrix.Largest),
            Shifts = Numbers(outputs, double.MaxValue),
            Scales = Numbers(outputs, Limits.Magnitude * Limits.Magnitude),
            TypicalDistance = Numbers(1, Limits.Magnitude)[0],
        };
        reader.Require(signal.TypicalDistance > 0, What);
        return signal;

        T[] Numbers<T>(int count, T largest)
            where T : unmanaged, INumber<T>
        {
            T[] numbers = reader.Array<T>();
            reader.Require(numbers.Length == count && numbers.All(number => T.Abs(number) <= largest), What);
            return numbers;
        }
    }

    public void Write(ModelWriter writer)
    {
        writer.Field(Curves.Length);
        Array.ForEach(Curves, curve => curve.Write(writer));
        writer.Field(Centres.Length);
        writer.Field(Shape.Axes);
        writer.Field(Shape.Centres);
        writer.Flag(Shape.HasDirectTerms);
        Lift.Write(writer);
        Array.ForEach(Centres, head => head.Write(writer));
        ManyWeights?.Write(writer);
        writer.Array<float>(FewWeights);
        writer.Array<float>(Mean);
        writer.Array<double>(Shifts);
        writer.Array<double>(Scales);
        writer.Array<double>([TypicalDistance]);
    }

    /// <summary>The signal whose output o is shifts[o] + scales[o] times this one's.</summary>
    public CompactSignal Rescaled(double[] shifts, double[] scales) =>
        this with
        {
            Shifts = [.. Shifts.Select((shift, output) => shifts[output] + (scales[output] * shift))],
            Scales = [.. Scales.Select((scale, output) => scales[output] * scale)],
        };

    /// <summary>What a centre adds to an output, at its own place.</summary>
    public double WeightOf(int centre, int output) =>
        Scales[output] * (ManyWeights?[centre, output] ?? FewWeights[(output * CentreCount) + centre]);

    private static double SpreadOf(float[] centres, int axes)
    {
        var columns = new DenseMatrix(axes, centres.Length / axes);
        Conversions.ToDoubles<float>(centres, columns.Values);
        double spread = Math.Sqrt(2 * columns.Transposed().Centred().SumOfSquares() / columns.Columns);
        return spread > 0 ? spread : 1;
    }
}

/// <summary>What a compact model remembers of its fit.</summary>
/// <param name="Count">The training rows.</param>
/// <param name="HeldOutScore">The accuracy or R squared of held-out rows; NaN if there were none.</param>
/// <param name="Background">What contributions are measured from; null unless the rows were a table's.</param>
internal sealed record CompactRecord(int Count, double HeldOutScore, Background? Background = null)
{
    public static CompactRecord Read(ModelReader reader, int width) =>
        new(reader.Number(1, Limits.Rows, "the fitted rows"), reader.Field<double>(), Background.Read(reader, width));

    public void Write(ModelWriter writer)
    {
        writer.Field(Count);
        writer.Field(HeldOutScore);
        Background.Write(writer, Background);
    }
}
