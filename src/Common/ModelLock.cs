namespace SimdSignals;

/// <summary>
/// Makes processes that change one model file take turns, so that none loses another's rows. Readers need no turn.
/// </summary>
internal static class ModelLock
{
    public const string Suffix = ".lock";

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    // In pauses: when to tell the user (a second), and when to give up (ten minutes).
    private const int PausesBeforeNotice = 20;
    private const int MostPauses = 12_000;

    /// <summary>
    /// A holder may let go between our failure and our look, so the first few failures are not examined.
    /// </summary>
    private const int BlindTries = 10;

    /// <summary>The system lets go of the lock when the process ends, however it ends.</summary>
    public static IDisposable? Take(string modelPath, Action onLongWait)
    {
        string target = RealPath.Of(modelPath);
        if (AtomicFile.IsStream(target))
            return null;
        string path = target + Suffix;
        for (int tries = 0; ; tries++)
        {
            try
            {
                return new FileStream(
                    path,
                    FileMode.OpenOrCreate,
                    FileAccess.Write,
                    FileShare.None,
                    0,
                    FileOptions.DeleteOnClose
                );
            }
            catch (Exception error)
                when (MayBeHeld(error) && (tries < BlindTries || File.Exists(path)) && tries < MostPauses)
            {
                if (tries == PausesBeforeNotice)
                    onLongWait();
                Thread.Sleep(Pause);
            }
        }
    }

    /// <summary>Windows denies access to a file that its last holder is just deleting.</summary>
    private static bool MayBeHeld(Exception error) =>
        error.GetType() == typeof(IOException) || (OperatingSystem.IsWindows() && error is UnauthorizedAccessException);
}
