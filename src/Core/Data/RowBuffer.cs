namespace SimdSignals;

/// <summary>Where each value lies in a <see cref="RowBuffer"/>. Offset and strides are in bytes.</summary>
internal readonly record struct RowLayout(
    ElementType Type,
    long Offset,
    long RowStride,
    long ColumnStride,
    bool BigEndian = false
)
{
    public static RowLayout Dense(ElementType type, int width)
    {
        int size = ElementReader.For(type).Size;
        return new(type, 0, (long)width * size, size);
    }
}

/// <summary>The bytes behind <see cref="Rows"/>. Readers hold it while they copy, so a file can close safely.</summary>
internal abstract class RowBuffer : ReferenceCounted
{
    public static RowBuffer Over<T>(ReadOnlyMemory<T> values)
        where T : unmanaged => new Managed<T>(values);

    public static RowBuffer Over(MemoryBlock<byte> bytes) => new Unmanaged(bytes);

    public abstract ReadOnlySpan<byte> Slice(long offset, int length);

    private sealed class Managed<T>(ReadOnlyMemory<T> values) : RowBuffer
        where T : unmanaged
    {
        public override ReadOnlySpan<byte> Slice(long offset, int length) =>
            MemoryMarshal.AsBytes(values.Span.Slice((int)(offset / Unsafe.SizeOf<T>()), length / Unsafe.SizeOf<T>()));

        protected override void Free()
        {
            // The memory is the caller's.
        }
    }

    private sealed class Unmanaged(MemoryBlock<byte> bytes) : RowBuffer
    {
        public override ReadOnlySpan<byte> Slice(long offset, int length) => bytes.Slice(offset, length);

        protected override void Free() => bytes.Dispose();
    }
}
