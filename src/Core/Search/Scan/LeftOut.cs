namespace SimdSignals;

/// <summary>A training row that serves as a query, and so must not find itself or its augmented copies.</summary>
/// <param name="Segment">The segment that holds it.</param>
/// <param name="Member">Its place there.</param>
/// <param name="Count">
/// How many rows leave: itself, and any twins that were only pasted in. A twin has the same point and the same target.
/// </param>
internal readonly record struct LeftOut(int Segment, int Member, int Count = 1);
