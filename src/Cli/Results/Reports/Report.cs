namespace SimdSignals.Cli;

/// <summary>A classifier's scores and mistakes, on the page that <c>evaluate --report</c> writes.</summary>
internal static class Report
{
    // Enough to see a pattern in, on a page that still loads at once.
    private const int MaxMistakes = 24;
    private const int MaxNeighborsEach = 5;

    public static void WriteScore(TextWriter page, SignalClassifier model, Score score, string settings)
    {
        page.Write($"<p><b>Accuracy {score.Share(score.Summary.Correct)}.</b> ");
        string nearest = model.IsCompact() ? "centre" : "neighbour";
        page.WriteLine($"The nearest {nearest} alone gets {score.Share(score.NearestCorrect)}.</p>");
        page.WriteLine($"<p>Across classes: {score.DescribeBalance()}.</p>");
        page.WriteLine($"<p>{model.Count} training rows; <code>{SafeText.Html(settings)}</code></p>");
        page.WriteLine($"<h2>{(score.HasFewClasses ? "Confusion matrix" : "Commonest confusions")}</h2>");
        HtmlPage.Table(page, score.ConfusionTable(), score.HasFewClasses ? StyleOf : null);
        page.WriteLine("<h2>Precision and recall</h2>");
        HtmlPage.Table(page, score.ClassTable());

        string StyleOf(int truth, int answer) =>
            score[truth, answer] == 0 ? "none"
            : truth == answer ? "right"
            : "wrong";
    }

    public static void WriteMistakes(TextWriter page, DataSet test, Answers answers)
    {
        int[] worst =
        [
            .. Enumerable
                .Range(0, test.Labels.Length)
                .Where(row => answers.Rows[row].Prediction.Label != test.Labels[row])
                .OrderByDescending(row => answers.Rows[row].Prediction.Margin)
                .Take(MaxMistakes),
        ];
        page.WriteLine("<h2>Most confident mistakes</h2>");
        page.WriteLine(
            worst.Length == 0 ? "<p>There are none.</p>"
            : answers.Rows[0].Model.IsCompact() ? "<p>By margin.</p>"
            : "<p>By margin. Under each neighbour are its row id, its distance d, "
                + "and the weight w that it gave to its class.</p>"
        );
        foreach (int row in worst)
            WriteMistake(page, answers.Rows[row].Model, test, row);
    }

    private static void WriteMistake(TextWriter page, SignalClassifier model, DataSet test, int row)
    {
        var why = Explanation.Of(model, test.Rows, row);
        NeighborPictures? pictures = model.Shape is null ? null : new(model, why);
        Label truth = test.Labels[row];
        Label answer = why.Prediction.Label;
        string file = test.Files is null ? "" : $" ({SafeText.Html(test.Files[row])})";
        page.Write(
            $"<div class=\"mistake\"><p>Row {test.Places?[row] ?? row}{file} is <b>{SafeText.Html(truth)}</b>, "
        );
        page.Write($"taken for <b>{SafeText.Html(answer)}</b> by a margin of {why.Prediction.Margin:0.000}.</p>");
        page.WriteLine("<div class=\"groups\">");
        if (pictures is not null)
            page.WriteLine($"<div><b>query</b><figure>{Image(pictures.Query)}</figure></div>");
        WriteNeighbors(page, why, answer, pictures);
        WriteNeighbors(page, why, truth, pictures);
        page.WriteLine("</div></div>");
    }

    private static void WriteNeighbors(TextWriter page, Explanation why, Label label, NeighborPictures? pictures)
    {
        double signal = why.Ranked.FirstOrDefault(ranked => ranked.Label == label).Signal;
        page.WriteLine($"<div><b>{SafeText.Html(label)}: signal {signal:0.000}</b>");
        foreach (Neighbor neighbor in why.NeighborsOf(label).Take(MaxNeighborsEach))
        {
            string image = pictures is null ? "" : Image(pictures.Of(neighbor));
            string caption = $"#{neighbor.Id}<br>d {neighbor.Distance:G3}<br>w {neighbor.Weight:0.000}";
            page.WriteLine($"<figure>{image}<figcaption>{caption}</figcaption></figure>");
        }

        page.WriteLine("</div>");
    }

    private static string Image(GreyPicture picture) =>
        $"<img alt=\"\" src=\"data:image/png;base64,{Convert.ToBase64String(PngEncoder.Encode(picture))}\">";
}
