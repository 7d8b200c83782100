namespace SimdSignals.Bench;

/// <summary>What a service feels: the first call after warming, and the tail while another thread adds rows.</summary>
internal static class Pauses
{
    /// <summary>The hidden command that prints one model's row.</summary>
    public const string Command = "pauses-of";

    private const int Queries = 3000;

    /// <summary>The first call is the first of its process only once, so each model takes a process.</summary>
    public static void Run(string mnist, string banking)
    {
        Header("model", "WarmUp", "first call ÷ median", "p99 while adding ÷ p99 before", "rows added");
        string[][] models =
        [
            ["MNIST", mnist, "auto"],
            ["MNIST", mnist, "paper"],
            ["Banking77", banking, "default"],
        ];
        foreach (string[] model in models)
            Console.Write(Peers.Output([.. Peers.Bench, Command, .. model]));
    }

    public static void RunOne(string name, string folder, string preset)
    {
        (Labelled train, Labelled test) = Labelled.Load(folder);
        using var peers = new Peers();
        Cli.DataPaths files = Cli.DataFolder.Find(folder).Train;
        string[] fit = ["fit", files.Rows, "--labels", files.Labels!, "--preset", preset, "-o", peers["model"]];
        Peers.Output(["dotnet", Peers.Tool, .. fit]);
        using SignalClassifier model = SignalClassifier.Open(peers["model"]);
        double warming = Seconds(() => model.WarmUp());
        double[] first = Times(model, test.Rows);
        double[] quiet = Times(model, test.Rows);

        // Training rows again, but changed a little, so that none is a repeat and no query finds itself.
        using var stop = new CancellationTokenSource();
        int added = 0;
        var writer = new Thread(() =>
        {
            var random = new Random(1);
            float[] row = new float[train.Rows.Width];
            while (!stop.IsCancellationRequested)
            {
                int source = random.Next(train.Rows.Count);
                train.Rows.CopyRow<float>(source, row);
                foreach (ref float value in row.AsSpan())
                    value = Dimmed(value, random, isPixel: train.Rows.Shape is not null);
                model.Add(Rows.From(row, row.Length), train.Labels.AsSpan(source, 1));
                added++;
                Thread.Sleep(1);
            }
        });
        writer.Start();
        double[] busy = Times(model, test.Rows);
        stop.Cancel();
        writer.Join();

        Row(
            $"{name}, {preset}",
            Time(warming),
            Ratio(first[0] / Quantile(quiet, 0.5)),
            Ratio(Quantile(busy, 0.99) / Quantile(quiet, 0.99)),
            $"{added:N0}"
        );
    }

    private static float Dimmed(float value, Random random, bool isPixel)
    {
        float dimmed = value * (1 - (random.NextSingle() / 2));
        return isPixel ? MathF.Round(dimmed) : dimmed;
    }

    private static double[] Times(SignalClassifier model, Rows queries)
    {
        float[] query = new float[queries.Width];
        double[] times = new double[Queries];
        for (int turn = 0; turn < Queries; turn++)
        {
            queries.CopyRow<float>(turn % queries.Count, query);
            long start = Stopwatch.GetTimestamp();
            model.Predict<float>(query);
            times[turn] = Stopwatch.GetElapsedTime(start).TotalSeconds;
        }

        return times;
    }
}
