using FsCheck;
using FsCheck.Fluent;
using SimdSignals.Tests;

[assembly: Properties(Arbitrary = [typeof(Dice)])]

namespace SimdSignals.Tests;

/// <summary>
/// A property's source of cases. FsCheck picks the seed and the size, and shrinks the size when a case fails.
/// </summary>
public sealed class Dice(int seed, int size = Dice.FullSize)
{
    private const int FullSize = 16;

    private readonly Random random = new(seed);

    private int Size => size;

    private int Seed => seed;

    public static Arbitrary<Dice> Arbitrary() =>
        Arb.From(
            from seed in Gen.Choose(0, int.MaxValue - 1)
            from size in Gen.Elements(2, 8, FullSize, FullSize)
            select new Dice(seed, size),
            dice => Enumerable.Range(0, dice.Size).Select(smaller => new Dice(dice.Seed, smaller))
        );

    /// <summary>A count from least to most, both included; small dice stay near the least.</summary>
    public int Count(int least, int most) => least + (int)((long)random.Next(most - least + 1) * size / FullSize);

    public int Below(int limit) => random.Next(limit);

    public double Between(double low, double high) => low + ((high - low) * random.NextDouble());

    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());

    public T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    public T[] Many<T>(int count, Func<T> make) => [.. Enumerable.Range(0, count).Select(_ => make())];

    public double[][] Points(int count, int width, double offset = 0) =>
        Many(count, () => Many(width, () => offset + Between(-1, 1)));

    public byte[] Bytes(int count) =>
        Pick(true, false) ? Many(count, () => (byte)Below(256)) : Many(count, () => Pick<byte>(0, 127, 128, 255, 255));

    public int[] Shuffled(int count)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        random.Shuffle(order);
        return order;
    }

    /// <summary>A damaged copy of a file: changed, cut, stretched or shortened, mostly near its start.</summary>
    public byte[] Mutate(byte[] file, int head = 64)
    {
        List<byte> bytes = [.. file];
        for (int edits = 1 + Below(3); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = Below(Pick(Math.Min(head, bytes.Count), bytes.Count));
            int length = Math.Min(1 + Below(8), bytes.Count - at);
            switch (Below(7))
            {
                case 0:
                    bytes.RemoveRange(at, bytes.Count - at);
                    break;
                case 1:
                    bytes.RemoveRange(at, length);
                    break;
                case 2:
                    bytes.InsertRange(Below(bytes.Count), bytes.GetRange(at, length));
                    break;
                case 3:
                    bytes.Insert(at, Pick("09,;:\"\n\r\t .-e#(".ToArray().Select(c => (byte)c).ToArray()));
                    break;
                case 4:
                    bytes[at] ^= (byte)(1 << Below(8));
                    break;
                default:
                    bytes[at] = Pick<byte>(0, 1, 0x7F, 0x80, 0xFF, (byte)Below(256));
                    break;
            }
        }

        return [.. bytes];
    }

    public override string ToString() => $"new Dice({seed}, {size})";
}
