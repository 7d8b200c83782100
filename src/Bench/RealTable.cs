using SimdSignals.Cli;

namespace SimdSignals.Bench;

/// <summary>
/// A table of a folder's classify/ or regress/, whose last column is the target, dealt into seeded folds.
/// </summary>
internal sealed class RealTable
{
    public const int FoldCount = 3;

    private readonly DataSet data;
    private readonly int[] folds;

    private RealTable(string path, LearningTask task)
    {
        var silent = new Terminal(TextWriter.Null, TextWriter.Null, () => Stream.Null);
        using var reader = new DataReader(new() { Task = task, IsAutomatic = true }, silent);
        data = reader.ReadLabelled(path, labelsPath: null);
        Name = Path.GetFileName(path).Split('.')[0];
        Classes = [.. data.Labels.Distinct()];
        folds = [.. Enumerable.Range(0, Count).Select(row => row % FoldCount)];
        new Random(1).Shuffle(folds);
    }

    public string Name { get; }

    public int Count => data.Rows.Count;

    /// <summary>In the order by which the peers number them.</summary>
    public Label[] Classes { get; }

    public static IEnumerable<RealTable> In(string folder, LearningTask task) =>
        Directory
            .GetFiles(Path.Combine(folder, $"{task}".ToLowerInvariant()))
            .Order()
            .Select(path => new RealTable(path, task));

    public DataSet Training(int fold) => Part(other => other != fold);

    public DataSet Testing(int fold) => Part(other => other == fold);

    public void WriteFor(Peers peers)
    {
        peers.Write<double>("rows", Count, data.Rows.Width, CopyWithNaNs);
        peers.Write<long>("folds", Count, 1, (row, cell) => cell[0] = folds[row]);
        peers.Write<long>("categories", data.Rows.Width, 1, (column, cell) =>
            cell[0] = data.Rows.Schema?.Columns[column].Kind == ColumnKind.Category ? 1 : 0
        );
        if (data.Values is null)
            peers.Write<long>("targets", Count, 1, (row, cell) => cell[0] = Classes.IndexOf(data.Labels[row]));
        else
            peers.Write<double>("targets", Count, 1, data.Values.CopyRow);
    }

    private DataSet Part(Func<int, bool> holds) =>
        data.Select([.. Enumerable.Range(0, Count).Where(row => holds(folds[row]))]);

    /// <summary>The peers take NaN for a gap.</summary>
    private void CopyWithNaNs(int row, Span<double> codes)
    {
        data.Rows.CopyRow(row, codes);
        for (int i = 0; data.Rows.Schema is { } schema && i < codes.Length; i++)
        {
            if (codes[i] == schema.Columns[i].Encode(default) && schema.Columns[i].Kind != ColumnKind.Ignored)
                codes[i] = double.NaN;
        }
    }
}
