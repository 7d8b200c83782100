namespace SimdSignals.Tests;

/// <summary>A model that is opened with its log is the model that the changes were first made to.</summary>
public sealed class ModelLogTests : IDisposable
{
    private readonly Folder files = new();

    private string ModelPath => files["m.signals"];

    private string LogPath => ModelPath + ".changes";

    public void Dispose() => files.Dispose();

    [Property(MaxTest = 30)]
    public void AClassifierOrARegressorOfATableIsReplayedToTheSameFile(Dice dice)
    {
        var table = MixedTable.Draw(dice, 30);
        var options = new SignalOptions { Pool = 8, KeepRows = dice.Pick(true, false) };
        using SignalModel first = dice.Pick(true, false)
            ? SignalClassifier.Fit(table.Rows, table.Labels, options)
            : SignalRegressor.Fit(table.Rows, Rows.From(table.Values, 1), options);
        CheckReplay(dice, first, (model, ids) =>
        {
            var more = MixedTable.Draw(dice, ids.Length);
            more.Records[0][2] = dice.Pick<TableValue>("kind 1", "fresh", 7.5, default);
            Rows rows = Rows.FromRecords(model.Schema!, more.Records);
            rows = dice.Pick(rows, rows.WithWeights(dice.Many(ids.Length, () => dice.Between(0.5, 3))));
            Label[] labels = dice.Many(ids.Length, () => dice.Pick<Label>("high", "new", 5));
            if (model is SignalRegressor regressor)
                regressor.Upsert(rows.WithIds(ids), Rows.From(more.Values, 1));
            else if (dice.Pick(true, false))
                ((SignalClassifier)model).Correct(rows.WithIds(ids), labels);
            else
                ((SignalClassifier)model).Add(rows, labels);
        });
    }

    [Property(MaxTest = 30)]
    public void AnIndexOfAnyNumberTypeIsReplayedToTheSameFile(Dice dice)
    {
        Func<int, Rows> draw = dice.Pick<Func<int, Rows>>(
            count => Rows.From(dice.Bytes(3 * count), 3),
            count => Rows.From(dice.Many(3 * count, () => (Half)dice.Normal()), 3),
            count => Rows.From(dice.Many(3 * count, () => (float)dice.Normal()), 3),
            count => Rows.From(dice.Many(4 * count, dice.Normal), 4).SelectColumns([3, 0, 1]),
            count => Rows.From(dice.Many(3 * count, () => (1L << 60) + dice.Below(99)), 3)
        );
        using var first = NearestIndex.Build(draw(30));
        CheckReplay(dice, first, (model, ids) => ((NearestIndex)model).Upsert(draw(ids.Length).WithIds(ids)));
    }

    [Fact]
    public void AKeptCategoryIsKnownByNameToARetrainedModel()
    {
        SaveTable("kind", "b", "c");
        Change(keeps: true, model => model.Add(
                Rows.FromRecords(
                        model.Schema!,
                        [
                            ["c"],
                            ["z"],
                        ]
                    )
                    .WithIds([8, 9]),
                [1, 1]
            ));

        SaveTable("kind", "a", "z", "b", "c");
        using var retrained = SignalClassifier.Open(ModelPath);
        double[] code = new double[1];
        foreach ((long id, string category) in ((long, string)[])[(8, "c"), (9, "z")])
        {
            retrained.CopyRow(id, code);
            Assert.Equal(category, retrained.Schema!.Columns[0].Decode(code[0]).Text);
        }

        SaveTable("other", "b", "c");
        Check.Fails<InvalidDataException>("'kind' (Category) where", () => SavedModel.Open(ModelPath));
    }

    [Fact]
    public void AFileThatHoldsAKeptChangeIsNotGivenItAgain()
    {
        SaveNumbers(0, 9);
        Change(keeps: true, model => model.Add(Row(5).WithIds([50]), [1]));
        using (var opened = SignalClassifier.Open(ModelPath))
        {
            opened.Remove([50]);
            opened.Save(ModelPath);
        }

        Assert.Equal([0, 1], Ids());
        Change(keeps: false, model => model.Add(Row(6).WithIds([60]), [1]));
        Assert.Equal([0, 1, 60], Ids());
        Change(keeps: false, model => model.Refit());
        Assert.Equal([0, 1, 60], Ids());
        using var saved = SignalClassifier.Open(ModelPath);
        Assert.Empty(saved.Notes);

        SaveNumbers(1, 8);
        Assert.Equal([0, 1, 50], Ids());
    }

    [Fact]
    public void AChangeThatRefitsIsSavedAndStillKept()
    {
        SaveNumbers(0, 9);
        Change(keeps: true, model =>
        {
            model.Add(Row(5).WithIds([50]), [1]);
            model.Refit();
        });
        using var alone = SignalClassifier.Open(new MemoryStream(File.ReadAllBytes(ModelPath)));
        Assert.Equal([0, 1, 50], alone.ListIds());
        SaveNumbers(1, 8);
        Assert.Equal([0, 1, 50], Ids());
    }

    [Fact]
    public void NewNotesAreSaved()
    {
        SaveNumbers(0, 9);
        Change(keeps: false, model => model.Notes = new Dictionary<string, string> { ["by"] = "me" });
        using var saved = SignalClassifier.Open(ModelPath);
        Assert.Equal("me", saved.Notes["by"]);
    }

    [Fact]
    public void AFileThatAnOlderReleaseWouldReadGetsNoLogThatItWouldMiss()
    {
        File.Copy(Path.Combine(AppContext.BaseDirectory, "Fixtures", "format-2-grown.signals"), ModelPath);
        long removed = Ids()[0];
        Change(keeps: false, model => model.Remove([removed]));
        Assert.False(File.Exists(LogPath));
        Assert.Equal(3, ModelFile.Identify(ModelPath)?.Format);
        Assert.DoesNotContain(removed, Ids());
    }

    [Fact]
    public void SavingTheLogSparesAFileThatHasJustBeenDeployed()
    {
        SaveNumbers(0, 9);
        var log = new ModelLog(ModelPath);
        using SignalModel model = log.Open(default, SavedModel.Read);
        SaveNumbers(1, 2, 3);
        Check.Fails<IOException>("taken its place", () => log.Save(model, sparesReplacement: true));
        Assert.Equal([0, 1, 2], Ids());
    }

    [Fact]
    public void ALinkFindsTheLogOfItsTarget()
    {
        if (OperatingSystem.IsWindows())
            return;
        SaveNumbers(0, 9);
        Change(keeps: false, model => model.Remove([0]));
        File.CreateSymbolicLink(files["link"], ModelPath);
        using SignalModel model = SavedModel.Open(files["link"]);
        Assert.Equal([1], model.ListIds());
    }

    private static Rows Row(double value) => Rows.From<double>([value], 1);

    private static byte[] BytesOf(SignalModel model)
    {
        using var stream = new MemoryStream();
        model.Save(stream);
        return stream.ToArray();
    }

    private void CheckReplay(Dice dice, SignalModel first, Action<SignalModel, long[]> add)
    {
        File.Delete(LogPath);
        first.Save(ModelPath);
        byte[] saved = File.ReadAllBytes(ModelPath);
        var log = new ModelLog(ModelPath);
        using SignalModel live = log.Open(default, SavedModel.Read);
        for (int changes = dice.Count(1, 5); changes > 0; changes--)
            log.Change(live, Steps, keeps: false);

        using SignalModel opened = SavedModel.Open(ModelPath);
        Assert.Equal(BytesOf(live), BytesOf(opened));
        Assert.Equal(saved, File.ReadAllBytes(ModelPath));

        void Steps()
        {
            add(live, [.. dice.Shuffled(50).Take(dice.Count(1, 3)).Select(id => (long)id)]);
            if (dice.Pick(true, false))
                live.Remove([dice.Pick(live.ListIds())]);
        }
    }

    private void Change(bool keeps, Action<SignalClassifier> change)
    {
        var log = new ModelLog(ModelPath);
        using SignalClassifier model = log.Open(default, SignalClassifier.Read);
        log.Change(model, () => change(model), keeps);
    }

    private void SaveNumbers(params double[] values) => Save(Rows.From(values, 1));

    private void SaveTable(string column, params string[] categories)
    {
        var schema = new TableSchema([new SchemaColumn(column, ColumnKind.Category, categories)]);
        Save(Rows.FromRecords(schema, [.. categories.Select(category => (TableValue[])[category])]));
    }

    private void Save(Rows rows)
    {
        Label[] labels = [.. Enumerable.Range(0, rows.Count).Select(row => new Label(row % 2))];
        using var model = SignalClassifier.Fit(rows, labels, new() { KeepRows = true });
        model.Save(ModelPath);
    }

    private long[] Ids()
    {
        using SignalModel model = SavedModel.Open(ModelPath);
        return model.ListIds();
    }
}
