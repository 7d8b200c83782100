namespace SimdSignals.Cli;

/// <summary>The bounding box, mass and first moments of some ink. Bottom and Right lie just outside it.</summary>
internal readonly record struct Blot(
    int Top,
    int Bottom,
    int Left,
    int Right,
    double Mass,
    double MomentY,
    double MomentX
)
{
    public static Blot Empty => new(int.MaxValue, 0, int.MaxValue, 0, 0, 0, 0);

    public int Height => Bottom - Top;

    public int Width => Right - Left;

    public static Blot Of(GreyPicture ink)
    {
        Blot whole = Empty;
        for (int i = 0; i < ink.Pixels.Length; i++)
        {
            if (ink.Pixels[i] > 0)
                whole = whole.With(i / ink.Width, i % ink.Width, ink.Pixels[i]);
        }

        return whole;
    }

    /// <summary>With one more pixel, whose ink lies at its middle.</summary>
    public Blot With(int y, int x, byte ink) => With(new(y, y + 1, x, x + 1, ink, ink * (y + 0.5), ink * (x + 0.5)));

    public Blot With(Blot other) =>
        new(
            Math.Min(Top, other.Top),
            Math.Max(Bottom, other.Bottom),
            Math.Min(Left, other.Left),
            Math.Max(Right, other.Right),
            Mass + other.Mass,
            MomentY + other.MomentY,
            MomentX + other.MomentX
        );
}
