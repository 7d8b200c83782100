namespace SimdSignals;

/// <summary>
/// The part of a head that takes training rows to points. Rows are places in a <see cref="ICompactInput"/>.
/// </summary>
internal interface ILift
{
    /// <summary>The axes, then any direct terms, then padding to a multiple of 8.</summary>
    int Width { get; }

    /// <summary>What is fitted. The gradient is complete after <see cref="FinishGradient"/>.</summary>
    Parameter Parameter { get; }

    /// <summary>Writes the rows' points. With draws, they are blurred at random, so that few rows go further.</summary>
    void Forward(ReadOnlySpan<int> rows, Matrix<float> points, Draws? draws);

    /// <summary>Adds to the gradient, given that of the points from the last <see cref="Forward"/>.</summary>
    void Backward(Matrix<float> slopes);

    void FinishGradient();

    /// <param name="step">Where the fit stands.</param>
    /// <param name="unexplained">
    /// The share of the loss that is left. The more noise there is, the more is shrunk.
    /// </param>
    void Step(in Schedule step, float unexplained);

    /// <summary>Takes up a change to the parameter's values.</summary>
    void Refresh();

    /// <summary>The lift of the running average, for <see cref="HeadNumbers"/>.</summary>
    float[] Export();
}

/// <summary>One head of a compact signal while it is fitted, by one thread. See "Fitting" in docs/compact.md.</summary>
internal sealed class Head
{
    /// <summary>A batch goes through in parts of this many rows, whose matrices stay in the cache.</summary>
    public const int PartRows = 64;

    private readonly HeadShape shape;
    private readonly CompactPlan plan;
    private readonly CompactTargets targets;
    private readonly int[] learning;
    private readonly Draws draws;
    private readonly int[] batch;
    private readonly float[] points;
    private readonly float[] pointSlopes;
    private readonly float[] axisSlopes;
    private readonly float[] distances;
    private readonly float[] kernels;
    private readonly float[] pulls;
    private readonly float[] errors;
    private readonly float[] squaredNorms;
    private readonly float[] pullsOnCentres;
    private readonly double firstLoss;
    private int nextRow;

    /// <summary>The recent loss, over that of a model that has learned nothing.</summary>
    private float unexplained = 1;

    public Head(CompactPlan plan, ILift lift, CompactTargets targets, int[] learning, Draws draws)
    {
        shape = plan.Shape;
        this.plan = plan;
        this.targets = targets;
        this.learning = [.. learning];
        this.draws = draws;
        Lift = lift;
        batch = new int[plan.BatchRows];
        points = new float[PartRows * lift.Width];
        pointSlopes = new float[PartRows * lift.Width];
        axisSlopes = new float[PartRows * shape.Axes];
        distances = new float[PartRows * shape.Centres];
        kernels = new float[PartRows * shape.Centres];
        pulls = new float[PartRows * shape.Centres];
        errors = new float[PartRows * shape.Outputs];
        squaredNorms = new float[shape.Centres];
        pullsOnCentres = new float[shape.Centres];
        (float[] centres, float[] weights) = FirstCentres.Place(plan, lift, targets, learning, draws);
        Centres = new(centres);
        Weights = new(weights);
        Biases = new(targets.FirstBiases(learning));
        firstLoss = targets.FirstLoss(learning);
    }

    public ILift Lift { get; }

    public Parameter Centres { get; }

    public Parameter Weights { get; }

    public Parameter Biases { get; }

    public HeadNumbers Export() => new(Lift.Export(), [.. Centres.Average], [.. Weights.Average], [.. Biases.Average]);

    public void Step(in Schedule step)
    {
        // Each pass takes the rows in a new order, which is shuffled as it goes.
        foreach (ref int row in batch.AsSpan())
        {
            int other = nextRow + draws.Below(learning.Length - nextRow);
            row = learning[other];
            learning[other] = learning[nextRow];
            learning[nextRow] = row;
            nextRow = nextRow + 1 == learning.Length ? 0 : nextRow + 1;
        }

        double loss = AddGradient(batch, draws);
        unexplained += Parameter.MeanShare * ((float)(loss / firstLoss) - unexplained);
        Lift.Step(step, Math.Min(1, unexplained));
        Centres.Step(step, plan.CentreRate);
        Weights.Step(step, plan.WeightRate);
        Biases.Step(step, plan.BiasRate);
    }

    /// <summary>Adds the gradient of some rows' mean loss to every parameter, and returns that loss.</summary>
    [MethodImpl(Hot)]
    public double AddGradient(ReadOnlySpan<int> rows, Draws? blur)
    {
        var centres = new Matrix<float>(Centres.Values, shape.Axes, shape.Centres);
        Array.Clear(squaredNorms);
        Array.Clear(pullsOnCentres);
        for (int axis = 0; axis < shape.Axes; axis++)
            AddProducts(squaredNorms, centres[axis], centres[axis], 1);
        double loss = 0;
        for (int first = 0; first < rows.Length; first += PartRows)
        {
            ReadOnlySpan<int> part = rows.Slice(first, Math.Min(PartRows, rows.Length - first));
            Forward(part, blur);
            loss += targets.ToErrors(part, new(errors, part.Length, shape.Outputs), 1f / rows.Length);
            Backward(part.Length);
        }

        for (int axis = 0; axis < shape.Axes; axis++)
            AddProducts(
                Centres.Gradient.AsSpan(axis * shape.Centres, shape.Centres),
                centres[axis],
                pullsOnCentres,
                -1
            );
        Lift.FinishGradient();
        return loss / rows.Length;
    }

    [MethodImpl(Inline)]
    private static void AddProducts(Span<float> sums, Span<float> left, Span<float> right, float scale)
    {
        Span<Vector256<float>> totals = Parameter.Eights(sums);
        for (int i = 0; i < totals.Length; i++)
            totals[i] += Parameter.Eights(left)[i] * Parameter.Eights(right)[i] * scale;
    }

    /// <summary>Leaves the outputs in <see cref="errors"/>.</summary>
    [MethodImpl(Hot)]
    private void Forward(ReadOnlySpan<int> rows, Draws? blur)
    {
        int count = rows.Length;
        var lifted = new Matrix<float>(points, count, Lift.Width);
        var products = new Matrix<float>(distances, count, shape.Centres);
        Lift.Forward(rows, lifted, blur);
        Matrix<float> own = lifted.Window(0, 0, count, shape.Axes);
        Panels.Multiply(own, new(Centres.Values, shape.Axes, shape.Centres), products, PanelResult.Set);
        for (int i = 0; i < count; i++)
            CentreKernel.ToDistances(products[i], squaredNorms, Distances.Dot(own[i], own[i]));
        CentreKernel.Decay(distances.AsSpan(0, count * shape.Centres), kernels);
        Distances.Dot(kernels.AsSpan(0, count * shape.Centres), Weights.Values, shape.Centres, errors);
        for (int i = 0; i < count; i++)
        {
            Span<float> outputs = errors.AsSpan(i * shape.Outputs, shape.Outputs);
            Span<float> direct = lifted[i].Slice(shape.Axes, shape.DirectTerms);
            for (int output = 0; output < outputs.Length; output++)
                outputs[output] += Biases.Values[output] + (direct.IsEmpty ? 0 : direct[output]);
        }
    }

    /// <summary>
    /// A centre c and a point z have the <em>pull</em> p = (the loss's slope in their kernel value) exp(-d) / d. It
    /// adds p (z - c) to the gradient of c, and p (c - z) to that of z.
    /// </summary>
    [MethodImpl(Hot)]
    private void Backward(int count)
    {
        var error = new Matrix<float>(errors, count, shape.Outputs);
        var pull = new Matrix<float>(pulls, count, shape.Centres);
        var slopes = new Matrix<float>(pointSlopes, count, Lift.Width);
        Matrix<float> own = new Matrix<float>(points, count, Lift.Width).Window(0, 0, count, shape.Axes);
        Panels.MultiplyTransposed(
            error,
            new(kernels, count, shape.Centres),
            new(Weights.Gradient, shape.Outputs, shape.Centres),
            PanelResult.Add
        );
        Panels.Multiply(error, new(Weights.Values, shape.Outputs, shape.Centres), pull, PanelResult.Set);
        Span<float> pullsOnPoints = stackalloc float[PartRows];
        for (int i = 0; i < count; i++)
            pullsOnPoints[i] = FinishPulls(i);
        Panels.MultiplyTransposed(own, pull, new(Centres.Gradient, shape.Axes, shape.Centres), PanelResult.Add);
        Distances.Dot(pulls.AsSpan(0, count * shape.Centres), Centres.Values, shape.Centres, axisSlopes);
        for (int i = 0; i < count; i++)
        {
            Span<Vector256<float>> slope = Parameter.Eights(slopes[i][..shape.Axes]);
            Span<Vector256<float>> toCentres = Parameter.Eights(axisSlopes.AsSpan(i * shape.Axes, shape.Axes));
            Span<Vector256<float>> point = Parameter.Eights(own[i]);
            for (int j = 0; j < slope.Length; j++)
                slope[j] = toCentres[j] - (point[j] * pullsOnPoints[i]);
            Span<float> direct = slopes[i].Slice(shape.Axes, shape.DirectTerms);
            Span<float> row = error[i];
            for (int output = 0; output < row.Length; output++)
            {
                Biases.Gradient[output] += row[output];
                if (!direct.IsEmpty)
                    direct[output] = row[output];
            }
        }

        Lift.Backward(slopes);
    }

    /// <summary>Turns a row's slopes in its kernel values into pulls, and returns their sum.</summary>
    [MethodImpl(Inline)]
    private float FinishPulls(int row)
    {
        int first = row * shape.Centres;
        Span<Vector256<float>> pull = Parameter.Eights(pulls.AsSpan(first, shape.Centres));
        Span<Vector256<float>> kernel = Parameter.Eights(kernels.AsSpan(first))[..pull.Length];
        Span<Vector256<float>> distance = Parameter.Eights(distances.AsSpan(first))[..pull.Length];
        Span<Vector256<float>> onCentres = Parameter.Eights(pullsOnCentres)[..pull.Length];
        Vector256<float> sum = default;
        for (int i = 0; i < pull.Length; i++)
        {
            Vector256<float> value = pull[i] * kernel[i] / distance[i];
            pull[i] = value;
            onCentres[i] += value;
            sum += value;
        }

        return Vector256.Sum(sum);
    }
}
