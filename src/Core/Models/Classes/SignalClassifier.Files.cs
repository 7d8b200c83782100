namespace SimdSignals;

public sealed partial class SignalClassifier
{
    /// <summary>
    /// Opens a saved model. Unless the options say otherwise, a file of up to 256 MB is read into memory if there is
    /// room, and any other is mapped. Replace a mapped file only by renaming another over it, as Save does.
    /// Any changes that a service has logged beside the file, in PATH.changes, are made to the model.
    /// </summary>
    /// <exception cref="InvalidDataException">
    /// The file is cut short, damaged, too new, or not this kind of model; or its log is damaged, or does not suit it.
    /// </exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static SignalClassifier Open(string path, OpenOptions options = default) =>
        ModelLog.Open(path, options, Read);

    /// <summary>Reads a saved model from the rest of a stream, such as an embedded resource, into memory.</summary>
    /// <inheritdoc cref="Open(string, OpenOptions)" path="/exception"/>
    public static SignalClassifier Open(Stream stream) => Read(ModelFile.Open(stream));

    internal static SignalClassifier Read(ModelReader reader)
    {
        ClassifierModel model = reader.Read(ModelKind.Classifier, ClassifierModel.Read);
        var classifier = new SignalClassifier(model) { Notes = reader.Notes, LastChange = reader.LastChange };
        if (reader.Version == 1 && model is IRowModel)
            classifier.Holder.ChangeRows("Opening", step: null, rows => rows.MergeRepeats(Workers.For(0)));
        return classifier;
    }
}
