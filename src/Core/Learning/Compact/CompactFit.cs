namespace SimdSignals;

/// <summary>The training rows in the form that a head's lift takes them.</summary>
internal interface ICompactInput
{
    /// <summary>What a query goes through before the lift.</summary>
    Pipeline Pipeline { get; }

    /// <inheritdoc cref="CompactSignal.Curves"/>
    ColumnCurve[] Curves { get; }

    /// <inheritdoc cref="CompactSignal.Mean"/>
    float[] Mean { get; }

    /// <inheritdoc cref="HeadShape.Inputs"/>
    int Inputs { get; }

    ILift NewLift(CompactPlan plan, int[] learning, Draws draws);
}

/// <summary>One head by itself, and its fold: rows that it did not learn, unless their class has no others.</summary>
/// <param name="Signal">Its outputs are logits, or values with mean 0 and deviation 1.</param>
/// <param name="Rows">Places in <see cref="CompactFit.Rows"/>, in random order.</param>
/// <param name="Fold">Those rows and their copies. A copy is no new evidence, so it is not answered.</param>
internal sealed record HeldOutHead(CompactSignal Signal, int[] Rows, int[] Fold);

/// <summary>
/// The fit of a compact signal, for classes and values alike. The rows are dealt into folds, and a head learns from all
/// but one fold. See "Fitting" in docs/compact.md.
/// </summary>
internal sealed class CompactFit
{
    /// <summary>
    /// A fit holds at most this many of the rows' values as floats. Of more rows, it takes a random sample.
    /// </summary>
    private const int MostCells = 1 << 26;

    /// <summary>Plain numbers are taken for an embedding if there are more than this in a row.</summary>
    private const int WidestPlainTable = 100;

    /// <summary>The held-out loss is taken on about this many rows.</summary>
    private const int CheckedRows = 8000;

    // The percentages at which the inputs and the heads are ready.
    private const int InputDone = 20;
    private const int HeadsDone = 90;

    private readonly ICompactInput input;
    private readonly CompactPlan plan;
    private readonly Workers workers;
    private readonly ColumnCurve[] curves;

    /// <param name="all">At least one.</param>
    /// <param name="outputs">The number of classes or of values.</param>
    /// <param name="options">The settings.</param>
    /// <param name="run">Threads, cancellation, and progress in percent.</param>
    /// <param name="distils">Whether to spend time on making one head of several, for quicker queries.</param>
    public CompactFit(NewRows all, int outputs, SignalOptions options, RunOptions run, bool distils = true)
    {
        options.Validate();
        if (outputs > CompactPlan.MostOutputs)
            throw new ArgumentException(
                $"A compact model takes up to {CompactPlan.MostOutputs} classes or values, "
                    + $"not {outputs}; use the auto preset."
            );
        workers = run.Workers;
        bool isTable = IsTable(all.Rows, options);
        RowIndexes = Shuffled(all.Count, MostCells / Math.Min(all.Rows.Width, isTable ? Limits.Width : Limits.Axes));
        Rows = all.Select(RowIndexes);
        Targets = new(Rows, outputs);
        var twins = Twins.Find(Rows);
        input = isTable
            ? new CurveInput(Rows.Rows, options, workers)
            : new LinearInput(Rows, twins, options, workers, share => run.Progress?.Report((int)(share * InputDone)));
        curves = input.Curves;
        plan = CompactPlan.For(input, Targets, Rows.Count, options.Centres);
        Fold[]? inTime = Separation.FoldsInTime(Rows.Rows);
        int[][] tested = inTime?.Select(fold => fold.Testing).ToArray() ?? TestedFolds(Deal(twins));
        HeadNumbers[] heads = Train(tested, inTime, run.Progress);
        HeldOut = [.. tested.Select((fold, i) => new HeldOutHead(SignalOf(heads[i]), twins.Counted(fold), fold))];
        HeadNumbers[] kept = [.. heads.TakeLast(plan.KeptHeads)];

        // A head that is tested in time is level over all the times that it is asked, so it cannot show that they
        // matter.
        int[] everyRow = [.. Enumerable.Range(0, Rows.Count)];
        Pipeline = input.Pipeline.With(input.Pipeline.Options with { Centres = plan.Shape.Centres }) with
        {
            Importances = Importances(inTime is null ? HeldOut : [new(SignalOf(kept), everyRow, everyRow)]),
        };
        if (input is CurveInput table)
            curves = IdleColumns.Mark(table, Targets, Pipeline.Importances);
        if (distils && StudentOf(kept) is { } student)
            kept = [student];
        if (Rows.Classes is null)
            Trends.Add(SignalOf(kept), kept, Pipeline, Rows.Rows);
        Signal = SignalOf(kept);
        run.Progress?.Report(100);
    }

    /// <summary>The rows that were fitted, in random order.</summary>
    public NewRows Rows { get; }

    /// <summary>Where each of them is among all the rows.</summary>
    public int[] RowIndexes { get; }

    public CompactTargets Targets { get; }

    public Pipeline Pipeline { get; }

    /// <inheritdoc cref="HeldOutHead.Signal"/>
    public CompactSignal Signal { get; }

    /// <summary>Empty if there is only one distinct row.</summary>
    public HeldOutHead[] HeldOut { get; }

    /// <summary>
    /// Evaluates a signal on some queries, as a model would, and makes a result of each one's workspace.
    /// </summary>
    public T[] Answer<T>(
        Func<int, Workspace> create,
        Rows queries,
        Func<Workspace, int, T> read,
        bool isParallel = true
    )
    {
        var results = new T[queries.Count];
        var run = RunOptions.For(isParallel ? workers : workers with { Threads = 1 });
        new Workspaces<Workspace>(CompactWorkspace.TileSize, create).ForEachQuery(
            queries,
            run,
            (workspace, slot, row) =>
            {
                workspace.Solve(slot);
                results[row] = read(workspace, row);
            }
        );
        return results;
    }

    /// <summary>Whether each column gets a curve. If not, the rows are scaled and go through one linear map.</summary>
    public static bool IsTable(Rows rows, SignalOptions options)
    {
        if (rows.Shape is not null || options.NeedsImages)
            return false;
        if (
            rows.Schema?.Columns.All(PipelineSearch.IsPlain) == false
            || rows.Width < PipelineSearch.LeastEmbeddingWidth
        )
            return true;
        return rows.Width <= WidestPlainTable && !PipelineSearch.HaveUnitLength(rows);
    }

    /// <summary>
    /// The rows of a fold whose class has a row outside it. The others say nothing of when the fold's head should stop
    /// or how sure it should be, and count as misses.
    /// </summary>
    public IEnumerable<int> OfLearnedClasses(int[] fold)
    {
        if (Rows.Classes is not { } classes)
            return fold;
        int[] learned = LearnedOfEachClass(fold);
        return fold.Where(row => learned[classes[row]] > 0);
    }

    /// <summary>How many rows of each class lie outside a fold.</summary>
    public int[] LearnedOfEachClass(int[] fold)
    {
        int[] classes = Rows.Classes!;
        int[] counts = new int[Targets.Outputs];
        Array.ForEach(classes, classIndex => counts[classIndex]++);
        Array.ForEach(fold, row => counts[classes[row]]--);
        return counts;
    }

    private static int[] Shuffled(int count, int most)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        new Random(1).Shuffle(order);
        return order[..Math.Min(count, most)];
    }

    /// <summary>
    /// Each class is dealt to the folds in turn. A group, or twins that were pasted in, stay together.
    /// </summary>
    private int[][] Deal(Twins twins)
    {
        int[] bundles = Separation.Groups(Rows.Rows) ?? twins.Bundles;
        int[] foldOf = new int[bundles.Length];
        int dealt = 0;
        IEnumerable<int> rows = Enumerable.Range(0, bundles.Length);
        foreach (int row in rows.DistinctBy(row => bundles[row]).OrderBy(row => Rows.Classes?[row] ?? 0))
            foldOf[bundles[row]] = dealt++ % plan.Folds;
        return dealt < 2 ? [] : [.. rows.GroupBy(row => foldOf[bundles[row]]).Select(fold => fold.ToArray())];
    }

    private int[][] TestedFolds(int[][] folds) =>
        plan.KeepsEveryFold
            ? folds
            : [.. folds.TakeWhile((_, i) => i * folds[0].Length < CompactPlan.LeastHeldOutRows)];

    /// <summary>A head without each fold, and then one of all the rows unless the model is the mean of those.</summary>
    private HeadNumbers[] Train(int[][] tested, Fold[]? inTime, IProgress<int>? progress)
    {
        int[] everyRow = [.. Enumerable.Range(0, Rows.Count)];

        // A head that never met a class would outvote the others on it, so one in a mean also learns such rows.
        IEnumerable<IEnumerable<int>> leftOut = plan.KeptHeads > 1 ? tested.Select(OfLearnedClasses) : tested;
        List<int[]> learning = [.. leftOut.Select(rows => everyRow.Except(rows).ToArray())];
        if (!plan.KeepsEveryFold || tested.Length == 0)
            learning.Add(everyRow);

        // A head that is tested in time learns only earlier rows, so the model is made of further heads.
        if (inTime is not null)
            learning = [.. inTime.Select(fold => fold.Learning), .. Enumerable.Repeat(everyRow, plan.KeptHeads)];
        int[][] judges = [.. tested.Select(fold => Judges(fold, tested.Length))];
        return new CompactTraining(plan, input, Targets, workers).Run(
            [.. learning],
            plan.StopsEarly && judges.Any(rows => rows.Length > 0) ? HeldOutLoss : null,
            share => progress?.Report(InputDone + (int)((HeadsDone - InputDone) * share))
        );

        double HeldOutLoss(int place, HeadNumbers head)
        {
            if (judges.ElementAtOrDefault(place) is not { Length: > 0 } rows)
                return 0;
            return Losses(SignalOf(head), rows, Rows.Rows.SelectRows(rows)).Sum();
        }
    }

    private HeadNumbers? StudentOf(HeadNumbers[] heads)
    {
        if (input is not CurveInput table || heads.Length == 1 || HeldOut.Length == 0)
            return null;
        IEnumerable<double> losses = HeldOut.SelectMany(head =>
        {
            int[] rows = Judges(head.Fold, HeldOut.Length);
            return rows.Length == 0 ? [] : Losses(head.Signal, rows, Rows.Rows.SelectRows(rows));
        });
        var distillation = new Distillation(table, plan, Rows.Rows, hasClasses: Rows.Classes is not null);
        return distillation.TryStudent(heads, losses.DefaultIfEmpty().Average(), workers);
    }

    /// <summary>The rows of one of some folds that its head's loss is taken on.</summary>
    private int[] Judges(int[] fold, int folds) => [.. OfLearnedClasses(fold).Take(CheckedRows / folds)];

    private CompactSignal SignalOf(params HeadNumbers[] heads) =>
        CompactSignal.Of(plan.Shape, curves, input.Mean, heads);

    /// <summary>The loss of each of some queries, which stand for the first of some rows.</summary>
    private double[] Losses(CompactSignal signal, int[] rows, Rows queries) =>
        Answer(
            capacity => new CompactWorkspace(input.Pipeline, signal, capacity),
            queries,
            (answer, i) => Targets.Loss(rows[i], answer.Values),
            isParallel: false
        );

    /// <summary>Single pixels and an embedding's values mean nothing alone, so only a table has importances.</summary>
    private double[] Importances(HeldOutHead[] judged)
    {
        if (input.Curves.Length == 0 || judged.Length == 0)
            return [];
        double[] sway = new double[Rows.Rows.Width];
        Array.ForEach(input.Curves, curve => sway[curve.Column] = 1);
        return ColumnImportance.Measure(
            [
                .. judged.Select(head => new ColumnImportance.Part(Rows.Rows.SelectRows(head.Rows), queries =>
                    Losses(head.Signal, head.Rows, queries)
                )),
            ],
            sway
        );
    }
}
