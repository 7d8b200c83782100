using SkiaSharp;

namespace SimdSignals.Cli;

/// <summary>A query beside its neighbours: a row for each of the strongest classes.</summary>
internal static class NeighborSheet
{
    private const int MaxClasses = 5;
    private const int MaxColumns = 10;

    // A row's heading needs the width of this many tiles, with a label of this many characters.
    private const int MinColumns = 3;
    private const int MaxLabelLength = 24;

    // In pixels. A tile shows each of MNIST's pixels as three by three.
    private const int Tile = 84;
    private const int Gap = 10;
    private const int FontSize = 12;
    private const int LineHeight = 15;
    private const int HeadingHeight = LineHeight + 6;
    private const int RowHeight = HeadingHeight + Tile + (2 * LineHeight) + Gap;
    private const int QueryColumnWidth = Tile + (4 * Gap);

    public static byte[] Png(SignalClassifier model, Explanation why)
    {
        var pictures = new NeighborPictures(model, why);
        RankedClass[] classes = [.. why.Ranked.Take(MaxClasses)];
        int columns = Math.Clamp(classes.Max(ranked => why.NeighborsOf(ranked.Label).Count()), MinColumns, MaxColumns);
        using var sheet = new SKBitmap(QueryColumnWidth + (columns * (Tile + Gap)), Gap + (classes.Length * RowHeight));
        using var canvas = new SKCanvas(sheet);
        using var font = new SKFont(ScottPlot.Fonts.GetTypeface(Typeface.Name, bold: false, italic: false), FontSize);
        using var ink = new SKPaint { Color = SKColors.Black, IsAntialias = true };
        canvas.Clear(SKColors.White);
        Write("query", Gap, Gap);
        Draw(pictures.Query, Gap, Gap + HeadingHeight);
        foreach ((int row, RankedClass ranked) in classes.Index())
        {
            int top = Gap + (row * RowHeight);
            int captionTop = top + HeadingHeight + Tile;
            string label = SafeText.Shorten($"{ranked.Label}", MaxLabelLength * columns / MinColumns);
            Write($"class {label}: signal {ranked.Signal:0.000}", QueryColumnWidth, top);
            foreach ((int column, Neighbor neighbor) in why.NeighborsOf(ranked.Label).Take(MaxColumns).Index())
            {
                int left = QueryColumnWidth + (column * (Tile + Gap));
                Draw(pictures.Of(neighbor), left, top + HeadingHeight);
                Write($"#{neighbor.Id}", left, captionTop);
                Write($"weight {neighbor.Weight:0.000}", left, captionTop + LineHeight);
            }
        }

        return PngEncoder.Encode(sheet);

        void Write(string text, int left, int top) =>
            canvas.DrawText(SafeText.Plain(text), left, top + LineHeight, font, ink);

        void Draw(GreyPicture picture, int left, int top)
        {
            float zoom = (float)Tile / Math.Max(picture.Height, picture.Width);
            using SKImage image = PngEncoder.ToImage(picture);
            canvas.DrawImage(
                image,
                SKRect.Create(left, top, zoom * picture.Width, zoom * picture.Height),
                new SKSamplingOptions(SKFilterMode.Nearest)
            );
        }
    }
}
