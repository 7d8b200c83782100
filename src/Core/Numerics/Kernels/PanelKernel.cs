namespace SimdSignals;

/// <summary>The operands of <see cref="PanelKernel{TLanes, T, TTerm}"/>.</summary>
internal unsafe struct Panel<T>
    where T : unmanaged
{
    public T* A;
    public T* B;
    public T* C;
    public nint ARowStep;
    public nint ADepthStep;
    public nint BStride;
    public nint CStride;
    public int Rows;
    public int Columns;
    public int Depth;
    public PanelResult Result;
}

/// <summary>
/// C[i, j] = start + sign * (the sum over k of term(A[i, k], B[k, j])), with lanes running along j.
/// Each entry is summed in the order of k, so its bits do not depend on the shape of the call.
/// </summary>
internal static unsafe class PanelKernel<TLanes, T, TTerm>
    where TLanes : unmanaged, ILanes<TLanes, T>
    where T : unmanaged, INumberBase<T>
    where TTerm : IPairTerm<TLanes>
{
    private const int LongTileVectors = 12;

    [MethodImpl(Hot)]
    public static void Run(in Panel<T> panel)
    {
        int i = 0;
        for (; i + 4 <= panel.Rows; i += 4)
            Strip<Four>(panel, i);
        if (i + 2 <= panel.Rows)
        {
            Strip<Two>(panel, i);
            i += 2;
        }

        if (i == panel.Rows)
            return;
        int j = 0;
        for (; j + (LongTileVectors * TLanes.Count) <= panel.Columns; j += LongTileVectors * TLanes.Count)
            LongTile(panel, i, j);
        Strip<One>(panel, i, j);
    }

    [MethodImpl(Inline)]
    private static void Strip<THeight>(in Panel<T> panel, int i, int j = 0)
        where THeight : IConstant
    {
        int lanes = TLanes.Count;
        for (; j + (3 * lanes) <= panel.Columns; j += 3 * lanes)
            Tile<THeight, Three, Whole>(panel, i, j);
        int rest = panel.Columns - j;
        if (rest > 2 * lanes)
            Tile<THeight, Three, Cut>(panel, i, j);
        else if (rest > lanes)
            Tile<THeight, Two, Cut>(panel, i, j);
        else if (rest > 0)
            Tile<THeight, One, Cut>(panel, i, j);
    }

    /// <summary>Up to four rows by three vectors of C, held in registers while k runs.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Tile<THeight, TWidth, TEdge>(in Panel<T> panel, int i, int j)
        where THeight : IConstant
        where TWidth : IConstant
        where TEdge : IEdge
    {
        nint down = panel.ARowStep;
        nint along = panel.ADepthStep;
        nint bStride = panel.BStride;
        nint cStride = panel.CStride;
        T* a = panel.A + (i * down);
        T* a2 = a + (2 * down);
        T* b = panel.B + j;
        T* c = panel.C + (i * cStride) + j;
        int lanes = TLanes.Count;
        int edge = panel.Columns - j - ((TWidth.Value - 1) * lanes);
        Triple s0 = default;
        Triple s1 = default;
        Triple s2 = default;
        Triple s3 = default;
        for (int k = panel.Depth; k > 0; k--, a += along, a2 += along, b += bStride)
        {
            TLanes x = TWidth.Value == 1 ? TEdge.Load(b, edge) : TLanes.Load(b);
            TLanes y =
                TWidth.Value == 1 ? default
                : TWidth.Value == 2 ? TEdge.Load(b + lanes, edge)
                : TLanes.Load(b + lanes);
            TLanes z = TWidth.Value == 3 ? TEdge.Load(b + (2 * lanes), edge) : default;
            s0.Add<TWidth>(TLanes.Broadcast(*a), x, y, z);
            if (THeight.Value > 1)
                s1.Add<TWidth>(TLanes.Broadcast(a[down]), x, y, z);
            if (THeight.Value > 2)
                s2.Add<TWidth>(TLanes.Broadcast(*a2), x, y, z);
            if (THeight.Value > 2)
                s3.Add<TWidth>(TLanes.Broadcast(a2[down]), x, y, z);
        }

        PanelResult result = panel.Result;
        s0.Store<TWidth, TEdge>(c, edge, result);
        if (THeight.Value > 1)
            s1.Store<TWidth, TEdge>(c + cStride, edge, result);
        if (THeight.Value > 2)
            s2.Store<TWidth, TEdge>(c + (2 * cStride), edge, result);
        if (THeight.Value > 2)
            s3.Store<TWidth, TEdge>(c + (3 * cStride), edge, result);
    }

    /// <summary>One row by twelve vectors. With three, a lone row would wait for each multiply-add in turn.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void LongTile(in Panel<T> panel, int i, int j)
    {
        nint along = panel.ADepthStep;
        nint bStride = panel.BStride;
        T* a = panel.A + (i * panel.ARowStep);
        T* b = panel.B + j;
        T* c = panel.C + (i * panel.CStride) + j;
        int step = 3 * TLanes.Count;
        Triple s0 = default;
        Triple s1 = default;
        Triple s2 = default;
        Triple s3 = default;
        for (int k = panel.Depth; k > 0; k--, a += along, b += bStride)
        {
            TLanes factor = TLanes.Broadcast(*a);
            s0.Add(factor, b);
            s1.Add(factor, b + step);
            s2.Add(factor, b + (2 * step));
            s3.Add(factor, b + (3 * step));
        }

        s0.Store<Three, Whole>(c, 0, panel.Result);
        s1.Store<Three, Whole>(c + step, 0, panel.Result);
        s2.Store<Three, Whole>(c + (2 * step), 0, panel.Result);
        s3.Store<Three, Whole>(c + (3 * step), 0, panel.Result);
    }

    /// <summary>How a tile's last vector meets memory.</summary>
    private interface IEdge
    {
        static abstract TLanes Load(T* source, int count);

        static abstract void Store(TLanes value, T* destination, int count);
    }

    private readonly struct Whole : IEdge
    {
        [MethodImpl(Inline)]
        public static TLanes Load(T* source, int count) => TLanes.Load(source);

        [MethodImpl(Inline)]
        public static void Store(TLanes value, T* destination, int count) => value.Store(destination);
    }

    private readonly struct Cut : IEdge
    {
        [MethodImpl(Inline)]
        public static TLanes Load(T* source, int count) => TLanes.LoadFirst(source, count);

        [MethodImpl(Inline)]
        public static void Store(TLanes value, T* destination, int count) => value.StoreFirst(destination, count);
    }

    /// <summary>The running sums of one row of a tile.</summary>
    private struct Triple
    {
        private TLanes first;
        private TLanes second;
        private TLanes third;

        [MethodImpl(Inline)]
        public void Add<TWidth>(TLanes a, TLanes x, TLanes y, TLanes z)
            where TWidth : IConstant
        {
            first = TTerm.Add(first, a, x);
            if (TWidth.Value > 1)
                second = TTerm.Add(second, a, y);
            if (TWidth.Value > 2)
                third = TTerm.Add(third, a, z);
        }

        [MethodImpl(Inline)]
        public void Add(TLanes a, T* b) =>
            Add<Three>(a, TLanes.Load(b), TLanes.Load(b + TLanes.Count), TLanes.Load(b + (2 * TLanes.Count)));

        [MethodImpl(Inline)]
        public readonly void Store<TWidth, TEdge>(T* c, int edge, PanelResult result)
            where TWidth : IConstant
            where TEdge : IEdge
        {
            if (TWidth.Value > 1)
                Put<Whole>(first, c, edge, result);
            if (TWidth.Value > 2)
                Put<Whole>(second, c + TLanes.Count, edge, result);
            TLanes last =
                TWidth.Value == 1 ? first
                : TWidth.Value == 2 ? second
                : third;
            Put<TEdge>(last, c + ((TWidth.Value - 1) * TLanes.Count), edge, result);
        }

        [MethodImpl(Inline)]
        private static void Put<TEdge>(TLanes sum, T* c, int edge, PanelResult result)
            where TEdge : IEdge
        {
            if (result == PanelResult.Subtract)
                sum = TEdge.Load(c, edge) - sum;
            else if (result == PanelResult.Add)
                sum = TEdge.Load(c, edge) + sum;
            TEdge.Store(sum, c, edge);
        }
    }
}
