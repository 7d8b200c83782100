namespace SimdSignals.Bench;

/// <summary>Clocks and tables for the studies.</summary>
internal static class Timing
{
    public static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
    }

    public static (T Result, double Seconds) Timed<T>(Func<T> work)
    {
        T result = default!;
        double seconds = Seconds(() => result = work());
        return (result, seconds);
    }

    /// <summary>The least time, since a busy machine only ever adds to it.</summary>
    public static double Best(Action work, int runs = 3) => Enumerable.Range(0, runs).Min(_ => Seconds(work));

    public static double BatchSeconds(SignalClassifier model, Rows queries, int runs = 3)
    {
        var predictions = new Prediction[queries.Count];
        return Best(() => model.PredictBatch(queries, predictions), runs);
    }

    public static Cli.Latency Single(SignalClassifier model, Rows queries, int count = 2000) =>
        Cli.Latency.Measure(model, queries, count);

    public static double Quantile(double[] times, double share) => times.Order().ElementAt((int)(share * times.Length));

    public static long ModelBytes(SignalModel model)
    {
        using var scratch = new Peers();
        using FileStream file = File.Create(scratch["model"]);
        model.Save(file);
        return file.Length;
    }

    /// <summary>To three figures.</summary>
    public static string Time(double seconds) =>
        seconds >= 0.9995 ? $"{seconds:G3} s"
        : seconds >= 0.9995e-3 ? $"{1e3 * seconds:G3} ms"
        : seconds >= 0.9995e-6 ? $"{1e6 * seconds:G3} µs"
        : $"{1e9 * seconds:G3} ns";

    /// <summary>To two figures, since a time can differ by half from one run to the next.</summary>
    public static string Ratio(double ratio)
    {
        double rounded = double.Parse($"{ratio:G2}", provider: null);
        return rounded >= 10 ? $"{rounded:N0}"
            : rounded >= 1 ? $"{rounded:0.0}"
            : $"{rounded:G2}";
    }

    /// <summary>Starts a Markdown table, as the manual has them.</summary>
    public static void Header(params string[] names)
    {
        Console.WriteLine();
        Row(names);
        Row([.. names.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
