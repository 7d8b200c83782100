using System.Diagnostics.Metrics;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace SimdSignals.Hosting;

/// <summary>Registers models for dependency injection.</summary>
public static class SignalServices
{
    /// <summary>A timer's period is a 32-bit count of milliseconds.</summary>
    private const int MaxPollDays = 49;

    /// <summary>
    /// Registers a <see cref="HostedModel{TModel}"/> with the name as its key; the first of its type needs no key. It
    /// is opened and warmed before the host starts, and reloaded when its file changes. Its health check is named
    /// <c>simdsignals:NAME</c>, and its meter <c>SimdSignals</c>.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The name is empty or taken, or the interval is not from 1 ms to 49 days.
    /// </exception>
    public static IServiceCollection AddSignalModel<TModel>(
        this IServiceCollection services,
        string name,
        string path,
        HostedModelOptions<TModel>? options = null
    )
        where TModel : SignalModel
    {
        options ??= new();
        Check(services, name, options.PollInterval, options.Changes);
        string fullPath = Path.GetFullPath(path);
        return services.Register(name, Load, (model, _) => model.Poll(), HealthOf, options.PollInterval);

        HostedModel<TModel> Load(IServiceProvider provider)
        {
            ModelMetrics metrics = Metrics(provider, name);
            var model = new HostedModel<TModel>(
                name,
                fullPath,
                options.CreateIfMissing,
                options.Changes,
                Logger(provider),
                metrics
            );
            model.WarmUp();
            metrics.ObserveRows(() => model.Rows);
            return model;
        }

        // A refused file is degraded and not unhealthy: the last good model answers, and a restart would lose it.
        static HealthCheckResult HealthOf(HostedModel<TModel> model) =>
            model.Fault is { } fault
                ? HealthCheckResult.Degraded($"The last good model is serving. {fault}")
                : HealthCheckResult.Healthy();
    }

    /// <summary>
    /// Registers a <see cref="ModelFolder{TModel}"/> with the name as its key; the first of its type needs no key. The
    /// folder must be there when the host starts. Its health check is named <c>simdsignals:NAME</c>, and its meter
    /// <c>SimdSignals</c>.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The name is empty or taken, the interval is not from 1 ms to 49 days, or a limit is not above zero.
    /// </exception>
    public static IServiceCollection AddSignalFolder<TModel>(
        this IServiceCollection services,
        string name,
        string path,
        ModelFolderOptions<TModel>? options = null
    )
        where TModel : SignalModel
    {
        options ??= new();
        Check(services, name, options.PollInterval, options.Changes);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(options.IdleTime, TimeSpan.Zero);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(options.MemoryBudget);
        string fullPath = Path.GetFullPath(path);
        return services.Register(
            name,
            Load,
            (folder, stopping) => folder.Poll(stopping),
            folder => folder.Health(),
            options.PollInterval
        );

        ModelFolder<TModel> Load(IServiceProvider provider) =>
            new(
                name,
                fullPath,
                options,
                Logger(provider),
                Metrics(provider, name),
                provider.GetService<TimeProvider>() ?? TimeProvider.System
            );
    }

    private static void Check(IServiceCollection services, string name, TimeSpan pollInterval, ChangeMode changes)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentException.ThrowIfNullOrEmpty(name);

        // The timer would refuse others only once the host runs, and so stop it.
        ArgumentOutOfRangeException.ThrowIfLessThan(pollInterval, TimeSpan.FromMilliseconds(1));
        ArgumentOutOfRangeException.ThrowIfGreaterThan(pollInterval, TimeSpan.FromDays(MaxPollDays));
        if (!Enum.IsDefined(changes))
            throw new ArgumentOutOfRangeException(nameof(changes), changes, "There is no such way to store changes.");
        if (services.Any(service => IsModelNamed(service, name)))
            throw new ArgumentException($"There is a model named '{name}' already.");
    }

    private static IServiceCollection Register<TService>(
        this IServiceCollection services,
        string name,
        Func<IServiceProvider, TService> load,
        Action<TService, CancellationToken> poll,
        Func<TService, HealthCheckResult> health,
        TimeSpan interval
    )
        where TService : class
    {
        services.AddLogging().AddMetrics();
        services.AddKeyedSingleton(name, (provider, _) => load(provider));
        services.TryAddSingleton(Find);
        services.AddSingleton<IHostedService>(provider =>
        {
            TService service = Find(provider);
            return new ModelWatcher(stopping => poll(service, stopping), interval);
        });
        services.AddHealthChecks().Add(new HealthCheckRegistration($"simdsignals:{name}", NewCheck, null, null));
        return services;

        TService Find(IServiceProvider provider) => provider.GetRequiredKeyedService<TService>(name);

        IHealthCheck NewCheck(IServiceProvider provider) => new ModelHealthCheck(() => health(Find(provider)));
    }

    private static ILogger Logger(IServiceProvider provider) =>
        provider.GetRequiredService<ILoggerFactory>().CreateLogger("SimdSignals");

    private static ModelMetrics Metrics(IServiceProvider provider, string name) =>
        new(provider.GetRequiredService<IMeterFactory>(), name);

    private static bool IsModelNamed(ServiceDescriptor service, string name) =>
        name.Equals(service.ServiceKey)
        && service.ServiceType.IsGenericType
        && service.ServiceType.GetGenericTypeDefinition() is var type
        && (type == typeof(HostedModel<>) || type == typeof(ModelFolder<>));
}
