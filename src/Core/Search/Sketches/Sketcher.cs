namespace SimdSignals;

/// <summary>
/// Turns rows and queries into sketches whose distance provably never exceeds the true one. One thread's scratch.
/// docs/search.md has the argument; the comments here name its steps.
/// </summary>
internal sealed class Sketcher(RowSpace space, int capacity)
{
    /// <summary>
    /// The share that is given up of each term for moved copies. It covers <see cref="Limit"/>'s factor.
    /// </summary>
    public const double ViewSlack = 0.01;

    /// <summary>
    /// The share of the bound that is given up, so that float error in the projection costs each side a constant.
    /// </summary>
    private const double ProjectionDiscount = 1.0 / 256;

    /// <summary>Covers the float roundings in evaluating a bound, relative to the size of its terms.</summary>
    private const float EvaluationSlack = 1f / (1 << 16);

    private const double Roundoff = 1.0 / (1 << 24);

    /// <summary>Dot products are summed in runs of this length, which limits their error at any width.</summary>
    private const int Run = 128;

    /// <summary>A quarter of a small second-level cache.</summary>
    private const int CachedFloats = 32_768;

    /// <summary>A run of this many axes stays in the first-level cache while the rows pass.</summary>
    private const int AxesAtOnce = 48;

    // Float roundings, beyond those of the sum itself: in a dot product, in the squares that give a leftover, and in
    // expanding and centring a point.
    private const int SumRoundings = 4;
    private const int SquareRoundings = 40;
    private const int PointRoundings = 8;

    /// <summary>Covers the terms of second order in the errors.</summary>
    private const double SecondOrder = 1.01;

    // The error of rounding codes is itself measured in float. These cover that: in steps, and as a factor.
    private const float RoundingErrorFloor = 0.002f;
    private const float RoundingErrorFactor = 1.001f;

    private const int MaxAxes = SketchBasis.MaxStages * SketchBlock.Axes;

    private readonly MemoryBlock<float> points = MemoryBlock<float>.Managed((capacity + 1L) * space.Width);
    private readonly MemoryBlock<float> scores = MemoryBlock<float>.Managed(capacity * MaxAxes);

    /// <summary>For each slot, the squared norm of what moving the query pushed out of the frame.</summary>
    private readonly double[] lostInk = new double[capacity];

    public int Capacity => capacity;

    /// <summary>How many rows to sketch at once: enough to share each axis, few enough to stay in the cache.</summary>
    public static int CapacityFor(RowSpace space) => Math.Clamp(CachedFloats / space.Width, 8, 32) & ~3;

    /// <summary>A row passes a stage if the kernel's bound is at most this.</summary>
    [MethodImpl(Inline)]
    public static float Limit(in SketchProbe probe, double threshold) =>
        (float)((threshold * ((1 + (2 * EvaluationSlack)) / (1 - ProjectionDiscount))) - probe.Sketch.Bias);

    /// <summary>
    /// What a row's <see cref="RowSpace.Rebate"/> takes from its bias: as much as it would add to the
    /// <see cref="Limit"/>, and the same slack again for the roundings that it brings.
    /// </summary>
    public static float BiasFor(double rebate) =>
        (float)(rebate * ((1 + (4 * EvaluationSlack)) / (1 - ProjectionDiscount)));

    public void Load(int slot, ReadOnlySpan<byte> row) => space.Expand(row, Point(slot));

    /// <summary>Sketches queries, each in every view.</summary>
    public void SketchQueries<TQuery>(SketchBasis basis, ReadOnlySpan<TQuery> queries)
        where TQuery : SketchedQuery
    {
        int views = LayerShape.ViewsIn(space);
        for (int done = 0; done < queries.Length; done += capacity / views)
        {
            int slots = views * Math.Min(capacity / views, queries.Length - done);
            for (int slot = 0; slot < slots; slot++)
            {
                if (slot % views == 0)
                    Load(slot, queries[done + (slot / views)]);
                else
                    LoadView(slot, slot % views);
            }

            Project(basis, slots);
            for (int slot = 0; slot < slots; slot++)
                Encode(basis, slot, queries[done + (slot / views)].Views[slot % views]);
        }
    }

    /// <summary>Loads the query of an earlier slot, moved against a view's copy.</summary>
    private void LoadView(int slot, int view)
    {
        Span<float> query = Point(slot - view);
        Span<float> moved = Point(slot);
        var copy = (ImageCopy)LayerShape.CopyOfView(view);

        // Moving it there and back leaves all but the lost ink, which a difference then gives with no cancellation.
        space.Shifter!.Shift<float>(Augmenter.Opposite(copy), query, moved);
        space.Shifter.Shift<float>(copy, moved, Point(capacity));
        lostInk[slot] = Distances.SquaredEuclidean(query, Point(capacity));
    }

    private void Load(int slot, QueryPoint query)
    {
        Span<float> point = Point(slot);
        if (!query.IsFractional)
        {
            space.Expand(query.Row, point);
        }
        else
        {
            for (int i = 0; i < point.Length; i++)
                point[i] = (float)query.Point[i];
        }
    }

    /// <summary>Centres and projects the first <paramref name="count"/> slots.</summary>
    [MethodImpl(Hot)]
    public void Project(SketchBasis basis, int count)
    {
        int width = space.Width;
        int axes = basis.AxisCount;
        for (int slot = 0; slot < count; slot++)
            Vectors.AddScaled<float>(Point(slot), basis.Centre, -1);
        int atOnce = count == 1 ? axes : AxesAtOnce;
        for (int start = 0; start < width; start += Run)
        {
            int depth = Math.Min(Run, width - start);
            for (int axis = 0; axis < axes; axis += atOnce)
            {
                int columns = Math.Min(atOnce, axes - axis);
                Panels.Multiply(
                    new Matrix<float>(points.Span, count, width).Window(0, start, count, depth),
                    new Matrix<float>(basis.Axes.Span, width, axes).Window(start, axis, depth, columns),
                    new Matrix<float>(scores.Span, count, axes).Window(0, axis, count, columns),
                    start == 0 ? PanelResult.Set : PanelResult.Add
                );
            }
        }
    }

    /// <summary>Writes each stage of a projected slot.</summary>
    [MethodImpl(Hot)]
    public void Encode(SketchBasis basis, int slot, Span<Sketch> sketches)
    {
        ReadOnlySpan<float> point = Point(slot);
        double squaredNorm = 0;
        for (int start = 0; start < point.Length; start += Run)
        {
            ReadOnlySpan<float> run = point.Slice(start, Math.Min(Run, point.Length - start));
            squaredNorm += Distances.Dot(run, run);
        }

        double left = squaredNorm;
        double leftover = 0;
        for (int s = 0; s < basis.Stages.Length; s++)
        {
            left -= Round(
                scores.Slice((slot * basis.AxisCount) + (s * SketchBlock.Axes), SketchBlock.Axes),
                basis.Stages[s],
                ref sketches[s]
            );
            leftover = Math.Sqrt(Math.Max(left, (double)basis.Floor * basis.Floor));
            sketches[s].Leftover = (float)leftover;
        }

        // Step 2: how far the unrounded sketch can be from the ideal one, at any stage.
        double norm = Math.Sqrt(squaredNorm);
        double sumError = (Math.Min(Run, point.Length) + (point.Length / Run) + SumRoundings) * Roundoff * SecondOrder;
        double relative = (basis.Skew + (Math.Sqrt(basis.AxisCount) * sumError * (1 + basis.Skew))) * SecondOrder;
        double squaresError =
            ((relative * (2 + relative)) + sumError + (SquareRoundings * Roundoff * (1 + relative) * (1 + relative)))
            * squaredNorm;
        double error =
            (relative * norm)
            + (squaresError / leftover)
            + (PointRoundings * Roundoff * (norm + basis.CentreNorm + basis.Floor));
        sketches[0].Bias -= (float)(2 * SecondOrder * error * error / ProjectionDiscount);
    }

    /// <summary>Writes a projected slot as a query, whose biases are summed along the stages.</summary>
    private void Encode(SketchBasis basis, int slot, QuerySketch query)
    {
        Span<SketchProbe> probes = query.Probes.AsSpan(0, basis.Stages.Length);
        Span<Sketch> sketches = stackalloc Sketch[SketchBasis.MaxStages];
        Encode(basis, slot, sketches);
        sketches[0].Bias += (float)(lostInk[slot] * (1 - ViewSlack));
        for (int s = 0; s < basis.Stages.Length; s++)
        {
            if (s > 0)
                sketches[s].Bias += sketches[s - 1].Bias;
            probes[s] = new()
            {
                Sketch = sketches[s],
                DotWeight = -2 * basis.Stages[s].Weight,
                Start = SketchKernel.StartFor(sketches[s].Codes),
            };
        }

        query.Box.Set(probes[0]);
        if (probes.Length > SketchLayer.MaxBlockStages)
            query.Tail.Set(probes[SketchLayer.MaxBlockStages..]);
    }

    /// <summary>
    /// Steps 3 and 4: clips one stage into a box and a ball, and rounds it. Returns its squared norm before that.
    /// </summary>
    [MethodImpl(Inline)]
    private static float Round(ReadOnlySpan<float> coordinates, SketchStage stage, ref Sketch sketch)
    {
        Span<Vector256<float>> clipped = stackalloc Vector256<float>[SketchBlock.Axes / 8];
        Vector256<float> squares = default;
        Vector256<float> clippedSquares = default;
        Vector256<float> codeSquares = default;
        Vector256<float> errorSquares = default;
        Vector256<float> edge = Vector256.Create((float)SketchBlock.MaxCode);
        float perStep = 1 / stage.Step;
        for (int i = 0; i < clipped.Length; i++)
        {
            var value = Vector256.Create(coordinates[(8 * i)..]);
            squares += value * value;
            clipped[i] = Vector256.MinNative(Vector256.MaxNative(value * perStep, -edge), edge);
            clippedSquares += clipped[i] * clipped[i];
        }

        float shrink = MathF.Min(1, SketchBlock.MaxNorm / MathF.Sqrt(Vector256.Sum(clippedSquares)));
        for (int i = 0; i < clipped.Length; i++)
        {
            Vector256<float> exact = clipped[i] * shrink;
            Vector256<float> code = Vector256.Round(exact);
            codeSquares += code * code;
            errorSquares += (exact - code) * (exact - code);
            clipped[i] = code;
        }

        Vectors.NarrowToBytes(clipped).CopyTo(sketch.Codes);
        float error = MathF.Sqrt(Vector256.Sum(errorSquares)) + RoundingErrorFloor;
        sketch.Bias =
            stage.Weight
            * (
                (Vector256.Sum(codeSquares) * (1 - EvaluationSlack))
                - (2 * RoundingErrorFactor * error * error / stage.Discount)
            );
        return Vector256.Sum(squares);
    }

    private Span<float> Point(int slot) => points.Slice((long)slot * space.Width, space.Width);
}

/// <summary>A query's sketch, as the kernels take it.</summary>
internal sealed class QuerySketch
{
    private TailProbe tail;
    private BoxProbe box;

    public SketchProbe[] Probes { get; } = new SketchProbe[SketchBasis.MaxStages];

    /// <summary>The probes after the block stages, laid out for the tails.</summary>
    public ref TailProbe Tail => ref tail;

    /// <summary>The first probe, laid out for the boxes.</summary>
    public ref BoxProbe Box => ref box;

    /// <summary>A row passes a stage if the kernel's bound is at most this.</summary>
    [MethodImpl(Inline)]
    public float Limit(int stage, double threshold) => Sketcher.Limit(Probes[stage], threshold);
}
