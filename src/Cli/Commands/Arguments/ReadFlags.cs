namespace SimdSignals.Cli;

/// <summary>The flags that say how to read files.</summary>
internal sealed class ReadFlags
{
    private readonly Option<string?> labelColumn;
    private readonly Option<string[]> ignored;
    private readonly Option<YesNo?> header;
    private readonly Option<LearningTask?>? task;
    private readonly Option<string[]>? targets;
    private readonly Option<string[]>? kinds;
    private readonly Option<string[]>? noData;
    private readonly Option<DecimalMark?> mark;
    private readonly Option<DateOrder?> dateOrder;
    private readonly Option<string?> sheet;
    private readonly Option<ImageShape?>? shape;
    private readonly Option<int?>? width;
    private readonly Option<int?>? firstIndex;
    private readonly Option<bool>? transpose;
    private readonly Option<bool>? likeMnist;

    public ReadFlags(Verb verb, bool tablesOnly = false, bool forTraining = false)
    {
        labelColumn = verb.Flag<string?>(
            "--label-column",
            "The labels' column; indexes count from 0, or back from -1. "
                + "Default: label, class, target or y, else the last.",
            "NAME|INDEX"
        );
        ignored = verb.Flag<string[]>(
            "--ignore-column",
            "A column to leave out, such as an id. May be repeated.",
            "NAME|INDEX"
        );
        header = verb.Choice<YesNo>(
            "--header",
            "Whether a table's first line names its columns. Default: told by content."
        );
        mark = verb.Choice<DecimalMark>(
            "--decimal",
            "The decimal mark; the other may then group thousands. Default: told by content."
        );
        dateOrder = verb.Choice<DateOrder>(
            "--date-order",
            "How to read a date such as 01/02/2031. Default: told by each column, or as in the training file."
        );
        sheet = verb.Flag<string?>(
            "--sheet",
            "A workbook's sheet; indexes count from 0. Default: the first that holds more than notes.",
            "NAME|INDEX"
        );
        if (forTraining)
        {
            task = verb.Choice<LearningTask>(
                "--task",
                "Whether to predict classes or values. Default: classes; under auto and compact, told by the labels."
            );
            targets = verb.Flag<string[]>(
                "--target-column",
                "A column of values to predict. May be repeated.",
                "NAME|INDEX"
            );
            kinds = verb.Flag<string[]>(
                "--column-type",
                $"How to read a column: {KindWords}. May be repeated. Default: told by content.",
                "NAME=TYPE"
            );
        }

        SetApart(verb, header, mark, dateOrder, sheet, kinds);
        if (tablesOnly)
            return;
        noData = verb.Flag<string[]>(
            "--no-data",
            "A number that stands for a missing one, such as -9999. May be repeated. A fitted model remembers it.",
            "X"
        );
        shape = verb.Parsed<ImageShape>(
            "--shape",
            "Treat a table's rows as images of this size, or resize pictures to it.",
            "HxW",
            $"a size such as 28x28, of at most {Limits.Width} pixels",
            ParseShape
        );
        width = verb.Whole(
            "--width",
            "The number of features in a LIBSVM training file. Default: its largest index.",
            1,
            Limits.Width
        );
        firstIndex = verb.Whole(
            "--first-index",
            "The index of the first feature in a LIBSVM file. Default: as in the training file, "
                + "where it is 0 if any is.",
            0,
            1
        );
        transpose = verb.Flag<bool>(
            "--transpose",
            "Swap the rows and columns of each image in a data file, as EMNIST needs."
        );
        likeMnist = verb.Flag<bool>("--like-mnist", "Invert, crop and centre pictures as MNIST's digits are.");
        SetApart(verb, noData, shape, width, firstIndex, transpose, likeMnist);
    }

    private static string KindWords => string.Join(", ", Enum.GetValues<ColumnKind>().Select(kind => Verb.Word(kind)));

    private static void SetApart(Verb verb, params Option?[] flags)
    {
        foreach (Option flag in flags.OfType<Option>())
            verb.Sections.Add(flag, HelpSection.Reading);
    }

    public ReadSettings Read(ParseResult line) =>
        new()
        {
            Task = TaskOf(line),
            TargetColumns = Targets(line),
            ColumnKinds = [.. ((kinds is null ? null : line.GetValue(kinds)) ?? []).Select(ParseKind)],
            NoData = [.. ((noData is null ? null : line.GetValue(noData)) ?? []).Select(ParseNoData)],
            LabelColumn = line.GetValue(labelColumn),
            IgnoredColumns = line.GetValue(ignored) ?? [],
            HasHeader = line.GetValue(header) is { } given ? given == YesNo.Yes : null,
            Decimal = line.GetValue(mark),
            DateOrder = line.GetValue(dateOrder),
            Sheet = line.GetValue(sheet),
            Shape = shape is null ? null : line.GetValue(shape),
            Width = width is null ? null : line.GetValue(width),
            FirstIndex = firstIndex is null ? null : line.GetValue(firstIndex),
            Transpose = transpose is not null && line.GetValue(transpose),
            LikeMnist = likeMnist is not null && line.GetValue(likeMnist),
        };

    public DataReader Reader(ParseResult line, Terminal terminal) => new(Read(line), terminal);

    private static (string, ColumnKind) ParseKind(string text)
    {
        int mark = text.LastIndexOf('=');
        string word = text[(mark + 1)..];
        return mark > 0 && word.All(char.IsAsciiLetter) && Enum.TryParse(word, ignoreCase: true, out ColumnKind kind)
            ? (text[..mark], kind)
            : throw new UsageException(
                $"--column-type takes NAME=TYPE, where TYPE is one of {KindWords}; not {SafeText.Quote(text)}."
            );
    }

    private static double ParseNoData(string text) =>
        NumberReader.TryParsePlain(text, out double number)
            ? number
            : throw new UsageException($"--no-data takes a finite number, not {SafeText.Quote(text)}.");

    private string[] Targets(ParseResult line) => (targets is null ? null : line.GetValue(targets)) ?? [];

    private LearningTask? TaskOf(ParseResult line)
    {
        LearningTask? given = task is null ? null : line.GetValue(task);
        if (Targets(line).Length == 0)
            return given;
        if (given == LearningTask.Classify || line.GetValue(labelColumn) is not null)
            throw new UsageException(
                "--target-column is for values; give it without --task classify or --label-column."
            );
        return LearningTask.Regress;
    }

    private static ImageShape? ParseShape(string text)
    {
        string[] sides = text.Split('x', 'X', ',');
        if (sides.Length != 2 || !int.TryParse(sides[0], out int height) || !int.TryParse(sides[1], out int width))
            return null;
        return height > 0 && width > 0 && (long)height * width <= Limits.Width ? new(height, width) : null;
    }
}
