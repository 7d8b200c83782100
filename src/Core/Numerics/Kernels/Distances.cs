using System.Diagnostics.CodeAnalysis;

namespace SimdSignals;

/// <summary>Dot products and squared Euclidean distances of byte and float rows.</summary>
/// <remarks>
/// Every method is thread-safe and allocates nothing. Byte results are exact. Float sums are taken in an order that
/// depends on the instruction set, so their last bits do too, and a NaN in a row makes its results NaN. The
/// many-to-many forms take rows laid end to end and put the result for left row i and right row j at <c>i * rightRows +
/// j</c>.
/// </remarks>
public static unsafe class Distances
{
    /// <summary>The widest byte row whose sums cannot overflow, and the widest row of a many-to-many call.</summary>
    internal const int MaxWidth = 65_536;

    /// <summary>The sum of left[i] * right[i].</summary>
    /// <exception cref="ArgumentException">The lengths differ or exceed 65,536.</exception>
    [MethodImpl(Hot)]
    public static uint Dot(ReadOnlySpan<byte> left, ReadOnlySpan<byte> right)
    {
        CheckPair(left.Length, right.Length, MaxWidth);
        fixed (
            byte* a = &MemoryMarshal.GetReference(left),
                b = &MemoryMarshal.GetReference(right)
        )
            return PairJobs.Bytes<LoneProducts, OnePair<uint>>(new(a, b, left.Length));
    }

    /// <summary>The sum of (left[i] - right[i])^2.</summary>
    /// <exception cref="ArgumentException">The lengths differ or exceed 65,536.</exception>
    [MethodImpl(Hot)]
    public static uint SquaredEuclidean(ReadOnlySpan<byte> left, ReadOnlySpan<byte> right)
    {
        CheckPair(left.Length, right.Length, MaxWidth);
        fixed (
            byte* a = &MemoryMarshal.GetReference(left),
                b = &MemoryMarshal.GetReference(right)
        )
            return PairJobs.Bytes<ByteDifferences, OnePair<uint>>(new(a, b, left.Length));
    }

    /// <summary>The sum of left[i] * right[i].</summary>
    /// <exception cref="ArgumentException">The lengths differ.</exception>
    [MethodImpl(Inline)]
    public static float Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right) => Dot<float>(left, right);

    /// <summary>The sum of (left[i] - right[i])^2, from direct differences.</summary>
    /// <exception cref="ArgumentException">The lengths differ.</exception>
    [MethodImpl(Inline)]
    public static float SquaredEuclidean(ReadOnlySpan<float> left, ReadOnlySpan<float> right)
    {
        CheckPair(left.Length, right.Length, int.MaxValue);
        fixed (
            float* a = &MemoryMarshal.GetReference(left),
                b = &MemoryMarshal.GetReference(right)
        )
            return PairJobs.SquaredDifferences<float, OnePair<float>>(new(a, b, (nint)left.Length * sizeof(float)));
    }

    /// <summary>The dot product of every left row with every right row.</summary>
    /// <exception cref="ArgumentException">
    /// The width is not from 1 to 65,536, a span does not hold whole rows, or the results do not fit.
    /// </exception>
    public static void Dot(ReadOnlySpan<byte> left, ReadOnlySpan<byte> right, int width, Span<uint> results)
    {
        fixed (
            void* a = left,
                b = right,
                sums = results
        )
            PairJobs.Bytes<SharedProducts, AllPairs<uint>>(Pairs(a, left, b, right, width, sums, results));
    }

    /// <summary>The squared distance of every left row from every right row.</summary>
    /// <inheritdoc cref="Dot(ReadOnlySpan{byte}, ReadOnlySpan{byte}, int, Span{uint})" path="/exception"/>
    public static void SquaredEuclidean(
        ReadOnlySpan<byte> left,
        ReadOnlySpan<byte> right,
        int width,
        Span<uint> results
    )
    {
        fixed (
            void* a = left,
                b = right,
                sums = results
        )
            PairJobs.Bytes<ByteDifferences, AllPairs<uint>>(Pairs(a, left, b, right, width, sums, results));
    }

    /// <inheritdoc cref="Dot(ReadOnlySpan{byte}, ReadOnlySpan{byte}, int, Span{uint})"/>
    public static void Dot(ReadOnlySpan<float> left, ReadOnlySpan<float> right, int width, Span<float> results)
    {
        fixed (
            void* a = left,
                b = right,
                sums = results
        )
            PairJobs.Products<float, AllPairs<float>>(Pairs(a, left, b, right, width, sums, results));
    }

    /// <inheritdoc cref="SquaredEuclidean(ReadOnlySpan{byte}, ReadOnlySpan{byte}, int, Span{uint})"/>
    public static void SquaredEuclidean(
        ReadOnlySpan<float> left,
        ReadOnlySpan<float> right,
        int width,
        Span<float> results
    )
    {
        fixed (
            void* a = left,
                b = right,
                sums = results
        )
            PairJobs.SquaredDifferences<float, AllPairs<float>>(Pairs(a, left, b, right, width, sums, results));
    }

    [MethodImpl(Inline)]
    internal static T Dot<T>(ReadOnlySpan<T> left, ReadOnlySpan<T> right)
        where T : unmanaged, IFloatingPoint<T>
    {
        CheckPair(left.Length, right.Length, int.MaxValue);
        fixed (
            T* a = &MemoryMarshal.GetReference(left),
                b = &MemoryMarshal.GetReference(right)
        )
            return PairJobs.Products<T, OnePair<T>>(new(a, b, (nint)left.Length * sizeof(T)));
    }

    internal static double SquaredEuclidean(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        CheckPair(left.Length, right.Length, int.MaxValue);
        fixed (
            double* a = left,
                b = right
        )
            return PairJobs.SquaredDifferences<double, OnePair<double>>(new(a, b, (nint)left.Length * sizeof(double)));
    }

    /// <summary>The upper triangle of the rows' dot products with each other.</summary>
    internal static void Gram(ReadOnlySpan<byte> rows, int width, Span<uint> results)
    {
        fixed (
            void* a = rows,
                sums = results
        )
            PairJobs.Bytes<SharedProducts, AllPairs<uint>>(Pairs(a, rows, a, rows, width, sums, results, upper: true));
    }

    /// <summary>The upper triangle of the rows' dot products with each other.</summary>
    internal static void Gram(ReadOnlySpan<double> rows, int width, Span<double> results)
    {
        fixed (
            void* a = rows,
                sums = results
        )
            PairJobs.Products<double, AllPairs<double>>(Pairs(a, rows, a, rows, width, sums, results, upper: true));
    }

    [MethodImpl(Inline)]
    private static void CheckPair(int left, int right, int limit)
    {
        if (left != right || left > limit)
            ThrowBadPair(left, right);
    }

    [DoesNotReturn]
    private static void ThrowBadPair(int left, int right) =>
        throw new ArgumentException(
            left != right
                ? $"The rows differ in length: {left} and {right}."
                : $"Byte rows of {left} values are wider than the limit of {MaxWidth}."
        );

    private static AllPairs<TSum> Pairs<T, TSum>(
        void* a,
        ReadOnlySpan<T> left,
        void* b,
        ReadOnlySpan<T> right,
        int width,
        void* sums,
        Span<TSum> results,
        bool upper = false
    )
        where T : unmanaged
        where TSum : unmanaged, INumberBase<TSum>
    {
        if (width is < 1 or > MaxWidth)
            throw new ArgumentException($"The width must be from 1 to {MaxWidth}, not {width}.");
        (int leftCount, int leftOver) = Math.DivRem(left.Length, width);
        (int rightCount, int rightOver) = Math.DivRem(right.Length, width);
        if (leftOver != 0 || rightOver != 0)
        {
            throw new ArgumentException(
                $"Spans of {left.Length} and {right.Length} values do not both hold whole rows of {width}."
            );
        }
        if ((long)leftCount * rightCount > results.Length)
        {
            throw new ArgumentException(
                $"{leftCount} by {rightCount} results do not fit in a span of {results.Length}."
            );
        }
        return new(a, leftCount, b, rightCount, width * sizeof(T), (TSum*)sums, upper);
    }
}
