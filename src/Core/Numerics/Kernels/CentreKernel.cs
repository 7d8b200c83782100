namespace SimdSignals;

/// <summary>The compact signal's distances and exponentials, in float. Every length is a multiple of 16.</summary>
internal static unsafe class CentreKernel
{
    /// <summary>
    /// Added to each squared distance. It rounds off the kernel's cusp, where a root would magnify the rounding of the
    /// products that the square is made of.
    /// </summary>
    public const float Softening = 1e-4f;

    /// <summary>No exponent is taken below this, so that no value, and no product with one, is subnormal.</summary>
    public const float LeastExponent = -30;

    /// <summary>Turns a point's products with some centres into its distances from them.</summary>
    /// <param name="products">One for each centre.</param>
    /// <param name="squaredNorms">Of the centres.</param>
    /// <param name="squaredNorm">Of the point.</param>
    [MethodImpl(Hot)]
    public static void ToDistances(Span<float> products, ReadOnlySpan<float> squaredNorms, float squaredNorm)
    {
        fixed (
            float* values = products,
                norms = squaredNorms[..products.Length]
        )
        {
            if (InstructionSet.Avx512)
                ToDistances<Lanes512<float>>(values, norms, products.Length, squaredNorm);
            else if (InstructionSet.Avx256)
                ToDistances<Lanes256<float>>(values, norms, products.Length, squaredNorm);
            else
                ToDistances<Lanes128<float>>(values, norms, products.Length, squaredNorm);
        }
    }

    /// <summary>
    /// Writes exp(-x) for each x, which is at least 0, to about six digits. The two spans may be one.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Decay(ReadOnlySpan<float> exponents, Span<float> results)
    {
        fixed (
            float* source = exponents,
                target = results[..exponents.Length]
        )
        {
            if (InstructionSet.Avx512)
                Decay<Lanes512<float>>(source, target, exponents.Length);
            else if (InstructionSet.Avx256)
                Decay<Lanes256<float>>(source, target, exponents.Length);
            else
                Decay<Lanes128<float>>(source, target, exponents.Length);
        }
    }

    [MethodImpl(Inline)]
    private static void ToDistances<TLanes>(float* values, float* norms, int count, float squaredNorm)
        where TLanes : unmanaged, ILanes<TLanes, float>
    {
        TLanes own = TLanes.Broadcast(squaredNorm + Softening);
        TLanes least = TLanes.Broadcast(Softening);
        TLanes minusTwo = TLanes.Broadcast(-2);
        for (nint i = 0; i + TLanes.Count <= count; i += TLanes.Count)
        {
            TLanes square = TLanes.MultiplyAdd(TLanes.Load(values + i), minusTwo, TLanes.Load(norms + i) + own);
            TLanes.Sqrt(TLanes.Max(square, least)).Store(values + i);
        }
    }

    /// <summary>exp(-x) is 2^t, and t is a whole number n plus a fraction r of at most a half.</summary>
    [MethodImpl(Inline)]
    private static void Decay<TLanes>(float* source, float* target, int count)
        where TLanes : unmanaged, ILanes<TLanes, float>
    {
        const float Log2E = 1.44269504f;

        // Adding 1.5 * 2^23 rounds to a whole number and leaves it in the low bits, with the exponent's bias on top.
        TLanes rounder = TLanes.Broadcast(12582912f + 127);
        TLanes rate = TLanes.Broadcast(-Log2E);
        TLanes least = TLanes.Broadcast(LeastExponent * Log2E);

        // The polynomial that meets 2^r at the six Chebyshev points of that range.
        TLanes c0 = TLanes.Broadcast(1.00000008f);
        TLanes c1 = TLanes.Broadcast(0.693147188f);
        TLanes c2 = TLanes.Broadcast(0.240221075f);
        TLanes c3 = TLanes.Broadcast(0.0555035711f);
        TLanes c4 = TLanes.Broadcast(0.00967603192f);
        TLanes c5 = TLanes.Broadcast(0.00133908634f);
        for (nint i = 0; i + TLanes.Count <= count; i += TLanes.Count)
        {
            TLanes t = TLanes.Max(TLanes.Load(source + i) * rate, least);
            TLanes biased = t + rounder;
            TLanes r = t - (biased - rounder);
            TLanes square = r * r;
            TLanes upper = TLanes.MultiplyAdd(TLanes.MultiplyAdd(c5, r, c4), square, TLanes.MultiplyAdd(c3, r, c2));
            TLanes series = TLanes.MultiplyAdd(upper, square, TLanes.MultiplyAdd(c1, r, c0));
            (series * TLanes.ShiftIntoExponent(biased)).Store(target + i);
        }
    }
}
