namespace SimdSignals;

/// <summary>What a trial signal is fitted to, for each row of the sample.</summary>
/// <param name="Values">Classes as indicators, or values with a deviation of 1.</param>
/// <param name="Classes">Null for values.</param>
internal sealed record SampleTargets(DenseMatrix Values, int[]? Classes)
{
    /// <summary>More classes get random codes of this length, which keep squared errors about as they are.</summary>
    private const int MostIndicators = 32;

    public static SampleTargets Of(NewRows rows, int[] sample) =>
        rows.Classes is { } classes ? OfClasses(Array.ConvertAll(sample, row => classes[row])) : OfValues(rows, sample);

    private static SampleTargets OfClasses(int[] classes)
    {
        // Numbered as they come, so that the names of classes do not matter.
        Dictionary<int, int> numbers = [];
        foreach (int classIndex in classes)
            numbers.TryAdd(classIndex, numbers.Count);
        DenseMatrix codes =
            numbers.Count <= MostIndicators
                ? DenseMatrix.Identity(numbers.Count).FirstColumns(numbers.Count == 2 ? 1 : numbers.Count)
                : DenseMatrix.RandomSigns(numbers.Count, MostIndicators, seed: 1);
        int[] numbered = Array.ConvertAll(classes, classIndex => numbers[classIndex]);
        return new(codes.SelectRows(numbered), numbered);
    }

    private static SampleTargets OfValues(NewRows rows, int[] sample)
    {
        var values = new DenseMatrix(sample.Length, rows.ValueCount);
        for (int i = 0; i < sample.Length; i++)
            rows.ValuesOf(sample[i]).CopyTo(values[i]);
        DenseMatrix columns = values.Centred().Transposed();
        for (int i = 0; i < columns.Rows; i++)
            Scaler.Normalize(columns[i]);
        return new(columns.Transposed().Scaled(Math.Sqrt(sample.Length)), null);
    }
}
