namespace SimdSignals.Cli;

/// <summary>
/// Separates ink from paper, and gives it as light on black. Evenly lit paper has one shade, that of the border; any
/// other is left to <see cref="ShadedPaper"/>. See "Photos and drawings" in docs/pictures.md.
/// </summary>
internal sealed class Ink
{
    // Fainter than this share of the strongest ink is taken for paper.
    private const double PaperShare = 0.25;

    // Shading starts at this share of the picture's range of shades, safely before it would pass for ink.
    private const double LeastShading = PaperShare / 2;

    // From this share of the range, it is a filled shape that reaches the border.
    private const double MostShading = 0.85;

    // The paper is shaded if this share of its border is, or if this share of its area is lighter than the border.
    private const double ShadedBorderShare = 0.02;
    private const double LitAreaShare = 0.1;

    // A tight crop has ink across this share of its longer side, and this share of it is bare paper.
    private const double CropSpanShare = 0.8;
    private const double CropPaperShare = 0.25;

    // Bare, evenly lit paper stays within this share of the range, grain included.
    private const double GrainShare = 1.0 / 32;

    private readonly GreyPicture picture;
    private readonly int borderShade;
    private readonly int darkest;
    private readonly int lightest;

    private Ink(GreyPicture picture)
    {
        this.picture = picture;
        borderShade = picture.BorderShade();
        darkest = picture.Pixels.Min();
        lightest = picture.Pixels.Max();
    }

    private double Range => Math.Max(1, lightest - darkest);

    public static GreyPicture Find(GreyPicture picture)
    {
        var ink = new Ink(picture);
        return ink.OnShadedPaper() ?? ink.OnEvenPaper();
    }

    private static byte Shade(double share) => share >= PaperShare ? (byte)Math.Round(byte.MaxValue * share) : (byte)0;

    private static double ShareOf(byte[] shades, Func<byte, bool> counts) =>
        (double)shades.Count(counts) / shades.Length;

    private GreyPicture OnEvenPaper()
    {
        int darker = borderShade - darkest;
        int lighter = lightest - borderShade;
        double strongest = darker > lighter ? -darker : Math.Max(1, lighter);
        return new(Array.ConvertAll(picture.Pixels, pixel => Shade((pixel - borderShade) / strongest)), picture.Shape);
    }

    /// <summary>Returns null if the paper is evenly lit.</summary>
    private GreyPicture? OnShadedPaper()
    {
        if (borderShade <= ShadedPaper.Black || !(HasShadedBorder(picture) || HasLitMiddle(picture)))
            return null;
        var estimate = ShadedPaper.Estimate(picture);

        // The estimate follows the peaks of the paper's grain, so bare paper, the usual pixel, lies a little off it.
        double[] contrasts = estimate.Contrasts();
        double[] sorted = [.. contrasts];
        Array.Sort(sorted);
        double bare = sorted[sorted.Length / 2];
        double strongest = sorted[^1] - bare;
        bool isSpotlit = estimate.InkIsDark && strongest > LeastShading && HasLitMiddle(estimate.Paper);
        if (strongest == 0 || !(HasShadedBorder(estimate.Paper) || isSpotlit))
            return null;
        byte[] shades = Array.ConvertAll(contrasts, contrast => Shade((contrast - bare) / strongest));
        var ink = new GreyPicture(shades, estimate.Paper.Shape);
        return IsTightCrop(ink) ? null : ink;
    }

    private bool HasShadedBorder(GreyPicture paper)
    {
        int usual = paper.BorderShade();
        return ShareOf(paper.Border(), shade => Math.Abs(shade - usual) / Range is > LeastShading and < MostShading)
            > ShadedBorderShare;
    }

    private bool HasLitMiddle(GreyPicture paper) =>
        ShareOf(paper.Pixels, shade => (shade - borderShade) / Range > LeastShading) > LitAreaShare;

    /// <summary>There, what looks like shading is the edge of a stroke that runs along the border.</summary>
    private bool IsTightCrop(GreyPicture ink)
    {
        Blot box = Blot.Of(ink);
        return Math.Max(box.Height, box.Width) >= CropSpanShare * Math.Max(ink.Height, ink.Width)
            && ShareOf(picture.Pixels, shade => Math.Abs(shade - borderShade) / Range <= GrainShare) >= CropPaperShare;
    }
}
