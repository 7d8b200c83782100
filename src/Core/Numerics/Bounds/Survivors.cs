namespace SimdSignals;

/// <summary>
/// The blocks that still hold a possible neighbour, each with its sixteen rows' sums so far.
/// </summary>
internal sealed class Survivors(int capacity)
{
    private readonly MemoryBlock<float> sums = MemoryBlock<float>.Managed(capacity * SketchBlock.Rows);
    private readonly MemoryBlock<ushort> rows = MemoryBlock<ushort>.Managed(capacity);

    public int Count { get; set; }

    public int[] Blocks { get; } = new int[capacity];

    /// <summary>For each block, the place of its first row in <see cref="Sums"/>.</summary>
    public int[] Places { get; } = new int[capacity];

    /// <summary>For each block, a bit for each row that the last stage let through.</summary>
    public Span<ushort> Rows => rows.Span;

    public Span<float> Sums => sums.Span;

    /// <summary>Lists those of a run of blocks that have a passing row, after <see cref="FirstStageKernel"/>.</summary>
    [MethodImpl(Hot)]
    public unsafe void ListPassing(int firstBlock, int count)
    {
        Span<ushort> passingRows = Rows[..count];
        int passed = 0;
        fixed (
            int* blocks = Blocks,
                places = Places
        )
        fixed (ushort* kept = passingRows)
        {
            for (int first = 0; first < count; first += Vectors.WordBits)
            {
                for (ulong left = Vectors.NonZeroBits(passingRows[first..]); left != 0; left &= left - 1)
                {
                    int i = first + BitOperations.TrailingZeroCount(left);
                    blocks[(uint)passed] = firstBlock + i;
                    places[(uint)passed] = i * SketchBlock.Rows;
                    kept[(uint)passed] = kept[(uint)i];
                    passed++;
                }
            }
        }

        Count = passed;
    }
}
