namespace SimdSignals.Bench;

/// <summary>The studies that are scripts of the repository. Each prints its own table.</summary>
internal static class Scripts
{
    public static void ColdStart() => Run("bash", Checkout.PathOf("scripts/cold-start.sh"));

    public static void Reading() =>
        Run(Peers.Interpreter, Checkout.PathOf("scripts/reading-speed.py"), "dotnet", Peers.Tool);

    public static void Web()
    {
        Run("dotnet", "build", Checkout.PathOf("samples/web"), "-c", "Release", "-v", "quiet");
        string sample = Checkout.PathOf("samples/web/bin/Release/net10.0/Web.dll");
        Run(Peers.Interpreter, Checkout.PathOf("tests/service.py"), sample);
    }

    private static void Run(params string[] command) => Console.Write($"\n{Peers.Output(command)}");
}
