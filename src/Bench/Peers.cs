using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace SimdSignals.Bench;

/// <summary>
/// Other programs, and a scratch folder of NPY files through which they get the very rows that we search.
/// </summary>
internal sealed partial class Peers : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("simdsignals-bench-").FullName;

    /// <summary>Debian's OpenBLAS does not know every processor that can run its fastest kernels.</summary>
    public static string[] BestBlas => Avx512F.IsSupported ? ["OPENBLAS_CORETYPE=SkylakeX"] : [];

    public static string Tool => Path.Combine(AppContext.BaseDirectory, "SimdSignals.Cli.dll");

    /// <summary>The command that starts this program again.</summary>
    public static string[] Bench => ["dotnet", typeof(Peers).Assembly.Location];

    /// <summary>By default, the Python that Debian's packages serve.</summary>
    public static string Interpreter => Environment.GetEnvironmentVariable("PYTHON") ?? "/usr/bin/python3";

    /// <summary>The most memory that the last <see cref="RunTool"/> held.</summary>
    public double PeakBytes => 1024 * double.Parse(File.ReadAllText(this["peak"]), null);

    public string this[string name] => Path.Combine(Folder, name);

    public void RunTool(string[] arguments) =>
        Output(["time", "-f", "%M", "-o", this["peak"], "dotnet", Tool, .. arguments]);

    /// <summary>Runs a command, after any NAME=VALUE settings, and returns its output.</summary>
    public static string Output(params string[] command)
    {
        string[] words = [.. command.SkipWhile(word => Setting().IsMatch(word))];
        var start = new ProcessStartInfo(words[0], words[1..]) { RedirectStandardOutput = true };
        foreach (string[] setting in command[..^words.Length].Select(word => word.Split('=', 2)))
            start.Environment[setting[0]] = setting[1];
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new InvalidOperationException($"'{string.Join(' ', command)}' failed.\n{output}".TrimEnd());
    }

    public static Dictionary<string, double> Figures(params string[] command) =>
        JsonDocument
            .Parse(Output(command))
            .RootElement.EnumerateObject()
            .Where(member => member.Value.ValueKind == JsonValueKind.Number)
            .ToDictionary(member => member.Name, member => member.Value.GetDouble());

    public static bool HasModule(string module)
    {
        const string Find = "import importlib.util, sys; print(importlib.util.find_spec(sys.argv[1]) is not None)";
        try
        {
            return bool.Parse(Output(Interpreter, "-c", Find, module));
        }
        catch (System.ComponentModel.Win32Exception)
        {
            // There is no such Python.
            return false;
        }
    }

    /// <summary>Runs a job of a script in peers/ on this folder.</summary>
    public Dictionary<string, double> Python(string script, params string[] arguments) =>
        Figures([
            .. BestBlas,
            Interpreter,
            Path.Combine(AppContext.BaseDirectory, "peers", script),
            Folder,
            .. arguments,
        ]);

    public void Write<T>(string name, int count, int width, Action<int, Span<T>> fill)
        where T : unmanaged
    {
        string type =
            typeof(T) == typeof(float) ? "<f4"
            : typeof(T) == typeof(double) ? "<f8"
            : typeof(T) == typeof(long) ? "<i8"
            : "|u1";
        using FileStream file = File.Create(this[name + ".npy"]);
        string header =
            $"{{'descr': '{type}', 'fortran_order': False, 'shape': ({count}, {width})}}".PadRight(117) + "\n";
        file.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. Encoding.ASCII.GetBytes(header)]);
        T[] row = new T[width];
        for (int i = 0; i < count; i++)
        {
            fill(i, row);
            file.Write(MemoryMarshal.AsBytes(row.AsSpan()));
        }
    }

    public void Write(string name, Labelled data)
    {
        Write<float>(name, data.Rows.Count, data.Rows.Width, data.Rows.CopyRow);
        Write<long>(name + "_labels", data.Labels.Length, 1, (i, row) => row[0] = data.Labels[i].Number);
    }

    /// <summary>
    /// A newly fitted model's rows, class by class, with their copies and scaled to unit norm; and the queries.
    /// </summary>
    public void WriteSearch(SignalClassifier classifier, Rows queries)
    {
        PointSet points = classifier.Store().Segments.Single().Points;
        byte[] scratch = new byte[points.Space.RowBytes];
        Write<float>("rows", points.RowCount, classifier.Width, (i, row) =>
            points.Space.Expand(points.Row(i, scratch), row)
        );
        Write<long>("starts", points.Starts.Length, 1, (i, row) => row[0] = points.Starts[i] * points.Copies);
        Write<float>("queries", queries.Count, queries.Width, queries.CopyRow);
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);

    [GeneratedRegex(@"^\w+=")]
    private static partial Regex Setting();
}
