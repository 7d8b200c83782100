namespace SimdSignals.Cli;

/// <summary>
/// Turns a <see cref="LibSvmFile"/> into full rows. The format does not say whether indexes count from 0 or from 1, nor
/// how many there are: a training file is judged by its own indexes, and later files count as it did.
/// </summary>
internal sealed class LibSvmReader(TextFile file, ReadSettings settings, Action<string> say)
{
    // Rows are stored in full, so a file may stand for only so many zeros.
    private const long FreeValues = 1 << 24;
    private const long ValuesForEachGiven = 1000;

    public DataSet Read(bool needsLabels, Schema? model)
    {
        if (model is not null && settings.Width is { } given && given != model.Width)
            throw new UsageException($"--width is {given}, but the model takes {model.Width} features.");
        var sparse = new LibSvmFile(file, needsLabels);
        int first = settings.FirstIndex ?? model?.FirstIndex ?? GuessFirstIndex(sparse, model);
        int last = sparse.Entries.Select(entry => entry.Index).Append(first).Max();
        int width = model?.Width ?? settings.Width ?? (last + 1 - first);
        CheckSize(sparse, width);

        double[] values = new double[sparse.RowCount * width];
        List<LibSvmFile.Entry> outside = [];
        foreach (LibSvmFile.Entry entry in sparse.Entries)
        {
            if (entry.Index >= first && entry.Index - first < width)
                values[(entry.Row * width) + entry.Index - first] = entry.Value;
            else
                outside.Add(entry);
        }

        if (outside.Count > 0)
            JudgeOutside(outside, sparse, first, width, model);
        return new(file.Name, Rows.From(values, width), [.. sparse.Labels], new(width) { FirstIndex = first });
    }

    private int GuessFirstIndex(LibSvmFile sparse, Schema? model)
    {
        if (sparse.Entries.Exists(entry => entry.Index == 0))
            return 0;
        if (model is not null && !sparse.Entries.Exists(entry => entry.Index >= model.Width))
            say($"warning: {file.Name}: its indexes are taken to count from 1; if not, give --first-index 0.");
        return 1;
    }

    private void CheckSize(LibSvmFile sparse, int width)
    {
        long count = (long)sparse.RowCount * width;
        long allowed = Math.Min(Array.MaxLength, FreeValues + (ValuesForEachGiven * sparse.Entries.Count));
        if (width > Limits.Width || count > allowed)
        {
            throw DataError.In(
                file.Name,
                $"{sparse.RowCount} rows of {width} values are too many or too sparse to store in full; "
                    + $"the limit is {ValuesForEachGiven} values for each one given"
            );
        }

        MemoryBudget.Require((double)count * sizeof(double), file.Name);
    }

    /// <summary>
    /// A rare feature may be absent from a sparse training file. It was 0 in every row there, so it says nothing of the
    /// classes and is passed over. But if most rows have one just past an end, the two files count differently.
    /// </summary>
    private void JudgeOutside(List<LibSvmFile.Entry> outside, LibSvmFile sparse, int first, int width, Schema? model)
    {
        (_, int line, int index, _) = outside[0];
        string fault = $"the index {index} is outside the features {first} to {first + width - 1}";
        if (model is null)
            throw file.Error(line, $"{fault}; see {(index < first ? "--first-index" : "--width")}");
        if (model.FirstIndex is null || 2 * outside.Count > sparse.Entries.Count)
            throw file.Error(line, $"{fault}, which the model takes");

        int other = 1 - first;
        bool fitsOther = sparse.Entries.TrueForAll(entry => entry.Index >= other && entry.Index - other < width);
        bool mayBeShifted = fitsOther && settings.FirstIndex is null;
        string advice =
            $"If it counts from {other} and the training file from {first}, use a saved model "
            + $"with --first-index {other}";
        if (mayBeShifted && 2 * outside.Count > sparse.RowCount)
            throw file.Error(line, $"{fault}. {advice}; if they count alike, give --first-index {first}");
        say(
            $"warning: {file.Name}, line {line}: passing over {outside.Count} value{(outside.Count == 1 ? "" : "s")} "
                + $"of features that the training file never had, such as {index}.{(mayBeShifted ? $" {advice}." : "")}"
        );
    }
}
