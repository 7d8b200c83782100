using System.Diagnostics.Metrics;

namespace SimdSignals.Hosting;

/// <summary>The instruments of one hosted model or folder, each tagged with its name. See docs/service.md.</summary>
internal sealed class ModelMetrics
{
    /// <summary>In seconds. OpenTelemetry's default buckets would put all that is under 5 s in one.</summary>
    private static readonly double[] LeaseBuckets =
    [
        1e-5,
        2.5e-5,
        5e-5,
        1e-4,
        2.5e-4,
        5e-4,
        1e-3,
        2.5e-3,
        5e-3,
        0.01,
        0.1,
        1,
    ];

    private readonly Meter meter;
    private readonly KeyValuePair<string, object?> model;
    private readonly Histogram<double> leases;
    private readonly Counter<long> reloads;
    private readonly Counter<long> texts;
    private readonly Counter<long> changes;
    private readonly Counter<long> opens;
    private readonly Counter<long> closes;

    public ModelMetrics(IMeterFactory meters, string name)
    {
        meter = meters.Create("SimdSignals");
        model = new("model", name);
        leases = meter.CreateHistogram(
            "simdsignals.lease.duration",
            "s",
            "How long a model was in use.",
            advice: new InstrumentAdvice<double> { HistogramBucketBoundaries = LeaseBuckets }
        );
        reloads = meter.CreateCounter<long>("simdsignals.reloads", "{reload}", "Tries to load a changed file.");
        texts = meter.CreateCounter<long>("simdsignals.texts", "{text}", "Texts that were classified.");
        changes = meter.CreateCounter<long>("simdsignals.changes", "{change}", "Changes that were stored.");
        opens = meter.CreateCounter<long>("simdsignals.folder.opens", "{model}", "Tries to open a folder's model.");
        closes = meter.CreateCounter<long>(
            "simdsignals.folder.closes",
            "{model}",
            "A folder's models that were closed."
        );
    }

    public void ObserveRows(Func<int> rows) =>
        meter.CreateObservableGauge("simdsignals.rows", () => new Measurement<int>(rows(), model), "{row}");

    public void ObserveFolder(Func<int> models, Func<long> bytes)
    {
        meter.CreateObservableGauge(
            "simdsignals.folder.models",
            () => new Measurement<int>(models(), model),
            "{model}"
        );
        meter.CreateObservableGauge("simdsignals.folder.size", () => new Measurement<long>(bytes(), model), "By");
    }

    public void RecordChange(bool saved) => changes.Add(1, model, new("outcome", saved ? "saved" : "logged"));

    public void RecordOpen(bool loaded) => opens.Add(1, model, new("outcome", loaded ? "loaded" : "refused"));

    public void RecordClose(string reason) => closes.Add(1, model, new("reason", reason));

    public void RecordLease(TimeSpan time) => leases.Record(time.TotalSeconds, model);

    public void RecordReload(bool loaded) => reloads.Add(1, model, new("outcome", loaded ? "loaded" : "refused"));

    public void RecordText(bool isUnknown) => texts.Add(1, model, new("outcome", isUnknown ? "unknown" : "known"));
}
