using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace SimdSignals;

/// <summary>The vector instructions that this process runs on.</summary>
public static class InstructionSet
{
    /// <summary>
    /// One of <c>avx512-vnni</c>, <c>avx512</c>, <c>avx2-vnni</c>, <c>avx2</c>, <c>neon-dot</c>, <c>neon</c> and
    /// <c>portable</c>. Later releases may add names.
    /// </summary>
    public static string Name =>
        Avx512 ? (Vnni ? "avx512-vnni" : "avx512")
        : Avx256 ? (Vnni ? "avx2-vnni" : "avx2")
        : Neon ? (NeonDot ? "neon-dot" : "neon")
        : "portable";

    // Each of these is a constant to the compiler, so a kernel's dispatch costs nothing.
    internal static bool Avx512
    {
        [MethodImpl(Inline)]
#if SIMULATE_INTRINSICS
        get => Avx512BW.IsSupported;
#else
        get => Vector512.IsHardwareAccelerated && Avx512BW.IsSupported;
#endif
    }

    internal static bool Avx256
    {
        [MethodImpl(Inline)]
        get => Avx2.IsSupported;
    }

    internal static bool Vnni
    {
        [MethodImpl(Inline)]
        get => AvxVnni.IsSupported;
    }

    internal static bool Neon
    {
        [MethodImpl(Inline)]
        get => AdvSimd.Arm64.IsSupported;
    }

    internal static bool NeonDot
    {
        [MethodImpl(Inline)]
        get => Dp.IsSupported;
    }
}
