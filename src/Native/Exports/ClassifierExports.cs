namespace SimdSignals.Native;

/// <summary>Making classifiers, naming their classes, and adding to them.</summary>
internal static unsafe class ClassifierExports
{
    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_fit")]
    public static Status Fit(CRows* rows, CLabels* labels, COptions* options, int threads, nint* result) =>
        Handles.Make(result, () =>
        {
            Rows view = At(rows).View();
            return SignalClassifier.Fit(view, At(labels).Read(view.Count), COptions.Read(options), On(threads));
        });

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_fit_alike")]
    public static Status FitAlike(nint classifier, CRows* rows, CLabels* labels, int threads, nint* result) =>
        Handles.Make(result, () =>
        {
            Rows view = At(rows).View();
            return Get(classifier).FitAlike(view, At(labels).Read(view.Count), On(threads));
        });

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_open")]
    public static Status Open(byte* path, uint flags, nint* result) =>
        Handles.Make(result, () => SignalClassifier.Open(Text(path), OpenFlags.Read(flags)));

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_open_bytes")]
    public static Status OpenBytes(byte* bytes, nuint length, nint* result) =>
        Handles.Make(result, () => SignalClassifier.Open(StreamOver(bytes, length)));

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_label")]
    public static Status LabelOf(
        nint classifier,
        int classIndex,
        byte* text,
        nuint capacity,
        nuint* length,
        int* isText
    ) =>
        Guarded(() =>
        {
            IReadOnlyList<Label> classes = Get(classifier).Classes;
            if ((uint)classIndex >= classes.Count)
                throw new ArgumentException($"There is no class {classIndex}; the model has {classes.Count}.");
            if (isText is not null)
                *isText = classes[classIndex].IsText ? 1 : 0;
            WriteText(classes[classIndex].ToString(), text, capacity, length);
        });

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_classifier_add")]
    public static Status Add(nint classifier, CRows* rows, CLabels* labels, int threads, long* firstId) =>
        Guarded(() =>
        {
            Rows view = At(rows).View();
            long first = Get(classifier).Add(view, At(labels).Read(view.Count), On(threads));
            if (firstId is not null)
                *firstId = first;
        });

    private static SignalClassifier Get(nint classifier) => Handles.Get<SignalClassifier>(classifier);
}
