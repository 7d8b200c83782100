namespace SimdSignals.Cli;

/// <summary>A small chart for a page, as inline SVG. It needs no fonts or native libraries where it is made.</summary>
internal sealed class SvgChart(string title, string xName, string yName, Frame frame)
{
    // In pixels.
    private const int Side = 300;
    private const int LeftMargin = 72;
    private const int TopMargin = 34;
    private const int OtherMargin = 46;
    private const int Gap = 8;
    private const int LineHeight = 18;
    private const double LeastRadius = 2;
    private const double GreatestRadius = 12;

    private const int Intervals = 4;
    private const int MaxTitleLength = 40;
    private const string Ink = "#1558b0";

    private readonly List<string> marks = [];

    public void DrawGuide((double X, double Y) from, (double X, double Y) to) =>
        Polyline([from, to], "stroke=\"#8a94a3\" stroke-dasharray=\"4\"");

    public void DrawLine(IEnumerable<(double X, double Y)> points) =>
        Polyline(points, $"stroke=\"{Ink}\" stroke-width=\"2\"");

    /// <param name="point">Where.</param>
    /// <param name="weight">From 0 to 1; the dot's area grows with it.</param>
    /// <param name="hint">Shown under the pointer.</param>
    public void DrawDot((double X, double Y) point, double weight = 0, string hint = "")
    {
        double radius = double.Lerp(LeastRadius, GreatestRadius, Math.Sqrt(weight));
        string tip = hint.Length > 0 ? $"<title>{SafeText.Html(hint)}</title>" : "";
        marks.Add(
            $"<circle cx=\"{Across(point.X):0.#}\" cy=\"{Down(point.Y):0.#}\" r=\"{radius:0.#}\" "
                + $"fill=\"{Ink}\" fill-opacity=\".55\">{tip}</circle>"
        );
    }

    public void Write(TextWriter page)
    {
        const int Middle = LeftMargin + (Side / 2);
        page.Write(
            $"<svg role=\"img\" width=\"{LeftMargin + Side + OtherMargin}\" "
                + $"height=\"{TopMargin + Side + OtherMargin}\" font-size=\"12\" text-anchor=\"middle\">"
        );
        page.Write(
            $"<text x=\"{Middle}\" y=\"{LineHeight}\" font-weight=\"bold\" "
                + $"font-size=\"14\">{SafeText.Html(SafeText.Shorten(title, MaxTitleLength))}</text>"
        );
        page.Write(
            $"<rect x=\"{LeftMargin}\" y=\"{TopMargin}\" width=\"{Side}\" "
                + $"height=\"{Side}\" fill=\"none\" stroke=\"#c4cbd4\"/>"
        );
        for (int tick = 0; tick <= Intervals; tick++)
        {
            double x = double.Lerp(frame.Left, frame.Right, (double)tick / Intervals);
            double y = double.Lerp(frame.Bottom, frame.Top, (double)tick / Intervals);
            page.Write($"<text x=\"{Across(x):0.#}\" y=\"{TopMargin + Side + LineHeight}\">{x:G4}</text>");
            page.Write(
                $"<text x=\"{LeftMargin - Gap}\" y=\"{Down(y):0.#}\" text-anchor=\"end\" "
                    + $"dominant-baseline=\"middle\">{y:G4}</text>"
            );
        }

        page.Write($"<text x=\"{Middle}\" y=\"{TopMargin + Side + (2 * LineHeight)}\">{xName}</text>");
        page.Write(
            $"<text transform=\"translate({LineHeight - Gap} {TopMargin + (Side / 2)}) rotate(-90)\">{yName}</text>"
        );
        page.WriteLine($"{string.Concat(marks)}</svg>");
    }

    private void Polyline(IEnumerable<(double X, double Y)> points, string style) =>
        marks.Add(
            $"<polyline fill=\"none\" {style} "
                + "points=\""
                + string.Join(' ', points.Select(point => $"{Across(point.X):0.#},{Down(point.Y):0.#}"))
                + "\"/>"
        );

    private double Across(double x) => LeftMargin + (Side * (x - frame.Left) / (frame.Right - frame.Left));

    private double Down(double y) => TopMargin + (Side * (frame.Top - y) / (frame.Top - frame.Bottom));
}
