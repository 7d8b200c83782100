namespace SimdSignals.Bench;

/// <summary>What one classifier scored, and what it cost. Times are in seconds.</summary>
internal sealed record Result(string Name, double Percent, double Fit, QueryTimes Query, double Bytes, bool IsOurs)
{
    /// <summary>The headings of <see cref="Costs"/>.</summary>
    public static string[] CostNames => ["fit", "one query", "p99", "model"];

    public string[] Costs => [Time(Fit), Time(Query.Median), Time(Query.P99), $"{Bytes / 1e6:G3} MB"];

    public static Result Of(string name, SignalClassifier model, double fit, Labelled test)
    {
        Cli.Latency single = Single(model, test.Rows);
        var query = new QueryTimes(single.Median / 1e6, single.P99 / 1e6);
        return new(name, test.Percent(model), fit, query, ModelBytes(model), IsOurs: true);
    }
}

/// <summary>The seconds of single queries on one thread.</summary>
internal readonly record struct QueryTimes(double Median, double P99);
