namespace SimdSignals;

internal static class Selection
{
    /// <summary>
    /// Moves the <paramref name="count"/> smallest keys to the front, in no order, and their items with them.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Partition<TKey>(Span<TKey> keys, Span<int> items, int count)
        where TKey : IComparisonOperators<TKey, TKey, bool>
    {
        // Pivots are drawn by a fixed generator, so that no order of the input is slow and every run is the same.
        uint state = 1;
        while (count > 0 && count < keys.Length)
        {
            state = (state * 1664525) + 1013904223;
            TKey pivot = keys[(int)(((ulong)state * (uint)keys.Length) >> 32)];
            int below = MoveToFront(keys, items, pivot, orEqual: false);
            if (below == 0 && (below = MoveToFront(keys, items, pivot, orEqual: true)) >= count)
                return;
            if (below == 0)
                return;
            if (count <= below)
            {
                keys = keys[..below];
                continue;
            }

            keys = keys[below..];
            items = items[below..];
            count -= below;
        }
    }

    /// <summary>Swaps always and advances only sometimes, which leaves no branch to mispredict.</summary>
    [MethodImpl(Inline)]
    private static int MoveToFront<TKey>(Span<TKey> keys, Span<int> items, TKey pivot, bool orEqual)
        where TKey : IComparisonOperators<TKey, TKey, bool>
    {
        int front = 0;
        for (int i = 0; i < keys.Length; i++)
        {
            TKey key = keys[i];
            keys[i] = keys[front];
            keys[front] = key;
            (items[i], items[front]) = (items[front], items[i]);
            front += (orEqual ? key <= pivot : key < pivot) ? 1 : 0;
        }

        return front;
    }
}
