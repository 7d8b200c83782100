[module: SkipLocalsInit]

namespace SimdSignals;

/// <summary>Short names for what the kernels ask of the compiler.</summary>
internal static class Jit
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>Optimised from the first call: unoptimised vector code is far too slow to warm up on.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;
}

/// <summary>A number passed as a type, so that the compiler drops the branches that test it.</summary>
internal interface IConstant
{
    static abstract int Value { get; }
}

internal readonly struct One : IConstant
{
    public static int Value => 1;
}

internal readonly struct Two : IConstant
{
    public static int Value => 2;
}

internal readonly struct Three : IConstant
{
    public static int Value => 3;
}

internal readonly struct Four : IConstant
{
    public static int Value => 4;
}
