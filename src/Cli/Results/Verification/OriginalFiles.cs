using SimdSignals.Reference;

namespace SimdSignals.Cli;

/// <summary>Reads the files that a model was made from, and gives each row the id that fit or add gave it.</summary>
internal static class OriginalFiles
{
    /// <summary>The name of the one value of a signal that was fitted to points alone.</summary>
    private const string AllOnes = "signal";

    public static List<ReferenceRow> Read(DataReader reader, Examinee model, string[] files, string[] labelFiles)
    {
        List<ReferenceRow> rows = [];
        foreach ((int place, string file) in files.Index())
        {
            DataSet data = Read(reader, model, file, labelFiles.ElementAtOrDefault(place));

            // A file that was added need not have the fit's column of weights.
            bool isAdded = place > 0;
            data = isAdded && data.Kept.Length == 0 ? data : RoleColumns.Attach(data, reader.Settings);
            long next = isAdded ? rows.Max(row => row.Id) + 1 : 0;
            Label[] labels = model.Model is SignalClassifier classifier ? data.LabelsFor(classifier) : [];
            for (int row = 0; row < data.Rows.Count; row++)
            {
                long id =
                    !data.Rows.Ids.IsEmpty ? data.Rows.Ids[row]
                    : isAdded ? next + row
                    : data.Places?[row] ?? row;
                rows.Add(
                    new(id, data.Rows.Row(row))
                    {
                        Label = labels.Length > 0 ? $"{labels[row]}" : null,
                        Targets = data.Values?.Row(row) ?? (model.Signal is null ? [] : [1]),
                        Weight = data.Weights?[row],
                    }
                );
            }
        }

        return rows;
    }

    private static DataSet Read(DataReader reader, Examinee model, string file, string? labels) =>
        model.Model is NearestIndex || (model.Signal is not null && model.Schema.ValueNames is [AllOnes])
            ? reader.Read(file, needsLabels: false, model.Schema)
            : reader.ReadLabelled(file, labels, model.Schema);
}
