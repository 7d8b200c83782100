namespace SimdSignals.Cli;

/// <summary>Lists the files under a folder of pictures, without what systems and tools leave lying in it.</summary>
internal static class PictureFolder
{
    // Deeper than people nest folders, and short of the 40 links that Linux follows.
    private const int MaxDepth = 32;

    // These are known by name, since an archive or a copy to another system drops the mark that hid them.
    private static readonly HashSet<string> Litter = new(StringComparer.OrdinalIgnoreCase)
    {
        "Thumbs.db",
        "ehthumbs.db",
        "desktop.ini",
        "$RECYCLE.BIN",
        "System Volume Information",
        "__MACOSX",
        "Icon\r",
        ".DS_Store",
        ".AppleDouble",
        ".Spotlight-V100",
        ".TemporaryItems",
        ".fseventsd",
        "@eaDir",
        "lost+found",
        ".cache",
        ".thumbnails",
        ".git",
        ".github",
        ".hg",
        ".svn",
        ".dvc",
        ".idea",
        ".vscode",
        ".venv",
        ".ipynb_checkpoints",
    };

    // macOS's resource forks, and the waste baskets of macOS, Linux and Android.
    private static readonly string[] LitterPrefixes = ["._", ".Trashes", ".Trash-", ".trashed-"];

    public static bool HasPictureExtension(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".png" or ".jpg" or ".jpeg";

    /// <summary>The folders directly inside, each a class. One may be hidden, since .NET is a fair name.</summary>
    public static IEnumerable<string> ClassFolders(string folder) =>
        Directory.EnumerateDirectories(folder).Where(path => !IsLitter(path)).Order(StringComparer.Ordinal);

    /// <summary>The files, in the order of their paths. Whatever else may hold pictures is named.</summary>
    public static string[] List(string folder, Action<string> say)
    {
        List<string> files = [];
        Visit(folder, 0);
        return [.. files.Order(StringComparer.Ordinal)];

        void Visit(string parent, int depth)
        {
            if (depth > MaxDepth)
            {
                throw new InvalidDataException(
                    $"{folder}: its folders lie over {MaxDepth} deep. Does a link lead back to a folder above it?"
                );
            }

            foreach (string path in Directory.EnumerateFileSystemEntries(parent).Where(path => !IsLitter(path)))
            {
                bool isFolder = Directory.Exists(path);
                if (IsHidden(path) && !(isFolder && depth == 0))
                {
                    if (isFolder || HasPictureExtension(path))
                        say($"{path}: passing over this hidden {(isFolder ? "folder" : "file")}.");
                }
                else if (isFolder)
                {
                    Visit(path, depth + 1);
                }
                else
                {
                    files.Add(path);
                }
            }
        }
    }

    /// <summary>By either system's rule, so that a folder gives the same rows on both.</summary>
    public static bool IsHidden(string path) =>
        Path.GetFileName(path).StartsWith('.')
        || (new FileInfo(path).Attributes & (FileAttributes.Hidden | FileAttributes.System)) != 0;

    private static bool IsLitter(string path)
    {
        string name = Path.GetFileName(path);
        return Litter.Contains(name) || LitterPrefixes.Any(prefix => name.StartsWith(prefix, StringComparison.Ordinal));
    }
}
