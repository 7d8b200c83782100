namespace SimdSignals.VectorData;

/// <summary>A filter on stored records.</summary>
/// <param name="Form">All that it was made from, so that conditions with equal forms allow the same records.</param>
/// <param name="Allows">Tests a record's values.</param>
/// <param name="Needs">Lookups that each find all the allowed records, and perhaps others.</param>
/// <param name="IsLookup">Whether it needs one lookup, and allows all that this finds.</param>
internal sealed record Condition(object Form, Func<object?[], bool> Allows, Lookup[] Needs, bool IsLookup = false)
{
    public static readonly Condition Always = Test(true, _ => true);
    public static readonly Condition Never = Of(new(Schema.KeyColumn, []));

    /// <summary>Limits that all the allowed records are within.</summary>
    public Limit[] Limits { get; init; } = [];

    public static Condition Test(object form, Func<object?[], bool> allows) => new(form, allows, []);

    public static Condition Of(Lookup lookup) => new(lookup, lookup.Finds, [lookup], IsLookup: true);

    public Condition Not() => Test(("not", Form), values => !Allows(values));

    public Condition And(Condition other) =>
        ReferenceEquals(this, Always) || ReferenceEquals(other, Never) ? other
        : ReferenceEquals(other, Always) ? this
        : new((Form, "and", other.Form), values => Allows(values) && other.Allows(values), [.. Needs, .. other.Needs])
        {
            Limits = [.. Limits, .. other.Limits],
        };

    public Condition Or(Condition other)
    {
        if (ReferenceEquals(this, Never) || ReferenceEquals(other, Always))
            return other;
        if (ReferenceEquals(other, Never))
            return this;
        Lookup[] shared =
        [
            .. from left in Needs
            from right in other.Needs
            where left.Column == right.Column
            select new Lookup(left.Column, [.. left.Values, .. right.Values]),
        ];
        return IsLookup && other.IsLookup && shared is [Lookup either]
            ? Of(either)
            : new(
                (Form, "or", other.Form),
                values => Allows(values) || other.Allows(values),
                [.. shared.DistinctBy(lookup => lookup.Column)]
            );
    }
}

/// <summary>The records whose column has one of some values; for a list, as any of its items.</summary>
internal sealed record Lookup(int Column, HashSet<object?> Values)
{
    public bool Finds(object?[] record) =>
        record[Column] is object?[] items ? Values.Overlaps(items) : Values.Contains(record[Column]);

    public bool Equals(Lookup? other) => Column == other?.Column && Values.SetEquals(other.Values);

    public override int GetHashCode() => Values.Aggregate(Column, (hash, value) => hash ^ HashCode.Combine(value));
}
