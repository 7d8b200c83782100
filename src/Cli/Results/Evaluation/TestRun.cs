using System.Text.Json;

namespace SimdSignals.Cli;

/// <summary>What <c>evaluate</c> found, in each form that it can give.</summary>
internal interface IEvaluation
{
    /// <summary>The few scores that set it beside another preset's.</summary>
    (string Name, string Text)[] Headline { get; }

    void Print(Terminal terminal, string settings);

    void Write(Utf8JsonWriter json);

    IEnumerable<CsvColumn> Columns();

    void WriteReport(TextWriter page, string settings);
}

/// <summary>Test rows, the models that are to answer them, and how long things took.</summary>
/// <param name="Data">All the test rows.</param>
/// <param name="Parts">One model for all of them, or one for each fold.</param>
/// <param name="Options">The threads.</param>
internal sealed record TestRun(DataSet Data, (SignalModel Model, int[] Rows)[] Parts, RunOptions Options)
{
    /// <summary>Whether the model came from a file. <see cref="FitSeconds"/> is then the time to open it.</summary>
    public bool WasOpened { get; init; }

    /// <summary>How the folds were made, if there are any.</summary>
    public string? Folding { get; init; }

    /// <summary>Whether some of the file's rows were only fitted, and so are not among <see cref="Data"/>.</summary>
    public bool IsPartial { get; init; }

    public double FitSeconds { get; init; }

    public double PredictSeconds { get; set; }

    public Latency? Latency { get; set; }

    public SignalModel FirstModel => Parts[0].Model;

    /// <summary>Answers each part with its model, under a progress bar.</summary>
    public List<(int[] Rows, T Answers)> Answer<T>(Terminal terminal, Func<SignalModel, DataSet, RunOptions, T> answer)
    {
        List<(int[], T)> answers = [];
        foreach ((SignalModel model, int[] rows) in Parts)
        {
            DataSet part = Parts.Length == 1 ? Data : Data.Select(rows);
            terminal.WithProgress("Predicting", rows.Length, progress =>
                answers.Add((rows, answer(model, part, Options with { Progress = progress })))
            );
        }

        return answers;
    }

    public void Print(Terminal terminal, string model)
    {
        if (Folding is not null)
            terminal.Print($"folds              {Parts.Length}, {Folding}; the model below is the first's");
        terminal.Print($"model              {model}");
        string threads = $"on {Plural.Of(Options.MaxThreads, "thread")} with {InstructionSet.Name}";
        terminal.Print(
            $"time               {(WasOpened ? "open" : "fit")} {FitSeconds:0.000} s, "
                + $"predict {PredictSeconds:0.000} s, {threads}"
        );
        Latency?.Print(terminal);
    }

    public void Write(Utf8JsonWriter json)
    {
        if (Folding is not null)
            json.WriteNumber("folds", Parts.Length);
        json.WriteNumber("fit_seconds", FitSeconds);
        json.WriteNumber("predict_seconds", PredictSeconds);
        json.WriteString("isa", InstructionSet.Name);
        json.WriteNumber("threads", Options.MaxThreads);
        Latency?.Write(json, "prediction");
    }
}
