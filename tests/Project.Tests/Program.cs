using System.Globalization;
using SimdSignals.Hosting;
using SimdSignals.Tests;
using Xunit.Runner.InProc.SystemConsole;

// The tests start this program again, to have a process that they can kill.
return args is [ChangeWriter.Command, var folder, var mode, var first]
    ? await ChangeWriter.Run(folder, Enum.Parse<ChangeMode>(mode), int.Parse(first, CultureInfo.InvariantCulture))
    : await ConsoleRunner.Run(args);
