using System.Buffers;
using System.Text.Json;

namespace SimdSignals.Cli;

/// <summary>Presets side by side on the same rows. It keeps only figures, so that each model can go at once.</summary>
internal sealed class Comparison
{
    private const double BytesInKilobyte = 1000;

    private readonly List<string[]> lines = [];
    private readonly List<ArrayBufferWriter<byte>> objects = [];
    private string[] scoreNames = [];
    private string footnote = "";

    /// <summary>The presets of a list with commas between.</summary>
    public static string[] Presets(string list)
    {
        string[] names = list.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries);
        return names.Length > 1 && names.Intersect(SignalOptions.PresetNames).Count() == names.Length
            ? names
            : throw new UsageException(
                $"--compare takes two or more of {string.Join(", ", SignalOptions.PresetNames)}, "
                    + $"each once and with commas between; not {SafeText.Quote(list)}."
            );
    }

    public void Add(string preset, TestRun run, IEvaluation result)
    {
        string[] names = [.. result.Headline.Select(score => score.Name)];
        if (lines.Count > 0 && !names.SequenceEqual(scoreNames))
            throw new UsageException("One preset takes the labels for classes, and another for values; give --task.");
        scoreNames = names;
        using var file = new CountingStream();
        run.FirstModel.Save(file);
        Latency latency = run.Latency!;
        lines.Add([
            preset,
            .. result.Headline.Select(score => score.Text),
            $"{latency.Median:0.0} us",
            $"{latency.P99:0.0} us",
            $"{run.FitSeconds / run.Parts.Length:0.000} s",
            $"{file.Length / BytesInKilobyte:N0} kB",
        ]);
        footnote =
            $"{Plural.Of(latency.Count, "prediction")} timed on one thread with {InstructionSet.Name}."
            + (run.Folding is null ? "" : $" Scores are over {run.Parts.Length} folds; times and sizes are for one.");

        objects.Add(new());
        using var json = new Utf8JsonWriter(objects[^1]);
        json.WriteStartObject();
        json.WriteString("preset", preset);
        result.Write(json);
        json.WriteNumber("model_bytes", file.Length);
        json.WriteEndObject();
    }

    public void Print(Terminal terminal)
    {
        terminal.PrintTable(["preset", .. scoreNames, "median", "p99", "fit", "size"], lines);
        terminal.Print();
        terminal.Print(footnote);
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartArray("presets");
        objects.ForEach(written => json.WriteRawValue(written.WrittenSpan));
        json.WriteEndArray();
    }

    /// <summary>Measures a file that is never written.</summary>
    private sealed class CountingStream : Stream
    {
        private long length;

        public override bool CanRead => false;

        public override bool CanSeek => false;

        public override bool CanWrite => true;

        public override long Length => length;

        public override long Position
        {
            get => length;
            set => throw new NotSupportedException();
        }

        public override void Write(ReadOnlySpan<byte> buffer) => length += buffer.Length;

        public override void Write(byte[] buffer, int offset, int count) => length += count;

        public override void Flush() { }

        public override int Read(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();
    }
}
