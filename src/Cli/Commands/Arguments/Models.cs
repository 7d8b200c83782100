namespace SimdSignals.Cli;

/// <summary>What commands say and do alike for every kind of model.</summary>
internal static class Models
{
    /// <summary>Opens a classifier or a regressor that can answer.</summary>
    public static SignalModel OpenPredictor(string path)
    {
        SignalModel model = SavedModel.Open(path);
        try
        {
            if (model is NearestIndex)
                throw DataError.In(path, "this is an index, which predicts nothing; 'nearest' searches it");
            RequireRows(model, path);
            return model;
        }
        catch
        {
            model.Dispose();
            throw;
        }
    }

    public static void RequireRows(SignalModel? model, string path)
    {
        if (model is { Count: 0 })
            throw new InvalidDataException($"{path}: {EmptyModel.Refusal}");
    }

    /// <summary>The flags that would fit it again.</summary>
    public static string Settings(SignalModel model) =>
        model switch
        {
            SignalClassifier classifier when model.IsCompact() => CompactSettings(
                model,
                classifier.Options,
                "classify"
            ),
            SignalRegressor regressor when model.IsCompact() => CompactSettings(model, regressor.Options, "regress"),
            SignalClassifier classifier => ModelFlags.Describe(classifier.Options, model.Shape is not null),
            SignalRegressor regressor => ModelFlags
                .Describe(regressor.Options, model.Shape is not null)
                .Replace("--mode local", "--task regress"),
            _ => $"--metric {Verb.Word(((NearestIndex)model).Metric)}",
        };

    public static void RequireCalibration(SignalModel model, string flag)
    {
        if (model is not (SignalClassifier { IsCalibrated: true } or SignalRegressor { IsCalibrated: true }))
            throw new UsageException(
                $"{flag} needs a calibrated model; fit it with --preset auto or compact, or with --calibrate yes."
            );
    }

    public static string? HeldOut(SignalModel model) =>
        model.HeldOutScore is not { } score ? null
        : model is SignalClassifier { Decision: not null } ? $"held-out accuracy {100 * score:0.00}% without the rule"
        : model is SignalClassifier ? $"held-out accuracy {100 * score:0.00}%"
        : $"held-out R squared {score:0.0000}";

    public static string Describe(RefitScope scope) =>
        scope switch
        {
            RefitScope.All => "all that the fit chose",
            RefitScope.AllButConstantColumns =>
                "all that the fit chose, but a column that was constant then still has no say",
            RefitScope.Calibration => "only the calibration, since the model does not keep its rows (--keep-rows yes)",
            _ => "nothing, since the model does not keep its rows (--keep-rows yes)",
        };

    /// <summary>Only a table's model has importances, and a table is not scaled.</summary>
    private static string CompactSettings(SignalModel model, SignalOptions options, string task)
    {
        string[] unlisted = model.Importances.Count > 0 ? ["Mode", "Scale"] : ["Mode"];
        return $"--preset compact --task {task} {ModelFlags.Describe(options, model.Shape is not null, unlisted)}";
    }
}
