using System.Runtime.InteropServices;

namespace SimdSignals.Tests;

internal static class Mute
{
    /// <summary>A classifier that opens and answers nothing: it was damaged, and then saved again.</summary>
    public static void Save(string path)
    {
        // An entry of the table of sections is a name, an offset and a length.
        const int OffsetAt = 8;
        const int LengthAt = 16;
        using (SignalClassifier sound = SignalClassifier.Fit(Rows.From<double>([0, 9], 1), ["near", "far"]))
            sound.Save(path);
        byte[] file = File.ReadAllBytes(path);
        int entry = file.AsSpan().IndexOf("ROWS    "u8);
        Span<byte> rows = file.AsSpan(
            BitConverter.ToInt32(file, entry + OffsetAt),
            BitConverter.ToInt32(file, entry + LengthAt)
        );
        MemoryMarshal.Cast<byte, float>(rows).Fill(float.NaN);
        File.WriteAllBytes(path, file);
        using SignalClassifier damaged = SignalClassifier.Open(path, new() { SkipChecksums = true });
        damaged.Save(path);
    }
}
