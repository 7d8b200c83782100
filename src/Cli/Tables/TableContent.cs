namespace SimdSignals.Cli;

/// <summary>What a <see cref="TableRequest"/> brought.</summary>
internal sealed record TableContent(Rows Rows, Label[] Labels)
{
    public Rows? Values { get; init; }

    /// <summary>The cells of each column that is passed through.</summary>
    public string[][] Kept { get; init; } = [];

    /// <summary>Each row's place in the file, if some were left out.</summary>
    public long[]? Places { get; init; }

    /// <summary>The line that the row at each place in the file starts on.</summary>
    public int[]? Lines { get; init; }
}
