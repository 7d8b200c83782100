namespace SimdSignals.Bench;

/// <summary>Tables of what <c>simdsignals evaluate</c> reports.</summary>
internal static class Evaluations
{
    /// <summary>Each time is a multiple of the first path's, whose own times other studies give.</summary>
    public static void RunPaths(string folder)
    {
        string[] times = ["fit_seconds", "predict_seconds", "latency_p50_us"];
        Dictionary<string, double>? first = null;
        Header("path", "correct", "fit", "batch", "one query");
        foreach (SetSwitches set in InstructionSets.Available())
        {
            Dictionary<string, double> run = Evaluate(set.Settings, folder, "--preset", "paper", "--latency", "1000");
            first ??= run;
            Row([set.Name, $"{run["correct"]}", .. times.Select(time => Ratio(run[time] / first[time]))]);
        }
    }

    public static void RunGamma(string folder)
    {
        Header("gamma", "accuracy");
        Show("the preset's");
        Show("2π, as the paper states", "--gamma", $"{Math.Tau:R}");

        void Show(string name, params string[] flags) =>
            Row(name, $"{100 * Evaluate([], [folder, "--preset", "paper", .. flags])["accuracy"]:0.00}%");
    }

    public static void RunConfidence(string fashion, string banking)
    {
        Header("data", "log loss", "calibration error", "98% sets hold the truth", "labels in a set");
        Show("Fashion-MNIST", fashion);
        Show("Banking77", banking);

        static void Show(string name, string folder)
        {
            Dictionary<string, double> run = Evaluate([], folder, "--preset", "auto", "--coverage", "0.98");
            Row(
                name,
                $"{run["log_loss"]:0.000}",
                $"{run["calibration_error"]:0.000}",
                $"{100 * run["coverage"]:0.00}%",
                $"{run["set_size"]:0.00}"
            );
        }
    }

    private static Dictionary<string, double> Evaluate(string[] settings, params string[] arguments) =>
        Peers.Figures([.. settings, "dotnet", Peers.Tool, "evaluate", .. arguments, "--json"]);
}
