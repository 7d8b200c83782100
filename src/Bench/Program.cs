using System.CommandLine;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using SimdSignals;
using SimdSignals.Bench;

if (args is ["micro", .. var rest])
{
    Environment.SetEnvironmentVariable(
        PredictionBenchmarks.Data,
        Path.GetFullPath(Environment.GetEnvironmentVariable(PredictionBenchmarks.Data) ?? "samples/digits")
    );
    Job job = Job
        .Default.WithIterationTime(Perfolizer.Horology.TimeInterval.FromMilliseconds(100))
        .WithWarmupCount(4)
        .WithIterationCount(20);
    IConfig config = DefaultConfig
        .Instance.AddJob(job)
        .AddDiagnoser(MemoryDiagnoser.Default)
        .WithOptions(ConfigOptions.DisableLogFile);
    var summaries = BenchmarkSwitcher
        .FromAssembly(typeof(Timing).Assembly)
        .Run(rest.Length > 0 ? rest : ["--filter", "*"], config);
    return summaries.Any(summary => summary.HasCriticalValidationErrors) ? 1 : 0;
}

var root = new RootCommand(
    "Benchmarks and studies. DIR is a folder of IDX files, as MNIST's, or of train.npy, test.npy and their labels."
)
{
    new Command("micro", "BenchmarkDotNet suites; takes its arguments, such as --filter '*Cholesky*'."),
};
Study("versus", "The paper's job beside faiss and an OpenBLAS scan.", ["DIR"], given => Versus.Run(given[0]));
Study("others", "The paper's search in scikit-learn and hnswlib.", ["DIR"], given => Versus.RunOthers(given[0]));
Study("stages", "What each stage of the search lets through.", ["DIR"], given => Stages.Run(given[0]));
Study("paths", "The paper's job on each instruction set.", ["DIR"], given => Paths.Run(given[0]));
Study("shapes", "Many classes, ten times the rows, and rows that no bound helps.", ["DIR"], given =>
    Shapes.Run(given[0])
);
Study("global", "Global signals beside SciPy, and local ones on a million points.", [], _ => Signals.Run());
Study("native", "The C library beside the managed one.", ["DIR", "PREFIX"], given =>
    NativeLibraryStudy.Run(given[0], given[1])
);
Study("updates", "The cost of adding rows.", ["DIR"], given => Updates.Run(given[0]));
Study("soak", "Threads predict while another adds, removes and saves.", ["DIR", "MINUTES"], given =>
    Soak.Run(given[0], TimeSpan.FromMinutes(int.Parse(given[1], null)))
);
Study(
    "choose",
    "Leave-one-out accuracy of each preset and its neighbours, on training rows alone.",
    ["MNIST", "FASHION"],
    given => PresetChoice.Run(given[0], given[1])
);
Study("presets", "Each preset beside ML.NET and ONNX Runtime.", ["MNIST", "FASHION", "BANKING", "PNG"], given =>
    Presets.Run(given[0], given[1], given[2], given[3])
);
Study("nearest", "Plain search of unit rows beside faiss, USearch and hnswlib.", ["DIR"], given =>
    PlainSearch.Run(given[0])
);
Study("words", "The same for word vectors, which no sketch prunes.", ["NPY"], given => PlainSearch.RunWords(given[0]));
Study("vectors", "The vector store beside a plain loop over its records.", ["DIR"], given =>
    VectorStores.Run(given[0])
);
Study("pauses", "The first call, and p99 while rows are added.", ["DIR", "PRESET"], given =>
    Pauses.Run(given[0], given[1])
);
Study("hosting", "Starting a host of 200 small models, and the cost of a correction.", [], _ => HostedModels.Run());
Study("hosting-start", "One start, which 'hosting' times in a new process.", ["MODELS", "WAY"], given =>
    HostedModels.Start(given[0], given[1])
);
Study("rows", "Tables of up to a million rows, beside LightGBM.", [], _ => LargeTables.Run());
Study("expected", "Writes the MNIST tests' answers by the naive reference.", ["MNIST", "OUT"], given =>
    ExpectedAnswers.Run(given[0], given[1])
);
Study("noise", "Accuracy with wrong training labels.", ["DIR"], given => Robustness.RunNoise(given[0]));
Study("unknown", "How well strangers are rejected.", ["MNIST", "FASHION"], given =>
    Robustness.RunUnknown(given[0], given[1])
);
Study("tables", "The tables in classify/ and regress/, beside scikit-learn.", ["TABLES"], given =>
    RealTables.Run(given[0])
);
return root.Parse(args).Invoke();

void Study(string name, string description, string[] operands, Action<string[]> run)
{
    var command = new Command(name, description);
    Argument<string>[] arguments = [.. operands.Select(operand => new Argument<string>(operand))];
    foreach (Argument<string> argument in arguments)
        command.Add(argument);
    command.SetAction(line =>
    {
        Console.WriteLine($"{InstructionSet.Name}, {Environment.ProcessorCount} threads, .NET {Environment.Version}");
        run([.. arguments.Select(line.GetRequiredValue)]);
    });
    root.Add(command);
}
