namespace SimdSignals.VectorData;

/// <summary>How one of the interface's distance functions follows from a distance of the index.</summary>
/// <param name="Metric">What the index measures.</param>
/// <param name="Score">From that distance to the function's value.</param>
/// <param name="IsSimilarity">Whether a higher score is better.</param>
internal sealed record Scoring(DistanceMetric Metric, Func<double, double> Score, bool IsSimilarity = false)
{
    private static readonly Dictionary<string, Scoring> ByName = new()
    {
        [DistanceFunction.CosineSimilarity] = new(DistanceMetric.Cosine, distance => 1 - distance, true),
        [DistanceFunction.CosineDistance] = new(DistanceMetric.Cosine, distance => distance),

        // Subtracting from 0, unlike negating, never gives -0.
        [DistanceFunction.DotProductSimilarity] = new(DistanceMetric.Dot, distance => 0 - distance, true),
        [DistanceFunction.NegativeDotProductSimilarity] = new(DistanceMetric.Dot, distance => distance),
        [DistanceFunction.EuclideanDistance] = new(DistanceMetric.Euclidean, distance => distance),
        [DistanceFunction.EuclideanSquaredDistance] = new(DistanceMetric.Euclidean, distance => distance * distance),
    };

    public static Scoring Of(VectorPropertyModel property) =>
        ByName.GetValueOrDefault(property.DistanceFunction ?? DistanceFunction.CosineSimilarity)
        ?? throw new NotSupportedException(
            $"Property '{property.ModelName}' has the distance function '{property.DistanceFunction}', which is not "
                + $"supported. Use one of {string.Join(", ", ByName.Keys)}."
        );

    public bool Passes(double score, double? threshold) =>
        threshold is null || (IsSimilarity ? score >= threshold : score <= threshold);
}
