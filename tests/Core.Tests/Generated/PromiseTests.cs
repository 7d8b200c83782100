using FsCheck;
using FsCheck.Fluent;

namespace SimdSignals.Tests;

/// <summary>
/// The promises of docs/confidence.md, on data that strains them. A rate is promised on average over training sets, so
/// each case fits several models.
/// </summary>
public class PromiseTests
{
    private const double Coverage = 0.9;
    private const double UnknownRate = 0.1;

    /// <summary>Over all the models of a case.</summary>
    private const int TrainingRows = 1000;
    private const int Queries = 2400;

    /// <summary>A small pool is quick, and strains the promises no less.</summary>
    private static readonly SignalOptions Options = SignalOptions.Auto with { Pool = 24 };

    private static readonly SignalOptions Compact = SignalOptions.Compact with { Centres = 32 };

    /// <summary>The strains of few rows are left out, since they take dozens of fits.</summary>
    private static readonly Strain[] CompactStrains =
    [
        .. Enum.GetValues<Strain>().Except([Strain.FewRows, Strain.TwoOfEachClass, Strain.FourOfEachClass]),
    ];

    [Property(MaxTest = 1, IsStatistical = true, Arbitrary = [typeof(PromiseTests)])]
    public void SetsProbabilitiesAndUnknownAnswersKeepTheirRates(Dice dice) =>
        AssertClassRates(dice, Options, Enum.GetValues<Strain>());

    [Property(MaxTest = 1, IsStatistical = true, Arbitrary = [typeof(PromiseTests)])]
    public void IntervalsAndStandardErrorsKeepTheirRates(Dice dice) =>
        AssertValueRates(dice, Options, Enum.GetValues<Strain>());

    [Property(MaxTest = 1, IsStatistical = true, Arbitrary = [typeof(PromiseTests)])]
    public void CompactClassifiersKeepTheirRates(Dice dice) => AssertClassRates(dice, Compact, CompactStrains);

    [Property(MaxTest = 1, IsStatistical = true, Arbitrary = [typeof(PromiseTests)])]
    public void CompactRegressorsKeepTheirRates(Dice dice) => AssertValueRates(dice, Compact, CompactStrains);

    [Theory]
    [InlineData(0)]
    [InlineData(0.1)]
    public void AtRepeatedPointsTheStandardErrorIsTheNoise(double alpha)
    {
        var dice = new Dice(1);
        double[][] flats = dice.Many(600, () => new double[] { dice.Below(5), dice.Below(5) });
        Rows prices = Rows.From<double>([.. flats.Select(flat => (2 * flat[0]) + flat[1] + dice.Normal())], 1);
        using var model = SignalRegressor.Fit(Problem.Table(flats), prices, SignalOptions.Auto with { Alpha = alpha });
        double[] error = new double[1];

        model.Predict<double>([2, 3], new double[1], error);

        Check.Near(1, error[0], 0.1);
    }

    [Fact]
    public void RowsThatAreAloneInTheirClassPromiseNothing()
    {
        Label[] labels = [.. Enumerable.Range(0, 100).Select(row => new Label(row < 80 ? row % 2 : row))];
        using var model = SignalClassifier.Fit(Problem.Table(new Dice(1).Points(100, 3)), labels, Options);
        double[] probabilities = new double[22];
        model.PredictProbabilities<double>([0, 0, 0], probabilities);

        Assert.Equal(80.0 / 101, model.MaxCoverage());
        Assert.Contains(model.Warnings, warning => warning.Kind == FitWarningKind.FewRows);
        Assert.Equal(22, model.LabelSet(probabilities, 0.8, new int[22]));
        Assert.InRange(model.LabelSet(probabilities, 0.7, new int[22]), 1, 10);
    }

    [Theory]
    [InlineData(0, 20)]
    [InlineData(8, 20)]
    [InlineData(8, 18)]
    public void FewRowsCallNoMoreUnknownThanWasAsked(int pool, int rows)
    {
        var dice = new Dice(2);
        var options = new SignalOptions
        {
            Pool = pool,
            UnknownRate = 0.05,
            Scale = Scaling.None,
        };

        double rate = dice.Many(150, UnknownShare).Average();

        Assert.InRange(rate, rows < 19 ? 0 : 0.02, 0.065);

        double UnknownShare()
        {
            using SignalClassifier model = Blobs.Draw(dice, rows).Fit(options);
            Assert.Equal(rows < 19, model.Warnings.Any(warning => warning.Message.Contains("unknown rate")));
            return Blobs.Draw(dice, 40).Values.Average(query => model.Predict<double>(query).IsUnknown ? 1.0 : 0);
        }
    }

    [Theory]
    [InlineData(-9999)]
    [InlineData(1e9)]
    public void AValueFarPastTheRanksIsUnknownAndUnsure(double wild)
    {
        SignalOptions options = Options with { Scale = Scaling.Rank, UnknownRate = 0.05 };
        using SignalClassifier model = Blobs.Draw(new Dice(3), 300, radius: 4).Fit(options);
        double[] probabilities = new double[3];

        Assert.True(model.PredictProbabilities<double>([wild, 0, 0, 0], probabilities).IsUnknown);
        Assert.InRange(probabilities.Max(), 1 / 3.0, 0.4);
    }

    [Fact]
    public void ProbabilitiesThatStopShortOfAnAddedWinnerAreRefused()
    {
        using SignalClassifier model = Blobs.Draw(new Dice(4), 200, radius: 5).Fit(Options);
        model.Add(Problem.Table(new Dice(5).Points(12, 4, offset: 9)), [.. Enumerable.Repeat<Label>("new", 12)]);
        double[] all = new double[4];
        model.PredictProbabilities<double>([9, 9, 9, 9], all);

        Check.Fails<ArgumentException>("4 classes", () =>
            model.PredictProbabilities<double>([9, 9, 9, 9], new double[3])
        );
        Check.Fails<ArgumentException>("4 classes", () => model.LabelSet(all.AsSpan(..3), 0.9, new int[3]));

        model.PredictProbabilities<double>([5, 0, 0, 0], all.AsSpan(..3));
        Assert.Equal(1, model.LabelSet(all.AsSpan(..3), 0.9, new int[3]));
    }

    [Theory]
    [InlineData(1, new[] { 1000 })]
    [InlineData(1, new[] { 368, 184, 61, 15, 3 })]
    [InlineData(2, new[] { 0, 30 })]
    [InlineData(2, new[] { 800, 100 })]
    [InlineData(2, new[] { 0, 5, 0, 4, 0, 3 })]
    [InlineData(5, new[] { 900, 2, 0, 0, 40 })]
    [InlineData(1, new[] { 0, 0, 0, 0, 0, 0, 0, 0, 0, 4 })]
    public void PastingIsToldFromNaturalRepeats(int times, int[] groupsOfEachSize) =>
        Assert.Equal(
            times,
            Pasting.Times(groupsOfEachSize.SelectMany((groups, i) => Enumerable.Repeat(i + 1, groups)))
        );

    /// <summary>These cases have no size to shrink.</summary>
    public static Arbitrary<Dice> Seeds() =>
        Gen.Choose(0, int.MaxValue - 1).Select(seed => new Dice(seed)).ToArbitrary();

    private static void AssertClassRates(Dice dice, SignalOptions options, Strain[] strains)
    {
        foreach (Strain strain in strains)
        {
            double[] rates = Means(strain, dice, options, AskClassifier);
            double covered = rates[0];
            double unknown = rates[1];
            double overconfidence = rates[2];
            string report = $"{strain}: covered {covered}, unknown {unknown}, too sure by {overconfidence}";
            Assert.True(covered >= Coverage - Error(Coverage), report);
            Assert.True(unknown <= UnknownRate + Error(UnknownRate), report);
            Assert.True(overconfidence <= Error(0.5), report);

            // Where classes have few rows, a held-out row is harder than a query, and the sets are on the safe side.
            if (strain is not (Strain.RareClasses or Strain.TwoOfEachClass or Strain.FourOfEachClass))
                Assert.True(covered <= Coverage + (2 * Error(Coverage)) && overconfidence >= -Error(0.5), report);
        }
    }

    private static void AssertValueRates(Dice dice, SignalOptions options, Strain[] strains)
    {
        foreach (Strain strain in strains.Except([Strain.RareClasses, Strain.TwoOfEachClass, Strain.FourOfEachClass]))
        {
            double[] rates = Means(strain, dice, options, AskRegressor);
            string report = $"{strain}: covered {rates[0]}, within one standard error {rates[1]}";
            Assert.True(Math.Abs(rates[0] - Coverage) <= Error(Coverage), report);

            // Of normal errors, 68% are within one deviation; of Laplace errors, 76%.
            // A few rows flatter the settings that they chose: over 800 fits of 25 rows, the share was 63%.
            double least = strain == Strain.FewRows ? 0.63 : 0.68;
            Assert.True(rates[1] >= least - Error(least) && rates[1] <= 0.76 + Error(0.76), report);
        }
    }

    /// <summary>Three binomial standard errors, of the held-out rows and the queries together.</summary>
    private static double Error(double rate) =>
        3 * Math.Sqrt(rate * (1 - rate) * ((1.0 / TrainingRows) + (1.0 / Queries)));

    private static double[] Means(
        Strain strain,
        Dice dice,
        SignalOptions options,
        Func<Population, SignalOptions, int, double[][]> ask
    )
    {
        var population = new Population(strain, dice);
        int models = TrainingRows / population.TrainingRows;
        double[][] outcomes =
        [
            .. dice.Many(models, () => ask(population, options, Queries / models)).SelectMany(rows => rows),
        ];
        return [.. outcomes[0].Select((_, i) => outcomes.Average(outcome => outcome[i]))];
    }

    private static double[][] AskClassifier(Population population, SignalOptions options, int queries)
    {
        Population.Record[] training = population.Training();
        Label[] labels = [.. training.Select(record => record.Label)];
        using var model = SignalClassifier.Fit(
            Population.RowsOf(training),
            labels,
            options with
            {
                UnknownRate = UnknownRate,
            }
        );
        double[] codes = new double[model.Width];
        double[] probabilities = new double[model.Classes.Count];
        int[] set = new int[probabilities.Length];
        return [.. population.Queries(queries).Select(Outcome)];

        double[] Outcome(Population.Record query)
        {
            model.Schema!.Encode(query.Cells, codes);
            Prediction answer = model.PredictProbabilities<double>(codes, probabilities);
            int size = model.LabelSet(probabilities, Coverage, set);

            // A set of every class says that nothing is ruled out, a class that training never had included.
            bool isCovered = size == set.Length || set[..size].Any(index => model.Classes[index] == query.Label);

            // Probabilities are shared among the model's classes, and say nothing of one that training never had.
            bool isKnown = model.Classes.Contains(query.Label);
            return
            [
                isCovered ? 1 : 0,
                answer.IsUnknown ? 1 : 0,
                isKnown ? probabilities.Max() - (answer.Label == query.Label ? 1 : 0) : 0,
            ];
        }
    }

    private static double[][] AskRegressor(Population population, SignalOptions options, int queries)
    {
        Population.Record[] training = population.Training();
        Rows values = Rows.From<double>([.. training.Select(record => record.Value)], 1);
        using var model = SignalRegressor.Fit(Population.RowsOf(training), values, options);
        double[] codes = new double[model.Width];
        double[] value = new double[1];
        double[] error = new double[1];
        return [.. population.Queries(queries).Select(Outcome)];

        double[] Outcome(Population.Record query)
        {
            model.Schema!.Encode(query.Cells, codes);
            model.Predict<double>(codes, value, error);
            double errors = Math.Abs(query.Value - value[0]) / error[0];
            return [errors <= model.IntervalFactor(Coverage) ? 1 : 0, errors <= 1 ? 1 : 0];
        }
    }
}
