namespace SimdSignals;

/// <summary>Fits the scale step to training rows, and gamma where that is left open.</summary>
internal static class ScalerFit
{
    // The pieces are the same for every number of threads, so the sums are too.
    private const int Pieces = 64;
    private const int LeastPiece = 256;

    /// <summary>
    /// The rows that ranks are taken among: this many, or fewer if they would hold more values than that.
    /// </summary>
    private const int RankedRows = 4096;
    private const int RankedValues = 1 << 23;

    /// <summary>
    /// The rows that medians are taken among: this many, or fewer if they are wide, but never under the least.
    /// </summary>
    private const int MedianRows = 1024;
    private const int MedianValues = 1 << 17;
    private const int LeastMedianRows = 32;

    public static Pipeline Fit(RowEncoding encoding, Rows rows, Workers workers) => Fit(encoding, rows, workers, out _);

    /// <summary>Also gives the statistics of the columns, if the fit needed any.</summary>
    public static Pipeline Fit(RowEncoding encoding, Rows rows, Workers workers, out ColumnStatistics? columns)
    {
        columns = null;
        SignalOptions options = encoding.Options;
        bool needsNoStatistics = encoding.StoresBytes && options is { Gamma: not null, Pool: 0, Calibrate: false };
        if (needsNoStatistics || rows.Count == 0)
            return new(
                encoding with
                {
                    Options = options with { Gamma = options.Gamma ?? 1 },
                },
                Scaler.Uncentred(options.Scale, encoding.FeatureWidth)
            );

        // Features and altered images are worked out in double, whatever the rows were held in.
        ElementType type = options.NeedsImages ? ElementType.Float64 : rows.ElementType;
        columns = ColumnStatistics.Measure(magnifiers => Moments(encoding, rows, magnifiers, workers), type);
        Scaler scaler = options.Scale switch
        {
            _ when encoding.StoresBytes => Scaler.Uncentred(options.Scale, encoding.FeatureWidth),
            Scaling.Rank => Scaler.Fit(Scaling.Rank, columns) with { Ranks = FitRanks(encoding, rows, columns) },
            _ => Recentred(Scaler.Fit(options.Scale, columns), encoding, rows),
        };
        double gamma = Scaler.AutoGamma(options.Scale, columns);
        return new(encoding with { Options = options with { Gamma = options.Gamma ?? gamma } }, scaler)
        {
            TypicalDistance = 1 / gamma,
        };
    }

    private static Scaler Recentred(Scaler scaler, RowEncoding encoding, Rows rows)
    {
        // A projection is learned on points whose mean is zero.
        if (encoding.Options.Projection != Projection.None)
            return scaler;
        int most = Math.Clamp(MedianValues / encoding.FeatureWidth, LeastMedianRows, MedianRows);
        double[][] values = SampleColumns(encoding, rows, most);
        return scaler with { Centre = [.. scaler.Centre.Select((centre, i) => RobustCentre.Of(centre, values[i]))] };
    }

    /// <summary>Each column's values in up to so many evenly spaced rows.</summary>
    private static double[][] SampleColumns(RowEncoding encoding, Rows rows, int most)
    {
        int count = Math.Min(rows.Count, most);
        double[][] values = [.. Enumerable.Range(0, encoding.FeatureWidth).Select(_ => new double[count])];
        var encoder = new Encoder(encoding);
        for (int i = 0; i < count; i++)
        {
            encoder.Input.Load(rows, (int)((long)i * rows.Count / count), Limits.Magnitude);
            encoder.Encode().CopyTo(encoder.Point);
            if (encoding.Options.Scale == Scaling.Unit)
                Scaler.Normalize(encoder.Point);
            for (int column = 0; column < values.Length; column++)
                values[column][i] = encoder.Point[column];
        }

        return values;
    }

    private static RankMap[] FitRanks(RowEncoding encoding, Rows rows, ColumnStatistics columns)
    {
        double[][] values = SampleColumns(encoding, rows, Math.Min(RankedRows, RankedValues / encoding.FeatureWidth));
        return [.. values.Select((column, i) => RankMap.Fit(column, columns.Minima[i], columns.Maxima[i]))];
    }

    private static ColumnMoments Moments(RowEncoding encoding, Rows rows, double[]? magnifiers, Workers workers)
    {
        int piece = Math.Max(LeastPiece, (rows.Count / Pieces) + 1);
        var parts = new ColumnMoments[((rows.Count - 1) / piece) + 1];
        workers.Run(rows.Count, piece, () => new Encoder(encoding), MeasurePiece);
        foreach (ColumnMoments part in parts.AsSpan(1))
            parts[0].Add(part);
        return parts[0];

        void MeasurePiece(Encoder encoder, int start, int count)
        {
            var part = new ColumnMoments(encoding.FeatureWidth, magnifiers);
            parts[start / piece] = part;
            for (int row = start; row < start + count; row++)
            {
                encoder.Input.Load(rows, row, Limits.Magnitude);
                for (int copy = 0; copy < encoding.Copies; copy++)
                {
                    encoder.Encode((ImageCopy)copy).CopyTo(encoder.Point);
                    if (encoding.Options.Scale == Scaling.Unit)
                        Scaler.Normalize(encoder.Point);
                    part.Add(encoder.Point);
                }
            }
        }
    }
}
