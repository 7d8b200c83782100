namespace SimdSignals;

/// <summary>
/// Keeps about the items with the least keys, in order. It only guides the <see cref="Seeder"/>, so keys are rounded.
/// </summary>
/// <remarks>
/// An entry is a key as a double whose low bits hold the item. An insertion is then a minimum and a maximum at each
/// place, which costs less than the mispredicted branches of a heap.
/// </remarks>
internal sealed class Shortlist(int capacity)
{
    private const long ItemBits = int.MaxValue;

    /// <summary>Keeps the entry of key 0 from being subnormal, which a host program may have flushed to zero.</summary>
    private const double Offset = 1e-300;

    /// <summary>
    /// The first is less than any entry. The last may be past those that are wanted, to fill a vector.
    /// </summary>
    private readonly double[] entries = [double.MinValue, .. new double[capacity + Vector<double>.Count]];
    private readonly int[] items = new int[capacity];
    private int wanted;

    /// <summary>An item with a greater key cannot be among the least.</summary>
    public float Limit
    {
        [MethodImpl(Inline)]
        get => (float)entries[wanted];
    }

    /// <summary>The least first.</summary>
    public ReadOnlySpan<int> Items
    {
        [MethodImpl(Hot)]
        get
        {
            int count = 0;
            for (; count < wanted && entries[count + 1] < float.MaxValue; count++)
                items[count] = (int)(BitConverter.DoubleToInt64Bits(entries[count + 1]) & ItemBits);
            return items.AsSpan(0, count);
        }
    }

    public void Reset(int most)
    {
        wanted = Math.Min(most, capacity);
        entries.AsSpan(1, wanted + Vector<double>.Count).Fill(float.MaxValue);
    }

    /// <summary>The item must not be negative.</summary>
    [MethodImpl(Inline)]
    public void Offer(float key, int item)
    {
        if (!float.IsFinite(key))
            return;
        long keyBits = BitConverter.DoubleToInt64Bits(key + Offset) & ~ItemBits;
        var entry = new Vector<double>(BitConverter.Int64BitsToDouble(keyBits | (uint)item));

        // Each place takes the entry before it, the new one or its own. Going backwards, the one before is still
        // unchanged.
        int vectors = (wanted + Vector<double>.Count - 1) / Vector<double>.Count;
        Span<Vector<double>> before = MemoryMarshal.Cast<double, Vector<double>>(entries.AsSpan())[..vectors];
        Span<Vector<double>> places = MemoryMarshal.Cast<double, Vector<double>>(entries.AsSpan(1))[..vectors];
        for (int i = places.Length - 1; i >= 0; i--)
            places[i] = Vector.MinNative(places[i], Vector.MaxNative(before[i], entry));
    }
}
