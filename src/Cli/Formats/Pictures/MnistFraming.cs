namespace SimdSignals.Cli;

/// <summary>
/// Frames a drawing as MNIST's digits are: light on black, fitted to a box, with its centre of mass in the middle.
/// See "Photos and drawings" in docs/pictures.md.
/// </summary>
internal static class MnistFraming
{
    // MNIST's digits fit a box of 20 pixels in a frame of 28.
    private const double BoxShare = 20.0 / 28;

    public static GreyPicture Apply(GreyPicture picture, ImageShape shape)
    {
        GreyPicture ink = Ink.Find(picture);
        Specks.Erase(ink);
        Blot whole = Blot.Of(ink);
        if (whole.Mass == 0)
            return new(new byte[shape.Height * shape.Width], shape);
        double step = Math.Max((double)whole.Height / shape.Height, (double)whole.Width / shape.Width) / BoxShare;
        double top = (whole.MomentY / whole.Mass) - (((shape.Height / 2) + 0.5) * step);
        double left = (whole.MomentX / whole.Mass) - (((shape.Width / 2) + 0.5) * step);
        return ink.Resampled(shape, top, left, step, step);
    }
}
