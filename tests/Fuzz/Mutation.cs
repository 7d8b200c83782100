using System.Runtime.InteropServices;

namespace SimdSignals.Fuzz;

/// <summary>Damages a run of fields. Most bytes are weights, so counts, flags and indexes are sought out.</summary>
internal static class Mutation
{
    /// <summary>An i32 up to this is more likely a count, a flag or an index than part of a float.</summary>
    private const int LargestCount = 50_000;

    private const int Looks = 200;

    private static readonly int[] Integers = [0, 1, 2, 3, 4, 16, 32, 64, -1, 4096, 1 << 16, 1 << 30, int.MaxValue];
    private static readonly int[] ItemSizes = [2, 4, 8, 16, 40];
    private static readonly float[] Floats = [0, -1, 999_999, 1e19f, float.MaxValue, float.NaN, float.NegativeInfinity];
    private static readonly double[] Doubles =
    [
        0,
        1,
        -1,
        1e-300,
        1e18,
        1e300,
        double.Epsilon,
        double.MaxValue,
        double.MinValue,
        double.NaN,
        double.PositiveInfinity,
        double.NegativeInfinity,
    ];

    /// <param name="sound">The fields.</param>
    /// <param name="step">Every field starts at a multiple of this.</param>
    /// <param name="random">Chooses the damage.</param>
    public static byte[] Of(byte[] sound, int step, Random random)
    {
        byte[] bytes = [.. sound];
        if (bytes.Length < 2 * sizeof(long))
            return [.. bytes, .. BitConverter.GetBytes(Any(Integers))];
        int at = Find(place => Math.Abs((long)BitConverter.ToInt32(bytes, place)) <= LargestCount);
        int count = BitConverter.ToInt32(bytes, at);
        switch (random.Next(9))
        {
            case 0 or 1:
                return Put(at, Any(Integers));
            case 2:
                return Put(at, count + random.Next(-3, 4));
            case 3:
                return Put(at, Any([long.MaxValue, long.MinValue, -1, int.MaxValue]));
            case 4:
                return Put(Find(place => IsUsual(BitConverter.ToSingle(bytes, place))), Any(Floats));
            case 5:
                return Put(Find(place => IsUsual(BitConverter.ToDouble(bytes, place))), Any(Doubles));
            case 6:
                return Put(random.Next(bytes.Length), (byte)random.Next(256));
            case 7:
                return Put(at, Any(Doubles));
            default:
                return Resize(Find(place => BitConverter.ToInt32(bytes, place) is > 0 and <= LargestCount));
        }

        T Any<T>(T[] values) => values[random.Next(values.Length)];

        int Find(Func<int, bool> suits)
        {
            int place = 0;
            for (int look = 0; look == 0 || (look < Looks && !suits(place)); look++)
                place = step * random.Next(((bytes.Length - sizeof(long)) / step) + 1);
            return place;
        }

        byte[] Put<T>(int place, T value)
            where T : unmanaged
        {
            MemoryMarshal.Write(bytes.AsSpan(place), value);
            return bytes;
        }

        // If an array starts here, it gains or loses items, and the fields after it can still be read.
        byte[] Resize(int place)
        {
            int items = Math.Clamp(BitConverter.ToInt32(bytes, place), 0, LargestCount);
            int change = Any([-items, -1, 1]);
            int first = place + sizeof(int);
            int end = Math.Min(bytes.Length, first + (Math.Abs(change) * Any(ItemSizes)));
            Put(place, items + change);
            return change < 0 ? [.. bytes[..first], .. bytes[end..]] : [.. bytes[..end], .. bytes[first..]];
        }
    }

    private static bool IsUsual(double number) => Math.Abs(number) is > 1e-6 and < 1e6;
}
