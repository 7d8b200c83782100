namespace SimdSignals;

/// <summary>A classifier or a regressor that was created without rows, and has been given none.</summary>
internal static class EmptyModel
{
    /// <summary>Why it gives no answer. The tool says so before it reads any queries.</summary>
    public const string Refusal = "The model has no rows yet; add some first.";
}
