namespace SimdSignals.Cli;

/// <summary>The kinds of input, as far as they differ in which flags apply to them.</summary>
[Flags]
internal enum InputKind
{
    None = 0,

    /// <summary>A table of cells, such as CSV.</summary>
    Cells = 1,

    /// <summary>IDX or NPY.</summary>
    Array = 2,
    LibSvm = 4,
    Pictures = 8,

    /// <summary>A file of labels as text.</summary>
    LabelLines = 16,

    /// <summary>A file of labels in which --label-column was found.</summary>
    LabelTable = 32,

    /// <summary>A table of cells whose columns' types were told from it.</summary>
    TrainingCells = 64,
}

/// <summary>
/// Opens users' files, tells each one's format by its content, and keeps them open until it is cleared.
/// </summary>
internal sealed class InputFiles(Terminal terminal)
{
    private readonly List<IDisposable> opened = [];

    /// <summary>What messages call a file.</summary>
    public static string NameOf(string path) => path == "-" ? "standard input" : path;

    /// <summary>
    /// Returns an <see cref="ICellSource"/>, an <see cref="ArrayFile"/>, an <see cref="ArrayArchive"/>, a
    /// <see cref="TextFile"/> of LIBSVM rows, or a
    /// picture's <see cref="DataFile"/>. A new container of tables is recognised here, and is an ICellSource.
    /// </summary>
    public object Open(string path)
    {
        if (path.Length == 0)
            throw new UsageException("A file name is empty.");
        DataFile file = path == "-" ? DataFile.Open(terminal.OpenInput(), NameOf(path)) : DataFile.Open(path);
        opened.Add(file);
        if (file.Kind == FileKind.Model)
            throw DataError.In(file.Name, "this is a model file, and data was expected here");
        if (file.Kind is FileKind.Idx or FileKind.Npy)
        {
            ArrayFile array = file.OpenArray();
            opened.Add(array);
            return array;
        }

        byte[] head = file.Head();
        if (PictureReader.Recognizes(head))
            return file;
        if (ParquetTable.Recognizes(head))
            return ContainerLimits.Read(file.Name, "Parquet", () => ParquetTable.Read(file).GetAwaiter().GetResult());
        if (ZipContainer.Recognizes(head))
        {
            object content = ContainerLimits.Read(file.Name, "xlsx or NPZ", () =>
                ZipContainer.Read(file, terminal.Say)
            );
            if (content is IDisposable arrays)
                opened.Add(arrays);
            return content;
        }
        var text = new TextFile(file, file.Name, terminal.Say);
        if (ArffSource.Recognizes(text))
            return new ArffSource(text);
        return LibSvmFile.Recognizes(text) ? text : new CsvSource(text);
    }

    public void CloseAll()
    {
        opened.ForEach(file => file.Dispose());
        opened.Clear();
    }
}
