namespace SimdSignals.Native;

/// <summary>
/// The functions that take any model, and also have a classifier's name from release 1.0. An exported method has one
/// name and cannot be called from C#, so both names call a third method.
/// </summary>
internal static unsafe class TwoNameExports
{
    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_save")]
    public static Status ModelSave(nint model, byte* path, int threads) => Save(model, path, threads);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_save")]
    public static Status ClassifierSave(nint model, byte* path, int threads) => Save(model, path, threads);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_close")]
    public static Status ModelClose(nint model) => Close(model);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_close")]
    public static Status ClassifierClose(nint model) => Close(model);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_info")]
    public static Status ModelInfo(nint model, CInfo* info) => Info(model, info);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_info")]
    public static Status ClassifierInfo(nint model, CInfo* info) => Info(model, info);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_options")]
    public static Status ModelOptions(nint model, COptions* options) => Options(model, options);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_options")]
    public static Status ClassifierOptions(nint model, COptions* options) => Options(model, options);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_note")]
    public static Status ModelNote(nint model, byte* name, byte* text, nuint capacity, nuint* length) =>
        Note(model, name, text, capacity, length);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_note")]
    public static Status ClassifierNote(nint model, byte* name, byte* text, nuint capacity, nuint* length) =>
        Note(model, name, text, capacity, length);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_set_note")]
    public static Status ModelSetNote(nint model, byte* name, byte* text) => SetNote(model, name, text);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_set_note")]
    public static Status ClassifierSetNote(nint model, byte* name, byte* text) => SetNote(model, name, text);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_find_nearest")]
    public static Status ModelFindNearest(
        nint model,
        CRows* queries,
        long* ids,
        nuint capacity,
        nuint* count,
        int threads
    ) => FindNearest(model, queries, ids, capacity, count, threads);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_find_nearest")]
    public static Status ClassifierFindNearest(
        nint model,
        CRows* queries,
        long* ids,
        nuint capacity,
        nuint* count,
        int threads
    ) => FindNearest(model, queries, ids, capacity, count, threads);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_remove")]
    public static Status ModelRemove(nint model, long* ids, nuint count, int threads) =>
        Remove(model, ids, count, threads);

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_remove")]
    public static Status ClassifierRemove(nint model, long* ids, nuint count, int threads) =>
        Remove(model, ids, count, threads);

    private static Status Save(nint model, byte* path, int threads) =>
        Guarded(() => Get(model).Save(Text(path), On(threads)));

    private static Status Close(nint model) => Handles.Close<SignalModel>(model);

    private static Status Info(nint model, CInfo* info) => Guarded(() => WriteSized(info, CInfo.Of(Get(model))));

    private static Status Options(nint model, COptions* options) =>
        Guarded(() => WriteSized(options, COptions.Of(SettingExports.OptionsOf(model))));

    private static Status Note(nint model, byte* name, byte* text, nuint capacity, nuint* length) =>
        Guarded(() => WriteText(Get(model).Notes.GetValueOrDefault(Text(name), ""), text, capacity, length));

    private static Status SetNote(nint model, byte* name, byte* text) =>
        Guarded(() =>
        {
            SignalModel target = Get(model);
            lock (target)
                target.Notes = new Dictionary<string, string>(target.Notes) { [Text(name)] = Text(text) };
        });

    private static Status FindNearest(
        nint model,
        CRows* queries,
        long* ids,
        nuint capacity,
        nuint* count,
        int threads
    ) =>
        Guarded(() =>
        {
            long[] found = Get(model) is SignalRegressor regressor
                ? regressor.FindNearest(At(queries).View(), On(threads))
                : Handles.Get<SignalClassifier>(model).FindNearest(At(queries).View(), On(threads));
            WriteIds(found, ids, capacity, count);
        });

    private static Status Remove(nint model, long* ids, nuint count, int threads) =>
        Guarded(() => Get(model).Remove(new Buffer<long>(ids, count).Span, On(threads)));

    private static SignalModel Get(nint model) => Handles.Get<SignalModel>(model);
}
