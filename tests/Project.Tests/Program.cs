using System.Globalization;
using SimdSignals.Hosting;
using SimdSignals.Tests;
using Xunit.Runner.InProc.SystemConsole;

// The tests start this program again, to have a process that they can kill, or one in which nothing has run yet.
return args switch
{
    [ChangeWriter.Command, var folder, var mode, var first] => await ChangeWriter.Run(
        folder,
        Enum.Parse<ChangeMode>(mode),
        int.Parse(first, CultureInfo.InvariantCulture)
    ),
    [FirstQueryTests.Command, var path] => FirstQueryTests.Run(path),
    _ => await ConsoleRunner.Run(args),
};
