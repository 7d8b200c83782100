using System.Globalization;

namespace SimdSignals.Reference;

/// <summary>How far an answer may be off. See "Contracts" in docs/library.md.</summary>
internal static class Contract
{
    /// <summary>For rows that are stored as bytes or doubles.</summary>
    public const double Exact = 1e-9;

    /// <summary>For rows that are stored as floats.</summary>
    public const double Floats = 1e-6;

    /// <summary>For a compact signal, which is worked out in floats.</summary>
    public const double Compact = 2e-4;
}

/// <summary>What comparing a model file with the original rows has shown.</summary>
internal sealed class Findings
{
    public const string FitsChoices = "whether the fit chose well: its settings and scaling are taken as saved";

    public List<string> Faults { get; } = [];

    public List<string> Unchecked { get; } = [FitsChoices];

    public static string WrongPoint(string row) => $"{row} is not the point that the model holds for it";

    public static string Unsolved(long id) => $"the model's coefficients do not solve the equation of row {id}";
}

/// <summary>What a model predicts: one of some classes, or so many values.</summary>
internal sealed record Targets(string[]? Classes, int Count)
{
    /// <summary>Whether the label is that of the strongest signal, and not a decision rule's.</summary>
    public bool TakesStrongest { get; init; }

    /// <summary>A row's values, or an indicator of its class.</summary>
    public double[] Of(HeldRow row) => Classes is null ? row.Source.Targets : Naive.Indicator(row.Class, Count);

    /// <summary>Null if the model's class for a row is the row's label, and otherwise what is wrong.</summary>
    public string? Fault(ReferenceRow row, int savedClass) =>
        Classes![savedClass] == row.Label
            ? null
            : $"row {row.Id} has the label '{row.Label}', but the model holds it as '{Classes[savedClass]}'";

    /// <summary>The same for a row's values.</summary>
    public static string? Fault(ReferenceRow row, double[] saved) =>
        saved.SequenceEqual(row.Targets)
            ? null
            : $"row {row.Id} has the value {Spell(row.Targets)}, but the model holds {Spell(saved)}";

    private static string Spell(double[] values) =>
        string.Join(", ", values.Select(value => value.ToString(CultureInfo.InvariantCulture)));
}

/// <summary>The reference for one kind of model.</summary>
internal abstract class ModelCheck(int width)
{
    public int Width => width;

    public Findings Findings { get; } = new();

    public static ModelCheck Read(SavedFile file, ReferenceRow[] rows)
    {
        SavedKind kind = file.Format < 2 ? SavedKind.Classifier : (SavedKind)file.Int();
        if (kind == SavedKind.Signal)
            return SignalCheck.Read(file, rows);
        var pipeline = new SavedPipeline(file);
        if (kind == SavedKind.Index)
            return new IndexCheck(file, pipeline, Sized(rows, pipeline.Encoding.Width, null));
        SavedSettings settings = pipeline.Settings;
        string[]? classes = kind == SavedKind.Classifier ? file.List(() => ReadLabel(file)) : null;
        var targets = new Targets(classes, classes?.Length ?? file.Count())
        {
            TakesStrongest = classes is not null && !settings.HasDecisionRule,
        };
        Sized(rows, pipeline.Encoding.Width, targets);
        ModelCheck check = settings.Mode switch
        {
            SavedMode.Compact => new CompactCheck(file, pipeline, targets, rows),
            SavedMode.Global => new GlobalClassCheck(file, pipeline, targets, rows),
            _ => new LocalCheck(file, pipeline, targets, rows),
        };
        if (settings.IsCalibrated)
            check.Findings.Unchecked.Add(
                classes is null ? "standard errors and intervals" : "probabilities and label sets"
            );
        if (settings.AnswersUnknown)
            check.Findings.Unchecked.Add("which answers are unknown; their best guesses are checked");
        if (settings.HasDecisionRule)
            check.Findings.Unchecked.Add("the labels, which a decision rule takes from the probabilities");
        return check;
    }

    public abstract Verdict Judge(double[] query, ModelAnswer answer);

    /// <exception cref="ArgumentException">A row does not suit the model.</exception>
    protected static ReferenceRow[] Sized(ReferenceRow[] rows, int width, Targets? targets)
    {
        foreach (ReferenceRow row in rows)
        {
            if (row.Values.Length != width)
                throw new ArgumentException(
                    $"Row {row.Id} has {row.Values.Length} values, but the model takes {width}."
                );
            if (!row.Values.All(double.IsFinite))
                throw new ArgumentException($"Row {row.Id} has a value that is not finite.");
            if (targets is { Classes: not null } && row.Label is null)
                throw new ArgumentException($"Row {row.Id} has no label.");
            if (targets is { Classes: null } && row.Targets.Length != targets.Count)
                throw new ArgumentException(
                    $"Row {row.Id} has {row.Targets.Length} targets, but the model predicts {targets.Count}."
                );
        }

        return rows;
    }

    private static string ReadLabel(SavedFile file) =>
        file.Flag() ? file.Text() : file.Long().ToString(CultureInfo.InvariantCulture);
}
