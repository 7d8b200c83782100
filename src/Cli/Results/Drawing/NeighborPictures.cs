namespace SimdSignals.Cli;

/// <summary>
/// The pictures of a query and its neighbours. The lightest shade among the neighbours is drawn as white, so that data
/// from 0 to 15 can be seen, and a dark picture still looks darker than a light one.
/// </summary>
internal sealed class NeighborPictures
{
    private readonly SignalClassifier model;
    private readonly ImageShape shape;
    private readonly int white;

    /// <param name="model">A model of images.</param>
    /// <param name="why">What it found for the query.</param>
    public NeighborPictures(SignalClassifier model, Explanation why)
    {
        this.model = model;
        shape = model.Shape!.Value;
        white = why.Neighbors.Select(neighbor => (int)StoredPixels(neighbor).Max()).DefaultIfEmpty().Max();
        byte[] query = AsShades(why.Query);
        Query = Brighten(query, Math.Max(white, query.Max()));
    }

    public GreyPicture Query { get; }

    public GreyPicture Of(Neighbor neighbor) => Brighten(StoredPixels(neighbor), white);

    /// <summary>As the model keeps its pictures: bytes as they are, other values from least to greatest.</summary>
    private static byte[] AsShades(double[] values)
    {
        if (values.All(value => byte.CreateSaturating(value) == value))
            return Array.ConvertAll(values, value => (byte)value);
        double least = values.Min();
        double range = values.Max() - least;
        return Array.ConvertAll(values, value => Shade(value - least, range));
    }

    private static byte Shade(double value, double white) =>
        white > 0 ? (byte)Math.Round(value / white * byte.MaxValue) : (byte)0;

    private GreyPicture Brighten(byte[] pixels, int lightest) =>
        new(Array.ConvertAll(pixels, pixel => Shade(pixel, lightest)), shape);

    private byte[] StoredPixels(Neighbor neighbor)
    {
        byte[] pixels = new byte[model.Width];
        model.CopyImage(neighbor, pixels);
        return pixels;
    }
}
