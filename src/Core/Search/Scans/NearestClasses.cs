namespace SimdSignals;

/// <summary>The classes whose nearest rows are nearest, each with that row, in order.</summary>
internal sealed class NearestClasses(int capacity) : Collector
{
    public const int AnyClass = -1;

    private readonly Candidate[] items = new Candidate[capacity];
    private int count;
    private int focus;

    public override int Wanted =>
        focus != AnyClass ? 1
        : count < items.Length ? items.Length
        : 0;

    public override int Capacity => 1;

    public ReadOnlySpan<Candidate> Items => items.AsSpan(0, count);

    public void Reset()
    {
        count = 0;
        Focus(AnyClass);
    }

    /// <summary>Promises that only one class's rows come next. They must then also beat that class's nearest.</summary>
    public void Focus(int classIndex)
    {
        focus = classIndex;
        int place = PlaceOf(focus);
        if (place == count)
            place = items.Length - 1;
        Threshold = place < count ? items[place].SquaredDistance : double.PositiveInfinity;
    }

    public override void Offer(in Hit hit)
    {
        if (!hit.TryGetFirst(out Candidate found))
            return;
        int place = Math.Min(PlaceOf(found.Class), items.Length - 1);
        if (place == count)
            count++;
        else if (!found.Precedes(items[place]))
            return;
        for (; place > 0 && found.Precedes(items[place - 1]); place--)
            items[place] = items[place - 1];
        items[place] = found;
        Focus(focus);
    }

    /// <summary>Where a class is listed, or the number listed if it is not.</summary>
    private int PlaceOf(int classIndex)
    {
        int place = 0;
        while (place < count && items[place].Class != classIndex)
            place++;
        return place;
    }
}
