using System.Diagnostics;
using System.Reflection;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace SimdSignals.Cli;

/// <summary>An instruction set, and the runtime's switches that make a new process run on it.</summary>
/// <param name="Name">As <see cref="InstructionSet.Name"/> gives it.</param>
/// <param name="Switches">Each is NAME=VALUE, without the prefix DOTNET_.</param>
internal sealed record InstructionPath(string Name, params string[] Switches)
{
    /// <summary>Some processors that have AVX-512 are left on 256 bits, unless the runtime is told otherwise.</summary>
    private const string Wide = "PreferredVectorBitWidth=512";

    /// <summary>All that this processor has, but for any that the environment has switched off.</summary>
    public static IEnumerable<InstructionPath> OfProcessor()
    {
        if (Avx512BW.IsSupported && AvxVnni.IsSupported)
            yield return new("avx512-vnni", Wide);
        if (Avx512BW.IsSupported)
            yield return new("avx512", Wide, "EnableAVXVNNI=0");
        if (AvxVnni.IsSupported)
            yield return new("avx2-vnni", "EnableAVX512=0");
        if (Avx2.IsSupported)
            yield return new("avx2", "EnableAVX512=0", "EnableAVXVNNI=0");
        if (Dp.IsSupported)
            yield return new("neon-dot");
        if (AdvSimd.Arm64.IsSupported)
            yield return new("neon", "EnableArm64Dp=0");
        yield return new("portable", X86Base.IsSupported ? "EnableAVX2=0" : "EnableHWIntrinsic=0");
    }

    /// <summary>Runs the tool on this path. The runtime reads its switches only as it starts.</summary>
    public (int ExitCode, string Output, string Errors) RunTool(params string[] args)
    {
        Assembly tool = typeof(InstructionPath).Assembly;
        string? host = Assembly.GetEntryAssembly() == tool ? Environment.ProcessPath : null;
        bool isOwnHost = host is not null && Path.GetFileNameWithoutExtension(host) != "dotnet";
        var start = new ProcessStartInfo(host ?? "dotnet", isOwnHost ? args : [tool.Location, .. args])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string[] setting in Switches.Select(setting => setting.Split('=')))
            start.Environment[$"DOTNET_{setting[0]}"] = setting[1];
        using Process process = Process.Start(start)!;
        Task<string> errors = process.StandardError.ReadToEndAsync();
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return (process.ExitCode, output, errors.Result);
    }
}
