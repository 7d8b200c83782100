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

    private readonly double[] entries = new double[capacity];
    private readonly int[] items = new int[capacity];
    private int wanted;

    /// <summary>An item with a greater key cannot be among the least.</summary>
    public float Limit
    {
        [MethodImpl(Inline)]
        get => (float)entries[wanted - 1];
    }

    /// <summary>The least first.</summary>
    public ReadOnlySpan<int> Items
    {
        [MethodImpl(Hot)]
        get
        {
            int count = 0;
            for (; count < wanted && entries[count] < float.MaxValue; count++)
                items[count] = (int)(BitConverter.DoubleToInt64Bits(entries[count]) & ItemBits);
            return items.AsSpan(0, count);
        }
    }

    public void Reset(int most)
    {
        wanted = Math.Min(most, capacity);
        entries.AsSpan(0, wanted).Fill(float.MaxValue);
    }

    /// <summary>The item must not be negative.</summary>
    [MethodImpl(Inline)]
    public void Offer(float key, int item)
    {
        if (!float.IsFinite(key))
            return;
        long keyBits = BitConverter.DoubleToInt64Bits(key + Offset) & ~ItemBits;
        double entry = BitConverter.Int64BitsToDouble(keyBits | (uint)item);
        double moved = entry;
        foreach (ref double place in entries.AsSpan(0, wanted))
        {
            double kept = place;
            place = double.MinNative(kept, moved);
            moved = double.MaxNative(kept, entry);
        }
    }
}
