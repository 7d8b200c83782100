namespace SimdSignals.Bench;

/// <summary>Every study. Each but <see cref="Expected"/> has a marked place in the manual.</summary>
internal static class Catalogue
{
    private static readonly Operand Mnist = new("MNIST", "The folder of MNIST's IDX files.", CheckData);
    private static readonly Operand Fashion = new("FASHION", "The folder of Fashion-MNIST's IDX files.", CheckData);
    private static readonly Operand Banking = new("BANKING", "The folder of Banking77's embeddings.", CheckData);
    private static readonly Operand Words = new("WORDS", "An NPY file of word vectors.", CheckFile);
    private static readonly Operand Tables = new(
        "TABLES",
        "A folder of tables, in classify/ and regress/.",
        CheckTables
    );
    private static readonly Operand Business = new("BUSINESS", "Another such folder, of business tables.", CheckTables);
    private static readonly Operand Minutes = new("MINUTES", "How long to soak, in all.", CheckMinutes, () => "2");
    private static readonly Operand Picture = new("PNG", "Where the plot goes.", CheckParent, () =>
        Checkout.PathOf("docs/images/accuracy-latency.png")
    );

    private static readonly string[] SearchModules = ["numpy", "threadpoolctl", "faiss", "hnswlib"];

    public static Study Expected { get; } =
        new(
            "expected",
            "Writes the MNIST tests' answers by the naive reference.",
            [Mnist, new("OUT", "The folder to write.", _ => { })],
            given => ExpectedAnswers.Run(given[0], given[1])
        );

    public static Study[] Figures { get; } =
    [
        new("kernels", "The same as micro --thorough.", [], _ =>
            Micro.Run(isThorough: true, only: "", Checkout.SampleDigits)
        ),
        new("presets", "Each preset beside ML.NET and ONNX Runtime.", [Mnist, Fashion, Banking, Picture], given =>
            Presets.Run(given[0], given[1], given[2], given[3])
        )
        {
            Modules = ["sklearn", "onnx"],
        },
        new("gamma", "The paper's run with our gamma, and with its own.", [Mnist], given =>
            Evaluations.RunGamma(given[0])
        ),
        new("tables", "Real tables, beside scikit-learn.", [Tables], given => RealTables.Run(given[0]))
        {
            Modules = ["sklearn"],
        },
        new("business", "Business tables, beside CatBoost and LightGBM.", [Business], given =>
            BusinessTables.Run(given[0])
        )
        {
            Modules = ["catboost", "lightgbm", "sklearn", "pandas"],
        },
        new("rows", "Tables of up to a million rows, beside LightGBM.", [], _ => LargeTables.Run())
        {
            Programs = ["time"],
        },
        new("cold-start", "A process that opens a model and answers once.", [], _ => Scripts.ColdStart())
        {
            Programs = ["bash", "git", "clang"],
        },
        new("confidence", "How true the probabilities and label sets are.", [Fashion, Banking], given =>
            Evaluations.RunConfidence(given[0], given[1])
        ),
        new("unknown", "How well strangers are rejected.", [Mnist, Fashion], given =>
            Strangers.Run(given[0], given[1])
        ),
        new("nearest", "Plain search beside faiss, USearch and hnswlib.", [Banking], given => PlainSearch.Run(given[0]))
        {
            Modules = SearchModules,
        },
        new("words", "The same for word vectors, which no sketch prunes.", [Words], given =>
            PlainSearch.RunWords(given[0])
        )
        {
            Modules = SearchModules,
        },
        new("versus", "The paper's job beside faiss and an OpenBLAS scan.", [Mnist], given => Versus.Run(given[0]))
        {
            Modules = ["numpy", "threadpoolctl", "faiss"],
            Programs = ["time"],
        },
        new("stages", "What each stage of the search lets through.", [Mnist], given => Stages.Run(given[0])),
        new("paths", "The paper's job on each instruction set.", [Mnist], given => Evaluations.RunPaths(given[0])),
        new("reading", "Whole commands on large CSV, NPZ and Parquet files.", [], _ => Scripts.Reading())
        {
            Modules = ["pandas", "pyarrow"],
        },
        new("pauses", "The first call, and p99 while rows are added.", [Mnist, Banking], given =>
            Pauses.Run(given[0], given[1])
        ),
        new("soak", "Threads ask models that another changes and reloads.", [Mnist, Minutes], given =>
            Soak.Run(given[0], TimeSpan.FromMinutes(int.Parse(given[1], null)))
        ),
        new("web", "Requests to the web sample while its model is replaced.", [], _ => Scripts.Web())
        {
            Modules = ["http.client"],
        },
        new("updates", "The cost of adding rows.", [Mnist], given => Updates.Run(given[0])),
        new("global", "Global signals beside SciPy, and local ones on a million points.", [], _ => Signals.Run())
        {
            Modules = ["scipy"],
        },
        new("hosting", "Starting a host of many small models, and the cost of a correction.", [], _ =>
            HostedModels.Run()
        ),
        new("vectors", "The vector store beside a plain loop.", [Banking], given => VectorStores.Run(given[0])),
        // It quotes the others, so it comes last.
        new("headlines", "The README's table, from the manual's.", [], _ => Headlines.Run()),
    ];

    private static void CheckData(string folder) => Cli.DataFolder.Find(folder);

    private static void CheckFile(string path) => Require(File.Exists(path), $"{path}: there is no such file.");

    private static void CheckParent(string path) =>
        Require(Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))), $"{path}: there is no such folder.");

    private static void CheckMinutes(string text) =>
        Require(
            int.TryParse(text, out int minutes) && minutes > 0,
            $"'{text}' is not a whole number of minutes above 0."
        );

    private static void CheckTables(string folder)
    {
        foreach (string part in (string[])[Path.Combine(folder, "classify"), Path.Combine(folder, "regress")])
            Require(
                Directory.Exists(part) && Directory.GetFiles(part).Length > 0,
                $"{part}: there are no tables here."
            );
    }

    private static void Require(bool holds, string fault)
    {
        if (!holds)
            throw new IOException(fault);
    }
}
