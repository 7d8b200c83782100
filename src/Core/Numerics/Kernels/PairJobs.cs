namespace SimdSignals;

/// <summary>A call of <see cref="PairKernel{TLanes, TSum, TTerm}"/> that waits for its instruction set.</summary>
internal interface IPairJob<TSum>
    where TSum : unmanaged, INumberBase<TSum>
{
    TSum Run<TLanes, TTerm>()
        where TLanes : unmanaged, ILanes<TLanes, TSum>
        where TTerm : IPairTerm<TLanes>;
}

internal readonly unsafe struct OnePair<TSum>(void* left, void* right, nint bytes) : IPairJob<TSum>
    where TSum : unmanaged, INumberBase<TSum>
{
    [MethodImpl(Inline)]
    public TSum Run<TLanes, TTerm>()
        where TLanes : unmanaged, ILanes<TLanes, TSum>
        where TTerm : IPairTerm<TLanes> => PairKernel<TLanes, TSum, TTerm>.Single((byte*)left, (byte*)right, bytes);
}

internal readonly unsafe struct AllPairs<TSum>(
    void* left,
    int leftCount,
    void* right,
    int rightCount,
    int bytes,
    TSum* sums,
    bool upper
) : IPairJob<TSum>
    where TSum : unmanaged, INumberBase<TSum>
{
    [MethodImpl(Inline)]
    public TSum Run<TLanes, TTerm>()
        where TLanes : unmanaged, ILanes<TLanes, TSum>
        where TTerm : IPairTerm<TLanes>
    {
        PairKernel<TLanes, TSum, TTerm>.All((byte*)left, leftCount, (byte*)right, rightCount, bytes, sums, upper);
        return TSum.Zero;
    }
}

/// <summary>
/// What to add up over byte rows, given an instruction set's product. As a type, only the chosen kind is compiled.
/// </summary>
internal interface IByteSum
{
    static abstract uint Run<TJob, TLanes, TProduct>(TJob job)
        where TJob : IPairJob<uint>
        where TLanes : unmanaged, ILanes<TLanes, uint>
        where TProduct : IPairTerm<TLanes>;
}

internal readonly struct ByteDifferences : IByteSum
{
    [MethodImpl(Inline)]
    static uint IByteSum.Run<TJob, TLanes, TProduct>(TJob job) =>
        job.Run<TLanes, ByteSquaredDifference<TLanes, TProduct>>();
}

internal readonly struct LoneProducts : IByteSum
{
    [MethodImpl(Inline)]
    static uint IByteSum.Run<TJob, TLanes, TProduct>(TJob job) => job.Run<TLanes, UnbiasedProduct<TLanes, TProduct>>();
}

/// <summary>Products, left biased for <see cref="AllPairs{TSum}"/> to correct once for each row.</summary>
internal readonly struct SharedProducts : IByteSum
{
    [MethodImpl(Inline)]
    static uint IByteSum.Run<TJob, TLanes, TProduct>(TJob job) => job.Run<TLanes, TProduct>();
}

/// <summary>Runs a job on the best instruction set at hand. All of it folds away at compile time.</summary>
internal static class PairJobs
{
    [MethodImpl(Inline)]
    public static T Products<T, TJob>(TJob job)
        where T : unmanaged, INumberBase<T>
        where TJob : IPairJob<T> =>
        InstructionSet.Avx512 ? job.Run<Lanes512<T>, Product<Lanes512<T>, T>>()
        : InstructionSet.Avx256 ? job.Run<Lanes256<T>, Product<Lanes256<T>, T>>()
        : job.Run<Lanes128<T>, Product<Lanes128<T>, T>>();

    [MethodImpl(Inline)]
    public static T SquaredDifferences<T, TJob>(TJob job)
        where T : unmanaged, INumberBase<T>
        where TJob : IPairJob<T> =>
        InstructionSet.Avx512 ? job.Run<Lanes512<T>, SquaredDifference<Lanes512<T>, T>>()
        : InstructionSet.Avx256 ? job.Run<Lanes256<T>, SquaredDifference<Lanes256<T>, T>>()
        : job.Run<Lanes128<T>, SquaredDifference<Lanes128<T>, T>>();

    /// <summary>
    /// VNNI comes first: .NET offers it at 256 bits only, but it needs no widening and no separate add.
    /// </summary>
    [MethodImpl(Inline)]
    public static uint Bytes<TSum, TJob>(TJob job)
        where TSum : IByteSum
        where TJob : IPairJob<uint> =>
        InstructionSet.Vnni ? TSum.Run<TJob, Lanes256<uint>, VnniProduct>(job)
        : InstructionSet.Avx512 ? TSum.Run<TJob, Lanes512<uint>, Avx512Product>(job)
        : InstructionSet.Avx256 ? TSum.Run<TJob, Lanes256<uint>, Avx2Product>(job)
        : InstructionSet.NeonDot ? TSum.Run<TJob, Lanes128<uint>, NeonDotProduct>(job)
        : InstructionSet.Neon ? TSum.Run<TJob, Lanes128<uint>, NeonProduct>(job)
        : TSum.Run<TJob, Lanes128<uint>, PortableProduct>(job);
}
