namespace SimdSignals;

/// <summary>Takes a user's row to its features, ready for scaling. One thread's scratch.</summary>
internal sealed class Encoder
{
    private readonly RowEncoding encoding;
    private readonly Sample? altered;
    private readonly Sample? features;
    private readonly ImagePlane? plane;
    private readonly GradientFeatures? gradients;

    public Encoder(RowEncoding encoding)
    {
        this.encoding = encoding;
        SignalOptions options = encoding.Options;
        Input = new(encoding.Width);
        Point = new double[encoding.FeatureWidth];
        if (encoding.Table is not null)
            features = new(encoding.FeatureWidth);
        if (options.NeedsImages)
            altered = new(encoding.Width);
        if (options.Deskew || options.Features == Features.Gradients)
            plane = new(encoding.Shape!.Value);
        if (options.Features != Features.Gradients)
            return;
        gradients = new(encoding.Shape!.Value, options.Grid, options.Directions, options.Blur);
        features = new(encoding.FeatureWidth) { IsBytes = true };
    }

    /// <summary>Load the user's row into this.</summary>
    public Sample Input { get; }

    /// <summary>Room for the caller to scale the result into.</summary>
    public double[] Point { get; }

    /// <summary>The result is valid until the next call.</summary>
    [MethodImpl(Hot)]
    public Sample Encode(ImageCopy copy = ImageCopy.Original)
    {
        if (encoding.Table is { } table)
        {
            Input.CopyTo(Input.Values);
            table.Apply(Input.Values, features!.Values);
            return features;
        }

        Sample image = copy == ImageCopy.Original ? Input : altered!;
        if (copy != ImageCopy.Original)
            encoding.Augmenter!.Apply(copy, Input, image, encoding.BytePixels);
        if (plane is null)
            return image;

        plane.Load(image);
        if (encoding.Options.Deskew)
            plane.Deskew();
        if (gradients is null)
            plane.Store(altered!, encoding.BytePixels && image.IsBytes);
        else
            gradients.Extract(plane, features!.Bytes);
        return features ?? altered!;
    }
}
