namespace SimdSignals;

/// <summary>Opens a classifier, a regressor or an index, whichever a file holds.</summary>
public static class SavedModel
{
    /// <inheritdoc cref="SignalClassifier.Open(string, OpenOptions)"/>
    public static SignalModel Open(string path, OpenOptions options = default) => ModelLog.Open(path, options, Read);

    /// <inheritdoc cref="SignalClassifier.Open(Stream)"/>
    public static SignalModel Open(Stream stream) => Read(ModelFile.Open(stream));

    internal static SignalModel Read(ModelReader reader) =>
        reader.PeekKind() switch
        {
            ModelKind.Regressor => SignalRegressor.Read(reader),
            ModelKind.NearestIndex => NearestIndex.Read(reader),
            _ => SignalClassifier.Read(reader),
        };
}
