namespace SimdSignals.Cli;

/// <summary>
/// Erases dust and noise, since one far speck would shrink a drawing that is fitted to its bounding box. The ink is
/// split into connected components, and only what lies near the heavy ones is kept. See docs/pictures.md.
/// </summary>
internal static class Specks
{
    // A component lighter than this share of the heaviest is a speck. The dot of an i weighs several times as much.
    private const double SpeckShare = 0.03;

    // Ink stays if it is within this share of the drawing's size from its box: it may be the end of a faint stroke.
    private const double MarginShare = 0.25;

    public static void Erase(GreyPicture ink)
    {
        List<Blot> strokes = HeavyComponents(ink);
        if (strokes.Count == 0)
            return;
        Blot drawing = strokes.Aggregate((all, stroke) => all.With(stroke));
        int margin = (int)Math.Ceiling(MarginShare * Math.Max(drawing.Height, drawing.Width));
        for (int y = 0; y < ink.Height; y++)
        {
            Span<byte> row = ink.Pixels.AsSpan(y * ink.Width, ink.Width);
            if (y < drawing.Top - margin || y >= drawing.Bottom + margin)
                row.Clear();
            row[..Math.Max(0, drawing.Left - margin)].Clear();
            row[Math.Min(ink.Width, drawing.Right + margin)..].Clear();
        }
    }

    private static List<Blot> HeavyComponents(GreyPicture ink)
    {
        GreyPicture unvisited = ink with { Pixels = [.. ink.Pixels] };
        Queue<int> frontier = [];
        List<Blot> components = [];
        double heaviest = 0;
        for (int i = 0; i < unvisited.Pixels.Length; i++)
        {
            if (unvisited.Pixels[i] == 0)
                continue;
            Blot component = TakeComponent(unvisited, i, frontier);
            heaviest = Math.Max(heaviest, component.Mass);
            if (component.Mass >= SpeckShare * heaviest)
                components.Add(component);
        }

        return components.FindAll(component => component.Mass >= SpeckShare * heaviest);
    }

    /// <summary>A flood fill through the eight neighbours of each pixel, which erases what it measures.</summary>
    private static Blot TakeComponent(GreyPicture ink, int start, Queue<int> frontier)
    {
        Blot component = Blot.Empty;
        Take(start / ink.Width, start % ink.Width);
        while (frontier.TryDequeue(out int pixel))
        {
            (int row, int column) = Math.DivRem(pixel, ink.Width);
            for (int y = Math.Max(0, row - 1); y <= Math.Min(ink.Height - 1, row + 1); y++)
            {
                for (int x = Math.Max(0, column - 1); x <= Math.Min(ink.Width - 1, column + 1); x++)
                    Take(y, x);
            }
        }

        return component;

        void Take(int y, int x)
        {
            int pixel = (y * ink.Width) + x;
            if (ink.Pixels[pixel] == 0)
                return;
            component = component.With(y, x, ink.Pixels[pixel]);
            ink.Pixels[pixel] = 0;
            frontier.Enqueue(pixel);
        }
    }
}
