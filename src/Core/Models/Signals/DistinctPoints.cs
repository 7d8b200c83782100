using System.IO.Hashing;

namespace SimdSignals;

/// <summary>
/// The distinct points among rows of coordinates, in the order of their first rows, and the rows at each.
/// </summary>
internal sealed class DistinctPoints
{
    private readonly int[] starts;
    private readonly int[] rows;

    public DistinctPoints(double[] coordinates, int width)
    {
        Width = width;
        rows = new int[coordinates.Length / width];
        int[] pointOfRow = new int[rows.Length];
        Dictionary<int, int> points = new(rows.Length, new RowComparer(coordinates, width));
        for (int row = 0; row < rows.Length; row++)
            pointOfRow[row] = points.TryAdd(row, points.Count) ? points.Count - 1 : points[row];

        starts = new int[points.Count + 1];
        foreach (int point in pointOfRow)
            starts[point + 1]++;
        for (int point = 0; point < Count; point++)
            starts[point + 1] += starts[point];
        int[] next = [.. starts];
        for (int row = 0; row < rows.Length; row++)
            rows[next[pointOfRow[row]]++] = row;

        Coordinates = Count == rows.Length ? coordinates : new double[Count * width];
        for (int point = 0; Count < rows.Length && point < Count; point++)
            Array.Copy(coordinates, RowsOf(point)[0] * width, Coordinates, point * width, width);
    }

    public int Count => starts.Length - 1;

    public int Width { get; }

    /// <summary>Point by point.</summary>
    public double[] Coordinates { get; }

    /// <summary>Ascending.</summary>
    public ReadOnlySpan<int> RowsOf(int point) => rows.AsSpan(starts[point]..starts[point + 1]);

    private sealed class RowComparer(double[] coordinates, int width) : IEqualityComparer<int>
    {
        public bool Equals(int x, int y) => Row(x).SequenceEqual(Row(y));

        public int GetHashCode(int obj) => (int)XxHash3.HashToUInt64(MemoryMarshal.AsBytes(Row(obj)));

        private ReadOnlySpan<double> Row(int row) => coordinates.AsSpan(row * width, width);
    }
}
