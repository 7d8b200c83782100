using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace SimdSignals.Tests;

internal static class Watch
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(2);

    /// <summary>Runs a host's polls until something is so. It can be done once for each host.</summary>
    public static async Task Until(IServiceProvider services, Func<bool> isDone)
    {
        BackgroundService watcher = services.GetServices<IHostedService>().OfType<BackgroundService>().Single();
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        await watcher.StartAsync(patience.Token);
        while (!isDone())
            await Task.Delay(10, patience.Token);
        await watcher.StopAsync(patience.Token);
    }
}
