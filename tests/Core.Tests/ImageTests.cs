namespace SimdSignals.Tests;

[EveryPath]
public class ImageTests
{
    [Property]
    public void CopiesAreTheReferenceOnes(Dice dice, bool bytes)
    {
        NaiveImage image = Draw(dice, bytes);
        foreach ((int copy, NaiveImage expected) in image.Copies().Select((item, index) => (index, item)))
        {
            Check.Near(
                expected.Pixels,
                Encode(image, SignalOptions.Paper, bytes, (ImageCopy)copy),
                bytes ? 0.5 + 1e-9 : 1e-9
            );
        }
    }

    [Property]
    public void DeskewingIsTheReferenceOne(Dice dice, bool bytes)
    {
        NaiveImage image = Draw(dice, bytes);
        Check.Near(image.Deskewed().Pixels, Encode(image, new() { Deskew = true }, bytes), bytes ? 0.501 : 1e-3);
    }

    [Property(MaxTest = 80)]
    public void GradientFeaturesAreTheReferenceOnes(Dice dice, bool bytes, bool deskew)
    {
        NaiveImage image = Draw(dice, bytes);
        var options = new SignalOptions
        {
            Features = Features.Gradients,
            Deskew = deskew,
            Grid = dice.Count(1, 11),
            Directions = dice.Count(2, 17),
            Blur = dice.Between(0.2, 1.2),
        };
        double[] expected = (deskew ? image.Deskewed() : image).Gradients(
            options.Grid,
            options.Directions,
            options.Blur
        );
        double[] actual = Encode(image, options, bytes);

        // Half a step for the rounding; the root magnifies the angle's small error near zero, so that is allowed for in
        // the squares.
        Assert.Equal(expected.Length, actual.Length);
        for (int i = 0; i < expected.Length; i++)
            Check.Near(expected[i] * expected[i], actual[i] * actual[i], actual[i] + 8);
    }

    [Fact]
    public void ASlantedStrokeIsStoodUp()
    {
        double[] slanted = [0, 0, 9, 0, 9, 0, 9, 0, 0];
        Assert.Equal([0, 9, 0, 0, 9, 0, 0, 9, 0], Encode(new(slanted, 3, 3), new() { Deskew = true }, bytes: true));
    }

    [Property(MaxTest = 20)]
    public void ThePaperPresetIsTheReferenceOverAllCopies(Dice dice)
    {
        int height = dice.Count(3, 7);
        int width = dice.Count(3, 7);
        byte[] pixels = dice.Bytes(12 * height * width);
        NaiveRow[] rows =
        [
            .. from image in pixels.Chunk(height * width).Select((item, index) => (Index: index, Item: item))
            from copy in new NaiveImage([.. image.Item.Select(pixel => (double)pixel)], height, width)
                .Copies()
                .Select((item, index) => (Index: index, Item: item))
            select new NaiveRow(
                image.Index,
                copy.Index,
                image.Index % 3,
                [.. copy.Item.Pixels.Select(pixel => Math.Floor(pixel + 0.5))]
            ),
        ];
        using var model = SignalClassifier.Fit(
            Rows.From(pixels, height * width).AsImages(height, width),
            [.. Enumerable.Range(0, 12).Select(i => new Label(i % 3))],
            SignalOptions.Paper
        );
        double[] query = dice.Many(height * width, () => (double)dice.Below(256));
        var reference = new NaiveClassifier(rows, "unit", 1);
        NaiveRow[] expected = reference.Neighbors(query, 5, 16);
        (Prediction prediction, Neighbor[] neighbors) = Problem.Explain(model, query);
        Assert.Equal(
            expected.Select(row => (row.Id, row.Copy)),
            neighbors.Select(neighbor => (neighbor.Id, (int)neighbor.Copy))
        );

        // Moved copies of tiny images can be equal, and a neighbour brings its repeats.
        NaiveRow[] counted = reference.WithCopies(expected);
        Check.Near(reference.Signals(counted, query, 1.5).Values.Max(), prediction.Signal, 1e-9);
    }

    [Fact]
    public void BlankImagesCanBeFittedAndPredicted()
    {
        using var model = SignalClassifier.Fit(
            Rows.From<byte>([0, 0, 0, 0, 0, 0, 0, 200, 0, 0, 200, 0], 6).AsImages(2, 3),
            ["blank", "bar"],
            SignalOptions.Digits
        );
        Assert.Equal<Label>(
            ["blank", "bar"],
            [model.Predict<byte>(new byte[6]).Label, model.Predict([0, 0.5, 0, 0, 0.5, 0]).Label]
        );
    }

    private static NaiveImage Draw(Dice dice, bool bytes)
    {
        int height = dice.Count(1, 21);
        int width = dice.Count(1, 35);
        int ink = dice.Pick(0, 1, 3, 3, 10, 10);
        return new(dice.Many(height * width, () => dice.Below(10) >= ink ? 0
                : bytes ? dice.Below(256)
                : dice.Between(-50, 200)), height, width);
    }

    private static double[] Encode(
        NaiveImage image,
        SignalOptions options,
        bool bytes,
        ImageCopy copy = ImageCopy.Original
    )
    {
        var encoder = new Encoder(
            new(options, image.Pixels.Length, new ImageShape(image.Height, image.Width), bytes, null)
        );
        encoder.Input.Load<double>(image.Pixels);
        encoder.Encode(copy).CopyTo(encoder.Point);
        return encoder.Point;
    }
}
