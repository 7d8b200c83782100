using SkiaSharp;

namespace SimdSignals.Cli;

/// <summary>The font of all pictures. On Linux, Skia's own default is whichever font it finds first.</summary>
internal static class Typeface
{
    private static readonly string[] SansSerifs =
    [
        "Segoe UI",
        "Helvetica Neue",
        "Noto Sans",
        "DejaVu Sans",
        "Liberation Sans",
    ];

    public static string Name { get; } =
        SansSerifs.FirstOrDefault(SKFontManager.Default.FontFamilies.Contains) ?? ScottPlot.Fonts.Default;
}
