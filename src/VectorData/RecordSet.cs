using System.Collections.Concurrent;

namespace SimdSignals.VectorData;

/// <summary>
/// The keys and data of a collection, by the ids that its vectors have. Many threads may read it, or one change it.
/// </summary>
internal sealed class RecordSet(int columns)
{
    /// <summary>If over one record in so many is allowed, a search soon meets enough, so none are listed.</summary>
    private const int WideShare = 16;

    // A used filter has two bits for every record, so there is a limit to how many are kept: for a column's values,
    // those of at least one record in so many; and so many of other conditions.
    private const int KeptShare = 1024;
    private const int MostRecent = 512;

    private readonly Dictionary<long, object?[]> records = [];
    private readonly Dictionary<object, long> ids = [];

    /// <summary>For each column that a filter has looked up, the records that have each value.</summary>
    private readonly Dictionary<object, Group>?[] groups = new Dictionary<object, Group>?[columns];

    /// <summary>For each operand that a filter has limited, the records in its order.</summary>
    private readonly ConcurrentDictionary<object, SortedValues> sorted = new();

    /// <summary>The forms of conditions since the last addition, with a filter for those that came twice.</summary>
    private readonly ConcurrentDictionary<object, IdFilter?> recent = new();

    public int Count => records.Count;

    public IEnumerable<long> Ids => records.Keys;

    public object?[] this[long id] => records[id];

    public IEnumerable<long> IdsOf(IEnumerable<object> keys) => keys.Where(ids.ContainsKey).Select(key => ids[key]);

    public void Add(long id, object?[] values)
    {
        if (!recent.IsEmpty)
            recent.Clear();
        records.Add(id, values);
        ids.Add(values[Schema.KeyColumn]!, id);
        for (int column = 0; column < columns; column++)
        {
            if (groups[column] is { } byValue)
                Join(byValue, values[column], id);
        }

        foreach ((_, SortedValues order) in sorted)
            order.Add(id, values);
    }

    /// <summary>Kept filters stay right, since the indexes drop the id, and it is never used again.</summary>
    public void Remove(long id)
    {
        records.Remove(id, out object?[]? values);
        ids.Remove(values![Schema.KeyColumn]!);
        for (int column = 0; column < columns; column++)
        {
            if (groups[column] is { } byValue)
                Leave(byValue, values[column], id);
        }

        foreach ((_, SortedValues order) in sorted)
            order.Remove(id, values);
    }

    /// <summary>The ids of the records that a condition allows, in no order.</summary>
    public IEnumerable<long> Where(Condition condition)
    {
        Group[]? found = Narrowest(condition);
        return Allowed(condition, FewCandidates(condition, found) ?? Candidates(found));
    }

    /// <summary>The same records, for a search that ends before the next change.</summary>
    public IdFilter FilterFor(Condition condition)
    {
        Group[]? found = Narrowest(condition);
        if (condition.IsLookup && found is [Group only] && only.Ids.Count >= Count / KeptShare)
            return IsWide(only.Ids.Count)
                ? IdFilter.Where(only.Ids.Contains)
                : only.Filter ??= IdFilter.Of([.. only.Ids]);

        // A condition that never comes again, such as one on the present time, should not pay for a list.
        bool hasCome = recent.TryGetValue(condition.Form, out IdFilter? filter);
        if (filter is not null)
            return filter;
        IEnumerable<long>? candidates = FewCandidates(condition, found) ?? (hasCome ? Candidates(found) : null);
        filter =
            candidates is not null && ListIfNarrow(Allowed(condition, candidates)) is { } listed
                ? IdFilter.Of(listed)
                : IdFilter.Where(id => records.TryGetValue(id, out object?[]? values) && condition.Allows(values));
        if (recent.Count >= MostRecent)
            recent.Clear();
        recent[condition.Form] = hasCome ? filter : null;
        return filter;
    }

    private static long SizeOf(Group[] found) => found.Sum(group => (long)group.Ids.Count);

    /// <summary>A dictionary takes no null, so <see cref="DBNull"/> stands for it.</summary>
    private static IEnumerable<object> NamesOf(IEnumerable<object?> values) =>
        values.Select(value => value ?? DBNull.Value);

    private static void Join(Dictionary<object, Group> byValue, object? value, long id)
    {
        foreach (object name in NamesOf(value as object?[] ?? [value]))
        {
            if (!byValue.TryGetValue(name, out Group? group))
                byValue.Add(name, group = new());
            group.Ids.Add(id);
            group.Filter = null;
        }
    }

    private static void Leave(Dictionary<object, Group> byValue, object? value, long id)
    {
        foreach (object name in NamesOf(value as object?[] ?? [value]))
        {
            if (byValue.TryGetValue(name, out Group? group) && group.Ids.Remove(id) && group.Ids.Count == 0)
                byValue.Remove(name);
        }
    }

    private bool IsWide(long allowed) => allowed > Count / WideShare;

    private long[]? ListIfNarrow(IEnumerable<long> allowed)
    {
        long[] first = [.. allowed.Take((Count / WideShare) + 1)];
        return IsWide(first.Length) ? null : first;
    }

    private IEnumerable<long> Allowed(Condition condition, IEnumerable<long> candidates) =>
        condition.IsLookup ? candidates : candidates.Where(id => condition.Allows(records[id]));

    private IEnumerable<long> Candidates(Group[]? found) =>
        found switch
        {
            null => Ids,
            [Group only] => only.Ids,
            _ => found.SelectMany(group => group.Ids).Distinct(),
        };

    /// <summary>The records of a narrow lookup, or else of a narrow range; null if the condition has neither.</summary>
    private IEnumerable<long>? FewCandidates(Condition condition, Group[]? found)
    {
        if (found is not null && !IsWide(SizeOf(found)))
            return Candidates(found);
        foreach (IGrouping<object, Limit> range in condition.Limits.GroupBy(limit => limit.Operand))
        {
            SortedValues order = sorted.GetOrAdd(range.Key, _ => new(range.First().Read, records));
            if (ListIfNarrow(order.Within(range)) is { } few)
                return few;
        }

        return null;
    }

    /// <summary>The groups of the lookup that finds the fewest records; null if the condition has no lookup.</summary>
    private Group[]? Narrowest(Condition condition) => condition.Needs.Select(Find).MinBy(SizeOf);

    private Group[] Find(Lookup lookup)
    {
        if (lookup.Values.Count == 0)
            return [];
        var byValue = LazyInitializer.EnsureInitialized(ref groups[lookup.Column], () => GroupBy(lookup.Column));
        return [.. NamesOf(lookup.Values).Select(byValue.GetValueOrDefault).OfType<Group>()];
    }

    private Dictionary<object, Group> GroupBy(int column)
    {
        Dictionary<object, Group> byValue = [];
        foreach ((long id, object?[] values) in records)
            Join(byValue, values[column], id);
        return byValue;
    }

    /// <summary>The records that share a value.</summary>
    private sealed class Group
    {
        public HashSet<long> Ids { get; } = [];

        /// <summary>It remembers where their vectors lie. Readers that race to set it make equal ones.</summary>
        public IdFilter? Filter { get; set; }
    }
}
