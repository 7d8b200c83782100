using ScottPlot;

namespace SimdSignals.Cli;

/// <summary>Draws a classifier on a chart: its points, its regions and its level lines.</summary>
internal static class ClassLayers
{
    /// <summary>The colours of the larger palette.</summary>
    public const int MaxClasses = 20;

    // The characters of a label that leave the legend a modest share of the picture.
    private const int MaxLabelLength = 48;

    // Regions are pale and high levels dark, so that points of the class's own colour stand out from both.
    private const double RegionWhiteness = 0.8;
    private const double TopLevelDarkness = 0.5;

    private static readonly ScottPlot.Palettes.Category10 FewColors = new();
    private static readonly IPalette ManyColors = new ScottPlot.Palettes.Category20();

    /// <summary>The colour of one of a few classes.</summary>
    public static Color ColorOf(int classIndex) => FewColors.GetColor(classIndex);

    /// <summary>Each class's points, its signal's lines at shares of its maximum, and perhaps its region.</summary>
    public static void DrawClasses(
        this Chart chart,
        SignalClassifier model,
        Rows points,
        Label[] labels,
        ContourGrid grid,
        double[] shares,
        RunOptions run,
        bool withRegions = true,
        int? onlyLevelsOf = null
    )
    {
        int count = model.Classes.Count;
        IPalette palette = count <= FewColors.Colors.Length ? FewColors : ManyColors;
        string[] names = [.. model.Classes.Select(label => SafeText.Shorten($"{label}", MaxLabelLength))];
        var answers = new Prediction[grid.Points.Count];
        double[] signals = new double[answers.Length * count];
        model.PredictBatch(grid.Points, answers, signals, run);
        if (withRegions)
        {
            chart.DrawCells(
                answers.Select(answer => palette.GetColor(answer.ClassIndex).MixedWith(Colors.White, RegionWhiteness)),
                side: (int)Math.Sqrt(answers.Length)
            );
        }

        (double X, double Y)[] pairs = Frame.Pairs(points);
        foreach ((int index, Label label) in model.Classes.Index())
            chart.DrawPoints(
                pairs.Where((_, i) => labels[i] == label),
                palette.GetColor(index),
                names[index],
                pairs.Length
            );
        for (int index = 0; index < count; index++)
        {
            if (withRegions)
            {
                string? legend = index == 0 && count > 1 ? "decision boundary" : null;
                chart.DrawLines(grid.Boundary(signals, index), Colors.Black, legend, Chart.ThinLine);
            }

            double[] own = [.. signals.Where((_, i) => i % count == index)];
            foreach (double share in shares)
            {
                chart.DrawLines(
                    index == (onlyLevelsOf ?? index) ? grid.LevelLines(own, share * own.Max()) : [],
                    palette.GetColor(index).Darken(TopLevelDarkness * share),
                    $"{names[index]}: {100 * share:0.#}% of its maximum"
                );
            }
        }
    }
}
