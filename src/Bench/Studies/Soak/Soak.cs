using Microsoft.Extensions.DependencyInjection;
using SimdSignals.Hosting;

namespace SimdSignals.Bench;

/// <summary>
/// Changes models in each way that a service does, while <see cref="Readers{TModel}"/> ask them. The rows that it adds
/// are the queries themselves, under random labels, so the answers keep changing.
/// </summary>
internal static class Soak
{
    /// <summary>The rows of the table, which share the time.</summary>
    private const int Parts = 5;

    /// <summary>Over this many added rows, the oldest are removed.</summary>
    private const int MostAdded = 3000;
    private const int MostInOneChange = 40;
    private const int StepsForEachSave = 200;
    private const int CorrectionsForEachReload = 20;

    /// <summary>A larger model would spend its time on being saved and opened, and so see few changes.</summary>
    private const int FittedRows = 6000;

    /// <summary>The filters allow one id in so many, among the first so many.</summary>
    private const int IdsForEachAllowed = 4;
    private const int FilteredIds = 1_000_000;

    public static void Run(string folder, TimeSpan length)
    {
        (Labelled train, Labelled test) = Labelled.Load(folder);
        train = train.Slice(0, Math.Min(FittedRows, train.Rows.Count));
        int half = train.Rows.Count / 2;
        using SignalClassifier auto = train.Fit(SignalOptions.Auto);
        using SignalClassifier compact = train.Slice(0, half).Fit(SignalOptions.Compact);
        using SignalClassifier otherCompact = train.Slice(half, half).Fit(SignalOptions.Compact);
        using var index = NearestIndex.Build(train.Rows);
        long[] allowed = [.. Enumerable.Range(0, FilteredIds).Select(id => (long)id).Where(IsAllowed)];

        Header(
            "model and changes",
            "changes",
            "answers",
            "altered by a change under way",
            "wrong",
            "calls that allocated",
            "their bytes",
            "resident"
        );
        length /= Parts;
        InPlace("`auto`: add, correct, remove, save", auto, test, length);
        Hosted("hosted `auto`: correct, reload", [auto], CorrectionsForEachReload, test, length);
        Hosted("hosted `compact`: reload", [compact, otherCompact], corrections: 0, test, length);
        Filtered("index within a predicate: add, remove", index, IdFilter.Where(IsAllowed), test, length);
        Filtered("index within a set of ids: add, remove", index, IdFilter.Of(allowed), test, length);
    }

    private static void InPlace(string name, SignalClassifier fitted, Labelled test, TimeSpan length)
    {
        using var model = (SignalClassifier)fitted.Clone();
        using var readers = new Readers<SignalClassifier>(model, test, Classify, question => Classify(model, question));
        using var scratch = new Peers();
        var random = new Random(1);
        Queue<long> added = [];
        long steps = 0;
        readers.Run(name, length, () =>
        {
            Rows rows = Draw(test, random.Next(1, MostInOneChange), random);
            Label[] labels = random.GetItems(test.Labels, rows.Count);
            AddAndRemove(readers.History, model, added, rows.Count, changed => changed.Add(rows, labels));
            Func<SignalClassifier, long> correct = DrawCorrection(test, random);
            AddAndRemove(readers.History, model, added, 1, correct);
            if (steps++ % StepsForEachSave != 0)
                return;
            model.Save(scratch["model"]);
            using SignalClassifier saved = SignalClassifier.Open(scratch["model"]);
            var asked = new Labelled(rows, labels);
            Require(asked.Predict(saved).SequenceEqual(asked.Predict(model)), "A saved model has other answers.");
        });
    }

    /// <summary>Deploys the models' files in turn, and logs some corrections to each.</summary>
    private static void Hosted(string name, SignalClassifier[] models, int corrections, Labelled test, TimeSpan length)
    {
        using var scratch = new Peers();
        models[0].Save(scratch["model"]);
        using ServiceProvider services = new ServiceCollection()
            .AddSignalModel<SignalClassifier>("model", scratch["model"], new() { Changes = ChangeMode.Log })
            .BuildServiceProvider();
        var hosted = services.GetRequiredService<HostedModel<SignalClassifier>>();
        using var readers = new Readers<SignalClassifier>(models[0], test, Classify, question =>
        {
            using ModelLease<SignalClassifier> lease = hosted.Lease();
            Classify(lease.Model, question);
        });
        var random = new Random(1);
        int deployments = 0;
        readers.Run(name, length, () =>
        {
            for (int i = 0; i < corrections; i++)
            {
                Func<SignalClassifier, long> correct = DrawCorrection(test, random);
                readers.History.Change(changed => correct(changed), hosted.Change);
            }

            deployments++;
            var next = (SignalClassifier)models[deployments % models.Length].Clone();

            // A file with the same bytes as the last would get that one's logged corrections.
            next.Notes = new Dictionary<string, string> { ["deployment"] = $"{deployments}" };
            next.Save(scratch["draft"]);
            File.Move(scratch["draft"], hosted.Path, overwrite: true);
            readers.History.Advance(next, () => Require(hosted.Reload(), $"A file was not loaded. {hosted.Fault}"));
        });
    }

    private static void Filtered(string name, NearestIndex built, IdFilter filter, Labelled test, TimeSpan length)
    {
        using var index = (NearestIndex)built.Clone();
        using var readers = new Readers<NearestIndex>(index, test, Search, question => Search(index, question));
        var random = new Random(1);
        Queue<long> added = [];
        readers.Run(name, length, () =>
        {
            Rows rows = Draw(test, random.Next(1, MostInOneChange), random);
            AddAndRemove(readers.History, index, added, rows.Count, changed => changed.Add(rows));

            // The row that was just added is at no distance from itself, so the filter alone decides if it is found.
            // Asking the index itself would take from the readers the bytes that a set allocates for new rows.
            var matches = new NearestRow[1];
            byte[] last = new byte[rows.Width];
            rows.CopyRow<byte>(rows.Count - 1, last);
            readers.History[readers.History.Finished].SearchWithin<byte>(last, matches, filter);
            Require(IsAllowed(matches[0].Id), "A search found a row that its filter does not allow.");
            Require(matches[0].Distance == 0 || !IsAllowed(added.Last()), "A search missed an added row.");
        });

        void Search(NearestIndex asked, Question question) =>
            asked.SearchWithin<byte>(question.Query, question.Matches, filter);
    }

    /// <param name="history">It gets each change first.</param>
    /// <param name="model">The model that the readers ask.</param>
    /// <param name="added">The ids of the added rows that the model still holds, oldest first.</param>
    /// <param name="count">How many rows to expect.</param>
    /// <param name="add">Adds them, and returns the first one's id.</param>
    private static void AddAndRemove<TModel>(
        History<TModel> history,
        TModel model,
        Queue<long> added,
        int count,
        Func<TModel, long> add
    )
        where TModel : SignalModel
    {
        long first = 0;
        history.Change(changed => first = add(changed), change => change(model));
        for (int i = 0; i < count; i++)
            added.Enqueue(first + i);
        if (added.Count <= MostAdded)
            return;
        long[] oldest = [.. Enumerable.Range(0, added.Count - MostAdded).Select(_ => added.Dequeue())];
        history.Change(changed => changed.Remove(oldest), change => change(model));
    }

    /// <summary>A change that gives one query a random label, checks that, and returns the row's id.</summary>
    private static Func<SignalClassifier, long> DrawCorrection(Labelled test, Random random)
    {
        var row = new Labelled(Draw(test, 1, random), random.GetItems(test.Labels, 1));
        return model =>
        {
            long id = model.Correct(row.Rows, row.Labels);
            Require(row.Predict(model)[0].Label == row.Labels[0], "A correction did not get its label.");
            return id;
        };
    }

    private static void Classify(SignalClassifier model, Question question)
    {
        Array.Clear(question.Probabilities);
        question.Prediction = question.WantsProbabilities
            ? model.PredictProbabilities<byte>(question.Query, question.Probabilities)
            : model.Predict<byte>(question.Query);
    }

    private static Rows Draw(Labelled test, int count, Random random) =>
        test.Rows.Slice(random.Next(test.Rows.Count - count), count);

    private static bool IsAllowed(long id) => id < FilteredIds && id % IdsForEachAllowed == 0;

    private static void Require(bool holds, string fault)
    {
        if (!holds)
            throw new InvalidOperationException(fault);
    }
}
