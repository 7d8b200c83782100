using System.IO.Compression;
using System.Reflection;

namespace SimdSignals.ML;

/// <summary>
/// A zip file of a pipeline's steps. Step N is "N.zip": in ML.NET's own format, a chain of that one step with its
/// scope. For a data signal the step is empty, the schema is the one that it was fitted on, and the model is beside it
/// as "N.signals". "input.zip" holds only the pipeline's input schema; where it is absent, step 0 has that.
/// </summary>
internal static class PipelineFile
{
    private const string InputEntry = "input.zip";

    private static readonly TransformerScope[] SingleScopes =
    [
        TransformerScope.Training,
        TransformerScope.Testing,
        TransformerScope.Scoring,
    ];

    public static void Write(MLContext context, ITransformer pipeline, DataViewSchema schema, Stream stream)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Create, leaveOpen: true);
        var nothing = new TransformerChain<ITransformer>();
        WriteEntry(InputEntry, nothing, schema);
        Step[] steps = [.. StepsOf(pipeline)];
        for (int i = 0; i < steps.Length; i++)
        {
            if (steps[i].Transformer is SignalTransformer signal)
            {
                WriteEntry($"{i}.zip", Chain([steps[i] with { Transformer = nothing }]), signal.TrainingSchema);
                using Stream entry = zip.CreateEntry($"{i}.signals", CompressionLevel.NoCompression).Open();
                signal.Model.Save(entry);
            }
            else
            {
                WriteEntry($"{i}.zip", Chain([steps[i]]), schema);
            }
        }

        void WriteEntry(string name, ITransformer transformer, DataViewSchema itsSchema)
        {
            // ML.NET writes a zip of its own, which needs a stream that can seek.
            using var saved = new MemoryStream();
            context.Model.Save(transformer, itsSchema, saved);
            using Stream entry = zip.CreateEntry(name, CompressionLevel.NoCompression).Open();
            saved.WriteTo(entry);
        }
    }

    public static ITransformer Read(MLContext context, Stream stream, out DataViewSchema inputSchema)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        ZipChecksums.Verify(zip);
        ZipArchiveEntry input = zip.GetEntry(InputEntry)
            ?? zip.GetEntry("0.zip")
            ?? throw new InvalidDataException("This file was not written by SaveWithSignals.");
        ReadEntry(context, input, out inputSchema);

        List<Step> steps = [];
        for (int i = 0; zip.GetEntry($"{i}.zip") is { } entry; i++)
        {
            ITransformer saved = ReadEntry(context, entry, out DataViewSchema schema);
            using Stream? model = zip.GetEntry($"{i}.signals")?.Open();
            if (model is null)
            {
                steps.AddRange(StepsOf(saved));
                continue;
            }

            // Release 1.1 kept no scopes, and wrote a chain of no steps here.
            Step? empty = LinksOf(saved).FirstOrDefault();
            var signal = new SignalTransformer(context, SavedModel.Open(model), schema);
            steps.Add(new(signal, empty?.Scope ?? TransformerScope.Everything));
        }
        return Chain(steps);
    }

    private static ITransformer ReadEntry(MLContext context, ZipArchiveEntry entry, out DataViewSchema schema)
    {
        using var saved = new MemoryStream();
        using (Stream packed = entry.Open())
            packed.CopyTo(saved);
        saved.Position = 0;
        return context.Model.Load(saved, out schema);
    }

    private static TransformerChain<ITransformer> Chain(IReadOnlyList<Step> steps) =>
        new(steps.Select(step => step.Transformer), steps.Select(step => step.Scope));

    /// <summary>Opens chains within chains. Transform runs only the scoring steps of an inner chain.</summary>
    private static IEnumerable<Step> StepsOf(ITransformer pipeline) =>
        LinksOf(pipeline)
            .SelectMany(link =>
                link.Transformer is IEnumerable<ITransformer>
                    ? StepsOf(link.Transformer)
                        .Where(inner => inner.Scope.HasFlag(TransformerScope.Scoring))
                        .Select(inner => inner with { Scope = link.Scope })
                    : [link]
            );

    /// <summary>A chain tells its scopes only by the links that GetModelFor keeps, which no interface has.</summary>
    private static IEnumerable<Step> LinksOf(ITransformer pipeline)
    {
        if (pipeline is not IEnumerable<ITransformer> chain)
            return [new(pipeline, TransformerScope.Everything)];
        MethodInfo? filter = chain.GetType().GetMethod(nameof(TransformerChain<>.GetModelFor));
        return chain.Select(link => new Step(link, ScopeOf(link)));

        TransformerScope ScopeOf(ITransformer link) =>
            SingleScopes
                .Where(scope => ((IEnumerable<ITransformer>?)filter?.Invoke(chain, [scope]) ?? chain).Contains(link))
                .Aggregate(TransformerScope.None, (all, scope) => all | scope);
    }

    private sealed record Step(ITransformer Transformer, TransformerScope Scope);
}
