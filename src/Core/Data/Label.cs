using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace SimdSignals;

/// <summary>A class's name: an integer or a text, returned as given. The integer 1 and the text "1" differ.</summary>
[JsonConverter(typeof(LabelJsonConverter))]
public readonly record struct Label
{
    private readonly long number;
    private readonly string? text;

    /// <summary>An integer label.</summary>
    public Label(long number) => this.number = number;

    /// <summary>A text label.</summary>
    /// <exception cref="ArgumentNullException">The text is null.</exception>
    public Label(string text) =>
        this.text = text ?? throw new ArgumentNullException(nameof(text), "A label cannot be null.");

    /// <summary>Whether this is a text rather than an integer.</summary>
    public bool IsText => text is not null;

    /// <summary>The integer.</summary>
    /// <exception cref="InvalidOperationException">The label is a text.</exception>
    public long Number => text is null ? number : throw new InvalidOperationException($"The label '{text}' is a text.");

    /// <summary>Integers in numeric order, then texts in ordinal order.</summary>
    public static IComparer<Label> Order { get; } =
        Comparer<Label>.Create(
            (a, b) =>
                a.text is null && b.text is null ? a.number.CompareTo(b.number) : string.CompareOrdinal(a.text, b.text)
        );

    /// <inheritdoc cref="Label(long)"/>
    public static implicit operator Label(long number) => new(number);

    /// <inheritdoc cref="Label(string)"/>
    public static implicit operator Label(string text) => new(text);

    /// <summary>The text itself, with no allocation, or the integer's digits.</summary>
    public override string ToString() => text ?? number.ToString(CultureInfo.InvariantCulture);
}

/// <summary>
/// Writes an integer label as a JSON number and a text as a string. System.Text.Json finds it itself.
/// </summary>
public sealed class LabelJsonConverter : JsonConverter<Label>
{
    /// <inheritdoc/>
    public override Label Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType switch
        {
            JsonTokenType.String => new Label(reader.GetString()!),
            JsonTokenType.Number when reader.TryGetInt64(out long number) => new Label(number),
            _ => throw new JsonException("A label is a string or a 64-bit integer."),
        };

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, Label value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        if (value.IsText)
            writer.WriteStringValue(value.ToString());
        else
            writer.WriteNumberValue(value.Number);
    }
}
