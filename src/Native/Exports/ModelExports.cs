namespace SimdSignals.Native;

/// <summary>Making, changing and describing a model of any kind.</summary>
internal static unsafe class ModelExports
{
    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_fit")]
    public static Status Fit(CData* data, COptions* options, int threads, nint* result) =>
        Handles.Make(result, () => FitModel(CData.Read(data), COptions.Read(options), threads));

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_fit_with")]
    public static Status FitWith(CData* data, byte** settings, int threads, nint* result) =>
        Handles.Make(result, () => FitModel(CData.Read(data), SettingExports.Read(settings), threads));

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_fit_alike")]
    public static Status FitAlike(nint model, CData* data, int threads, nint* result) => Handles.Make(result, () =>
        {
            var given = CData.Read(data);
            Rows rows = given.Rows(Get(model));
            return Get(model) is SignalRegressor regressor
                ? regressor.FitAlike(rows, given.Values, On(threads))
                : Handles.Get<SignalClassifier>(model).FitAlike(rows, given.Labels(rows), On(threads));
        });

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_open")]
    public static Status Open(byte* path, uint flags, nint* result) =>
        Handles.Make(result, () => SavedModel.Open(Text(path), OpenFlags.Read(flags)));

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_open_bytes")]
    public static Status OpenBytes(byte* bytes, nuint length, nint* result) =>
        Handles.Make(result, () => SavedModel.Open(StreamOver(bytes, length)));

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_add")]
    public static Status Add(nint model, CData* data, int threads, long* firstId) =>
        Guarded(() =>
        {
            var given = CData.Read(data);
            Rows rows = given.Rows(Get(model));
            long first = Get(model) switch
            {
                SignalClassifier classifier => classifier.Add(rows, given.Labels(rows), On(threads)),
                SignalRegressor regressor => regressor.Add(rows, given.Values, On(threads)),
                var index => ((NearestIndex)index).Add(rows, On(threads)),
            };
            if (firstId is not null)
                *firstId = first;
        });

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_upsert")]
    public static Status Upsert(nint model, CData* data, int threads) =>
        Guarded(() =>
        {
            var given = CData.Read(data);
            SignalModel target = Get(model);
            Rows rows = given.Rows(target);
            (target as SignalClassifier)?.Upsert(rows, given.Labels(rows), On(threads));
            (target as SignalRegressor)?.Upsert(rows, given.Values, On(threads));
            (target as NearestIndex)?.Upsert(rows, On(threads));
        });

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_list_ids")]
    public static Status ListIds(nint model, long* ids, nuint capacity, nuint* count) =>
        Guarded(() => WriteIds(Get(model).ListIds(), ids, capacity, count));

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_copy_row")]
    public static Status CopyRow(nint model, long id, double* values, nuint width) =>
        Guarded(() => Get(model).CopyRow(id, new Buffer<double>(values, width).Span));

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_refit")]
    public static Status Refit(nint model, int threads, RefitScope* scope) =>
        Guarded(() =>
        {
            RefitScope renewed = Get(model).Refit(On(threads));
            if (scope is not null)
                *scope = renewed;
        });

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_warm_up")]
    public static Status WarmUp(nint model) => Guarded(() => Get(model).WarmUp());

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_encode")]
    public static Status Encode(nint model, CColumn* columns, nuint width, nuint rowCount, double* codes) =>
        Guarded(() =>
        {
            Rows rows = CColumn.Encode(columns, width, rowCount, SchemaOf(model));
            Span<double> all = new Buffer<double>(codes, width * rowCount).Span;
            for (int row = 0; row < rows.Count; row++)
                rows.CopyRow(row, all.Slice(row * rows.Width, rows.Width));
        });

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_column")]
    public static Status Column(nint model, nuint place, ColumnKind* kind, byte* text, nuint capacity, nuint* length) =>
        Guarded(() =>
        {
            IReadOnlyList<SchemaColumn> columns = SchemaOf(model).Columns;
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(place, (nuint)columns.Count);
            SchemaColumn column = columns[(int)place];
            if (kind is not null)
                *kind = column.Kind;
            WriteText(string.Join('\0', column.Categories.Prepend(column.Name)), text, capacity, length);
        });

    [UnmanagedCallersOnly(EntryPoint = "simdsignals_model_importances")]
    public static Status Importances(nint model, double* shares, nuint width) =>
        Guarded(() =>
        {
            double[] found = [.. Get(model).Importances];
            if (found.Length == 0)
                throw new NotSupportedException("The model has no projection of its columns, and so no importances.");
            found.CopyTo(new Buffer<double>(shares, width).Room(found.Length));
        });

    private static SignalModel FitModel(CData given, SignalOptions? settings, int threads)
    {
        Rows rows = given.Rows();
        return (given.HasLabels, rows.Count) switch
        {
            (true, 0) => SignalClassifier.Create(rows.Width, settings),
            (true, _) => SignalClassifier.Fit(rows, given.Labels(rows), settings, On(threads)),
            (false, 0) => SignalRegressor.Create(rows.Width, given.Values.Width, settings),
            (false, _) => SignalRegressor.Fit(rows, given.Values, settings, On(threads)),
        };
    }

    private static TableSchema SchemaOf(nint model) =>
        Get(model).Schema ?? throw new NotSupportedException("The model was not fitted on columns.");

    private static SignalModel Get(nint model) => Handles.Get<SignalModel>(model);
}
