using System.Runtime.CompilerServices;

namespace SimdSignals.Bench;

/// <summary>Multiply-adds in registers alone, by the instructions that the kernels use: a core's peak rates.</summary>
internal static class Peaks
{
    public const string Job = "peak";

    /// <summary>Two units with a latency of six cycles need this many independent sums to stay busy.</summary>
    private const int Chains = 12;
    private const int Rounds = 1000;

    private interface IStep<TLanes>
    {
        static abstract TLanes Next(TLanes sum, TLanes factor);
    }

    public static Case[] Cases()
    {
        var bytes = new BytePeak();
        CodeJobs.Run(ref bytes);
        return [bytes.Case, Real(Arithmetic.Floats, 0.5f), Real(Arithmetic.Doubles, 0.5)];
    }

    /// <summary>With a factor of a half, each sum tends to 1, and so never overflows or becomes subnormal.</summary>
    private static Case Real<T>(Arithmetic kind, T half)
        where T : unmanaged, System.Numerics.INumber<T>
    {
        if (InstructionSet.Avx512)
            return On<Lanes512<T>>();
        return InstructionSet.Avx256 ? On<Lanes256<T>>() : On<Lanes128<T>>();

        Case On<TLanes>()
            where TLanes : unmanaged, ILanes<TLanes, T> =>
            Of<TLanes, RealStep<TLanes, T>>(kind, TLanes.Count, TLanes.Broadcast(half));
    }

    private static Case Of<TLanes, TStep>(Arithmetic kind, int inStep, TLanes factor)
        where TLanes : unmanaged
        where TStep : struct, IStep<TLanes>
    {
        var sums = new TLanes[Chains];
        return new(Job, Peer: null, new(kind, Rounds * Chains * inStep), () => Run<TLanes, TStep>(sums, factor));
    }

    /// <summary>The sums come from memory and go back to it, so the compiler can neither merge nor drop them.</summary>
    [MethodImpl(Jit.Hot | MethodImplOptions.NoInlining)]
    private static void Run<TLanes, TStep>(TLanes[] sums, TLanes given)
        where TLanes : unmanaged
        where TStep : struct, IStep<TLanes>
    {
        TLanes factor = given;
        TLanes a = sums[0];
        TLanes b = sums[1];
        TLanes c = sums[2];
        TLanes d = sums[3];
        TLanes e = sums[4];
        TLanes f = sums[5];
        TLanes g = sums[6];
        TLanes h = sums[7];
        TLanes i = sums[8];
        TLanes j = sums[9];
        TLanes k = sums[10];
        TLanes l = sums[11];
        for (int round = 0; round < Rounds; round++)
        {
            a = TStep.Next(a, factor);
            b = TStep.Next(b, factor);
            c = TStep.Next(c, factor);
            d = TStep.Next(d, factor);
            e = TStep.Next(e, factor);
            f = TStep.Next(f, factor);
            g = TStep.Next(g, factor);
            h = TStep.Next(h, factor);
            i = TStep.Next(i, factor);
            j = TStep.Next(j, factor);
            k = TStep.Next(k, factor);
            l = TStep.Next(l, factor);
        }

        sums[0] = a;
        sums[1] = b;
        sums[2] = c;
        sums[3] = d;
        sums[4] = e;
        sums[5] = f;
        sums[6] = g;
        sums[7] = h;
        sums[8] = i;
        sums[9] = j;
        sums[10] = k;
        sums[11] = l;
    }

    private readonly struct RealStep<TLanes, T> : IStep<TLanes>
        where TLanes : unmanaged, ILanes<TLanes, T>
        where T : unmanaged
    {
        [MethodImpl(Jit.Inline)]
        public static TLanes Next(TLanes sum, TLanes factor) => TLanes.MultiplyAdd(sum, factor, factor);
    }

    private readonly struct ByteStep<TInts, TFloats, TProduct> : IStep<TInts>
        where TProduct : ISketchProduct<TInts, TFloats>
    {
        /// <summary>The sum is an operand too, or the product would be moved out of the loop.</summary>
        [MethodImpl(Jit.Inline)]
        public static TInts Next(TInts sum, TInts factor) => TProduct.Add(sum, factor, sum);
    }

    private struct BytePeak : ICodeJob
    {
        public Case Case { get; private set; }

        public int Run<TInts, TFloats, TProduct>()
            where TInts : unmanaged, ILanes<TInts, int>
            where TFloats : unmanaged, ILanes<TFloats, float>
            where TProduct : ISketchProduct<TInts, TFloats>
        {
            TInts ones = TInts.Broadcast(SketchBlock.EachByte);
            Case = Of<TInts, ByteStep<TInts, TFloats, TProduct>>(Arithmetic.Bytes, sizeof(int) * TInts.Count, ones);
            return 0;
        }
    }
}
