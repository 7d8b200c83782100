using System.Numerics;

namespace SimdSignals.Reference;

/// <summary>A training row, or a copy of a training image, with what the rules need of it.</summary>
/// <param name="Source">The row as it was given.</param>
/// <param name="Copy">Which copy it is.</param>
/// <param name="Class">The place of its label; 0 if it has none.</param>
/// <param name="Weight">The copies that it counts as.</param>
internal sealed record HeldRow(ReferenceRow Source, int Copy, int Class, double Weight)
{
    public long Id => Source.Id;

    public override string ToString() => Copy == 0 ? $"row {Id}" : $"copy {Copy} of row {Id}";
}

/// <summary>A distinct point with its rows, in order of id. The paper's rule has one for each class.</summary>
internal sealed class Site(HeldPoint point, HeldRow[] rows)
{
    public HeldPoint Point => point;

    public HeldRow[] Rows => rows;

    public double Weight { get; } = rows.Sum(row => row.Weight);
}

/// <summary>A point. Bytes stay bytes, since the paper's 420,000 images would take 2.6 GB as doubles.</summary>
internal sealed class HeldPoint : IEquatable<HeldPoint>
{
    private readonly double[] values = [];
    private readonly byte[] bytes = [];
    private readonly double factor = 1;

    public HeldPoint(double[] values) => this.values = values;

    /// <summary>Under unit norm a row and its multiples are one point, so the smallest of them is kept.</summary>
    public HeldPoint(byte[] stored, bool isUnit)
    {
        bytes = stored;
        if (!isUnit || stored.All(value => value == 0))
            return;
        int divisor = stored.Aggregate(0, (common, value) => (int)BigInteger.GreatestCommonDivisor(common, value));
        bytes = Array.ConvertAll(stored, value => (byte)(value / divisor));
        factor = 1 / Math.Sqrt(bytes.Sum(value => (double)value * value));
    }

    public double[] Coordinates => bytes.Length == 0 ? values : Array.ConvertAll(bytes, value => value * factor);

    public double DistanceTo(double[] other)
    {
        if (bytes.Length == 0)
            return Naive.Distance(values, other);
        double sum = 0;
        for (int i = 0; i < bytes.Length; i++)
        {
            double difference = (bytes[i] * factor) - other[i];
            sum += difference * difference;
        }

        return Math.Sqrt(sum);
    }

    public bool Equals(HeldPoint? other) =>
        other is not null && bytes.SequenceEqual(other.bytes) && values.SequenceEqual(other.values);

    public override bool Equals(object? obj) => Equals(obj as HeldPoint);

    public override int GetHashCode()
    {
        HashCode hash = default;
        hash.AddBytes(bytes);
        foreach (double value in values)
            hash.Add(value);
        return hash.ToHashCode();
    }
}
