using System.CommandLine;
using System.Text.Json;

namespace SimdSignals.Bench;

/// <summary>
/// What a query is made of, on each instruction set. A process for each set measures, and writes its figures as JSON;
/// the first process makes tables of them.
/// </summary>
internal static class Micro
{
    private const string KernelsCommand = "micro-kernels";
    private const string PredictionsCommand = "micro-predictions";
    private const int QuickQueries = 1000;
    private const int ThoroughQueries = 10_000;

    /// <summary>Every loop is then optimised at its first call, the peers' too, so none needs warming.</summary>
    private const string NoTiers = "DOTNET_TieredCompilation=0";

    public static Command Command()
    {
        var thorough = new Option<bool>("--thorough") { Description = "Time with BenchmarkDotNet, and more queries." };
        var only = new Option<string>("--only")
        {
            Description = "Only the jobs and presets whose names hold this text, such as 'sketch'.",
            DefaultValueFactory = _ => "",
        };
        var data = new Option<string>("--data")
        {
            Description = "The folder for whole predictions. Default: the sample digits.",
        };
        var command = new Command("micro", "Kernels and whole predictions, on each instruction set. Needs nothing.")
        {
            thorough,
            only,
            data,
        };
        command.SetAction(line =>
            Run(line.GetValue(thorough), line.GetValue(only)!, line.GetValue(data) ?? Checkout.SampleDigits)
        );
        return command;
    }

    /// <summary>Does the part of one instruction set's process, if that is what the arguments ask.</summary>
    public static bool TryRunPart(string[] arguments)
    {
        object? figures = arguments switch
        {
            [KernelsCommand, var thorough, var only, var peers] => MeasureKernels(
                bool.Parse(thorough),
                only,
                bool.Parse(peers)
            ),
            [PredictionsCommand, var count, var folder, .. var presets] => MeasurePredictions(
                int.Parse(count, null),
                folder,
                presets
            ),
            _ => null,
        };
        if (figures is not null)
            Console.WriteLine(JsonSerializer.Serialize(figures));
        return figures is not null;
    }

    public static void Run(bool isThorough, string only, string folder)
    {
        string[] presets = [.. Labelled.Load(folder).Train.Presets.Where(preset => Holds(preset, only))];
        bool hasKernels = Kernels(only).Any();
        if (!hasKernels && presets.Length == 0)
            throw new InvalidOperationException($"No job or preset has '{only}' in its name.");
        SetSwitches[] sets = InstructionSets.Available();
        if (hasKernels)
        {
            PrintKernels([
                .. sets.SelectMany(set =>
                    Ask<KernelFigure>(set, [NoTiers], [KernelsCommand, $"{isThorough}", only, $"{set == sets[0]}"])
                ),
            ]);
        }

        if (presets.Length > 0)
        {
            string count = $"{(isThorough ? ThoroughQueries : QuickQueries)}";
            PrintPredictions([
                .. sets.SelectMany(set =>
                    Ask<PredictionFigure>(set, [], [PredictionsCommand, count, folder, .. presets])
                ),
            ]);
        }
    }

    private static bool Holds(string name, string text) => name.Contains(text, StringComparison.OrdinalIgnoreCase);

    private static IEnumerable<Case> Kernels(string only) =>
        SearchCases.All().Concat(SignalCases.All()).Where(kernel => Holds(kernel.Job, only));

    private static T[] Ask<T>(SetSwitches set, string[] settings, string[] arguments)
    {
        Console.Error.WriteLine($"Measuring on {set.Name}...");
        return JsonSerializer.Deserialize<T[]>(
            Peers.Output([.. set.Settings, .. settings, .. Peers.Bench, .. arguments])
        )!;
    }

    /// <summary>The peaks are taken before and after, since a machine's speed drifts.</summary>
    private static KernelFigure[] MeasureKernels(bool isThorough, string only, bool withPeers)
    {
        Case[] kernels = [.. Kernels(only).Where(kernel => withPeers || kernel.Peer is null)];
        return
        [
            .. Measure(Peaks.Cases(), Clocks.Least),
            .. Measure(kernels, isThorough ? Clocks.Thorough : Clocks.Quick),
            .. Measure(Peaks.Cases(), Clocks.Least),
        ];

        static KernelFigure[] Measure(Case[] cases, Func<Action, Cost> clock) =>
            Array.ConvertAll(cases, one => new KernelFigure(
                one.Job,
                one.Peer ?? InstructionSet.Name,
                one.Peer is not null,
                one.Work,
                clock(one.Call)
            ));
    }

    /// <summary>Both forms time each query alone, since a mean over many calls would hide the tail.</summary>
    private static PredictionFigure[] MeasurePredictions(int count, string folder, string[] presets)
    {
        (Labelled train, Labelled test) = Labelled.Load(folder);
        Rows queries = test.Pick([.. Enumerable.Range(0, count).Select(i => i % test.Rows.Count)]).Rows;
        return Array.ConvertAll(presets, preset =>
        {
            using SignalClassifier model = train.Fit(SignalOptions.FromPreset(preset));
            return new PredictionFigure(preset, InstructionSet.Name, Single(model, queries, count));
        });
    }

    private static void PrintKernels(KernelFigure[] figures)
    {
        KernelFigure[] peaks = [.. figures.Where(figure => figure.Job == Peaks.Job)];
        Header("peak, G multiply-adds a second", "bytes", "floats", "doubles");
        foreach (IGrouping<string, KernelFigure> set in peaks.GroupBy(peak => peak.Code))
            Row([set.Key, .. Enum.GetValues<Arithmetic>().Select(kind => Billions(BestRate(set, kind)))]);

        Header("job", "code", "time", "G multiply-adds a second", "share of the peak", "allocated");
        foreach (IGrouping<string, KernelFigure> job in figures.Except(peaks).GroupBy(figure => figure.Job))
        {
            foreach ((int place, KernelFigure figure) in job.OrderBy(figure => figure.IsPeer).Index())
            {
                Row([
                    place == 0 ? job.Key : "",
                    figure.Code,
                    Time(figure.Cost.Seconds),
                    .. RateCells(figure),
                    Allocated(figure.Cost.Bytes),
                ]);
            }
        }

        string[] RateCells(KernelFigure figure)
        {
            if (figure.Work is not { Kind: var kind })
                return ["", ""];
            double best = BestRate(peaks, kind);
            return [Billions(figure.Rate), $"{100 * figure.Rate / best:0}% for {$"{kind}".ToLowerInvariant()}"];
        }
    }

    private static void PrintPredictions(PredictionFigure[] figures)
    {
        Header("one prediction", "code", "median", "p99", "allocated");
        foreach (IGrouping<string, PredictionFigure> preset in figures.GroupBy(figure => figure.Preset))
        {
            foreach ((int place, (_, string code, Cli.Latency times)) in preset.Index())
            {
                string name = place == 0 ? preset.Key : "";
                Row(name, code, Time(times.Median / 1e6), Time(times.P99 / 1e6), Allocated(times.BytesEach));
            }
        }
    }

    private static double BestRate(IEnumerable<KernelFigure> peaks, Arithmetic kind) =>
        peaks.Where(peak => peak.Work!.Kind == kind).Max(peak => peak.Rate);

    private static string Billions(double rate) => $"{rate / 1e9:0.0}";

    private static string Allocated(double bytes) => $"{bytes:#,0.##} B";

    private sealed record KernelFigure(string Job, string Code, bool IsPeer, Work? Work, Cost Cost)
    {
        public double Rate => (Work?.MultiplyAdds ?? 0) / Cost.Seconds;
    }

    private sealed record PredictionFigure(string Preset, string Code, Cli.Latency Times);
}
