namespace SimdSignals.Reference;

/// <summary>A grey image that is zero outside its frame, and the manual's image steps, pixel by pixel.</summary>
internal sealed record NaiveImage(double[] Pixels, int Height, int Width)
{
    private IEnumerable<(int Y, int X)> Places =>
        from y in Enumerable.Range(0, Height)
        from x in Enumerable.Range(0, Width)
        select (y, x);

    private double this[int y, int x] => y >= 0 && y < Height && x >= 0 && x < Width ? Pixels[(y * Width) + x] : 0;

    /// <summary>The paper's seven copies, unrounded.</summary>
    public NaiveImage[] Copies() =>
        [this, Turned(10), Turned(-10), Moved(-2, 0), Moved(2, 0), Moved(0, -2), Moved(0, 2)];

    public NaiveImage Deskewed()
    {
        double mass = Pixels.Sum(Math.Abs);
        if (mass == 0)
            return this;
        double meanY = Mean((y, _) => y);
        double meanX = Mean((_, x) => x);
        double spread = Mean((y, _) => (y - meanY) * (y - meanY));
        double shear = spread < 1e-3 ? 0 : Math.Clamp(Mean((y, x) => (y - meanY) * (x - meanX)) / spread, -2, 2);
        return Sampled((y, x) => (y, x + (shear * (y - meanY))));

        double Mean(Func<int, int, double> of) => Places.Sum(p => Math.Abs(this[p.Y, p.X]) * of(p.Y, p.X)) / mass;
    }

    /// <summary>Gradient features from 0 to 255, unrounded, in the order grid column, grid row, direction.</summary>
    public double[] Gradients(int grid, int directions, double blur)
    {
        double[] sums = new double[grid * grid * directions];
        double[][] across = Weights(Width);
        double[][] down = Weights(Height);
        foreach ((int y, int x) in Places)
        {
            double dx =
                this[y - 1, x + 1]
                + (2 * this[y, x + 1])
                + this[y + 1, x + 1]
                - this[y - 1, x - 1]
                - (2 * this[y, x - 1])
                - this[y + 1, x - 1];
            double dy =
                this[y + 1, x - 1]
                + (2 * this[y + 1, x])
                + this[y + 1, x + 1]
                - this[y - 1, x - 1]
                - (2 * this[y - 1, x])
                - this[y - 1, x + 1];
            if (dx == 0 && dy == 0)
                continue;
            double magnitude = double.Hypot(dx, dy);
            double place = Math.Atan2(dy, dx) / Math.Tau * directions;
            for (int direction = 0; direction < directions; direction++)
            {
                double share = magnitude * Math.Max(0, 1 - Math.Abs(Math.IEEERemainder(place - direction, directions)));
                for (int cell = 0; share > 0 && cell < grid * grid; cell++)
                    sums[(cell * directions) + direction] += share * across[x][cell / grid] * down[y][cell % grid];
            }
        }

        double top = sums.Max();
        return [.. sums.Select(sum => top > 0 ? 255 * Math.Sqrt(sum / top) : 0)];

        double[][] Weights(int length) =>
            [
                .. Enumerable
                    .Range(0, length)
                    .Select(pixel => Enumerable.Range(0, grid).Select(cell => Weight(pixel, cell, length)).ToArray()),
            ];

        double Weight(int pixel, int cell, int length)
        {
            double size = (double)length / grid;
            double offset = (pixel + 0.5 - ((cell + 0.5) * size)) / (blur * size);
            return Math.Round(1024 * Math.Exp(-offset * offset / 2)) / 1024;
        }
    }

    private NaiveImage Moved(int down, int right) => Sampled((y, x) => (y - down, x - right));

    private NaiveImage Turned(double degrees)
    {
        (double sin, double cos) = Math.SinCos(double.DegreesToRadians(degrees));
        double midY = (Height - 1) / 2.0;
        double midX = (Width - 1) / 2.0;
        return Sampled(
            (y, x) => (midY + (cos * (y - midY)) + (sin * (x - midX)), midX + (cos * (x - midX)) - (sin * (y - midY)))
        );
    }

    private NaiveImage Sampled(Func<int, int, (double Y, double X)> source) =>
        this with
        {
            Pixels =
            [
                .. Places
                    .Select(p => source(p.Y, p.X))
                    .Select(at =>
                    {
                        int y = (int)Math.Floor(at.Y);
                        int x = (int)Math.Floor(at.X);
                        return double.Lerp(
                            double.Lerp(this[y, x], this[y, x + 1], at.X - x),
                            double.Lerp(this[y + 1, x], this[y + 1, x + 1], at.X - x),
                            at.Y - y
                        );
                    }),
            ],
        };
}
