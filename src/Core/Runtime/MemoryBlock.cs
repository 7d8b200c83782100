namespace SimdSignals;

/// <summary>
/// Memory that never moves, starts on a cache line and may exceed 2 GB. It hands out checked spans.
/// Whoever holds a span keeps the block alive and undisposed.
/// </summary>
/// <param name="start">The first element.</param>
/// <param name="length">How many there are.</param>
/// <param name="owner">What keeps the memory; disposed with the block if it can be.</param>
internal sealed unsafe class MemoryBlock<T>(T* start, long length, object? owner) : IDisposable
    where T : unmanaged
{
    private const int CacheLine = NativeAllocation.CacheLine;

    /// <summary>Elements handled at a time, where a span could not hold them all.</summary>
    private const int Piece = 1 << 24;

    public long Length => length;

    public Span<T> Span => new(start, checked((int)length));

    /// <summary>Zeroed memory that the garbage collector never sees. Dispose frees it.</summary>
    /// <param name="length">The number of elements.</param>
    /// <param name="what">What a refusal says needs the memory.</param>
    public static MemoryBlock<T> Allocate(long length, string what = "The data")
    {
        long bytes = checked(length * sizeof(T));
        if (bytes == 0)
            return new(null, 0, null);
        var allocation = new NativeAllocation(bytes, what);
        return new((T*)allocation.Start, length, allocation);
    }

    /// <summary>Zeroed memory that belongs to the garbage collector and needs no disposal.</summary>
    public static MemoryBlock<T> Managed(long length)
    {
        // An array of longs can hold 16 GB. It has room to round the length up, and to move the start to a cache line.
        int words = checked((int)((((length * sizeof(T)) + CacheLine) / sizeof(long)) + 1));
        long[] array = GC.AllocateArray<long>(words, pinned: true);
        return new((T*)(((nint)Unsafe.AsPointer(ref array[0]) + CacheLine - 1) & -CacheLine), length, array);
    }

    public static MemoryBlock<T> CopyOf(ReadOnlySpan<T> values)
    {
        MemoryBlock<T> copy = Managed(values.Length);
        values.CopyTo(copy.Span);
        return copy;
    }

    [MethodImpl(Inline)]
    public Span<T> Slice(long offset, int count)
    {
        if ((ulong)offset > (ulong)length || (uint)count > (ulong)(length - offset))
            ThrowOutside();
        return MemoryMarshal.CreateSpan(ref start[offset], count);
    }

    /// <summary>Part of the same memory as another type. Disposing either block disposes both.</summary>
    public MemoryBlock<TOther> View<TOther>(long offset, long count)
        where TOther : unmanaged
    {
        if ((ulong)offset > (ulong)length || (ulong)count > (ulong)((length - offset) * sizeof(T) / sizeof(TOther)))
            ThrowOutside();
        return new((TOther*)(start + offset), count, owner);
    }

    /// <summary>The same memory, kept by another owner. With none, disposing the result frees nothing.</summary>
    public MemoryBlock<T> OwnedBy(object? other) => new(start, length, other);

    public void CopyTo(long offset, MemoryBlock<T> target, long targetOffset, long count)
    {
        for (long done = 0; done < count; done += Piece)
        {
            int piece = (int)Math.Min(count - done, Piece);
            Slice(offset + done, piece).CopyTo(target.Slice(targetOffset + done, piece));
        }
    }

    /// <summary>.NET 8's Action cannot take a span.</summary>
    public delegate void PieceAction(ReadOnlySpan<T> piece);

    /// <summary>Hands over the whole block, in order, as spans.</summary>
    public void ForEachPiece(PieceAction take)
    {
        for (long done = 0; done < length; done += Piece)
            take(Slice(done, (int)Math.Min(length - done, Piece)));
        GC.KeepAlive(this);
    }

    public MemoryBlock<byte> AsBytes() => View<byte>(0, length * sizeof(T));

    public void Dispose() => (owner as IDisposable)?.Dispose();

    private static void ThrowOutside() => throw new InvalidOperationException("A slice reaches outside its memory.");
}

/// <summary>
/// Zeroed memory outside the managed heap. A large piece lies on huge pages: the search hops about in it, and small
/// pages overflow the TLB.
/// </summary>
internal sealed unsafe partial class NativeAllocation : SafeHandle
{
    public const int CacheLine = 64;

    private const long HugePage = 2 << 20;

    /// <summary>MADV_HUGEPAGE, from sys/mman.h.</summary>
    private const int AdviseHugePages = 14;

    public NativeAllocation(long bytes, string what)
        : base(0, ownsHandle: true)
    {
        bool isLarge = bytes >= HugePage;
        long alignment = isLarge ? HugePage : CacheLine;
        if (isLarge)
            MemoryBudget.Require(bytes, what);
        try
        {
            SetHandle((nint)NativeMemory.AllocZeroed((nuint)(bytes + alignment)));
        }
        catch (OutOfMemoryException error)
        {
            throw new InsufficientMemoryException(
                $"{what} needs {MemoryBudget.Describe(bytes)} of memory, and the system refused it.",
                error
            );
        }

        Start = (byte*)((handle + alignment - 1) & -alignment);
        if (isLarge && OperatingSystem.IsLinux())
            _ = Advise(Start, (nuint)(bytes & -HugePage), AdviseHugePages);
    }

    public byte* Start { get; }

    public override bool IsInvalid => handle == 0;

    protected override bool ReleaseHandle()
    {
        NativeMemory.Free((void*)handle);
        return true;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* start, nuint length, int advice);
}
