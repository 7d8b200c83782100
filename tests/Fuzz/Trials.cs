using System.Diagnostics;

namespace SimdSignals.Fuzz;

/// <summary>A reader, and the kind of file that it reads.</summary>
internal interface ITarget
{
    /// <summary>Small sound files.</summary>
    IEnumerable<(string Name, byte[] File)> Seeds();

    /// <summary>A damaged copy whose lengths and offsets still lead to the damage.</summary>
    byte[] Mutate(byte[] file, Random random);

    /// <summary>Reads a file and uses what it holds. It throws only for a fault of ours.</summary>
    void Try(byte[] file);
}

internal static class Trials
{
    /// <summary>No input is above a megabyte, so a reader that takes this much has trusted a damaged size.</summary>
    private const long MostBytes = 1L << 30;

    private static readonly TimeSpan MostTime = TimeSpan.FromSeconds(10);

    public static byte[] Bytes(Action<Stream> write)
    {
        using var stream = new MemoryStream();
        write(stream);
        return stream.ToArray();
    }

    public static void Try(ITarget target, byte[] file)
    {
        long before = GC.GetTotalAllocatedBytes();
        long start = Stopwatch.GetTimestamp();
        target.Try(file);
        if (GC.GetTotalAllocatedBytes() - before > MostBytes)
            throw new InvalidOperationException("The file took over a gigabyte.");
        if (Stopwatch.GetElapsedTime(start) > MostTime)
            throw new TimeoutException("The file took too long.");
    }

    /// <summary>Saves the first input for each place that throws, and returns whether there was none.</summary>
    public static bool Run(ITarget target, string seeds, string faults, TimeSpan time)
    {
        byte[][] files = [.. Directory.GetFiles(seeds).Order().Select(File.ReadAllBytes)];
        Array.ForEach(files, file => Try(target, [.. file]));

        // If the process dies or hangs, this holds the cause.
        using var latest = File.OpenHandle(
            Path.Join(Directory.CreateDirectory(faults).FullName, "latest"),
            FileMode.Create,
            FileAccess.Write
        );
        HashSet<string> places = [];
        var random = new Random(1);
        long tried = 0;
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < time; tried++)
        {
            byte[] file = files[random.Next(files.Length)];
            do file = target.Mutate(file, random);
            while (random.Next(3) == 0);
            RandomAccess.Write(latest, file, 0);
            RandomAccess.SetLength(latest, file.Length);
            try
            {
                Try(target, [.. file]);
            }
            catch (Exception error)
            {
                if (!places.Add($"{error.GetType().Name}{PlaceOf(error.GetBaseException())}"))
                    continue;
                File.WriteAllBytes(Path.Join(faults, $"{tried}"), file);
                Console.WriteLine($"{tried}: {error}");
            }
        }

        Console.WriteLine($"{tried} mutations, {places.Count} faults");
        return places.Count == 0;
    }

    private static string? PlaceOf(Exception error) =>
        error.StackTrace?.Split('\n').FirstOrDefault(line => line.Contains("at SimdSignals", StringComparison.Ordinal));
}
