namespace SimdSignals.Reference;

/// <summary>
/// Makes the points of a model's rows from the original ones, and holds the file to them. Where a stored point is the
/// reference's own but for rounding, the stored one is kept, so that no later tolerance has to cover that rounding.
/// </summary>
/// <param name="saved">The rows in the file.</param>
/// <param name="pipeline">The model's.</param>
/// <param name="targets">Null for an index.</param>
internal sealed class RowCheck(SavedRows saved, SavedPipeline pipeline, Targets? targets)
{
    /// <summary>Each copy of each row that the model holds, in order of id.</summary>
    /// <exception cref="ArgumentException">The model holds a row that is not among them.</exception>
    public (HeldRow Row, HeldPoint Point)[] Hold(ReferenceRow[] rows, Findings findings)
    {
        Dictionary<long, ReferenceRow> byId = [];
        foreach (ReferenceRow row in rows)
            byId[row.Id] = row;
        SavedMember[] members = [.. saved.Members.OrderBy(member => member.Id)];
        if (Array.FindAll(members, member => !byId.ContainsKey(member.Id)) is [var first, ..] missing)
            throw new ArgumentException(
                $"{missing.Length} of the model's {members.Length} rows are not among those given, the first with id "
                    + $"{first.Id}. Give the rows that were added too, and any ids."
            );
        if (byId.Keys.Except(members.Select(member => member.Id)).ToArray() is [var gone, ..] removed)
            findings.Unchecked.Add(
                $"{removed.Length} of the given rows, the first with id {gone}, which the model does not hold; "
                    + "they are taken to have been removed"
            );
        if (members.Any(member => member.Weight != 1 && (member.IsCorrection || byId[member.Id].Weight is null)))
            findings.Unchecked.Add("weights that were not given, or that a correction chose; they are taken as saved");

        var held = members.AsParallel().AsOrdered().Select(member => Hold(member, byId[member.Id])).ToArray();
        findings.Faults.AddRange(held.Select(row => row.Fault).OfType<string>());
        return [.. held.SelectMany(row => row.Copies)];
    }

    private ((HeldRow, HeldPoint)[] Copies, string? Fault) Hold(SavedMember member, ReferenceRow row)
    {
        string? fault = null;
        int classIndex = 0;
        if (targets?.Classes is { } classes)
        {
            classIndex = saved.ClassOf(member);
            fault = targets.Fault(row, classIndex);
            if (fault is not null && classes.Contains(row.Label))
                classIndex = Array.IndexOf(classes, row.Label);
        }
        else if (targets is not null)
        {
            fault = Targets.Fault(row, saved.ValuesOf(member, targets.Count));
        }

        double weight = member.IsCorrection ? member.Weight : row.Weight ?? member.Weight;
        if (weight != member.Weight)
            fault ??= Invariant($"row {row.Id} has the weight {weight}, but the model holds {member.Weight}");
        RowFeatures[] features = pipeline.Encoding.OfCopies(row.Values);
        var copies = new (HeldRow, HeldPoint)[features.Length];
        for (int copy = 0; copy < copies.Length; copy++)
        {
            var held = new HeldRow(row, copy, classIndex, weight);
            (HeldPoint point, bool isStored) = pipeline.StoresBytes
                ? FromBytes(member, copy, features[copy])
                : FromFloats(member, copy, features[copy]);
            copies[copy] = (held, point);
            if (!isStored)
                fault ??= Findings.WrongPoint($"{held}");
        }

        return (copies, fault);
    }

    private (HeldPoint Point, bool IsStored) FromFloats(SavedMember member, int copy, RowFeatures features)
    {
        Placement own = pipeline.Place(features);
        double[] stored = saved.FloatsOf(member, copy);
        return own.Allows(stored) ? (new(stored), true) : (new(own.Point), false);
    }

    private (HeldPoint Point, bool IsStored) FromBytes(SavedMember member, int copy, RowFeatures features)
    {
        byte[] own = Array.ConvertAll(features.Values, byte.CreateSaturating);
        byte[] stored = copy < saved.StoredCopies ? saved.BytesOf(member, copy) : own;
        bool isStored = features.Allow(stored);
        return (new(isStored ? stored : own, pipeline.Scaler.IsUnit), isStored);
    }
}
