namespace SimdSignals;

/// <summary>The kernel exp(-gamma * distance), on a vector exp of our own.</summary>
internal static unsafe class LaplaceKernel
{
    /// <summary>
    /// Turns each squared distance s into exp(-gamma * (sqrt(s) - shift)). The shift must not exceed any distance.
    /// A value's bits do not depend on its place in the span.
    /// </summary>
    public static void Apply(Span<double> squaredDistances, double gamma, double shift = 0)
    {
        fixed (double* values = squaredDistances)
        {
            if (InstructionSet.Avx512)
                Apply<Lanes512<double>>(values, squaredDistances.Length, gamma, shift);
            else if (InstructionSet.Avx256)
                Apply<Lanes256<double>>(values, squaredDistances.Length, gamma, shift);
            else
                Apply<Lanes128<double>>(values, squaredDistances.Length, gamma, shift);
        }
    }

    /// <summary>
    /// Writes each kernel value over the largest, and returns that largest, which alone may underflow.
    /// Every distance counts as <paramref name="extraDistance"/> longer than it is.
    /// </summary>
    [MethodImpl(Hot)]
    public static double ApplyRelative(Span<double> squaredDistances, double gamma, double extraDistance)
    {
        double least = double.MaxValue;
        foreach (double squared in squaredDistances)
            least = squared < least ? squared : least;
        double nearest = Math.Sqrt(least);
        Apply(squaredDistances, gamma, nearest);
        return least == double.MaxValue ? 0 : Math.Exp(-gamma * (nearest + extraDistance));
    }

    [MethodImpl(Hot)]
    private static void Apply<TLanes>(double* values, int count, double gamma, double shift)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        TLanes rate = TLanes.Broadcast(gamma);
        TLanes origin = TLanes.Broadcast(shift);

        // Two passes: one chain of root and polynomial is too long for the processor to overlap with the next.
        int whole = count - (count % TLanes.Count);
        int rest = count - whole;
        for (int i = 0; i < whole; i += TLanes.Count)
            (rate * (origin - TLanes.Sqrt(TLanes.Load(values + i)))).Store(values + i);
        for (int i = 0; i < whole; i += TLanes.Count)
            Exp(TLanes.Load(values + i)).Store(values + i);
        if (rest > 0)
            Exp(rate * (origin - TLanes.Sqrt(TLanes.LoadFirst(values + whole, rest)))).StoreFirst(values + whole, rest);
    }

    /// <summary>exp(x) for x &lt;= 0, and 0 where it would be subnormal: 2^n exp(r) with |r| &lt;= ln(2) / 2.</summary>
    [MethodImpl(Inline)]
    private static TLanes Exp<TLanes>(TLanes x)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        // Adding 1.5 * 2^52 rounds to a whole number and leaves it in the low bits, here with the exponent's bias on
        // top.
        const double Rounder = 6755399441055744.0 + 1023;
        const double Ln2High = 0.693147180369123816490;
        const double Ln2Low = 1.90821492927058770002e-10;
        TLanes biased = TLanes.MultiplyAdd(x, TLanes.Broadcast(1.4426950408889634), TLanes.Broadcast(Rounder));
        TLanes n = biased - TLanes.Broadcast(Rounder);
        TLanes r = TLanes.MultiplyAdd(
            n,
            TLanes.Broadcast(-Ln2Low),
            TLanes.MultiplyAdd(n, TLanes.Broadcast(-Ln2High), x)
        );

        // Taylor's series to r^12, as even and odd halves that run side by side.
        TLanes square = r * r;
        TLanes even = TLanes.Broadcast(1.0 / 479001600);
        TLanes odd = TLanes.Broadcast(1.0 / 39916800);
        even = Horner(even, square, 1.0 / 3628800);
        odd = Horner(odd, square, 1.0 / 362880);
        even = Horner(even, square, 1.0 / 40320);
        odd = Horner(odd, square, 1.0 / 5040);
        even = Horner(even, square, 1.0 / 720);
        odd = Horner(odd, square, 1.0 / 120);
        even = Horner(even, square, 1.0 / 24);
        odd = Horner(odd, square, 1.0 / 6);
        even = Horner(even, square, 1.0 / 2);
        odd = Horner(odd, square, 1);
        TLanes series = Horner(TLanes.MultiplyAdd(even, r, odd), r, 1);
        return (series * TLanes.ShiftIntoExponent(biased)) & TLanes.AtMost(TLanes.Broadcast(-708), x);
    }

    [MethodImpl(Inline)]
    private static TLanes Horner<TLanes>(TLanes sum, TLanes x, double coefficient)
        where TLanes : unmanaged, ILanes<TLanes, double> => TLanes.MultiplyAdd(sum, x, TLanes.Broadcast(coefficient));
}
