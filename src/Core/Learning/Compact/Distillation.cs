namespace SimdSignals;

/// <summary>
/// Teaches one head, the <em>student</em>, to give the mean answer of a table's heads, which halves a query's time. See
/// "One head from four" in docs/compact.md.
/// </summary>
/// <param name="input">The rows' form.</param>
/// <param name="plan">The plan of the heads.</param>
/// <param name="rows">The training rows, in random order.</param>
/// <param name="hasClasses">Whether the outputs are logits.</param>
internal sealed class Distillation(CurveInput input, CompactPlan plan, Rows rows, bool hasClasses)
{
    /// <summary>The student is kept if it adds at most this share to the held-out loss.</summary>
    private const double MostAddedLoss = 0.01;

    /// <summary>A <em>lesson</em> is a training row with this share of its cells taken from other rows.</summary>
    private const float SwappedShare = 0.15f;

    /// <summary>
    /// This share of its cells is blank, since a query may bring a gap or a category that no row had.
    /// </summary>
    private const float BlankShare = 0.01f;

    // A small table makes many lessons of each row. A large one makes one, as far as a bounded memory holds them.
    private const int LessonsForEachRow = 32;
    private const int UsualLessons = 1 << 15;
    private const int MostLessons = 1 << 17;
    private const int MostCells = 1 << 22;

    private const int CheckedRows = 2000;

    /// <summary>
    /// The student's novelty is held to the teacher's at each of these; one alone lets the tail slip.
    /// </summary>
    private static readonly double[] Quantiles = [0.5, 0.9, 0.99];

    private readonly Draws draws = new(seed: plan.Folds);
    private readonly double[] record = new double[rows.Width];

    /// <summary>Null if the student's answers are not near enough to the heads' to take their place.</summary>
    public HeadNumbers? TryStudent(HeadNumbers[] heads, double heldOutLoss, Workers workers)
    {
        int wanted = (int)Math.Max(rows.Count, Math.Min((long)LessonsForEachRow * rows.Count, UsualLessons));
        int most = Math.Min(MostLessons, MostCells / rows.Width);
        int count = Math.Min(wanted, most);

        // Even a large table, which has a row for every lesson, needs some lessons with blank cells.
        Rows lessons = Lessons(count, row: i => i % rows.Count, whole: Math.Min(rows.Count, count / 2));
        using CompactWorkspace teacher = WorkspaceOf(heads);
        var taught = new CompactTargets(OutputsOf(teacher, lessons), plan.Shape.Outputs);
        var training = new CompactTraining(plan.ForStudent(rows.Count), input.For(lessons, workers), taught, workers);
        int[] everyLesson = [.. Enumerable.Range(0, count)];
        HeadNumbers student = training.Run([everyLesson], heldOutLoss: null, report: _ => { })[0];

        using CompactWorkspace learned = WorkspaceOf(student);
        Rows exam = Lessons(Math.Min(CheckedRows, most), row: _ => draws.Below(rows.Count), whole: 0);
        double addedLoss = Divergence(OutputsOf(teacher, exam), OutputsOf(learned, exam));
        return addedLoss <= MostAddedLoss * heldOutLoss ? student with { Stretch = StretchOf(learned, teacher) } : null;
    }

    private CompactWorkspace WorkspaceOf(params HeadNumbers[] heads) =>
        new(input.Pipeline, CompactSignal.Of(plan.Shape, input.Curves, input.Mean, heads), capacity: 1);

    /// <param name="count">How many.</param>
    /// <param name="row">The training row that each is made from.</param>
    /// <param name="whole">The first so many keep all their cells.</param>
    private Rows Lessons(int count, Func<int, int> row, int whole)
    {
        var lessons = new DenseMatrix(count, rows.Width);
        for (int i = 0; i < count; i++)
            rows.CopyRow(row(i), lessons[i]);
        for (int i = whole; i < count; i++)
        {
            foreach ((int column, double[] knots, _, _) in input.Curves)
            {
                float draw = draws.Share();
                if (draw < BlankShare)
                    lessons[i][column] = knots.Length > 0 ? SchemaColumn.Gap : SchemaColumn.Unseen;
                else if (draw < BlankShare + SwappedShare)
                    lessons[i][column] = lessons[draws.Below(count)][column];
            }
        }

        return Rows.From(lessons.Values, rows.Width);
    }

    /// <summary>A run for each query. Only the differences of logits count, so their mean is taken out.</summary>
    private float[] OutputsOf(CompactWorkspace workspace, Rows queries)
    {
        int width = plan.Shape.Outputs;
        float[] outputs = new float[queries.Count * width];
        for (int row = 0; row < queries.Count; row++)
        {
            Answer(workspace, queries, row);
            double mean = hasClasses ? workspace.Values.Sum() / width : 0;
            for (int output = 0; output < width; output++)
                outputs[(row * width) + output] = (float)(workspace.Values[output] - mean);
        }

        return outputs;
    }

    /// <summary>By how much the student's mean loss would exceed the teacher's, if the teacher were right.</summary>
    private double Divergence(float[] taught, float[] learned)
    {
        int width = plan.Shape.Outputs;
        Func<float[], float[], double> ofRow = hasClasses ? KullbackLeibler : HalfSquares;
        return taught.Chunk(width).Zip(learned.Chunk(width), ofRow).Average();
    }

    private static double HalfSquares(float[] taught, float[] learned) =>
        taught.Zip(learned, (a, b) => (double)(a - b) * (a - b)).Sum() / 2;

    private static double KullbackLeibler(float[] taught, float[] learned)
    {
        double[] truth = Array.ConvertAll(taught, logit => (double)logit);
        double[] guess = Array.ConvertAll(learned, logit => (double)logit);
        Softmax.Apply(truth);
        Softmax.Apply(guess);
        return truth.Zip(guess, (p, q) => p > 0 ? p * Math.Log(p / q) : 0).Sum();
    }

    /// <summary>
    /// The unknown rate is calibrated on the heads, so a known row must look no newer to the student than to them.
    /// </summary>
    private double StretchOf(CompactWorkspace student, CompactWorkspace teacher)
    {
        IEnumerable<double> ratios = Novelties(student).Zip(Novelties(teacher), (own, theirs) => own / theirs);
        return ratios.Where(double.IsFinite).Append(1).Max();
    }

    /// <summary>The <see cref="Quantiles"/> of the training rows' novelty.</summary>
    private double[] Novelties(CompactWorkspace workspace)
    {
        double[] novelties = new double[Math.Min(rows.Count, CheckedRows)];
        for (int row = 0; row < novelties.Length; row++)
        {
            Answer(workspace, rows, row);
            novelties[row] = workspace.Novelty;
        }

        Array.Sort(novelties);
        return Array.ConvertAll(Quantiles, share => novelties[(int)(share * novelties.Length)]);
    }

    private void Answer(CompactWorkspace workspace, Rows queries, int row)
    {
        queries.CopyRow<double>(row, record);
        workspace.Answer<double>(record);
    }
}
