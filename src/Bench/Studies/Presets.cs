using ScottPlot;

namespace SimdSignals.Bench;

/// <summary>Test accuracy, times and size of each preset, beside what a .NET user would pick instead.</summary>
internal static class Presets
{
    public static void Run(string mnist, string fashion, string banking, string picture)
    {
        Header(["data", "classifier", "accuracy", .. Result.CostNames]);
        var sheet = new Multiplot { Layout = new ScottPlot.MultiplotLayouts.Columns() };
        sheet.Subplots.RemoveAt(0);
        foreach (var (data, folder) in new[] { ("MNIST", mnist), ("Fashion-MNIST", fashion), ("Banking77", banking) })
        {
            (Labelled train, Labelled test) = Labelled.Load(folder);
            List<Result> results = [];
            foreach (Result result in Measure(train, test))
            {
                results.Add(result);
                double standardError = Math.Sqrt(result.Percent * (100 - result.Percent) / test.Rows.Count);
                Row([data, result.Name, $"{result.Percent:0.00}% ± {standardError:0.00}", .. result.Costs]);
            }

            Draw(sheet.AddPlot(), data, results);
        }

        sheet.SavePng(picture, 1260, 440);
    }

    private static IEnumerable<Result> Measure(Labelled train, Labelled test)
    {
        foreach (string name in train.Presets)
        {
            (SignalClassifier model, double fit) = Timed(() => train.Fit(SignalOptions.FromPreset(name)));
            yield return Result.Of(name, model, fit, test);
            model.Dispose();
        }

        yield return Rivals.Sdca(train, test);
        yield return Rivals.LightGbm(train, test);
        if (train.Rows.Shape is not null)
            yield return Rivals.Network(train, test);
    }

    private static void Draw(Plot plot, string title, List<Result> results)
    {
        double span = results.Max(result => result.Percent) - results.Min(result => result.Percent);
        foreach (Result result in results)
        {
            double x = Math.Log10(1e6 * result.Query.Median);
            Color color = Color.FromHex(result.IsOurs ? "#1558b0" : "#8c1c13");
            plot.Add.Marker(x, result.Percent, MarkerShape.FilledCircle, 10, color);
            ScottPlot.Plottables.Text label = plot.Add.Text(result.Name, x, result.Percent);
            label.LabelFontColor = color;
            label.LabelFontSize = 13;
            label.LabelFontName = Cli.Typeface.Name;
            // A label stands left of its point, unless another point is there.
            bool isCrowded = results.Exists(other =>
                Math.Abs(other.Percent - result.Percent) < span / 20
                && result.Query.Median / other.Query.Median is > 1 and < 8
            );
            label.LabelAlignment = isCrowded ? Alignment.MiddleLeft : Alignment.MiddleRight;
            label.OffsetX = isCrowded ? 8 : -8;
        }

        plot.Font.Set(Cli.Typeface.Name);
        plot.Title(title);
        plot.XLabel("one query on one thread, median, µs");
        plot.YLabel("test accuracy, %");
        plot.Axes.Bottom.SetTicks([0, 1, 2, 3], ["1", "10", "100", "1,000"]);
        plot.Axes.Margins(0, 0.15);
        plot.Axes.SetLimitsX(0, 4.2);
    }
}
