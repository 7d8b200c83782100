namespace SimdSignals.Cli;

/// <summary>Errors in a user's file, worded one way: the file, the place, the cause.</summary>
internal static class DataError
{
    public static InvalidDataException In(string file, string cause) => new($"{file}: {cause}.");

    /// <summary>Lines count from 1, as in an editor.</summary>
    public static InvalidDataException At(string file, long line, string cause) => In($"{file}, line {line}", cause);

    /// <summary>The message counts columns from 1 too.</summary>
    public static InvalidDataException At(string file, long line, Column column, string cause)
    {
        string name = column.Name is { Length: > 0 } ? $" ({SafeText.Quote(column.Name)})" : "";
        return In($"{file}, line {line}, column {column.Index + 1}{name}", cause);
    }
}

/// <summary>A column of a user's table.</summary>
/// <param name="Index">Its place in the file, from 0.</param>
/// <param name="Name">Its name, if the file has a header.</param>
internal sealed record Column(int Index, string? Name = null)
{
    /// <summary>How to name it after a flag: by index, unless its name is safe to paste into a shell.</summary>
    public string Argument =>
        Name is [var first, ..] && char.IsLetter(first) && Name.All(c => char.IsLetterOrDigit(c) || c is '_' or '.')
            ? Name
            : $"{Index}";

    public override string ToString() =>
        Name is null ? $"the column with index {Index}" : $"column {SafeText.Quote(Name)} (index {Index})";
}
