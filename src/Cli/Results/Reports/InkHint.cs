namespace SimdSignals.Cli;

/// <summary>A scan of paper gets confident nonsense from a model of light ink on black, so the user is told.</summary>
internal static class InkHint
{
    // A background in the upper half of the shades is light, and one in the lowest quarter is dark.
    private const int LightShade = 128;
    private const int DarkShade = 64;

    public static void Offer(SignalClassifier model, DataSet data, Terminal terminal)
    {
        if (data.Files is null || model.Shape is null || data.Schema.LikeMnist)
            return;
        var why = Explanation.Of(model, data.Rows, 0);
        var pictures = new NeighborPictures(model, why);
        bool areNeighborsDark =
            why.Neighbors.Length > 0 && why.Neighbors.All(neighbor => pictures.Of(neighbor).BorderShade() < DarkShade);
        if (areNeighborsDark && HasLightBackground(pictures.Query))
        {
            terminal.Say(
                $"{data.Files[0]}: its background is light, and the model's images are dark. "
                    + "For dark ink on paper, give --like-mnist."
            );
        }
    }

    /// <summary>In a dim photo, the paper is light only beside the ink.</summary>
    private static bool HasLightBackground(GreyPicture picture) =>
        picture.BorderShade() > Math.Clamp((picture.Pixels.Min() + picture.Pixels.Max()) / 2, DarkShade, LightShade);
}
