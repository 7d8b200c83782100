using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.ML;
using SimdSignals;
using SimdSignals.Hosting;
using SimdSignals.ML;
using SimdSignals.Reference;
using static Compatibility.Output;

namespace Compatibility;

internal static class Packages
{
    public static async Task Host()
    {
        using SignalClassifier first = Fit(Models.Count);
        first.Save("hosted.signals");
        HostApplicationBuilder builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        var keeping = new HostedModelOptions<SignalClassifier>
        {
            Changes = ChangeMode.LogAndKeep,
            PollInterval = TimeSpan.FromHours(1),
        };
        builder.Services.AddSignalModel("intents", "hosted.signals", keeping);
        var options = new ModelFolderOptions<SignalClassifier>
        {
            Changes = ChangeMode.Log,
            CreateIfMissing = name => Fit(name.Length),
            IdleTime = TimeSpan.FromHours(1),
            MemoryBudget = 1 << 30,
            PollInterval = TimeSpan.FromHours(1),
        };
        builder.Services.AddSignalFolder(name: "tenants", path: Directory.CreateDirectory("tenants").FullName, options: options);
        using IHost host = builder.Build();
        await host.StartAsync();

        Rows added = Rows.From(Models.Between, 2).WithIds([9000]);
        var hosted = host.Services.GetRequiredKeyedService<HostedModel<SignalClassifier>>("intents");
        hosted.Change(model => model.Correct(added, [2]));
        using (var opened = SignalClassifier.Open("hosted.signals"))
            Show(File.Exists("hosted.signals.changes"), opened.Count, opened.Predict<double>(Models.Between).Label);
        using SignalClassifier retrained = Fit(30);
        retrained.Save("hosted.signals");
        hosted.Reload();
        using (ModelLease<SignalClassifier> lease = hosted.Lease())
            Show(lease.Model.Count, lease.Model.LabelOf(9000), new HostedModelOptions<SignalClassifier>().Changes == ChangeMode.Save);

        var tenants = host.Services.GetRequiredKeyedService<ModelFolder<SignalClassifier>>("tenants");
        Show(Path.GetFileName(tenants.Path), tenants.Contains(name: "north"));
        tenants.Change(name: "north", change: model => model.Add(added, [1]));
        using (ModelLease<SignalClassifier> lease = tenants.Lease(name: "north"))
            Show(tenants.Contains("north"), lease.Model.Count, File.Exists("tenants/north.signals"));
        Refused<ArgumentException>(() => tenants.Lease("../hosted"));
        await host.StopAsync();
    }

    public static void Train()
    {
        var context = new MLContext(seed: 1);
        IDataView data = context.Data.LoadFromEnumerable(
            Models.Cells.Select(row => new { X = (float)row[0], Y = (float)row[1], Label = row[0] > 6, Weight = 2f })
        );
        var features = context.Transforms.Concatenate("Features", "X", "Y");
        SignalTrainer trainer = context.SignalBinaryClassification(
            labelColumnName: "Label",
            featureColumnName: "Features",
            options: Models.Pooled with { Calibrate = true },
            exampleWeightColumnName: "Weight"
        );
        var binary = features.Append(trainer).Fit(data);
        IDataView scored = binary.Transform(data);
        Show(context.BinaryClassification.Evaluate(scored).Accuracy > 0.9, scored.Schema["Probability"].Type);
        Show(binary.LastTransformer.FeatureColumnName, binary.LastTransformer.FeatureColumnType.RawType.Name);
        var ranks = context.BinaryClassification.PermutationFeatureImportance(model: binary, data: scored, permutationCount: 2);
        Show(ranks.Keys.Order(), ranks["X"].AreaUnderRocCurve.Mean < ranks["Y"].AreaUnderRocCurve.Mean);

        var values = features.Append(context.SignalRegression("X", options: Models.Pooled)).Fit(data);
        var errors = context.Regression.PermutationFeatureImportance(values, values.Transform(data), labelColumnName: "X");
        Show(errors["X"].RSquared.Mean < errors["Y"].RSquared.Mean);

        var classes = features
            .Append(context.Transforms.Conversion.MapValueToKey("Key", "Label"))
            .Append(context.SignalClassification("Key", options: Models.Pooled))
            .Fit(data);
        var misses = context.MulticlassClassification.PermutationFeatureImportance(
            classes,
            classes.Transform(data),
            labelColumnName: "Key",
            useFeatureWeightFilter: false,
            numberOfExamplesToUse: null
        );
        Show(misses["X"].MicroAccuracy.Mean < misses["Y"].MicroAccuracy.Mean);
    }

    public static void Verify()
    {
        using SignalClassifier model = Fit(Models.Count);
        ReferenceRow[] rows =
        [
            .. Models.Cells.Select((row, id) => new ReferenceRow(Id: id, Values: row) { Label = $"{id % 3}", Weight = 1, Targets = [] }),
        ];
        ReferenceModel reference = ReferenceOf(model, rows);
        double[] signals = new double[3];
        Prediction prediction = model.Predict<double>(Models.Between, signals);
        var neighbors = new Neighbor[model.MaxNeighbors];
        model.Explain<double>(Models.Between, neighbors, out int count);
        var answer = new ModelAnswer
        {
            Label = prediction.Label.ToString(),
            Outputs = signals,
            Neighbors = [.. neighbors[..count].Select(row => new ModelNeighbor(Id: row.Id, Distance: row.Distance, Copy: 0))],
        };
        Verdict verdict = reference.Check(query: Models.Between, answer: answer);
        Show(reference.Faults.Count, reference.Unchecked.Count > 0, verdict.Difference, verdict.IsLabelWrong);
        Show(verdict.Neighbors, verdict.WrongNeighbors, verdict.Error <= verdict.Tolerance);
        Show(reference.Check(Models.Between, answer with { Label = "2" }).IsLabelWrong);
        Show(ReferenceOf(model, [rows[0] with { Label = "1" }, .. rows[1..]]).Faults.Count > 0);

        using var index = NearestIndex.Build(Models.Points);
        var missing = new ModelAnswer { Wanted = 2 };
        Show(ReferenceOf(index, rows).Check(Models.Between, missing).Difference is not null);
    }

    private static SignalClassifier Fit(int count) =>
        SignalClassifier.Fit(Models.Points.Slice(0, count), Models.Labels.AsSpan(0, count), Models.Pooled);

    private static ReferenceModel ReferenceOf(SignalModel model, ReferenceRow[] rows)
    {
        using var file = new MemoryStream();
        model.Save(file);
        file.Position = 0;
        return ReferenceModel.Open(model: file, rows: rows);
    }
}
