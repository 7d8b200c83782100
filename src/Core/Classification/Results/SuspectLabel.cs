namespace SimdSignals;

/// <summary>A training row whose neighbours speak for another class.</summary>
/// <param name="Id">The row.</param>
/// <param name="Label">The label that it was given.</param>
/// <param name="Predicted">The label that it gets when it is left out.</param>
/// <param name="Doubt">
/// By how much that class leads its own: in probability if the model is calibrated, else in signal.
/// </param>
public readonly record struct SuspectLabel(long Id, Label Label, Label Predicted, double Doubt);
