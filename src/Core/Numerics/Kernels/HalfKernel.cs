namespace SimdSignals;

/// <summary>The operands of a product with a <see cref="HalfMatrix"/>.</summary>
internal readonly unsafe struct HalfProduct(
    uint* words,
    int rows,
    int columns,
    float* factors,
    int* listed,
    int depth,
    float* sums
)
{
    public readonly uint* Words = words;
    public readonly int Rows = rows;
    public readonly int Columns = columns;

    /// <summary>
    /// A query's factor for each of <see cref="Depth"/> rows: all in order, or those that are listed.
    /// </summary>
    public readonly float* Factors = factors;
    public readonly int* Listed = listed;
    public readonly int Depth = depth;
    public readonly float* Sums = sums;
}

internal unsafe interface IRowChoice
{
    static abstract nint RowAt(int* listed, nint step);
}

internal readonly unsafe struct EveryRow : IRowChoice
{
    [MethodImpl(Inline)]
    public static nint RowAt(int* listed, nint step) => step;
}

internal readonly unsafe struct ListedRows : IRowChoice
{
    [MethodImpl(Inline)]
    public static nint RowAt(int* listed, nint step) => listed[step];
}

/// <summary>Weighted sums of the rows of a <see cref="HalfMatrix"/>, with lanes running along its columns.</summary>
internal static unsafe class HalfKernel<TLanes, TRows>
    where TLanes : unmanaged, ILanes<TLanes, float>
    where TRows : IRowChoice
{
    private const int BlockWords = HalfMatrix.BlockWords;

    [MethodImpl(Hot)]
    public static void Run(in HalfProduct product, int queries, int queryStride, int sumStride)
    {
        int vectors = product.Columns / 2 / TLanes.Count;

        // Four queries share each widened vector, and all the tiles share its columns while they are in the cache.
        int tiled = queries - (queries % 4);
        for (int vector = 0; tiled > 0 && vector < vectors; vector++)
        {
            for (int query = 0; query < tiled; query += 4)
                FourQueries(
                    product,
                    vector,
                    product.Factors + (query * queryStride),
                    queryStride,
                    product.Sums + (query * sumStride),
                    sumStride
                );
        }

        for (int query = tiled; query < queries; query++)
        {
            float* factors = product.Factors + (query * queryStride);
            float* sums = product.Sums + (query * sumStride);
            int vector = 0;
            for (; vector + 4 <= vectors; vector += 4)
                OneQuery<Four>(product, vector, factors, sums);
            for (; vector + 2 <= vectors; vector += 2)
                OneQuery<Two>(product, vector, factors, sums);
            if (vector < vectors)
                OneQuery<One>(product, vector, factors, sums);
        }
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void OneQuery<TWidth>(in HalfProduct product, int vector, float* factors, float* sums)
        where TWidth : IConstant
    {
        uint* first = WordsOf(product, vector);
        uint* second = WordsOf(product, vector + 1);
        uint* third = WordsOf(product, vector + 2);
        uint* fourth = WordsOf(product, vector + 3);
        int* listed = product.Listed;
        TLanes mask = HighHalves;
        Pair a = default;
        Pair b = default;
        Pair c = default;
        Pair d = default;
        for (nint step = 0, depth = product.Depth; step < depth; step++)
        {
            nint at = TRows.RowAt(listed, step) * BlockWords;
            TLanes factor = TLanes.Broadcast(factors[step]);
            a.Add(factor, Pair.Widen(first + at, mask));
            if (TWidth.Value > 1)
                b.Add(factor, Pair.Widen(second + at, mask));
            if (TWidth.Value > 2)
                c.Add(factor, Pair.Widen(third + at, mask));
            if (TWidth.Value > 2)
                d.Add(factor, Pair.Widen(fourth + at, mask));
        }

        a.Store(sums, vector);
        if (TWidth.Value > 1)
            b.Store(sums, vector + 1);
        if (TWidth.Value > 2)
            c.Store(sums, vector + 2);
        if (TWidth.Value > 2)
            d.Store(sums, vector + 3);
    }

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void FourQueries(
        in HalfProduct product,
        int vector,
        float* factors,
        nint queryStride,
        float* sums,
        nint sumStride
    )
    {
        uint* words = WordsOf(product, vector);
        float* later = factors + (2 * queryStride);
        TLanes mask = HighHalves;
        Pair a = default;
        Pair b = default;
        Pair c = default;
        Pair d = default;
        for (int step = product.Depth; step > 0; step--, words += BlockWords, factors++, later++)
        {
            Pair row = Pair.Widen(words, mask);
            a.Add(TLanes.Broadcast(*factors), row);
            b.Add(TLanes.Broadcast(factors[queryStride]), row);
            c.Add(TLanes.Broadcast(*later), row);
            d.Add(TLanes.Broadcast(later[queryStride]), row);
        }

        a.Store(sums, vector);
        b.Store(sums + sumStride, vector);
        c.Store(sums + (2 * sumStride), vector);
        d.Store(sums + (3 * sumStride), vector);
    }

    private static TLanes HighHalves
    {
        [MethodImpl(Inline)]
        get => TLanes.RaiseLowHalves(TLanes.AtMost(default, default));
    }

    /// <summary>Where one of the vectors across the matrix lies in row 0.</summary>
    [MethodImpl(Inline)]
    private static uint* WordsOf(in HalfProduct product, int vector)
    {
        uint word = (uint)(vector * TLanes.Count);
        return product.Words + ((nint)(word / BlockWords) * product.Rows * BlockWords) + (word % BlockWords);
    }

    /// <summary>The two runs of columns that one vector of words holds.</summary>
    private struct Pair
    {
        private TLanes low;
        private TLanes high;

        [MethodImpl(Inline)]
        public static Pair Widen(uint* words, TLanes mask)
        {
            TLanes both = TLanes.Load(words);
            return new() { low = TLanes.RaiseLowHalves(both), high = both & mask };
        }

        [MethodImpl(Inline)]
        public void Add(TLanes factor, Pair row)
        {
            low = TLanes.MultiplyAdd(factor, row.low, low);
            high = TLanes.MultiplyAdd(factor, row.high, high);
        }

        [MethodImpl(Inline)]
        public readonly void Store(float* sums, int vector)
        {
            uint word = (uint)(vector * TLanes.Count);
            float* place = sums + (word / BlockWords * HalfMatrix.BlockColumns) + (word % BlockWords);
            low.Store(place);
            high.Store(place + BlockWords);
        }
    }
}
