namespace SimdSignals.Cli;

internal static class ModelExtensions
{
    /// <summary>Whether it answers from learned centres, and so has no rows to show or to change.</summary>
    public static bool IsCompact(this SignalModel model) =>
        ((model as SignalClassifier)?.Options ?? (model as SignalRegressor)?.Options)?.Mode == SignalMode.Compact;
}
