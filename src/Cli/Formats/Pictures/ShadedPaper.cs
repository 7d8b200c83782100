namespace SimdSignals.Cli;

/// <summary>
/// An estimate of unevenly lit paper: the picture with its narrow marks removed. The ink is what was removed.
/// See "Photos and drawings" in docs/pictures.md.
/// </summary>
/// <param name="Picture">The picture, at the size that the estimate was made at.</param>
/// <param name="Paper">The paper's shade at each pixel.</param>
/// <param name="InkIsDark">False for chalk on a board.</param>
internal sealed record ShadedPaper(GreyPicture Picture, GreyPicture Paper, bool InkIsDark)
{
    /// <summary>Shades up to this are black, which no light changes. Dividing by them would magnify noise.</summary>
    public const int Black = 16;

    // A larger photo is reduced to this many pixels a side, which also averages its noise away.
    private const int WorkingSide = 1024;

    // The radius of the widest stroke, as a share of the picture. A bold digit that fills its frame needs this much.
    private const double WidestRadiusShare = 1.0 / 6;

    // A smaller square follows shadows more closely, so the radius is halved up to this many times.
    private const int MaxHalvings = 2;

    // A square spans the strokes if it finds this share of the contrast that the widest one does.
    private const double SpanningShare = 0.7;

    public static ShadedPaper Estimate(GreyPicture photo)
    {
        GreyPicture picture = Reduce(photo);
        int radius = (int)Math.Ceiling(WidestRadiusShare * Math.Max(picture.Height, picture.Width));

        // The filter that suits the ink erases its outline. A wide square would also flatten a pool of light.
        int narrowest = (int)Math.Ceiling((double)radius / (1 << MaxHalvings));
        bool inkIsDark =
            Roughness(Morphology.Close(picture, narrowest)) <= Roughness(Morphology.Open(picture, narrowest));
        ShadedPaper best = Filter(picture, radius, inkIsDark);
        double needed = SpanningShare * best.Contrasts().Max();
        for (int halvings = 1; halvings <= MaxHalvings; halvings++)
        {
            // Strokes cross and swell, so a radius is taken only if half of it would do.
            int halved = radius >> halvings;
            if (halved < 2 || Filter(picture, halved / 2, inkIsDark).Contrasts().Max() < needed)
                break;
            best = Filter(picture, halved, inkIsDark);
        }

        return best;
    }

    /// <summary>Dark ink takes a share of the light, the same in a shadow. Light ink adds a share of white.</summary>
    public double[] Contrasts()
    {
        double[] contrasts = new double[Picture.Pixels.Length];
        for (int i = 0; i < contrasts.Length; i++)
        {
            double paper = Paper.Pixels[i];
            contrasts[i] = Math.Abs(paper - Picture.Pixels[i]) / (InkIsDark ? Math.Max(Black, paper) : byte.MaxValue);
        }

        return contrasts;
    }

    private static ShadedPaper Filter(GreyPicture picture, int radius, bool inkIsDark) =>
        new(picture, inkIsDark ? Morphology.Close(picture, radius) : Morphology.Open(picture, radius), inkIsDark);

    private static GreyPicture Reduce(GreyPicture picture)
    {
        double scale = (double)WorkingSide / Math.Max(picture.Height, picture.Width);
        return scale >= 1
            ? picture
            : picture.Resized(new((int)Math.Ceiling(scale * picture.Height), (int)Math.Ceiling(scale * picture.Width)));
    }

    /// <summary>The total variation: the sum of the steps in shade between neighbouring pixels.</summary>
    private static long Roughness(GreyPicture picture)
    {
        byte[] pixels = picture.Pixels;
        long sum = 0;
        for (int i = 0; i < pixels.Length; i++)
        {
            int across = i % picture.Width > 0 ? pixels[i] - pixels[i - 1] : 0;
            int down = i >= picture.Width ? pixels[i] - pixels[i - picture.Width] : 0;
            sum += Math.Abs(across) + Math.Abs(down);
        }

        return sum;
    }
}
