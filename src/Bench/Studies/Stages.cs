using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace SimdSignals.Bench;

/// <summary>How much each stage of the cascade lets through, and how near the first runs to the core's peak.</summary>
internal static class Stages
{
    public static void Run(string folder)
    {
        (Labelled train, Labelled test) = Labelled.Load(folder);
        using SignalClassifier classifier = train.Fit(SignalOptions.Paper);
        using RowWorkspace workspace = classifier.Rent();
        SearchCounts counts = workspace.Tile.Searcher.Counts;
        Array.Clear(counts.Blocks);
        counts.Tails = 0;
        counts.Verified = 0;
        const int Queries = 1000;
        for (int row = 0; row < Queries; row++)
        {
            workspace.Encoder.Input.Load(test.Rows, row, double.MaxValue);
            workspace.Load(0);
            workspace.Search(1);
        }

        Segment segment = classifier.Store().Segments[0].Segment;
        Header("step", "rows that reach it, for each query", "share");
        Share("axes 1 to 32, by blocks", counts.Blocks[0] * SketchBlock.Rows);
        Share("axes 33 to 64, by blocks", counts.Blocks[1] * SketchBlock.Rows);
        Share("axes 65 to 96, by blocks", counts.Blocks[2] * SketchBlock.Rows);
        Share("axes 97 to 216, by rows", counts.Tails);
        Share("true distance", counts.Verified);

        double rate = FirstStageRate(segment.Index!.Layers[0], workspace.Tile[0].Views[0].Probes[0]);
        double peak = PeakRate();
        Console.WriteLine(
            $"\nFirst stage from the first-level cache: {rate / 1e9:0} G multiply-adds a second"
                + (
                    peak > 0
                        ? $", {100 * rate / peak:0}% of the {peak / 1e9:0} G that its "
                            + "multiply and add instructions reach alone."
                        : "."
                )
        );

        void Share(string step, long rows) =>
            Row(step, $"{rows / Queries:N0}", $"{100.0 * rows / Queries / segment.Points.RowCount:0.00}%");
    }

    private static double FirstStageRate(SketchLayer index, SketchProbe probe)
    {
        const int Blocks = 32;
        const int Rounds = 200_000;
        var probes = new FirstStageProbe[FirstStageKernel.Width];
        Survivors[] results = [.. probes.Select(_ => new Survivors(Blocks))];
        for (int i = 0; i < probes.Length; i++)
            probes[i].Set(index.Stage(0)[..Blocks], [], probe, Sketcher.Limit(probe, 0.3), results[i]);
        double seconds = Best(RunRounds, 5);
        GC.KeepAlive(results);
        return (double)Rounds * probes.Length * Blocks * SketchBlock.Rows * SketchBlock.Axes / seconds;

        void RunRounds()
        {
            for (int round = 0; round < Rounds; round++)
                FirstStageKernel.Run(index.Stage(0)[..Blocks], probes);
        }
    }

    private static double PeakRate()
    {
        const int Rounds = 20_000_000;
        return InstructionSet.Avx512 ? 12.0 * 64 * Rounds / Best(() => GC.KeepAlive(MultiplyAdds(Rounds)), 5) : 0;
    }

    /// <summary>Twelve independent chains in registers, enough to hide the instructions' latency.</summary>
    [System.Runtime.CompilerServices.MethodImpl(Jit.Hot)]
    private static Vector512<short> MultiplyAdds(int rounds)
    {
        Vector512<sbyte> q = Vector512.Create((sbyte)rounds);
        Vector512<short> a = Seed(1);
        Vector512<short> b = Seed(2);
        Vector512<short> c = Seed(3);
        Vector512<short> d = Seed(4);
        Vector512<short> e = Seed(5);
        Vector512<short> f = Seed(6);
        Vector512<short> g = Seed(7);
        Vector512<short> h = Seed(8);
        Vector512<short> i = Seed(9);
        Vector512<short> j = Seed(10);
        Vector512<short> k = Seed(11);
        Vector512<short> l = Seed(12);
        for (; rounds > 0; rounds--)
        {
            a = Step(a, q);
            b = Step(b, q);
            c = Step(c, q);
            d = Step(d, q);
            e = Step(e, q);
            f = Step(f, q);
            g = Step(g, q);
            h = Step(h, q);
            i = Step(i, q);
            j = Step(j, q);
            k = Step(k, q);
            l = Step(l, q);
        }

        return a + b + c + d + e + f + g + h + i + j + k + l;

        static Vector512<short> Seed(short value) => Vector512.Create(value);

        static Vector512<short> Step(Vector512<short> sum, Vector512<sbyte> q) =>
            sum + Avx512BW.MultiplyAddAdjacent(sum.AsByte(), q);
    }
}
