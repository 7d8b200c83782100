namespace SimdSignals;

// Release 1.0 declared these members on the classifier itself, and so they stay declared here.
public sealed partial class SignalClassifier : IDisposable
{
    /// <inheritdoc cref="SignalModel.Count"/>
    public new int Count => base.Count;

    /// <inheritdoc cref="SignalModel.Width"/>
    public new int Width => base.Width;

    /// <inheritdoc cref="SignalModel.Shape"/>
    public new ImageShape? Shape => base.Shape;

    /// <inheritdoc cref="SignalModel.Remove"/>
    public new void Remove(ReadOnlySpan<long> ids, RunOptions run = default) => base.Remove(ids, run);

    /// <inheritdoc cref="SignalModel.Save(string, RunOptions)"/>
    public new void Save(string path, RunOptions run = default) => base.Save(path, run);

    /// <inheritdoc cref="SignalModel.Save(Stream)"/>
    public new void Save(Stream stream) => base.Save(stream);

    /// <inheritdoc cref="SignalModel.Dispose"/>
    public new void Dispose() => base.Dispose();
}
