using SimdSignals.Reference;

namespace SimdSignals.Fuzz;

/// <summary>Gives a model file to the naive reference, which has a reader of its own.</summary>
internal sealed class ReferenceTarget : ITarget
{
    /// <summary>Instrumented code cannot run before the fuzzer has started.</summary>
    private readonly Lazy<ReferenceRow[][]> samples = new(() => Array.ConvertAll(Samples.All, RowsOf));

    public IEnumerable<(string Name, byte[] File)> Seeds() => new ModelTarget().Seeds();

    public byte[] Mutate(byte[] file, Random random) => Container.Mutate(file, random);

    /// <summary>The rows of the wrong widths are refused at once.</summary>
    public void Try(byte[] file)
    {
        foreach (ReferenceRow[] rows in samples.Value)
        {
            try
            {
                ReferenceModel model = ReferenceModel.Open(new MemoryStream(file), rows);
                model.Check(
                    rows[1].Values,
                    new()
                    {
                        Label = "c0",
                        Outputs = [0, 0],
                        Wanted = 1,
                    }
                );
                model.Check(
                    rows[1].Values,
                    new()
                    {
                        Label = "c0",
                        Outputs = [0, 0, 0],
                        Wanted = 1,
                    }
                );
                return;
            }
            catch (InvalidDataException)
            {
                return;
            }
            catch (ArgumentException error) when (ModelTarget.IsOurs(error))
            {
                // These are not the model's rows.
            }
        }
    }

    private static ReferenceRow[] RowsOf(Rows rows) =>
        [
            .. Samples
                .Labels(rows.Count)
                .Select(
                    (label, row) =>
                    {
                        double[] values = new double[rows.Width];
                        rows.CopyRow<double>(row, values);
                        return new ReferenceRow(row, values) { Label = $"{label}", Targets = Samples.Targets(row) };
                    }
                ),
        ];
}
