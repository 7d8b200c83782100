namespace SimdSignals.Native;

internal static unsafe class LibraryExports
{
    private static readonly nint VersionText = Marshal.StringToCoTaskMemUTF8(
        typeof(SignalClassifier).Assembly.GetName().Version!.ToString(3)
    );
    private static readonly nint InstructionSetText = Marshal.StringToCoTaskMemUTF8(InstructionSet.Name);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_version")]
    public static nint Version() => VersionText;

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_instruction_set")]
    public static nint Instructions() => InstructionSetText;

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_last_error")]
    public static byte* Error() => LastError;

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_allocated_bytes")]
    public static long AllocatedBytes() => GC.GetAllocatedBytesForCurrentThread();
}
