using System.Text.RegularExpressions;

namespace SimdSignals.Hosting;

/// <summary>Turns names, which may come from a request, into files of one folder and of no other.</summary>
internal static partial class ModelNames
{
    private const string Extension = ".signals";

    /// <summary>What follows a model's path in those of all the files that serving it may open.</summary>
    private static readonly string[] Suffixes =
    [
        "",
        ModelLock.Suffix,
        ChangeLog.Suffix,
        ChangeLog.Suffix + ModelLock.Suffix,
    ];

    public static bool IsValid(string name) => Allowed().IsMatch(name) && !WindowsDevice().IsMatch(name);

    /// <exception cref="ArgumentException">No model can have this name.</exception>
    public static string PathOf(string folder, string name) =>
        IsValid(name)
            ? Path.Join(folder, name + Extension)
            : throw new ArgumentException(
                "A model's name is 1 to 128 ASCII letters, digits, hyphens, underscores and dots, does not start with "
                    + "a dot, and is not that of a Windows device, such as NUL.",
                nameof(name)
            );

    /// <summary>Whether a model and the files beside it are all plain files in the folder, or missing.</summary>
    public static bool StaysInside(string folder, string path)
    {
        try
        {
            // Some of the files lie beside a link, and some beside its target.
            string[] paths = IsLink(path) ? [path, RealPath.Of(path)] : [path];
            return paths.All(model => Suffixes.All(suffix => IsPlainAndInside(folder, model + suffix)));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>Whether a model's file is a link to one that the folder serves under another name.</summary>
    public static bool IsAlias(string folder, string path)
    {
        if (!IsLink(path))
            return false;
        string target = RealPath.Of(path);
        string name = Path.GetFileNameWithoutExtension(target);
        return IsValid(name) && target == PathOf(RealPath.Of(folder), name);
    }

    private static bool IsPlainAndInside(string folder, string path)
    {
        if (FileStatus.Of(path) is { IsSpecial: true })
            return false;
        if (!IsLink(path))
            return true;
        string root = Path.TrimEndingDirectorySeparator(RealPath.Of(folder)) + Path.DirectorySeparatorChar;
        return RealPath.Of(path).StartsWith(root, StringComparison.Ordinal);
    }

    private static bool IsLink(string path) => new FileInfo(path).LinkTarget is not null;

    /// <summary>Names that mean one file on every system, and leave room for the suffixes in 255 bytes.</summary>
    [GeneratedRegex(@"\A[A-Za-z0-9_-][A-Za-z0-9_.-]{0,127}\z")]
    private static partial Regex Allowed();

    /// <summary>Windows takes these for devices in every folder, whatever their extension.</summary>
    [GeneratedRegex(
        @"\A(CON|PRN|AUX|NUL|COM[0-9]|LPT[0-9])(\.|\z)",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex WindowsDevice();
}
