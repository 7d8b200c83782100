using System.Runtime.InteropServices;
using ScottPlot;
using SkiaSharp;

namespace SimdSignals.Cli;

/// <summary>A region of the plane: the points whose depth is at least 0.</summary>
internal sealed record Outline(string Name, Func<double, double, double> Depth);

/// <summary>
/// How an axis shows its data: measured from an origin, in a power of ten. Tick labels are plain decimals, which cannot
/// show very small or large numbers, or tell close ones apart. See "Plots" in docs/pictures.md.
/// </summary>
internal sealed record ChartAxis(double Origin, int Exponent)
{
    // Numbers with these powers of ten make short tick labels as they are.
    private const int LeastPlainExponent = -3;
    private const int GreatestPlainExponent = 6;

    // From this many spans away from zero, ticks differ only after their sixth digit.
    private const double FarFromZero = 1e5;

    public static ChartAxis Between(double from, double to)
    {
        double span = to - from;
        double origin = 0;
        if (Math.Abs(from) > FarFromZero * span)
        {
            // Parsed, so that the origin is exactly the round number that the caption shows.
            int place = ExponentOf(span) + 1;
            origin = double.Parse($"{Math.Round(from / double.Exp10(place)):0}e{place}", CultureInfo.InvariantCulture);
        }

        int exponent = ExponentOf(Math.Max(Math.Abs(from - origin), Math.Abs(to - origin)));
        return new(origin, exponent is >= LeastPlainExponent and <= GreatestPlainExponent ? 0 : exponent);
    }

    public double Place(double value) => (value - Origin) / double.Exp10(Exponent);

    public string Caption(string name)
    {
        string moved = Origin == 0 ? name : $"{name} {(Origin > 0 ? '-' : '+')} {Math.Abs(Origin):R}";
        return Exponent == 0 ? moved : $"{moved}, in units of 1e{Exponent}";
    }

    private static int ExponentOf(double value) => (int)Math.Floor(Math.Log10(value));
}

/// <summary>One panel of points, lines and coloured cells, with a legend.</summary>
internal sealed class Chart : IDisposable
{
    public const float ThickLine = 2;
    public const float ThinLine = 1.2f;

    // More points would only hide the lines. A crowd gets smaller markers.
    private const int MaxPoints = 20_000;
    private const int CrowdSize = 600;

    // The characters of a title or an axis's name that fit the picture.
    private const int MaxCaptionLength = 64;

    // In pixels.
    private const int PictureWidth = 1030;
    private const int PictureHeight = 800;
    private const float PictureTitleSize = 18;
    private const float PanelTitleSize = 14;
    private const float MarkerSize = 5.5f;
    private const float CrowdMarkerSize = 3.5f;
    private const float LegendMarkerSize = 8;
    private const float DiskSize = 15;

    // Room for the ticks and the title. It is fixed, so that panels line up.
    private static readonly PixelPadding PanelPadding = new(left: 42, right: 20, bottom: 28, top: 34);

    private readonly Plot plot = new();
    private readonly ChartAxis xAxis;
    private readonly ChartAxis yAxis;
    private readonly CoordinateRect limits;

    /// <summary>With no names for its axes, it is a small panel for a <see cref="PanelSheet"/>.</summary>
    public Chart(string title, Frame frame, string[]? axisNames = null)
    {
        xAxis = ChartAxis.Between(frame.Left, frame.Right);
        yAxis = ChartAxis.Between(frame.Bottom, frame.Top);
        limits = new(Place((frame.Left, frame.Bottom)), Place((frame.Right, frame.Top)));
        plot.Title(Fitted(title), axisNames is null ? PanelTitleSize : PictureTitleSize);
        plot.Font.Set(Typeface.Name);
        plot.HideGrid();
        plot.Legend.IsVisible = false;
        if (axisNames is null)
            return;
        plot.XLabel(xAxis.Caption(Fitted(axisNames[0])));
        plot.YLabel(yAxis.Caption(Fitted(axisNames[1])));
    }

    /// <summary>Draws some of <paramref name="total"/> points, thinned evenly if those are too many.</summary>
    public void DrawPoints(IEnumerable<(double X, double Y)> points, Color color, string legend, int total)
    {
        int every = (total + MaxPoints - 1) / MaxPoints;
        Coordinates[] shown = [.. points.Where((_, i) => i % every == 0).Select(Place)];
        plot.Add.ScatterPoints(shown, color).MarkerSize = total > CrowdSize ? CrowdMarkerSize : MarkerSize;
        plot.Legend.ManualItems.Add(
            new()
            {
                LabelText = SafeText.Plain(legend),
                MarkerFillColor = color,
                MarkerShape = MarkerShape.FilledCircle,
                MarkerSize = LegendMarkerSize,
                LineWidth = 0,
            }
        );
    }

    /// <summary>Marks a point with a large disk.</summary>
    public void DrawDisk((double X, double Y) point, Color color)
    {
        plot.Add.Marker(Place(point), MarkerShape.FilledCircle, DiskSize + ThickLine, Colors.Black);
        plot.Add.Marker(Place(point), MarkerShape.FilledCircle, DiskSize, color);
    }

    public void DrawLines(
        IEnumerable<Polyline> lines,
        Color color,
        string? legend,
        float width = ThickLine,
        bool dashed = false
    )
    {
        LinePattern pattern = dashed ? LinePattern.DenselyDashed : LinePattern.Solid;
        foreach (Polyline line in lines)
        {
            ScottPlot.Plottables.Scatter drawn = plot.Add.ScatterLine(line.Vertices.Select(Place).ToArray(), color);
            drawn.LineWidth = width;
            drawn.LinePattern = pattern;
        }

        if (legend is null)
            return;
        plot.Legend.ManualItems.Add(
            new()
            {
                LabelText = SafeText.Plain(legend),
                LineColor = color,
                LineWidth = width,
                LinePattern = pattern,
            }
        );
    }

    /// <summary>Fills the frame with a square grid of colours, in the order of a grid's points.</summary>
    public void DrawCells(IEnumerable<Color> colors, int side)
    {
        // A grid's rows run upward, and a picture's downward.
        uint[] pixels = [.. colors.Select(color => color.ARGB).Chunk(side).Reverse().SelectMany(row => row)];
        using SKImage image = SKImage.FromPixelCopy(
            new SKImageInfo(side, side, SKColorType.Bgra8888),
            MemoryMarshal.AsBytes(pixels.AsSpan())
        );
        using SKData png = image.Encode();
        plot.Add.ImageRect(new Image(png.ToArray()), limits);
    }

    /// <summary>Saves as SVG if the name says so, and else as PNG.</summary>
    public void Save(string path)
    {
        plot.ShowLegend(Edge.Right);
        plot.Axes.SetLimits(limits);
        if (path.EndsWith(".svg", StringComparison.OrdinalIgnoreCase))
            OutputFile.WriteText(path, svg => svg.Write(plot.GetSvgXml(PictureWidth, PictureHeight)));
        else
            OutputFile.WriteBytes(path, plot.GetImageBytes(PictureWidth, PictureHeight, ImageFormat.Png));
    }

    public SKBitmap RenderPanel(int side)
    {
        plot.Layout.Fixed(PanelPadding);
        plot.Axes.SetLimits(limits);
        return SKBitmap.Decode(plot.GetImageBytes(side, side, ImageFormat.Png));
    }

    /// <summary>The legend alone, in one line.</summary>
    public SKBitmap RenderLegend()
    {
        plot.Legend.IsVisible = true;
        plot.Legend.Orientation = Orientation.Horizontal;
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.OutlineWidth = 0;
        using Image legend = plot.GetLegendImage();
        return SKBitmap.Decode(legend.GetImageBytes(ImageFormat.Png));
    }

    public void Dispose() => plot.Dispose();

    private static string Fitted(string caption) => SafeText.Plain(SafeText.Shorten(caption, MaxCaptionLength));

    private Coordinates Place((double X, double Y) point) => new(xAxis.Place(point.X), yAxis.Place(point.Y));
}
