namespace SimdSignals;

/// <summary>
/// A global signal on a few thousand rows. Its slopes say which directions matter to the answer
/// (Radhakrishnan et al., Mechanism for feature learning in neural networks, Science 2024). See docs/auto.md.
/// </summary>
internal sealed class TrialSignal
{
    // For points that are 1 apart. They are a middle way: the model's own are chosen afterwards.
    private const double Gamma = 1;
    private const double Alpha = 0.003;

    /// <summary>
    /// With more outputs than this, each row's slopes are taken for this many random mixtures of them.
    /// </summary>
    private const int MostMixtures = 4;

    /// <summary>Nearer than this is the same point, at whose cusp there is no slope.</summary>
    private const double LeastSquaredDistance = 1e-18;
    private const int RowsInPiece = 48;

    private readonly DenseMatrix points;
    private readonly PointPanels panels;

    private readonly double rate;
    private readonly Workers workers;

    /// <summary>A row for each output.</summary>
    private readonly DenseMatrix coefficients;

    public TrialSignal(DenseMatrix points, DenseMatrix targets, Workers workers)
    {
        this.points = points;
        this.workers = workers;
        rate = Gamma / TypicalDistance(points);
        coefficients = targets.Centred().Transposed();
        panels = new(points.Rows, points.Columns);
        for (int i = 0; i < points.Rows; i++)
            panels.Set(i, points[i]);
        GlobalSolver.Solve(panels, coefficients.Values, Alpha, rate, row => row, workers);
    }

    /// <summary>The root-mean-square distance between rows; 1 if they all coincide.</summary>
    private static double TypicalDistance(DenseMatrix points)
    {
        double distance = Math.Sqrt(2 * points.Centred().SumOfSquares() / points.Rows);
        return distance > 0 ? distance : 1;
    }

    /// <summary>The mean outer product of the signal's gradients at its own points, up to a factor.</summary>
    public DenseMatrix GradientMoments()
    {
        int outputs = coefficients.Rows;
        int mixtures = Math.Min(outputs, MostMixtures);
        var gradients = new DenseMatrix(points.Rows * mixtures, points.Columns);
        workers.Run(
            points.Rows,
            RowsInPiece,
            () => (NewBand(), NewBand()),
            (scratch, start, count) =>
            {
                (DenseMatrix slopes, DenseMatrix weights) = scratch;
                FillSlopes(start, count, slopes, weights);
                for (int mixture = 0; mixture < mixtures; mixture++)
                {
                    int first = (mixture * points.Rows) + start;
                    DenseMatrix mix =
                        outputs == mixtures
                            ? DenseMatrix.Identity(outputs).SelectRows([.. Enumerable.Repeat(mixture, count)])
                            : DenseMatrix.RandomSigns(count, outputs, seed: first);
                    Panels.Multiply(
                        mix.View,
                        coefficients.View,
                        weights.View.Window(0, 0, count, points.Rows),
                        PanelResult.Set
                    );
                    System.Numerics.Tensors.TensorPrimitives.Multiply<double>(
                        weights.Values,
                        slopes.Values,
                        weights.Values
                    );
                    FillGradients(start, count, weights, gradients.View.Window(first, 0, count, points.Columns));
                }
            }
        );
        return gradients.SecondMoments(workers);

        DenseMatrix NewBand() => new(RowsInPiece, points.Rows);
    }

    /// <summary>The kernel over the distance, between some of the points and all of them.</summary>
    [MethodImpl(Hot)]
    private void FillSlopes(int start, int count, DenseMatrix slopes, DenseMatrix squares)
    {
        panels.SquaredDistances(
            points.View.Window(start, 0, count, points.Columns),
            0,
            squares.View.Window(0, 0, count, points.Rows)
        );
        Span<double> values = slopes.Values.AsSpan(0, count * points.Rows);
        squares.Values.AsSpan(0, values.Length).CopyTo(values);
        LaplaceKernel.Apply(values, rate);
        double least = LeastSquaredDistance / (rate * rate);
        for (int i = 0; i < values.Length; i++)
            values[i] = squares.Values[i] > least ? values[i] / Math.Sqrt(squares.Values[i]) : 0;
    }

    /// <summary>The gradient at x is the sum over j of weight[j] (x_j - x).</summary>
    private void FillGradients(int start, int count, DenseMatrix weights, Matrix<double> gradients)
    {
        DenseMatrix.AddProduct(weights.View.Window(0, 0, count, points.Rows), points.View, gradients);
        for (int i = 0; i < count; i++)
            Vectors.AddScaled<double>(
                gradients[i],
                points[start + i],
                -System.Numerics.Tensors.TensorPrimitives.Sum<double>(weights[i])
            );
    }
}
