using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace SimdSignals.Bench;

/// <summary>
/// The kernels that find neighbours. None branches on its data, so random numbers serve. The peers take the same
/// products in floats, since TensorPrimitives sums bytes in a byte.
/// </summary>
internal static class SearchCases
{
    /// <summary>Of an embedding, and of an MNIST image.</summary>
    private const int FloatWidth = 384;
    private const int ByteWidth = 784;

    /// <summary>A sketch stage of so many blocks fits the first-level cache.</summary>
    private const int Blocks = 32;
    private const int BlockRows = Blocks * SketchBlock.Rows;

    /// <summary>No bound is past this limit, so each call has the same work as the last.</summary>
    private const float NoLimit = float.MaxValue;

    public static IEnumerable<Case> All() =>
        [
            .. Pairs(),
            .. FirstStage(queries: 1),
            .. FirstStage(FirstStageKernel.Width),
            .. LaterStage(),
            .. Tails(),
            .. Codes("byte codes", CodeSize.Bytes, queries: 1),
            .. Codes("byte codes", CodeSize.Bytes, CodeKernel.Width),
            .. Codes("nibbles", CodeSize.Nibbles, queries: 1),
        ];

    /// <summary>From 0 to 1, and aligned, so that the luck of an array's address is not timed.</summary>
    public static MemoryBlock<float> Floats(int count)
    {
        var random = new Random(count);
        return MemoryBlock<float>.CopyOf([.. Enumerable.Range(0, count).Select(_ => random.NextSingle())]);
    }

    /// <summary>Our call, beside the peers' dot products of each query with each row.</summary>
    public static Case[] Products(string name, Arithmetic kind, Shape shape, Action ours) =>
        Compare<TensorDot, NaiveDot>(name, kind, shape, ours);

    private static Case[] Compare<TTensor, TNaive>(string name, Arithmetic kind, Shape shape, Action ours)
        where TTensor : struct, IPair
        where TNaive : struct, IPair
    {
        string job = $"{name}, {shape.Queries} × {shape.Rows} × {shape.Width}";
        var work = new Work(Arithmetic.Floats, shape.Queries * shape.Rows * shape.Width);
        MemoryBlock<float> queries = Floats(shape.Queries * shape.Width);
        MemoryBlock<float> rows = Floats(shape.Rows * shape.Width);
        float[] results = new float[shape.Queries * shape.Rows];
        return
        [
            new(job, Peer: null, work with { Kind = kind }, ours),
            new(job, "TensorPrimitives", work, () => EachPair<TTensor>(queries.Span, rows.Span, shape.Width, results)),
            new(job, "naive loop", work, () => EachPair<TNaive>(queries.Span, rows.Span, shape.Width, results)),
        ];
    }

    private static void EachPair<TPair>(Span<float> queries, Span<float> rows, int width, float[] results)
        where TPair : struct, IPair
    {
        int done = 0;
        for (int query = 0; query < queries.Length; query += width)
        {
            for (int row = 0; row < rows.Length; row += width)
                results[done++] = TPair.Of(queries.Slice(query, width), rows.Slice(row, width));
        }
    }

    private static IEnumerable<Case> Pairs()
    {
        const int Rows = 16;
        MemoryBlock<float> left = Floats(Rows * FloatWidth);
        MemoryBlock<float> right = Floats(Rows * FloatWidth);
        MemoryBlock<byte> query = RandomCodes<byte>(ByteWidth, byte.MaxValue);
        MemoryBlock<byte> images = RandomCodes<byte>(Rows * ByteWidth, byte.MaxValue);
        float[] results = new float[Rows * Rows];
        return
        [
            .. Compare<TensorDistance, NaiveDistance>(
                "float distances",
                Arithmetic.Floats,
                new(1, Rows, FloatWidth),
                () => EachPair<OurDistance>(left.Span[..FloatWidth], right.Span, FloatWidth, results)
            ),
            .. Compare<TensorDistance, NaiveDistance>("byte distances", Arithmetic.Bytes, new(1, Rows, ByteWidth), () =>
            {
                for (int row = 0; row < Rows; row++)
                {
                    Span<byte> image = images.Slice(row * ByteWidth, ByteWidth);
                    results[row] = MathF.Sqrt(Distances.SquaredEuclidean(query.Span, image));
                }
            }),
            .. Products("float products", Arithmetic.Floats, new(Rows, Rows, FloatWidth), () =>
                Distances.Dot(left.Span, right.Span, FloatWidth, results)
            ),
        ];
    }

    private static Case[] FirstStage(int queries)
    {
        MemoryBlock<SketchBlock> blocks = Stage();
        var probes = new FirstStageProbe[queries];
        Survivors[] results = [.. probes.Select(_ => new Survivors(Blocks))];
        for (int i = 0; i < queries; i++)
            probes[i].Set(blocks.Span, [], Probe(), NoLimit, results[i]);
        return Products("first sketch stage", Arithmetic.Bytes, new(queries, BlockRows, SketchBlock.Axes), () =>
        {
            FirstStageKernel.Run(blocks.Span, probes);

            // The probes hold only pointers to these.
            GC.KeepAlive(results);
        });
    }

    private static Case[] LaterStage()
    {
        MemoryBlock<SketchBlock> blocks = Stage();
        SketchProbe probe = Probe();
        var survivors = new Survivors(Blocks);
        survivors.Rows.Fill(ushort.MaxValue);
        survivors.ListPassing(0, Blocks);
        return Products("later sketch stage", Arithmetic.Bytes, new(1, BlockRows, SketchBlock.Axes), () =>
        {
            SketchKernel.Refine(blocks.Span, probe, NoLimit, survivors, prefetches: false);
            ArgumentOutOfRangeException.ThrowIfNotEqual(survivors.Count, Blocks);
        });
    }

    private static Case[] Tails()
    {
        const int Rows = 128;
        const int Stages = SketchTail.Bytes / SketchBlock.Axes;
        MemoryBlock<SketchTail> tails = MemoryBlock<SketchTail>.Managed(Rows);
        foreach (ref SketchTail tail in tails.Span)
            tail.Set([.. Enumerable.Repeat(Probe().Sketch, Stages)]);
        var probe = new TailProbe();
        probe.Set([.. Enumerable.Repeat(Probe(), Stages)]);
        int[] slots = [.. Enumerable.Range(0, Rows)];
        float[] sums = new float[Rows];
        return Products("sketch tails", Arithmetic.Bytes, new(1, Rows, SketchTail.Axes), () =>
            TailKernel.Refine(tails, probe, slots, sums)
        );
    }

    private static Case[] Codes(string name, CodeSize size, int queries)
    {
        const int Rows = 4 * CodeKernel.Rows;
        const int Stages = FloatWidth / SketchBlock.Axes;
        int blockWords = size.BlockWords(Stages);
        MemoryBlock<int> words = RandomCodes<int>(Rows / CodeKernel.Rows * blockWords, SketchBlock.MaxCode);

        // Each block starts with floats, and random bits might be subnormal.
        for (int start = 0; start < words.Length; start += blockWords)
            MemoryMarshal.Cast<int, float>(words.Slice(start, CodeKernel.CodesAt(size.InByte))).Fill(1);
        MemoryBlock<CodeStage> query = MemoryBlock<CodeStage>.Managed(Stages);
        query.Span.Fill(new() { Codes = Probe().Sketch.Codes });
        MemoryBlock<float> bounds = MemoryBlock<float>.Managed(queries * Rows);
        var probes = new CodeProbe[queries];
        for (int i = 0; i < queries; i++)
            probes[i] = new(query, weight: -1, errorWeight: -1, bounds.Slice(i * Rows, Rows));
        return Products(name, Arithmetic.Bytes, new(queries, Rows, FloatWidth), () =>
        {
            CodeKernel.Run(words.Span, size, Stages, probes);

            // The probes hold only pointers to these.
            GC.KeepAlive(query);
            GC.KeepAlive(bounds);
        });
    }

    private static MemoryBlock<SketchBlock> Stage()
    {
        MemoryBlock<SketchBlock> blocks = MemoryBlock<SketchBlock>.Managed(Blocks);
        Sketch sketch = Probe().Sketch;
        for (int row = 0; row < BlockRows; row++)
            blocks.Span[row / SketchBlock.Rows].Set(row % SketchBlock.Rows, sketch);
        return blocks;
    }

    private static SketchProbe Probe()
    {
        // Codes this small keep a sketch's norm within its limit.
        const int MaxCode = SketchBlock.MaxNorm / SketchBlock.Axes;
        var probe = new SketchProbe { DotWeight = -1 };
        RandomCodes<sbyte>(SketchBlock.Axes, MaxCode).Span.CopyTo(probe.Sketch.Codes);
        probe.Start = SketchKernel.StartFor(probe.Sketch.Codes);
        return probe;
    }

    /// <summary>Each byte is from 0 to <paramref name="most"/>.</summary>
    private static MemoryBlock<T> RandomCodes<T>(int count, int most)
        where T : unmanaged, IBinaryInteger<T>
    {
        var random = new Random(count);
        MemoryBlock<T> codes = MemoryBlock<T>.Managed(count);
        foreach (ref byte code in codes.AsBytes().Span)
            code = (byte)random.Next(most + 1);
        return codes;
    }

    /// <summary>Each query meets each row, and both have this width.</summary>
    public sealed record Shape(int Queries, int Rows, int Width);

    private interface IPair
    {
        static abstract float Of(ReadOnlySpan<float> a, ReadOnlySpan<float> b);
    }

    private readonly struct TensorDot : IPair
    {
        public static float Of(ReadOnlySpan<float> a, ReadOnlySpan<float> b) => TensorPrimitives.Dot(a, b);
    }

    private readonly struct TensorDistance : IPair
    {
        public static float Of(ReadOnlySpan<float> a, ReadOnlySpan<float> b) => TensorPrimitives.Distance(a, b);
    }

    /// <summary>With the root, since the peer takes it.</summary>
    private readonly struct OurDistance : IPair
    {
        public static float Of(ReadOnlySpan<float> a, ReadOnlySpan<float> b) =>
            MathF.Sqrt(Distances.SquaredEuclidean(a, b));
    }

    private readonly struct NaiveDot : IPair
    {
        public static float Of(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
        {
            float sum = 0;
            for (int i = 0; i < a.Length; i++)
                sum += a[i] * b[i];
            return sum;
        }
    }

    private readonly struct NaiveDistance : IPair
    {
        public static float Of(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
        {
            float sum = 0;
            for (int i = 0; i < a.Length; i++)
                sum += (a[i] - b[i]) * (a[i] - b[i]);
            return MathF.Sqrt(sum);
        }
    }
}
