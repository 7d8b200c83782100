using System.Collections.ObjectModel;

namespace SimdSignals;

/// <summary>A model's labels. A class keeps its index for good, so new ones go at the end.</summary>
internal sealed class ClassTable
{
    private readonly Label[] labels;
    private readonly Dictionary<Label, int> indexes = [];

    private ClassTable(Label[] labels)
    {
        this.labels = labels;
        Labels = new(labels);
        for (int i = 0; i < labels.Length; i++)
            indexes[labels[i]] = i;
    }

    public static ClassTable Empty { get; } = new([]);

    public ReadOnlyCollection<Label> Labels { get; }

    public int Count => labels.Length;

    public Label this[int index] => labels[index];

    public static ClassTable Read(ModelReader reader)
    {
        var labels = new Label[reader.Count("the number of classes", bytesEach: 8)];
        reader.Require(labels.Length <= Limits.Classes, "the number of classes");
        for (int i = 0; i < labels.Length; i++)
            labels[i] = reader.Flag("a label") ? reader.Text() : reader.Field<long>();
        var table = new ClassTable(labels);
        reader.Require(table.indexes.Count == labels.Length, "the list of labels");
        return table;
    }

    public void Write(ModelWriter writer)
    {
        writer.Field(Count);
        foreach (Label label in labels)
        {
            writer.Field(label.IsText ? 1 : 0);
            if (label.IsText)
                writer.Array<char>(label.ToString());
            else
                writer.Field(label.Number);
        }
    }

    /// <summary>This table with any new labels after it, sorted, and the index of each row's class.</summary>
    public (ClassTable Table, int[] ClassOfRow) Including(ReadOnlySpan<Label> rowLabels, int rowCount)
    {
        if (rowLabels.Length != rowCount)
            throw new ArgumentException($"There are {rowCount} rows but {rowLabels.Length} labels.");
        HashSet<Label> fresh = [];
        foreach (Label label in rowLabels)
        {
            if (!indexes.ContainsKey(label) && fresh.Add(label) && Count + fresh.Count > Limits.Classes)
                throw new ArgumentException($"There are more than {Limits.Classes} classes.");
        }

        ClassTable table = fresh.Count == 0 ? this : new([.. labels, .. fresh.Order(Label.Order)]);
        int[] classOfRow = new int[rowCount];
        for (int row = 0; row < rowCount; row++)
            classOfRow[row] = table.indexes[rowLabels[row]];
        return (table, classOfRow);
    }
}
