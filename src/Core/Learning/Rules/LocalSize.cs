namespace SimdSignals;

/// <summary>The most that one query of a local model can need.</summary>
/// <param name="Search">Neighbours and classes.</param>
/// <param name="Rows">Rows in its system.</param>
internal readonly record struct LocalSize(SearchSize Search, int Rows)
{
    // Up to here, workspaces are made for all that the options allow, so that no added row or class outgrows them.
    private const int Roomy = 512;

    public bool IsWithinLimit => Rows <= Limits.SystemSize;

    public static LocalSize Pooled(SignalOptions options) => new(new(options.Pool, IsDistinct: true), options.Pool);

    /// <summary>
    /// For the rows of a store, if there is one, and rows of some classes that are about to join them.
    /// </summary>
    public static LocalSize For(RowEncoding encoding, RowStore? store, int[] addedClasses)
    {
        if (encoding.Options.Pool > 0)
            return Pooled(encoding.Options);
        int neighbors = encoding.Options.Neighbors;
        int classes = encoding.Options.MaxClasses;
        if ((long)neighbors * classes <= Roomy)
            return new(new(neighbors, classes), neighbors * classes);
        Dictionary<int, int> sizes = store?.ClassSizes() ?? [];
        foreach (int classIndex in addedClasses)
            sizes[classIndex] = sizes.GetValueOrDefault(classIndex) + 1;
        IEnumerable<long> taken = sizes.Values.Select(size => Math.Min(neighbors, (long)size * encoding.Copies));
        long[] largest = [.. taken.DefaultIfEmpty(1).OrderDescending().Take(classes)];
        return new(new((int)largest[0], largest.Length), (int)Math.Min(largest.Sum(), int.MaxValue));
    }

    /// <exception cref="ArgumentException">The system could exceed its limit.</exception>
    public LocalSize Checked() =>
        IsWithinLimit
            ? this
            : throw new ArgumentException(
                $"{Search.Neighbors} neighbours of {Search.Classes} classes make a system of {Rows} rows, "
                    + $"over the limit of {Limits.SystemSize}; take fewer neighbours or competing classes."
            );
}
