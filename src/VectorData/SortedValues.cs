namespace SimdSignals.VectorData;

/// <summary>One end of a range that a condition needs a value to be in.</summary>
/// <param name="Operand">Equal for limits that read the same value.</param>
/// <param name="Read">Takes that value from a record.</param>
/// <param name="Bound">Of the value's type.</param>
/// <param name="IsLower">Whether the range lies above the bound.</param>
/// <param name="IsInclusive">Whether the bound itself is in the range.</param>
internal sealed record Limit(
    object Operand,
    Func<object?[], object?> Read,
    object Bound,
    bool IsLower,
    bool IsInclusive
);

/// <summary>The ids of records in the order of one value, so that a range is found without testing them all.</summary>
internal sealed class SortedValues
{
    private readonly Func<object?[], object?> read;

    /// <summary>Null is in no range, and is left out.</summary>
    private readonly SortedSet<Entry> entries;

    public SortedValues(Func<object?[], object?> read, Dictionary<long, object?[]> records)
    {
        this.read = read;
        entries = new(
            records.Select(record => new Entry(read(record.Value), record.Key)).Where(entry => entry.Value is not null),
            Comparer<Entry>.Create(Compare)
        );
    }

    public void Add(long id, object?[] record)
    {
        if (read(record) is { } value)
            entries.Add(new(value, id));
    }

    public void Remove(long id, object?[] record) => entries.Remove(new(read(record), id));

    /// <summary>The ids whose values are within all of some limits.</summary>
    public IEnumerable<long> Within(IEnumerable<Limit> limits)
    {
        Entry first = entries.Min;
        Entry last = entries.Max;
        foreach (Limit limit in limits)
        {
            // This lies before all the entries with the bound's value, or after them all.
            var end = new Entry(limit.Bound, limit.IsLower == limit.IsInclusive ? long.MinValue : long.MaxValue);
            if (limit.IsLower && Compare(end, first) > 0)
                first = end;
            if (!limit.IsLower && Compare(end, last) < 0)
                last = end;
        }

        return Compare(first, last) > 0 ? [] : entries.GetViewBetween(first, last).Select(entry => entry.Id);
    }

    private static int Compare(Entry left, Entry right) =>
        Column.Compare(left.Value, right.Value) is not 0 and int sign ? sign : left.Id.CompareTo(right.Id);

    private readonly record struct Entry(object? Value, long Id);
}
