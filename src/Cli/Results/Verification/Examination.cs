using SimdSignals.Reference;

namespace SimdSignals.Cli;

/// <summary>A model's answers to some queries, held against the reference's.</summary>
internal sealed class Examination
{
    /// <summary>The queries of one batch: two full tiles.</summary>
    private const int BatchSize = 256;

    private readonly ReferenceModel reference;
    private readonly List<Verdict> verdicts = [];

    /// <summary>The queries that a batch answers otherwise than a single call does.</summary>
    private readonly List<int> unrepeated = [];

    public Examination(Examinee model, ReferenceModel reference, Rows queries, IProgress<int>? progress = null)
    {
        this.reference = reference;
        for (int start = 0; start < queries.Count; start += BatchSize)
        {
            // The batch too gets doubles, so that no whole number keeps more digits there than for the reference.
            double[] values = queries.Slice(start, Math.Min(BatchSize, queries.Count - start)).ToArray();
            double[][] rows = [.. values.Chunk(queries.Width)];
            ModelAnswer[] batch = model.Ask(Rows.From(values, queries.Width));
            ModelAnswer[] singles = Array.ConvertAll(rows, model.Ask);
            var judged = new Verdict[rows.Length];
            int done = start;
            Parallel.For(0, rows.Length, row =>
            {
                judged[row] = reference.Check(rows[row], singles[row]);
                progress?.Report(Interlocked.Increment(ref done));
            });
            verdicts.AddRange(judged);
            unrepeated.AddRange(
                Enumerable.Range(start, rows.Length).Where(row => !AreSame(batch[row - start], singles[row - start]))
            );
        }
    }

    /// <summary>The first thing that differs; null if nothing does.</summary>
    /// <param name="nameOf">Says which query is at a place.</param>
    public string? Difference(Func<int, string> nameOf)
    {
        int first = verdicts.FindIndex(verdict => verdict.Difference is not null);
        return reference.Faults.Count > 0 ? reference.Faults[0]
            : first >= 0 ? $"{nameOf(first)}: {verdicts[first].Difference}"
            : unrepeated.Count > 0 ? $"{nameOf(unrepeated[0])}: a batch and a single call give different answers"
            : null;
    }

    public void Print(Terminal terminal, int trainingRows)
    {
        if (trainingRows > 0)
            terminal.Print($"training rows      {Plural.Of(reference.Faults.Count, "fault")} in {trainingRows}");
        PrintCount("queries", verdicts.Count(verdict => verdict.Difference is not null), verdicts.Count);
        if (verdicts.Sum(verdict => (long)verdict.Neighbors) is > 0 and long neighbors)
            PrintCount("neighbours", verdicts.Sum(verdict => (long)verdict.WrongNeighbors), neighbors);
        if (verdicts[0].IsLabelWrong is not null)
            PrintCount("labels", verdicts.Count(verdict => verdict.IsLabelWrong == true), verdicts.Count);
        terminal.Print($"in a batch         {unrepeated.Count} of {verdicts.Count} differ from a single call's");
        Verdict worst = verdicts.MaxBy(verdict => (verdict.Error > verdict.Tolerance, verdict.Error))!;
        terminal.Print($"largest error      {worst.Error:0.0e+0}, where {worst.Tolerance:0.0e+0} is allowed");
        foreach (string part in reference.Unchecked)
            terminal.Print($"not checked        {part}");

        void PrintCount(string name, long wrong, long all) =>
            terminal.Print($"{name.PadRight("training rows      ".Length)}{wrong} of {all} differ");
    }

    private static bool AreSame(ModelAnswer batch, ModelAnswer single) =>
        batch.Label == single.Label
        && batch.Outputs.SequenceEqual(single.Outputs)
        && (batch.Wanted == 0 || batch.Neighbors.SequenceEqual(single.Neighbors));
}
