using Microsoft.Extensions.Hosting;

namespace SimdSignals.Hosting;

/// <summary>Polls a model's file for as long as the host runs.</summary>
internal sealed class ModelWatcher<TModel>(HostedModel<TModel> model, TimeSpan interval) : BackgroundService
    where TModel : SignalModel
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(interval);
        while (await timer.WaitForNextTickAsync(stoppingToken).ConfigureAwait(false))
            model.Poll();
    }
}
