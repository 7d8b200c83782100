using Microsoft.Extensions.Hosting;

namespace SimdSignals.Hosting;

/// <summary>Polls a model's file, or a folder, for as long as the host runs.</summary>
internal sealed class ModelWatcher(Action<CancellationToken> poll, TimeSpan interval) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(interval);
        while (await timer.WaitForNextTickAsync(stoppingToken).ConfigureAwait(false))
            poll(stoppingToken);
    }
}
