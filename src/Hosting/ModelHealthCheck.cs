using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace SimdSignals.Hosting;

/// <summary>Reports on a model or a folder, from what its last poll found.</summary>
internal sealed class ModelHealthCheck(Func<HealthCheckResult> check) : IHealthCheck
{
    public Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context,
        CancellationToken cancellationToken = default
    ) => Task.FromResult(check());
}
