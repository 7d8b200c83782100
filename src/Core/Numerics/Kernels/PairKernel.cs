using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace SimdSignals;

/// <summary>Adds up a term along pairs of rows, with lanes running along the row. Lengths are in bytes.</summary>
internal static unsafe class PairKernel<TLanes, TSum, TTerm>
    where TLanes : unmanaged, ILanes<TLanes, TSum>
    where TSum : unmanaged, INumberBase<TSum>
    where TTerm : IPairTerm<TLanes>
{
    /// <summary>A row's bias is its sum with zeros, which is taken in pieces this long to spare the stack.</summary>
    private const int MostZeros = 4096;

    /// <summary>The sum over one pair.</summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    public static TSum Single(byte* left, byte* right, nint length)
    {
        nint step = TTerm.StepBytes;
        nint at = 0;
        if (length < step)
            return Short(left, right, (int)length);

        // Four sums hide the latency of the multiply-add.
        TLanes a = default;
        TLanes b = default;
        TLanes c = default;
        TLanes d = default;
        for (; at + (4 * step) <= length; at += 4 * step)
        {
            a = Step(a, left + at, right + at);
            b = Step(b, left + at + step, right + at + step);
            c = Step(c, left + at + (2 * step), right + at + (2 * step));
            d = Step(d, left + at + (3 * step), right + at + (3 * step));
        }

        for (; at + step <= length; at += step)
            a = Step(a, left + at, right + at);
        if (at < length)
        {
            TLanes fresh = TailMask(length - at);
            b = TTerm.Add(
                b,
                TTerm.Load(left + length - step) & fresh,
                TTerm.Shift(TTerm.Load(right + length - step) & fresh)
            );
        }

        return Vector128.Sum((a + b + (c + d)).Fold());
    }

    /// <summary>
    /// The sums of every left row with every right row, into rows of <paramref name="sums"/>.
    /// With <paramref name="upper"/>, entries left of the diagonal may be skipped.
    /// </summary>
    [MethodImpl(Hot)]
    public static void All(byte* left, int leftCount, byte* right, int rightCount, int length, TSum* sums, bool upper)
    {
        int zeroCount = TTerm.Biased ? Math.Min(length, MostZeros) : 0;
        byte* zeros = stackalloc byte[zeroCount];
        if (TTerm.Biased)
            NativeMemory.Clear(zeros, (nuint)zeroCount);
        TSum* biases = stackalloc TSum[3];

        bool tiled = rightCount >= 4 && length >= TTerm.StepBytes;
        for (int i = 0, height; i < leftCount; i += height)
        {
            height = tiled && leftCount - i >= 3 ? 3 : 1;
            byte* rows = left + ((nint)i * length);
            TSum* output = sums + ((nint)i * rightCount);
            for (int r = 0; r < height; r++)
            {
                biases[r] = TSum.Zero;
                for (int done = 0; TTerm.Biased && done < length; done += zeroCount)
                    biases[r] += Single(rows + (r * length) + done, zeros, Math.Min(zeroCount, length - done));
            }

            int first = upper ? i : 0;
            if (!tiled)
            {
                for (int j = first; j < rightCount; j++)
                    output[j] = Single(rows, right + ((nint)j * length), length) - biases[0];
            }
            else if (height == 3)
            {
                Strip<Three>(rows, right, first, rightCount, length, biases, output);
            }
            else
            {
                Strip<One>(rows, right, first, rightCount, length, biases, output);
            }
        }
    }

    /// <summary>
    /// Three left rows by four right rows: twelve sums and their operands fill AVX2's sixteen registers.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void Strip<THeight>(
        byte* left,
        byte* right,
        int first,
        int count,
        nint length,
        TSum* biases,
        TSum* sums
    )
        where THeight : IConstant
    {
        nint step = TTerm.StepBytes;
        for (int next = first; next < count; next += 4)
        {
            int j = Math.Min(next, count - 4); // The last tile overlaps the one before it.
            byte* a = left;
            byte* b = right + (j * length);
            byte* b2 = b + (2 * length);
            byte* last = left + length - step;
            Quad top = default;
            Quad middle = default;
            Quad bottom = default;
            for (; a <= last; a += step, b += step, b2 += step)
            {
                TLanes a0 = TTerm.Load(a);
                TLanes a1 = THeight.Value > 1 ? TTerm.Load(a + length) : default;
                TLanes a2 = THeight.Value > 1 ? TTerm.Load(a + (2 * length)) : default;
                Column<THeight>(ref top.A, ref middle.A, ref bottom.A, a0, a1, a2, TTerm.Load(b));
                Column<THeight>(ref top.B, ref middle.B, ref bottom.B, a0, a1, a2, TTerm.Load(b + length));
                Column<THeight>(ref top.C, ref middle.C, ref bottom.C, a0, a1, a2, TTerm.Load(b2));
                Column<THeight>(ref top.D, ref middle.D, ref bottom.D, a0, a1, a2, TTerm.Load(b2 + length));
            }

            top.StoreSums(sums + j, biases[0]);
            if (THeight.Value > 1)
            {
                middle.StoreSums(sums + count + j, biases[1]);
                bottom.StoreSums(sums + (2 * (nint)count) + j, biases[2]);
            }
        }

        if (length % step != 0)
            AddTails(left, THeight.Value, right, Math.Min(first, count - 4), count, length, sums);
    }

    /// <summary>
    /// Kept out of the tile so that it costs no registers there; stored rows are padded and seldom come here.
    /// </summary>
    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static void AddTails(byte* left, int height, byte* right, int first, int count, nint length, TSum* sums)
    {
        nint last = length - TTerm.StepBytes;
        TLanes fresh = TailMask(length % TTerm.StepBytes);
        for (int i = 0; i < height; i++, sums += count)
        {
            TLanes a = TTerm.Load(left + (i * length) + last) & fresh;
            for (int j = first; j < count; j++)
            {
                sums[j] += Vector128.Sum(
                    TTerm.Add(default, a, TTerm.Shift(TTerm.Load(right + (j * length) + last) & fresh)).Fold()
                );
            }
        }
    }

    [MethodImpl(Inline)]
    private static void Column<THeight>(
        ref TLanes top,
        ref TLanes middle,
        ref TLanes bottom,
        TLanes a0,
        TLanes a1,
        TLanes a2,
        TLanes b
    )
        where THeight : IConstant
    {
        b = TTerm.Shift(b);
        top = TTerm.Add(top, a0, b);
        if (THeight.Value == 1)
            return;
        middle = TTerm.Add(middle, a1, b);
        bottom = TTerm.Add(bottom, a2, b);
    }

    [MethodImpl(Inline)]
    private static TLanes Step(TLanes sum, byte* left, byte* right) =>
        TTerm.Add(sum, TTerm.Load(left), TTerm.Shift(TTerm.Load(right)));

    /// <summary>
    /// A row's last step overlaps the one before it; this keeps only its last <paramref name="bytes"/>.
    /// </summary>
    [MethodImpl(Inline)]
    private static TLanes TailMask(nint bytes) => TTerm.Load(TailMasks.FirstSetByte - TTerm.StepBytes + bytes);

    [MethodImpl(Hot | MethodImplOptions.NoInlining)]
    private static TSum Short(byte* left, byte* right, int length)
    {
        TLanes a = default;
        TLanes b = default;
        Unsafe.CopyBlockUnaligned(&a, left, (uint)length);
        Unsafe.CopyBlockUnaligned(&b, right, (uint)length);
        return Vector128.Sum(Step(default, (byte*)&a, (byte*)&b).Fold());
    }

    /// <summary>The running sums of one left row with four right rows.</summary>
    private struct Quad
    {
        public TLanes A;
        public TLanes B;
        public TLanes C;
        public TLanes D;

        [MethodImpl(Inline)]
        public readonly void StoreSums(TSum* destination, TSum bias)
        {
            Vector128<TSum> ab = AddPairs(A.Fold(), B.Fold());
            Vector128<TSum> cd = AddPairs(C.Fold(), D.Fold());
            if (sizeof(TSum) == 4)
            {
                (AddPairs(ab, cd) - Vector128.Create(bias)).Store(destination);
            }
            else
            {
                ab.Store(destination);
                cd.Store(destination + 2);
            }
        }

        /// <summary>The sums of neighbouring lanes of a, then those of b.</summary>
        [MethodImpl(Inline)]
        private static Vector128<TSum> AddPairs(Vector128<TSum> a, Vector128<TSum> b)
        {
            if (sizeof(TSum) == 8)
                return Vector128.Create(a[0] + a[1]).WithElement(1, b[0] + b[1]);
            Vector128<float> x = a.AsSingle();
            Vector128<float> y = b.AsSingle();
            (Vector128<float> even, Vector128<float> odd) =
                Sse.IsSupported ? (Sse.Shuffle(x, y, 0b10_00_10_00), Sse.Shuffle(x, y, 0b11_01_11_01))
                : AdvSimd.Arm64.IsSupported ? (AdvSimd.Arm64.UnzipEven(x, y), AdvSimd.Arm64.UnzipOdd(x, y))
                : (Vector128.Create(x[0], x[2], y[0], y[2]), Vector128.Create(x[1], x[3], y[1], y[3]));
            return even.As<float, TSum>() + odd.As<float, TSum>();
        }
    }
}

/// <summary>64 clear bytes, then 64 set bytes: a load across the middle is a mask for a row's tail.</summary>
internal static unsafe class TailMasks
{
    private const ulong Set = ulong.MaxValue;

    // Constant data lies in the assembly's image, so its address never moves.
    public static byte* FirstSetByte
    {
        [MethodImpl(Inline)]
        get => (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(Table)) + 64;
    }

    private static ReadOnlySpan<ulong> Table => [0, 0, 0, 0, 0, 0, 0, 0, Set, Set, Set, Set, Set, Set, Set, Set];
}
