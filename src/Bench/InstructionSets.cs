namespace SimdSignals.Bench;

/// <summary>An instruction set, and the NAME=VALUE settings that make a new process run on it.</summary>
internal sealed record SetSwitches(string Name, string[] Settings);

/// <summary>The runtime reads its switches only at start-up, so each instruction set takes a process.</summary>
internal static class InstructionSets
{
    /// <summary>The hidden command that prints the name of its process's instruction set.</summary>
    public const string Command = "instruction-set";

    /// <summary>On some processors with AVX-512, the runtime keeps to 256 bits unless it is told this.</summary>
    private const string Wide = "DOTNET_PreferredVectorBitWidth=512";

    private static readonly string[][] Candidates =
    [
        [],
        [Wide],
        [Wide, "DOTNET_EnableAVXVNNI=0"],
        ["DOTNET_EnableAVX512=0"],
        ["DOTNET_EnableAVX512=0", "DOTNET_EnableAVXVNNI=0"],
        ["DOTNET_EnableAVX2=0"],
        ["DOTNET_EnableArm64Dp=0"],
    ];

    /// <summary>Those that this processor has. The first is the one that a program gets by default.</summary>
    public static SetSwitches[] Available() =>
        [
            .. Candidates
                .Select(settings => new SetSwitches(
                    Peers.Output([.. settings, .. Peers.Bench, Command]).Trim(),
                    settings
                ))
                .DistinctBy(set => set.Name),
        ];
}
