using SkiaSharp;

namespace SimdSignals.Cli;

/// <summary>Charts side by side, with the first one's legend under them.</summary>
internal static class PanelSheet
{
    // In pixels.
    private const int PanelSide = 380;
    private const int LegendGap = 6;
    private const int LegendHeight = 38;

    /// <summary>Draws the panels, and disposes them.</summary>
    public static byte[] Png(IReadOnlyList<Chart> panels, int columns)
    {
        columns = Math.Min(columns, panels.Count);
        int legendTop = ((panels.Count + columns - 1) / columns * PanelSide) + LegendGap;
        using var sheet = new SKBitmap(columns * PanelSide, legendTop + LegendHeight);
        using var canvas = new SKCanvas(sheet);
        canvas.Clear(SKColors.White);
        foreach ((int i, Chart panel) in panels.Index())
        {
            using SKBitmap drawn = panel.RenderPanel(PanelSide);
            canvas.DrawBitmap(drawn, i % columns * PanelSide, i / columns * PanelSide);
        }

        using SKBitmap legend = panels[0].RenderLegend();
        canvas.DrawBitmap(legend, (sheet.Width - legend.Width) / 2, legendTop);
        foreach (Chart panel in panels)
            panel.Dispose();
        return PngEncoder.Encode(sheet);
    }
}
