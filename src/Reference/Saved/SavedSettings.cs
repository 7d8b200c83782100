namespace SimdSignals.Reference;

/// <summary>The options of a model file that bear on an answer.</summary>
internal sealed class SavedSettings
{
    /// <summary>The most cells along a side, and the most directions, that the library allows.</summary>
    private const int MostParts = 32;

    public SavedSettings(SavedFile file)
    {
        Mode = (SavedMode)file.Int();
        Scaling = (SavedScaling)file.Int();
        IsAugmented = file.Flag();
        TakesGradients = file.Flag();
        Deskews = file.Flag();
        Neighbors = file.Int();
        MaxClasses = file.Int();
        Grid = file.Int();
        Directions = file.Int();
        if (TakesGradients && (Grid is < 1 or > MostParts || Directions is < 1 or > MostParts))
            throw new InvalidDataException("The model file is damaged: the size of its features is wrong.");
        Blur = file.Double();
        Alpha = file.Double();
        Gamma = file.Double();
        AnswersUnknown = file.Double() > 0;
        if (file.Format < 2)
            return;
        Pool = file.Int();
        Agreement = file.Int();
        Projects = file.Flag();
        file.Fields<int>(2); // The axes and the rounds.
        IsCalibrated = file.Flag();
        file.Fields<int>(2); // Whether rows are kept, and what to choose.
        if (file.Format < 3)
            return;
        file.Int(); // The centres.
        HasTrend = file.Flag();
        file.Text(); // The positive class.
        HasDecisionRule = file.Fields<double>(3).Any(aim => aim > 0);
    }

    public SavedMode Mode { get; }

    public SavedScaling Scaling { get; }

    public bool IsAugmented { get; }

    public bool TakesGradients { get; }

    public bool Deskews { get; }

    public int Neighbors { get; }

    public int MaxClasses { get; }

    public int Grid { get; }

    public int Directions { get; }

    public double Blur { get; }

    public double Alpha { get; }

    public double Gamma { get; }

    public bool AnswersUnknown { get; }

    public int Pool { get; }

    public int Agreement { get; }

    public bool Projects { get; }

    public bool IsCalibrated { get; }

    public bool HasTrend { get; }

    public bool HasDecisionRule { get; }
}

internal enum SavedKind
{
    Classifier,
    Regressor,
    Index,
    Signal,
}

internal enum SavedMode
{
    Local,
    Global,
    Compact,
}

internal enum SavedScaling
{
    Absent,
    None,
    Unit,
    Standard,
    Balanced,
    Rank,
}
