using System.Diagnostics;
using System.Numerics;

namespace SimdSignals.Cli;

/// <summary>One call of a model, to be timed.</summary>
internal interface ISingleQuery
{
    void Ask<T>(ReadOnlySpan<T> query)
        where T : unmanaged, INumberBase<T>;
}

/// <summary>The times of distinct single predictions on one thread, in microseconds.</summary>
internal sealed record Latency(int Count, double Median, double P99, double P999, double Longest, double BytesEach)
{
    // The runtime optimises a method some 100 ms after it gets hot.
    private const int WarmUpMilliseconds = 400;

    private const double MicrosecondsPerSecond = 1e6;

    /// <summary>From the time of each call, and the bytes that they all allocated.</summary>
    public static Latency Of(double[] times, long allocated)
    {
        double[] sorted = [.. times.Order()];
        int count = sorted.Length;
        return new(count, sorted[count / 2], AllBut(100), AllBut(1000), sorted[^1], (double)allocated / count);

        // The least time that at most one call in so many exceeds.
        double AllBut(int oneIn) => sorted[count - 1 - (count / oneIn)];
    }

    /// <summary>Times up to <paramref name="count"/> rows. Pixels are passed as bytes, as a program would.</summary>
    public static Latency Measure(SignalModel model, ISingleQuery single, Rows rows, int count)
    {
        int timed = Math.Min(count, rows.Count);
        model.WarmUp();
        if (AreBytes(rows.Slice(0, timed)))
            return Measure<byte>(single, rows, timed);
        return rows.ElementType is ElementType.Float32 or ElementType.Float16
            ? Measure<float>(single, rows, timed)
            : Measure<double>(single, rows, timed);
    }

    /// <summary>Times the predictions of a classifier or a regressor.</summary>
    public static Latency Measure(SignalModel model, Rows rows, int count) =>
        Measure(model, new SinglePrediction(model), rows, count);

    public void Print(Terminal terminal) =>
        terminal.Print(
            $"one prediction     median {Median:0.0} us, p99 {P99:0.0} us, "
                + $"{BytesEach:0.##} bytes allocated ({Count} timed); p99.9 {P999:0.0} us, longest {Longest:0.0} us"
        );

    public void Write(System.Text.Json.Utf8JsonWriter json, string call)
    {
        json.WriteNumber("latency_p50_us", Median);
        json.WriteNumber("latency_p99_us", P99);
        json.WriteNumber("latency_p999_us", P999);
        json.WriteNumber("latency_max_us", Longest);
        json.WriteNumber($"allocated_bytes_per_{call}", BytesEach);
    }

    private static bool AreBytes(Rows rows)
    {
        double[] values = new double[rows.Width];
        for (int row = 0; row < rows.Count; row++)
        {
            rows.CopyRow<double>(row, values);
            if (Array.Exists(values, value => byte.CreateSaturating(value) != value))
                return false;
        }

        return true;
    }

    private static Latency Measure<T>(ISingleQuery single, Rows rows, int count)
        where T : unmanaged, INumberBase<T>
    {
        T[] query = new T[rows.Width];

        // The warm-up takes rows from the far end, so that it caches nothing for those that are timed.
        var warming = Stopwatch.StartNew();
        for (int i = 0; warming.ElapsedMilliseconds < WarmUpMilliseconds; i++)
        {
            rows.CopyRow<T>(rows.Count - 1 - (i % rows.Count), query);
            single.Ask<T>(query);
        }

        double[] times = new double[count];
        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int row = 0; row < count; row++)
        {
            rows.CopyRow<T>(row, query);
            long start = Stopwatch.GetTimestamp();
            single.Ask<T>(query);
            times[row] = (Stopwatch.GetTimestamp() - start) * MicrosecondsPerSecond / Stopwatch.Frequency;
        }

        return Of(times, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    private sealed class SinglePrediction(SignalModel model) : ISingleQuery
    {
        private readonly double[] values = new double[(model as SignalRegressor)?.ValueCount ?? 0];

        public void Ask<T>(ReadOnlySpan<T> query)
            where T : unmanaged, INumberBase<T>
        {
            if (model is SignalClassifier classifier)
                classifier.Predict(query);
            else
                ((SignalRegressor)model).Predict(query, values);
        }
    }
}
