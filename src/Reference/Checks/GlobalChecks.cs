namespace SimdSignals.Reference;

/// <summary>
/// A signal that was solved once over all its points. Solving it again would take hours for a large one, so its saved
/// coefficients are put into every equation instead, which shows as much.
/// </summary>
/// <param name="points">Those of the original rows.</param>
/// <param name="values">For each point, its outputs.</param>
/// <param name="coefficients">For each output, one for each point.</param>
/// <param name="rate">Gamma, for distances between the points.</param>
internal sealed class GlobalSum(double[][] points, double[][] values, double[][] coefficients, double rate)
{
    private readonly double[] sizes = [.. coefficients.Select((_, i) => values.Max(value => Math.Abs(value[i])))];

    public static double[][] ReadCoefficients(SavedFile file, int outputs, int points) =>
        [.. Enumerable.Range(0, outputs).Select(output => file.Record<double>("WEIGHTS", output, points))];

    /// <summary>The points at which (alpha I + M) L = Y does not hold.</summary>
    public int[] Unsolved(double alpha) =>
        [.. Enumerable.Range(0, points.Length).AsParallel().AsOrdered().Where(point => !Holds(point, alpha))];

    /// <summary>The outputs at a point, each times a factor of exp(rate times an offset).</summary>
    public Expectation At(double[] point, double offset = 0)
    {
        double[] kernel = Array.ConvertAll(points, other => Math.Exp(-rate * (Naive.Distance(other, point) - offset)));
        double rounding = SavedPipeline.DoubleRounding * (1 + (rate * offset));
        return new(
            Array.ConvertAll(coefficients, run => Naive.Dot(run, kernel)),
            [
                .. coefficients.Select(
                    (run, i) => (Contract.Exact * sizes[i]) + (rounding * Naive.SumOfSizes(run, kernel))
                ),
            ]
        );
    }

    public double NearestTo(double[] point) => points.Min(other => Naive.Distance(other, point));

    private bool Holds(int point, double alpha)
    {
        (double[] sums, double[] tolerances) = At(points[point]);
        return Enumerable
            .Range(0, sums.Length)
            .All(i => Math.Abs(sums[i] + (alpha * coefficients[i][point]) - values[point][i]) <= tolerances[i]);
    }
}

/// <summary>The reference for a classifier in global mode.</summary>
internal sealed class GlobalClassCheck : ModelCheck
{
    /// <summary>The points are saved in panels of this many, coordinate by coordinate.</summary>
    private const int PanelSize = 240;

    private readonly SavedPipeline pipeline;
    private readonly Targets targets;
    private readonly GlobalSum signal;

    public GlobalClassCheck(SavedFile file, SavedPipeline pipeline, Targets targets, ReferenceRow[] given)
        : base(pipeline.Encoding.Width)
    {
        this.pipeline = pipeline;
        this.targets = targets;
        int[] classes = file.Array<int>();
        int copies = pipeline.Encoding.Copies;

        // It holds a weighted row's copies.
        if (given.Sum(row => row.Weight ?? 1) is var total && total != classes.Length)
            throw new ArgumentException(
                Invariant($"The model was fitted on {classes.Length} rows, and those given count as {total}.")
            );
        ReferenceRow[] rows = [.. given.SelectMany(row => Enumerable.Repeat(row, (int)Math.Ceiling(row.Weight ?? 1)))];
        double[][] points = ReadPoints(file, classes.Length * copies);
        for (int row = 0; row < classes.Length; row++)
        {
            string? fault = targets.Fault(rows[row], classes[row]);
            RowFeatures[] features = pipeline.Encoding.OfCopies(rows[row].Values);
            for (int copy = 0; copy < copies; copy++)
            {
                Placement own = pipeline.Place(features[copy]);
                if (own.Allows(points[(row * copies) + copy]))
                    continue;
                points[(row * copies) + copy] = own.Point;
                fault ??= Findings.WrongPoint($"row {rows[row].Id}");
            }

            if (fault is not null)
                Findings.Faults.Add(fault);
        }

        double[][] indicators = [.. points.Select((_, i) => Naive.Indicator(classes[i / copies], targets.Count))];
        signal = new(points, indicators, GlobalSum.ReadCoefficients(file, targets.Count, points.Length), pipeline.Rate);
        if (signal.Unsolved(pipeline.Settings.Alpha) is [int first, ..])
            Findings.Faults.Add(Findings.Unsolved(rows[first / copies].Id));
    }

    public override Verdict Judge(double[] query, ModelAnswer answer)
    {
        Placement place = pipeline.Place(query);
        Expectation expected = signal.At(place.Point) with
        {
            Ranking = signal.At(place.Point, signal.NearestTo(place.Point)),
        };
        return expected.Judge(answer, targets, place, point => signal.At(point).Outputs);
    }

    private double[][] ReadPoints(SavedFile file, int count)
    {
        int width = pipeline.PointWidth;
        double[] panels = file.Record<double>("POINTS", 0, count * width);
        return [.. Enumerable.Range(0, count).Select(PointAt)];

        double[] PointAt(int place)
        {
            int first = place - (place % PanelSize);
            int size = Math.Min(PanelSize, count - first);
            return
            [
                .. Enumerable.Range(0, width).Select(axis => panels[(first * width) + (axis * size) + place - first]),
            ];
        }
    }
}
