using System.Buffers;

namespace SimdSignals;

/// <summary>
/// A function fitted to values at points, in double: u(z) = the sum over j of L[j] exp(-gamma |z - x_j|), where
/// (alpha I + M) L = Y and M[i, j] = exp(-gamma |x_i - x_j|). docs/method.md derives it.
/// </summary>
/// <remarks>
/// It never changes, and any number of threads may share it. Single and batch calls give the same bits.
/// </remarks>
public abstract class DataSignal
{
    /// <summary>Points that are evaluated together, and share each load of the fitted ones.</summary>
    private const int TileSize = 8;
    private const int PointsInPiece = 16 * TileSize;

    // The climb to the maximum heads for this many points, and stops at a step this short or after this many rounds.
    private const int Headings = 128;
    private const double LeastStepShare = 1e-5;
    private const int MaxRounds = 100;

    private readonly double?[] maxima;

    private protected DataSignal(SignalData data)
    {
        Data = data;
        maxima = new double?[data.ValueCount];
    }

    /// <summary>The number of fitted points.</summary>
    public int Count => Data.Count;

    /// <summary>The number of coordinates of a point.</summary>
    public int Width => Data.Width;

    /// <summary>The number of values at a point.</summary>
    public int ValueCount => Data.ValueCount;

    /// <summary>The smoothing; 0 interpolates exactly.</summary>
    public double Alpha => Data.Alpha;

    /// <summary>The kernel's rate, as given or chosen.</summary>
    public double Gamma => Data.Gamma;

    /// <inheritdoc cref="SignalModel.Notes"/>
    public IReadOnlyDictionary<string, string> Notes
    {
        get;
        set => field = ModelFile.CopyNotes(value);
    } = System.Collections.ObjectModel.ReadOnlyDictionary<string, string>.Empty;

    private protected SignalData Data { get; }

    /// <summary>
    /// Fits a <see cref="GlobalSignal"/> or a <see cref="LocalSignal"/> that scales every point it is given.
    /// Of the options it takes the mode, scale, alpha, gamma and, in local mode, the number of neighbours.
    /// </summary>
    /// <param name="points">The points, in any dimension.</param>
    /// <param name="values">A row for each point, or null for all ones.</param>
    /// <param name="options">The settings. Compact mode, and those for images and for classes, are refused.</param>
    /// <param name="run">Threads and cancellation.</param>
    /// <inheritdoc cref="GlobalSignal.Fit(Rows, Rows?, double, double?, RunOptions)" path="/exception"/>
    public static DataSignal FromOptions(Rows points, Rows? values, SignalOptions options, RunOptions run = default)
    {
        ArgumentNullException.ThrowIfNull(points);
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        if (options.Mode == SignalMode.Compact)
            throw new ArgumentException("A signal is local or global; for a compact model, fit a SignalRegressor.");
        if (options.NeedsImages || options.UnknownRate > 0)
            throw new ArgumentException("A signal of values takes no image settings and no unknown rate.");

        if (options is not { Pool: 0, Projection: Projection.None, Calibrate: false })
            throw new ArgumentException("A signal takes no pool, projection or calibration; a SignalRegressor does.");
        Scaling scaling = options.ScaleFor(points);
        return options.Mode == SignalMode.Global
            ? GlobalSignal.Create(points, values, options.Alpha, options.Gamma, scaling, run)
            : LocalSignal.Create(points, values, options.Neighbors, options.Alpha, options.Gamma, scaling, run);
    }

    /// <summary>
    /// Opens a saved signal, into memory. It is a <see cref="GlobalSignal"/> or a <see cref="LocalSignal"/>, as it was.
    /// </summary>
    /// <exception cref="InvalidDataException">The file is cut short, damaged, too new, or not a signal.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static DataSignal Open(string path) => Read(ModelFile.Open(path, default));

    /// <inheritdoc cref="Open(string)"/>
    public static DataSignal Open(Stream stream) => Read(ModelFile.Open(stream));

    /// <inheritdoc cref="SignalModel.Save(string, RunOptions)"/>
    public void Save(string path, RunOptions run = default) =>
        AtomicFile.Write(path, stream => Write(stream, run.Cancellation), run.Cancellation);

    /// <inheritdoc cref="SignalModel.Save(Stream)"/>
    public void Save(Stream stream) => Write(stream, default);

    /// <summary>The value at a point, for a signal with one value. Once warm, it allocates nothing.</summary>
    /// <exception cref="ArgumentException">A size is wrong, or a coordinate is not finite.</exception>
    /// <exception cref="SingularSystemException">
    /// For a local signal at alpha 0, equal neighbours have different values.
    /// </exception>
    public double Evaluate(ReadOnlySpan<double> point)
    {
        double value = 0;
        Evaluate(point, new Span<double>(ref value));
        return value;
    }

    /// <summary>Writes the <see cref="ValueCount"/> values at a point. Once warm, it allocates nothing.</summary>
    /// <inheritdoc cref="Evaluate(ReadOnlySpan{double})" path="/exception"/>
    public void Evaluate(ReadOnlySpan<double> point, Span<double> values)
    {
        CheckPoint(point);
        CheckRoom(values.Length, ValueCount);
        if (Data.Scaler is null)
        {
            EvaluateTile(point, values);
            return;
        }

        double[] scaled = RentScaled(point);
        EvaluateTile(scaled.AsSpan(0, Width), values);
        ArrayPool<double>.Shared.Return(scaled);
    }

    /// <summary>
    /// Writes the values at many points, row by row, in parallel. For a grid, pass <see cref="ContourGrid.Points"/>.
    /// </summary>
    /// <inheritdoc cref="Evaluate(ReadOnlySpan{double})" path="/exception"/>
    public void EvaluateBatch(Rows points, Span<double> values, RunOptions run = default)
    {
        ArgumentNullException.ThrowIfNull(points);
        if (points.Width != Width)
        {
            throw new ArgumentException(
                $"The points have {points.Width} coordinates each, but the signal takes {Width}."
            );
        }
        CheckRoom(values.Length, (long)points.Count * ValueCount);
        EvaluateAll(points, Data.Scaler, values, run);
    }

    /// <summary>Whether a point lies in the superlevel set u &gt;= level, for a signal with one value.</summary>
    /// <inheritdoc cref="Evaluate(ReadOnlySpan{double})" path="/exception"/>
    public bool Contains(ReadOnlySpan<double> point, double level) =>
        double.IsNaN(level) ? throw new ArgumentException("The level is NaN.") : Evaluate(point) >= level;

    /// <summary>
    /// The largest of one of the values, to take shares of for levels. It is found on first use, by climbing from the
    /// best fitted point, so it is a value that the signal takes; a higher peak far from that point could be missed.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">There is no such value.</exception>
    public double Maximum(int valueIndex = 0, RunOptions run = default)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)valueIndex, (uint)ValueCount, nameof(valueIndex));
        lock (maxima)
            return maxima[valueIndex] ??= Climb(valueIndex, run with { Progress = null });
    }

    private protected static void CheckRoom(int length, long needed)
    {
        if (length != needed)
            throw new ArgumentException($"There are {needed} values to write, but room for {length}.");
    }

    private protected void CheckPoint(ReadOnlySpan<double> point)
    {
        if (point.Length != Width)
            throw new ArgumentException($"The point has {point.Length} coordinates, but the signal takes {Width}.");
        Sample.Check(point, -1, double.MaxValue);
    }

    /// <summary>A scaled copy of a point, in an array that the caller returns to the shared pool.</summary>
    private protected double[] RentScaled(ReadOnlySpan<double> point)
    {
        double[] scaled = ArrayPool<double>.Shared.Rent(Width);
        point.CopyTo(scaled);
        Data.Scaler?.Apply(scaled.AsSpan(0, Width));
        return scaled;
    }

    /// <summary>Evaluates up to <see cref="TileSize"/> points that are checked and scaled.</summary>
    private protected abstract void EvaluateTile(ReadOnlySpan<double> points, Span<double> values);

    /// <summary>Writes the number of neighbours, or 0 and then the coefficients.</summary>
    private protected abstract void WriteOwn(ModelWriter writer);

    private static DataSignal Read(ModelReader reader)
    {
        DataSignal signal = reader.Read<DataSignal>(ModelKind.Signal, _ =>
        {
            var data = SignalData.Read(reader);
            int neighbors = reader.Number(0, Math.Min(data.Count, Limits.SystemSize), "the number of neighbours");
            return neighbors > 0
                ? new LocalSignal(data, neighbors, Workers.For(0))
                : new GlobalSignal(data, reader.Section<double>("WEIGHTS", data.Values.Length).Span.ToArray());
        });
        reader.Close();
        signal.Notes = reader.Notes;
        return signal;
    }

    private void Write(Stream stream, CancellationToken cancellation)
    {
        ModelWriter.Write(stream, ModelKind.Signal, WriteAll, Notes, new(1, cancellation));

        void WriteAll(ModelWriter writer)
        {
            Data.Write(writer);
            WriteOwn(writer);
        }
    }

    private void EvaluateAll(Rows points, Scaler? scaler, Span<double> values, RunOptions run)
    {
        int finished = 0;
        SharedSpan.Lend(values, results => run.Workers.Run(points.Count, PointsInPiece, NewTile, (tile, start, count) =>
            {
                for (int first = start; first < start + count; first += TileSize)
                {
                    int size = Math.Min(TileSize, start + count - first);
                    for (int i = 0; i < size; i++)
                        LoadPoint(first + i, tile.AsSpan(i * Width, Width));
                    EvaluateTile(
                        tile.AsSpan(0, size * Width),
                        results.Span.Slice(first * ValueCount, size * ValueCount)
                    );
                }

                run.Progress?.Report(Interlocked.Add(ref finished, count));
            }));

        double[] NewTile() => new double[TileSize * Width];

        void LoadPoint(int row, Span<double> point)
        {
            points.CopyRow(row, point);
            Sample.Check(point, points.NumberOf(row), double.MaxValue, "Point");
            scaler?.Apply(point);
        }
    }

    /// <summary>
    /// Steps part of the way toward other fitted points. That needs no gradient, which the kernel's cusps would
    /// mislead.
    /// </summary>
    private double Climb(int valueIndex, RunOptions run)
    {
        double[] summit = new double[Width];
        double best = double.NegativeInfinity;
        TryAll(Data.Points);
        int headings = Math.Min(Count, Headings);
        double[] steps = new double[headings * Width];
        double share = 0.5;
        for (int round = 0; round < MaxRounds && share > LeastStepShare; round++)
        {
            for (int heading = 0; heading < headings; heading++)
            {
                ReadOnlySpan<double> goal = Data.Point((int)((long)heading * Count / headings));
                for (int axis = 0; axis < Width; axis++)
                    steps[(heading * Width) + axis] = double.Lerp(summit[axis], goal[axis], share);
            }

            if (!TryAll(steps))
                share /= 2;
        }

        return best;

        bool TryAll(double[] points)
        {
            double[] values = new double[points.Length / Width * ValueCount];
            EvaluateAll(Rows.From(points, Width), scaler: null, values, run);
            int top = Enumerable.Range(0, points.Length / Width).MaxBy(i => values[(i * ValueCount) + valueIndex]);
            if (!(values[(top * ValueCount) + valueIndex] > best))
                return false;
            best = values[(top * ValueCount) + valueIndex];
            points.AsSpan(top * Width, Width).CopyTo(summit);
            return true;
        }
    }
}
