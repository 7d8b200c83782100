namespace SimdSignals.Native;

internal static unsafe class WarningExports
{
    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_warning_count")]
    public static Status Count(nint model, nuint* count) => Guarded(() => At(count) = (nuint)WarningsOf(model).Count);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_warning")]
    public static Status Read(
        nint model,
        nuint place,
        FitWarningKind* kind,
        int* column,
        byte* text,
        nuint capacity,
        nuint* length
    ) =>
        Guarded(() =>
        {
            IReadOnlyList<FitWarning> warnings = WarningsOf(model);
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(place, (nuint)warnings.Count);
            FitWarning warning = warnings[(int)place];
            if (kind is not null)
                *kind = warning.Kind;
            if (column is not null)
                *column = warning.Column ?? -1;
            WriteText(warning.Message, text, capacity, length);
        });

    private static IReadOnlyList<FitWarning> WarningsOf(nint model) => Handles.Get<SignalModel>(model).Warnings;
}
