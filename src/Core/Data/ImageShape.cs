namespace SimdSignals;

/// <summary>The size of a grey image whose pixels lie row by row.</summary>
/// <param name="Height">Rows of pixels.</param>
/// <param name="Width">Pixels in a row.</param>
public readonly record struct ImageShape(int Height, int Width)
{
    /// <summary>Height and width, as in <c>28x28</c>.</summary>
    public override string ToString() => $"{Height}x{Width}";
}
