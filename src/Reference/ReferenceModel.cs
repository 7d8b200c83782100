namespace SimdSignals.Reference;

/// <summary>
/// A saved model as the naive reference sees it: the choices in its file, applied to the original rows in plain loops.
/// Any number of threads may share it. See docs/verify.md.
/// </summary>
public sealed class ReferenceModel
{
    private readonly ModelCheck check;

    private ReferenceModel(ModelCheck check) => this.check = check;

    /// <summary>
    /// A sentence for each row that the model does not hold as it was given. It is empty for a sound model.
    /// </summary>
    public IReadOnlyList<string> Faults => check.Findings.Faults;

    /// <summary>What the reference cannot check of this model, and takes from its file or leaves aside.</summary>
    public IReadOnlyList<string> Unchecked => check.Findings.Unchecked;

    /// <summary>Reads a model of any kind and any release, and compares what it holds with the original rows.</summary>
    /// <param name="model">The model file, from the stream's position on. It is not needed after this call.</param>
    /// <param name="rows">
    /// Those that were fitted or added, in that order. A later row takes the place of an earlier one with its id. They
    /// may be left out for a compact model.
    /// </param>
    /// <exception cref="InvalidDataException">The stream does not hold a whole model.</exception>
    /// <exception cref="ArgumentException">A row has the wrong size, or one of the model's is missing.</exception>
    public static ReferenceModel Open(Stream model, IEnumerable<ReferenceRow> rows)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(rows);
        ReferenceRow[] given = [.. rows.Where(row => row.Weight != 0)];
        var file = new SavedFile(model);
        return new(ReportingDamage(() => ModelCheck.Read(file, given)));
    }

    /// <summary>Answers a query, and compares that with what the model answered.</summary>
    /// <param name="query">A row of numbers; for a table, the codes that the model's schema gives.</param>
    /// <param name="answer">The model's.</param>
    /// <exception cref="ArgumentException">The query or the answer has the wrong size.</exception>
    /// <exception cref="InvalidDataException">The model file was damaged in a way that only a query shows.</exception>
    public Verdict Check(double[] query, ModelAnswer answer)
    {
        ArgumentNullException.ThrowIfNull(query);
        ArgumentNullException.ThrowIfNull(answer);
        if (query.Length != check.Width)
            throw new ArgumentException($"The query has {query.Length} values, but the model takes {check.Width}.");
        return ReportingDamage(() => check.Judge(query, answer));
    }

    /// <summary>
    /// The reference takes a file's sizes and indexes as they come, and leaves it to .NET to check each access.
    /// </summary>
    private static T ReportingDamage<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (IsDamage(error is AggregateException ? error.InnerException : error))
        {
            throw new InvalidDataException("The model file is damaged: its parts do not fit together.", error);
        }
        catch (AggregateException error) when (error.InnerException is InvalidDataException cause)
        {
            throw new InvalidDataException(cause.Message, error);
        }

        // A plain ArgumentException is the reference's own, and is about the rows or the answer.
        static bool IsDamage(Exception? error) =>
            error
                is IndexOutOfRangeException
                    or ArgumentOutOfRangeException
                    or ArithmeticException
                    or InvalidOperationException
                    and not ObjectDisposedException;
    }
}

/// <summary>A row that a model was fitted on, or was given later.</summary>
/// <param name="Id">Its place among the fitted rows, or the id that it was given.</param>
/// <param name="Values">Its numbers; for a table, the codes that the model's schema gives.</param>
public sealed record ReferenceRow(long Id, double[] Values)
{
    /// <summary>For a classifier: its label, as text.</summary>
    public string? Label { get; init; }

    /// <summary>For a regressor or a signal: the values to predict.</summary>
    public double[] Targets { get; init; } = [];

    /// <summary>The copies that it counts as. With null, the weight that the model holds is taken unchecked.</summary>
    public double? Weight { get; init; }
}

/// <summary>What a model answered to one query.</summary>
public sealed record ModelAnswer
{
    /// <summary>For a classifier: the label, as text.</summary>
    public string? Label { get; init; }

    /// <summary>The signal of each class, in the model's order, or the predicted values. An index has none.</summary>
    public double[] Outputs { get; init; } = [];

    /// <summary>For a model that holds rows: all that <c>Explain</c> or <c>Search</c> wrote, in its order.</summary>
    public IReadOnlyList<ModelNeighbor> Neighbors { get; init; } = [];

    /// <summary>For an index: how many neighbours were asked for, with no radius and no filter.</summary>
    public int Wanted { get; init; }
}

/// <summary>A row that a model found near a query.</summary>
/// <param name="Id">The row's.</param>
/// <param name="Distance">As the model gave it.</param>
/// <param name="Copy">For an augmented image: the number of its <c>ImageCopy</c>.</param>
public readonly record struct ModelNeighbor(long Id, double Distance, int Copy = 0);

/// <summary>How a model's answer to one query compares with the reference's.</summary>
public sealed class Verdict
{
    internal Verdict() { }

    /// <summary>The first thing that differs by more than its tolerance, in words; null if the answers agree.</summary>
    public string? Difference { get; internal init; }

    /// <summary>The neighbours that the reference takes; 0 for a model that lists none.</summary>
    public int Neighbors { get; internal init; }

    /// <summary>How many neighbours the model missed, took in excess, or gave a wrong distance.</summary>
    public int WrongNeighbors { get; internal init; }

    /// <summary>Whether the label is wrong; null if there is none, or a decision rule chose it.</summary>
    public bool? IsLabelWrong { get; internal init; }

    /// <summary>The error of the output, or an index's distance, that uses most of its tolerance.</summary>
    public double Error { get; internal init; }

    /// <summary>The most that <see cref="Error"/> may be.</summary>
    public double Tolerance { get; internal init; }
}
