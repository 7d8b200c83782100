using System.Runtime.InteropServices;

namespace SimdSignals.Tests;

[EveryPath]
public class SearchTests
{
    public static TheoryData<Spread> Spreads => [.. Enum.GetValues<Spread>()];

    [Property(MaxTest = 120)]
    public void NeighborsAreTheReferenceOnes(Dice dice)
    {
        var problem = Problem.Roll(dice);
        using SignalClassifier model = problem.Fit();
        NaiveClassifier reference = problem.Reference();
        foreach (double[] query in problem.Queries)
        {
            Neighbor[] found = Problem.Explain(model, query).Neighbors;
            NaiveRow[] expected = reference.Neighbors(
                query,
                problem.Options.Neighbors,
                problem.IsExact ? problem.Options.MaxClasses : int.MaxValue
            );
            double tolerance =
                (problem.IsExact ? 1e-12 : 1e-5)
                * (1 + found.Max(neighbor => neighbor.Distance) + (1 / reference.Gamma));
            Check.Near(
                found.Select(neighbor => reference.Distance(problem.Row(neighbor.Id), query)),
                found.Select(neighbor => neighbor.Distance),
                tolerance
            );
            if (problem.IsExact)
                Assert.Equal(expected.Select(row => row.Id), found.Select(neighbor => neighbor.Id));

            // Floats may break a tie either way, so there the distances are compared.
            Check.Near(
                expected
                    .DistinctBy(row => row.Label)
                    .Take(problem.Options.MaxClasses)
                    .Select(row => reference.Distance(row, query)),
                found.DistinctBy(neighbor => neighbor.Label).Select(neighbor => neighbor.Distance),
                tolerance
            );
            foreach (IGrouping<Label, Neighbor> members in found.GroupBy(neighbor => neighbor.Label))
            {
                Check.Near(
                    expected.Where(row => row.Label == members.Key).Select(row => reference.Distance(row, query)),
                    members.Select(neighbor => neighbor.Distance),
                    tolerance
                );
            }
        }
    }

    [Property(MaxTest = 12)]
    public void TheNearestClassesAreFoundAmongLargeAndSmallOnes(Dice dice)
    {
        var problem = Problem.Roll(dice, maxRows: 2500, maxWidth: 8, bytes: true);
        problem = problem with
        {
            Labels = dice.Many(problem.Labels.Length, () => dice.Pick(3L, 8, 9, dice.Below(14))),
            Options = problem.Options with { Scale = Scaling.None, MaxClasses = dice.Count(1, 6) },
        };
        AssertReferenceOrder(problem);
    }

    [Property]
    public void TiedFloatRowsComeInOrderOfId(Dice dice)
    {
        var problem = Problem.Roll(dice, maxWidth: 8, spread: Spread.Tied, bytes: false);
        AssertReferenceOrder(problem with { Options = problem.Options with { Scale = Scaling.None } });
    }

    [Theory]
    [MemberData(nameof(Spreads))]
    public void PruningChangesNoBit(Spread spread)
    {
        for (int seed = 0; seed < 8; seed++)
        {
            var dice = new Dice(seed + (100 * (int)spread));
            var problem = Problem.Roll(
                dice,
                maxRows: seed < 2 ? 9000 : 500,
                maxWidth: seed < 2 ? 12 : 260,
                spread,
                bytes: seed % 2 == 0
            );
            using SignalClassifier plain = problem.Fit(problem.Options with { Pruning = Pruning.Never });
            using SignalClassifier pruned = problem.Fit(
                problem.Options with
                {
                    Pruning = seed % 3 == 0 ? Pruning.Always : Pruning.Boxes,
                }
            );
            Assert.True(Problem.BasisOf(pruned) is not null && Problem.BasisOf(plain) is null);
            double[][] queries = [.. problem.Queries, .. Strays(dice, problem.Queries[1])];
            Problem.AssertSameAnswers(plain, pruned, queries);

            var expected = new Prediction[queries.Length];
            var actual = new Prediction[queries.Length];
            plain.PredictBatch(Problem.Table(queries), expected);
            pruned.PredictBatch(Problem.Table(queries), actual);
            Assert.Equal(expected, actual);
        }
    }

    [Property(MaxTest = 100)]
    public void NoStageRulesOutARowAtItsOwnDistance(Dice dice)
    {
        var problem = Problem.Roll(dice, maxRows: dice.Pick(60, 60, 260), maxWidth: dice.Pick(70, 250));
        int width = problem.Values[0].Length;
        int height = Enumerable.Range(1, 7).Last(divisor => width % divisor == 0);
        Augmentation augment =
            problem.Values.Length < 60 ? dice.Pick(Augmentation.None, Augmentation.Paper) : Augmentation.None;
        using var classifier = SignalClassifier.Fit(
            problem.Rows.AsImages(height, width / height),
            problem.LabelList,
            problem.Options with
            {
                Pruning = Pruning.Always,
                Augment = augment,
            }
        );
        double[][] queries = [.. problem.Queries, .. Strays(dice, problem.Queries[1])];
        AssertEveryRowPasses(classifier, Spoil(dice, classifier.Store().Basis!), queries);
    }

    /// <summary>
    /// The last stages hold something only if rows vary in as many directions as there are axes. Their bound is then
    /// tightest for a query that is on a row, or beside it.
    /// </summary>
    [Property(MaxTest = 3)]
    public void NoTailRulesOutARowAtItsOwnDistance(Dice dice)
    {
        const int Width = SketchBasis.MaxStages * SketchBlock.Axes;
        double[][] rows = dice.Many(300, () => dice.Many(Width, dice.Normal));
        var options = new SignalOptions { Scale = Scaling.None, Pruning = Pruning.Always };
        using var classifier = SignalClassifier.Fit(Problem.Table(rows), new Label[rows.Length], options);
        double[] beside = [.. rows[1].Select(value => value + (0.3 * dice.Normal()))];
        AssertEveryRowPasses(classifier, classifier.Store().Basis!, [rows[0], beside]);
    }

    [Property(MaxTest = 60)]
    public void NoCodeRulesOutARowAtItsOwnDistance(Dice dice)
    {
        int width = dice.Count(1, 200);
        Func<double>[] kinds =
        [
            dice.Normal,
            () => dice.Pick(-1, 1),
            () => 1,
            () => dice.Pick(0, 0, 0, dice.Normal()),
            () => 0,
        ];
        double[][] rows = dice.Many(40, () =>
        {
            double size = dice.Pick(1, 1, 1, 1e-3, 1e-25, 1e5);
            return dice.Many(width, dice.Pick(kinds)).Select(value => value * size).ToArray();
        });
        AssertCodesBoundEveryPair(rows, dice.Pick(CodeSize.Bytes, CodeSize.Nibbles));
    }

    /// <summary>
    /// Random rows leave a bound much room. It is tight only where the rounding errors lie along the line between two
    /// rows, and are a few percent of their distance.
    /// </summary>
    [Fact]
    public void CodesBoundRowsWhoseRoundingErrorsLineUp()
    {
        // Each value comes with both signs, so that centring moves nothing.
        double[] values = [.. Enumerable.Range(0, 64).Select(i => (i - 31.5) / 32)];

        // The first column gives all rows one scale, and the others all round the same way.
        AssertCodesBoundEveryPair(
            [.. values.Select((value, i) => (double[])[i % 2 == 0 ? 1 : -1, .. Enumerable.Repeat(value / 7, 255)])],
            CodeSize.Bytes
        );
        AssertCodesBoundEveryPair([.. values.Select(value => (double[])[value])], CodeSize.Nibbles);
    }

    private static void AssertCodesBoundEveryPair(double[][] rows, CodeSize codeSize)
    {
        int width = rows[0].Length;
        var space = new FloatSpace(Scaler.Uncentred(Scaling.None, width));
        var points = PointSet.Allocate(space, 1, [0], [0, rows.Length]);
        for (int row = 0; row < rows.Length; row++)
            rows[row]
                .Select(value => (float)value)
                .ToArray()
                .CopyTo(MemoryMarshal.Cast<byte, float>(points.Original(row)));
        using var codes = QuantizedRows.Build(points, codeSize, Workers.Single);
        var query = new QueryPoint(space.RowBytes, width);

        // All the queries go in one call, so that some share the loads of the rows and the last do not.
        QuantizedRow[] asked = [.. rows.Skip(1).Select(_ => new QuantizedRow(width))];
        MemoryBlock<float>[] bounds = Array.ConvertAll(asked, _ => MemoryBlock<float>.Managed(64));
        for (int i = 0; i < asked.Length; i++)
        {
            space.Prepare(points.Original(i), query);
            codes.Load(asked[i], query);
        }

        codes.Bound([.. asked.Select((own, i) => own.Probe(bounds[i].Span))], 0, rows.Length);
        for (int i = 0; i < asked.Length; i++)
        {
            space.Prepare(points.Original(i), query);
            for (int row = 0; row < rows.Length; row++)
                Assert.True(
                    bounds[i].Span[row] <= asked[i].Limit(space.SquaredDistance(query, points.Original(row))),
                    $"{i} and {row}"
                );
        }

        points.Data.Dispose();
    }

    private static void AssertEveryRowPasses(SignalClassifier classifier, SketchBasis basis, double[][] queries)
    {
        RowStore store = classifier.Store();
        using SketchIndex index = SketchIndexBuilder.Build(store.Segments[0].Points, basis, Workers.Single);

        var sketcher = new Sketcher(store.Space, LayerShape.MaxViews);
        var query = new Query(store.Space, new(1, 1));
        var sample = new Sample(classifier.Width);
        foreach (double[] values in queries)
        {
            sample.Load<double>(values);
            store.Space.Prepare(sample, query);
            sketcher.SketchQueries<Query>(basis, [query]);
            foreach (SketchLayer layer in index.Layers)
            {
                for (int view = 0; view < layer.Shape.Views; view++)
                    AssertEverySlotPasses(store, layer, query, view);
            }
        }
    }

    private static void AssertEverySlotPasses(RowStore store, SketchLayer layer, Query query, int view)
    {
        var survivors = new Survivors(SketchBlock.Rows * SketchBlock.Rows);
        int[] slots = new int[SketchBlock.Rows];
        float[] bounds = new float[SketchBlock.Rows];
        QuerySketch sketch = query.Views[view];
        for (int slot = 0; slot < layer.RowOfSlot.Length; slot++)
        {
            double truth = store.Space.SquaredDistance(
                query,
                store.Segments[0].Points.Row(layer.RowOf(slot, view), query.Scratch)
            );
            var range = new LayerRange(new(store, 0, 0, 0, new()), layer) { Start = slot, End = slot + 1 };
            Cascade.StartInBoxes(range, 0, sketch, view, truth, survivors, prefetches: false);
            Assert.True(
                survivors.Count == 1 && (survivors.Rows[0] >> (slot % SketchBlock.Rows)) % 2 == 1,
                $"Slot {slot} is ruled out at first."
            );

            // This goes through every block, so one limit from each is enough.
            if (slot % SketchBlock.Rows == 0)
                AssertRunsAgreeWithLists(layer, sketch.Probes[0], view, sketch.Limit(0, truth));
            Assert.Equal(1, Cascade.Finish(range, sketch, truth, survivors, slots, bounds, prefetches: false));
            Assert.True(bounds[0] <= sketch.Limit(layer.Stages - 1, truth), $"Slot {slot} is ruled out at last.");
        }
    }

    /// <summary>Five probes are a full group and a lone one. They differ, so that a mix-up shows.</summary>
    private static void AssertRunsAgreeWithLists(SketchLayer layer, SketchProbe probe, int view, float limit)
    {
        ReadOnlySpan<SketchBlock> blocks = layer.Stage(0);
        int count = blocks.Length;
        var probes = new FirstStageProbe[FirstStageKernel.Width + 1];
        Survivors[] runs = [.. probes.Select(_ => new Survivors(count))];
        for (int i = 0; i < probes.Length; i++)
        {
            probes[i].Set(blocks, layer.BiasesOf(view), probe, limit, runs[i]);
            ((Span<sbyte>)probe.Sketch.Codes)[i..].Reverse();
            probe.Sketch.Codes[i] /= 2;
            probe.Start = SketchKernel.StartFor(probe.Sketch.Codes);
        }

        FirstStageKernel.Run(blocks, probes);
        for (int i = 0; i < probes.Length; i++)
        {
            var listed = new Survivors(count) { Count = count };
            Enumerable.Range(0, count).ToArray().CopyTo(listed.Blocks, 0);
            SketchKernel.StartListed(blocks, layer.BiasesOf(view), probes[i].Query, limit, listed, prefetches: false);
            runs[i].ListPassing(0, count);
            Assert.Equal(listed.Sums, runs[i].Sums);
            Assert.Equal(listed.Blocks[..listed.Count], runs[i].Blocks[..runs[i].Count]);
            Assert.Equal(listed.Places[..listed.Count], runs[i].Places[..runs[i].Count]);
            Assert.Equal(listed.Rows[..listed.Count], runs[i].Rows[..runs[i].Count]);
        }
    }

    private static void AssertReferenceOrder(Problem problem)
    {
        using SignalClassifier model = problem.Fit();
        NaiveClassifier reference = problem.Reference();
        Assert.All(problem.Queries, query =>
            Assert.Equal(
                reference.Neighbors(query, problem.Options.Neighbors, problem.Options.MaxClasses).Select(row => row.Id),
                Problem.Explain(model, query).Neighbors.Select(neighbor => neighbor.Id)
            )
        );
    }

    /// <summary>Queries between the bytes, at zero, and far outside the rows.</summary>
    private static double[][] Strays(Dice dice, double[] query) =>
        [
            new double[query.Length],
            .. ((double[])[1e-4, 0.4, 30, 1e4, 1e9, 1e200]).Select(size =>
                query.Select(value => value + (size * dice.Normal())).ToArray()
            ),
        ];

    /// <summary>
    /// Axes that are not orthonormal, and steps so fine that codes clip or so coarse that rounding is all there is.
    /// </summary>
    private static SketchBasis Spoil(Dice dice, SketchBasis basis)
    {
        double noise = dice.Pick(0, 0, 1e-5, 1e-3, 0.02);
        float stretch = dice.Pick(1, 1, 0.1f, 20);
        float[] axes =
        [
            .. basis.Axes.Span.ToArray().Select(value => (float)(value * (1 + (noise * (1 + dice.Normal()))))),
        ];
        return basis with
        {
            Axes = MemoryBlock<float>.CopyOf(axes),
            Skew = PrincipalAxes.Skew(axes, basis.Width),
            Stages = [.. basis.Stages.Select(stage => stage with { Step = stage.Step * stretch })],
        };
    }
}
