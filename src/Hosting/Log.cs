using Microsoft.Extensions.Logging;

namespace SimdSignals.Hosting;

internal static partial class Log
{
    [LoggerMessage(1, LogLevel.Information, "Model '{Name}' is serving {Rows} rows from {Path}.")]
    public static partial void Loaded(ILogger logger, string name, int rows, string path);

    [LoggerMessage(2, LogLevel.Error, "Model '{Name}' goes on with its last good file: {Fault}")]
    public static partial void Refused(ILogger logger, string name, string fault);

    [LoggerMessage(3, LogLevel.Warning, "Model '{Name}' is waiting for another process to finish with {Path}.")]
    public static partial void Waiting(ILogger logger, string name, string path);

    [LoggerMessage(4, LogLevel.Warning, "Model '{Name}' keeps its changes in its log for now: {Fault}")]
    public static partial void NotSaved(ILogger logger, string name, string fault);

    [LoggerMessage(5, LogLevel.Error, "Model '{Name}' cannot be opened: {Fault}")]
    public static partial void NotOpened(ILogger logger, string name, string fault);

    [LoggerMessage(6, LogLevel.Information, "Model '{Name}' is closed ({Reason}).")]
    public static partial void Closed(ILogger logger, string name, string reason);
}
