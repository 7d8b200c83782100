using System.Text.Json;
using System.Text.Json.Serialization;

namespace SimdSignals;

/// <summary>
/// Writes options as a JSON object, and reads one as <see cref="SignalOptions.FromSettings"/> does: what it leaves out
/// comes from the preset. System.Text.Json finds it itself.
/// </summary>
public sealed class SignalOptionsJsonConverter : JsonConverter<SignalOptions>
{
    /// <inheritdoc/>
    public override SignalOptions Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        JsonElement json = JsonElement.ParseValue(ref reader);
        if (json.ValueKind != JsonValueKind.Object)
            throw new JsonException("Options are a JSON object.");
        try
        {
            return SettingTable.Parse(
                json.EnumerateObject()
                    .Select(setting => new KeyValuePair<string, string?>(setting.Name, setting.Value.ToString()))
            );
        }
        catch (ArgumentException error)
        {
            throw new JsonException(error.Message, error);
        }
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, SignalOptions value, JsonSerializerOptions options)
    {
        ArgumentNullException.ThrowIfNull(writer);
        ArgumentNullException.ThrowIfNull(options);
        writer.WriteStartObject();
        foreach (Setting setting in SettingTable.All)
        {
            writer.WritePropertyName(options.PropertyNamingPolicy?.ConvertName(setting.Name) ?? setting.Name);
            WriteValue(writer, setting.Get(value));
        }
        writer.WriteEndObject();
    }

    private static void WriteValue(Utf8JsonWriter writer, object? value)
    {
        switch (value)
        {
            case double number:
                writer.WriteNumberValue(number);
                break;
            case int integer:
                writer.WriteNumberValue(integer);
                break;
            case bool truth:
                writer.WriteBooleanValue(truth);
                break;
            default:
                writer.WriteStringValue(value?.ToString());
                break;
        }
    }
}
