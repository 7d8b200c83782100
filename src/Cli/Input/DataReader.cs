namespace SimdSignals.Cli;

/// <summary>Reads one command's files as data sets. Their rows last until the files are closed.</summary>
internal sealed class DataReader(ReadSettings given, Terminal terminal) : IDisposable
{
    private readonly InputFiles files = new(given, terminal);
    private ReadSettings settings = given;

    /// <summary>The column names in the files so far. A later file may lack one that a flag names.</summary>
    private readonly HashSet<string> namesSeen = new(StringComparer.OrdinalIgnoreCase);
    private InputKind kindsRead;

    public ReadSettings Settings => settings;

    /// <summary>
    /// Reads rows with their labels, from the same file or another. Without a model, they are to fit one.
    /// </summary>
    public DataSet ReadLabelled(string path, string? labelsPath, Schema? model = null)
    {
        object file = files.Open(path, model);
        DataSet data = labelsPath is null
            ? Read(path, file, labelled: true, model)
            : ReadWithLabelFile(path, file, labelsPath, model);
        if (model is null && settings is { IsAutomatic: true, Task: null } && HasMeasuredLabels(data))
        {
            terminal.Say(
                $"{data.Name}: those are measurements, so values are predicted; for classes, give --task classify."
            );
            settings = settings with { Task = LearningTask.Regress };
            data = data.LabelColumn is null
                ? TargetFile.Attach(data, data.Labels, data.Name, regresses: true)
                : Read(path, file, labelled: true, model);
        }
        data = WithGaps(data, model);
        string labelsName = labelsPath is null ? data.Name : InputFiles.NameOf(labelsPath);
        if (LabelText.LookAlikes(data.Labels) is (Label first, Label second))
        {
            string pair = $"{SafeText.Quote($"{first}")} and {SafeText.Quote($"{second}")}";
            terminal.Say($"warning: {labelsName}: the labels {pair} look alike, but stay apart.");
        }

        if (model is not null)
        {
            TrainingWarnings.GiveWildValues(data, labelsName, terminal.Say);
            return data;
        }

        // One review serves all the folds, and comes before the wait for a fit.
        bool leavesOutIds = settings.IsAutomatic && data.FeatureColumns is not null;
        TrainingReview review = data.Review(leavesOutIds ? SignalOptions.Auto : SignalOptions.Default);
        data = data with
        {
            LeavesOutIds = leavesOutIds,
            Rows = review.Rows,
            Schema = data.Schema with { Table = review.Rows.Schema },
        };
        TrainingWarnings.GiveLeftOut(data, review.Warnings, terminal.Say);
        ColumnReport.Give(data, settings, terminal.Say);
        TrainingWarnings.GiveBeforeFit(data, review.Warnings, labelsName, terminal.Say);
        return data;
    }

    /// <summary>With <paramref name="needsLabels"/> null, labels are read if the file is one that holds them.</summary>
    public DataSet Read(string path, bool? needsLabels, Schema? model)
    {
        object file = files.Open(path, model);
        return WithGaps(Read(path, file, needsLabels ?? HoldsLabels(file), model), model);
    }

    /// <summary>Hands on a file's rows as they are read, some at a time. A batch lasts only until the next.</summary>
    public void ReadQueries(string path, Schema model, int batchSize, Action<DataSet> take)
    {
        ImageShape? shape = ShapeFor(model);
        var batches = new Batches(batchSize);
        object file = files.OpenQueries(path, model, batches);
        long gaps = 0;
        switch (file)
        {
            case DirectoryInfo:
                foreach (DataSet batch in Pictures(path, model, shape).ReadInBatches(path, batchSize))
                    HandOn(batch);
                break;
            case DataFile picture:
                HandOn(Pictures(path, model, shape).ReadOne(picture, path));
                break;
            case TextFile text:
                LibSvm(text).ReadQueries(model, batches, HandOn);
                break;
            default:
                Chooser(AsTable(path, file, model)).ReadQueries(model, batches, HandOn);
                break;
        }

        NoDataCells.Report(InputFiles.NameOf(path), gaps, terminal.Say);

        void HandOn(DataSet batch)
        {
            DataSet shaped = batch.WithFileName(() => Shaped(batch, shape));
            take(NoDataCells.Apply(shaped, settings.NoData, model, terminal.Say, out int count));
            gaps += count;
        }
    }

    /// <summary>Opens a file for a command that chooses the columns itself.</summary>
    public ITable OpenTable(string path) => AsTable(path, files.Open(path));

    /// <summary>Reads the points to evaluate at. They need not have the column of values that the user chose.</summary>
    public DataSet ReadPoints(string path, Schema schema)
    {
        ITable table = AsTable(path, files.Open(path, schema), schema);
        return new ColumnChooser(table, SettingsFor(table) with { LabelColumn = null }, terminal.Say).Read(
            false,
            schema
        );
    }

    public ColumnChooser Chooser(ITable table) => new(table, SettingsFor(table), terminal.Say);

    /// <summary>The files to come are queries, which need no column of ids or of weights.</summary>
    public void ForgetTrainingColumns() => settings = settings with { IdColumn = null, RoleColumns = [] };

    /// <summary>Called once the command has read its last file, and before it does any more.</summary>
    public void RefuseUnusedFlags() => UnusedFlags.Refuse(settings, kindsRead);

    /// <summary>Lets go of the files so far. The reader can go on to others.</summary>
    public void CloseFiles() => files.CloseAll();

    public void Dispose() => CloseFiles();

    private DataSet WithGaps(DataSet data, Schema? model) =>
        settings is { NumbersOnly: true, NoData: not [] }
            ? throw new UsageException("--no-data makes gaps, and this command needs a number in every cell.")
            : NoDataCells.Apply(data, settings.NoData, model, terminal.Say);

    private bool HasMeasuredLabels(DataSet data) =>
        (
            data.LabelColumn is not null && LabelText.AsAmounts(data.Labels, settings.Styles) is { } amounts
                ? data with
                {
                    Labels = amounts,
                }
                : data
        ).HasMeasuredLabels();

    private bool Regresses(Schema? model) =>
        model is null ? settings.Task == LearningTask.Regress : model.ValueNames is not null;

    private DataSet Read(string path, object file, bool labelled, Schema? model)
    {
        bool holdsOnlyRows = settings is { LabelColumn: null, TargetColumns: [] } && file is ArrayFile or ArrayArchive;
        if (!labelled || !holdsOnlyRows)
        {
            DataSet data = ReadRows(path, file, labelled, model);
            return labelled && Regresses(model) && data.Values is null
                ? TargetFile.Attach(data, data.Labels, data.Name, regresses: true)
                : data;
        }

        if (file is ArrayArchive { Targets: { } targets })
            return WithTargets(ReadRows(path, file, labelled: false, model), targets, "its array of labels", model);
        string labels = DataFolder.LabelsBeside(path)
            ?? throw new UsageException($"{path} holds no labels; give a file of labels, or --label-column.");
        terminal.Say($"{path}: the labels are in {labels}.");
        return ReadWithLabelFile(path, file, labels, model);
    }

    private DataSet WithTargets(DataSet data, ArrayFile targets, string name, Schema? model)
    {
        bool areValues =
            model is null && settings is { IsAutomatic: true, Task: null } && TargetFile.HoldsValues(targets);
        return TargetFile.Attach(data, targets, name, areValues || Regresses(model));
    }

    private bool HoldsLabels(object file) =>
        file switch
        {
            DirectoryInfo folder => PictureFolder.ClassFolders(folder.FullName).Any(),
            ArrayArchive { Targets: not null } => true,
            ArrayFile or ArrayArchive => settings.LabelColumn is not null,
            _ => file is ICellSource or TextFile,
        };

    private ImageShape? ShapeFor(Schema? model) =>
        model?.Shape is { } fitted && settings.Shape is { } chosen && chosen != fitted
            ? throw new UsageException($"--shape is {chosen}, but the model's images are {fitted}.")
            : model?.Shape ?? settings.Shape;

    private DataSet ReadRows(string path, object file, bool labelled, Schema? model)
    {
        ImageShape? shape = ShapeFor(model);
        DataSet data = file switch
        {
            DirectoryInfo or DataFile => ReadPictures(path, file as DataFile, labelled, model, shape),
            TextFile text => LibSvm(text).Read(labelled, model),
            _ => Chooser(AsTable(path, file, model, labelled)).Read(labelled, model),
        };
        kindsRead |= model is null && data.Rows.Schema is not null ? InputKind.TrainingCells : InputKind.None;
        return data.WithFileName(() => Shaped(data, shape));
    }

    private PictureReader Pictures(string path, Schema? model, ImageShape? shape)
    {
        kindsRead |= InputKind.Pictures;
        if (model is not null && shape is null)
            throw DataError.In(path, "pictures need a model of images, and this one was fitted on a table");
        bool likeMnist = settings.LikeMnist || model is { LikeMnist: true };
        return new(shape, likeMnist, model, terminal.Say);
    }

    private DataSet ReadPictures(string path, DataFile? picture, bool labelled, Schema? model, ImageShape? shape)
    {
        PictureReader pictures = Pictures(path, model, shape);
        if (picture is null)
            return pictures.ReadFolder(path, labelled);
        if (labelled)
        {
            const string Advice = "give a folder with a folder for each class, or a file of labels";
            throw DataError.In(path, $"one picture has no label; {Advice}");
        }

        return pictures.ReadOne(picture, path);
    }

    private LibSvmReader LibSvm(TextFile text)
    {
        kindsRead |= InputKind.LibSvm;
        return new(text, settings, terminal.Say);
    }

    private DataSet ReadWithLabelFile(string path, object file, string labelsPath, Schema? model)
    {
        // Labels first: if the two files are swapped, that is the clearer complaint.
        object targets = files.Open(labelsPath);
        if (targets is ArrayFile array)
        {
            if (!Regresses(model) && !settings.IsAutomatic)
                array.ReadLabels();
            return WithTargets(ReadRows(path, file, labelled: false, model), array, labelsPath, model);
        }

        Func<object, int, Label[]> readLabels = OpenLabels(labelsPath, targets);
        DataSet data = ReadRows(path, file, labelled: false, model);
        return TargetFile.Attach(data, readLabels(file, data.Rows.Count), labelsPath, Regresses(model));
    }

    /// <summary>Returns a function that gives the labels for a file of rows and their number.</summary>
    private Func<object, int, Label[]> OpenLabels(string path, object file)
    {
        // A time of day, as a label, looks like one of LIBSVM's pairs.
        ICellSource cells = AsCells(file) ?? throw DataError.In(path, "expected labels, not a picture");
        var lines = new LabelFile(cells, terminal.Say);
        string? column = settings.LabelColumn is { } name && lines.HasColumn(name) ? name : null;
        if (column is not null)
        {
            namesSeen.Add(column);
            kindsRead |= InputKind.LabelTable;
        }

        // --header speaks of the rows' own file, if that can have one.
        kindsRead |= InputKind.LabelLines | (cells is Sheet ? InputKind.Workbook : InputKind.None);
        return (rowsFile, count) => lines.Read(count, column, rowsFile is ICellSource ? null : settings.HasHeader);
    }

    private static ICellSource? AsCells(object file) =>
        file is TextFile text ? new CsvSource(text) : file as ICellSource;

    private ITable AsTable(string path, object file, Schema? model = null, bool labelled = false)
    {
        string name = InputFiles.NameOf(path);
        if ((file as ArrayFile ?? (file as ArrayArchive)?.Rows) is { } array)
        {
            kindsRead |= InputKind.Array;
            return new ArrayTable(
                model is null || labelled ? array.Rows : array.AsQueries(model.Width, model.Shape),
                name
            );
        }

        if (file is not ICellSource cells)
            throw DataError.In(name, $"expected a table, not {(file is TextFile ? "LIBSVM rows" : "a picture")}");
        kindsRead |= InputKind.Cells | (cells is Sheet ? InputKind.Workbook : InputKind.None);
        return new CellTable(cells, settings, terminal.Say, model);
    }

    /// <summary>The settings, less the column names that an earlier file had and this table lacks.</summary>
    private ReadSettings SettingsFor(ITable table)
    {
        string[] names = table.Names ?? [];
        ReadSettings result = settings with
        {
            LabelColumn = settings.LabelColumn is { } label && WasElsewhere(label) ? null : settings.LabelColumn,

            // Without a header, there is no telling whether the column is here.
            IgnoredColumns = [.. settings.IgnoredColumns.Where(name => table.Names is null || !WasElsewhere(name))],
            RoleColumns = [.. settings.RoleColumns.Where(role => !WasElsewhere(role.Column))],
            TargetColumns = settings.TargetColumns.Any(WasElsewhere) ? [] : settings.TargetColumns,
        };
        namesSeen.UnionWith(names);
        return result;

        bool WasElsewhere(string name) =>
            namesSeen.Contains(name) && !names.Contains(name, StringComparer.OrdinalIgnoreCase);
    }

    private DataSet Shaped(DataSet data, ImageShape? shape)
    {
        Rows rows = data.Rows;
        if (rows.Count == 0)
            throw new ArgumentException("the file has no rows.");
        if (rows.Shape is null && shape is (int height, int width))
            rows = settings.Transpose ? rows.AsImages(width, height) : rows.AsImages(height, width);
        if (settings.Transpose && data.Files is null)
            rows = rows.Transposed();
        if (shape is not null && rows.Shape != shape)
            throw new ArgumentException($"the images are {rows.Shape}, not {shape}.");
        return data with { Rows = rows, Schema = data.Schema with { Shape = rows.Shape } };
    }
}
