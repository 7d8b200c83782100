namespace SimdSignals.Bench;

/// <summary>The copy of the repository that this program was built in.</summary>
internal static class Checkout
{
    public static string Root => FindRoot();

    public static string SampleDigits => PathOf("samples/digits");

    public static string PathOf(string relative) => Path.GetFullPath(relative, Root);

    private static string FindRoot()
    {
        string? folder = AppContext.BaseDirectory;
        while (!File.Exists(Path.Combine(folder, "SimdSignals.sln")))
        {
            folder = Path.GetDirectoryName(folder)
                ?? throw new IOException($"{AppContext.BaseDirectory}: this is not inside a copy of the repository.");
        }

        return folder;
    }
}
