namespace SimdSignals.Tests;

[EveryPath]
public class ProjectionTests
{
    [Property(MaxTest = 12)]
    public void AProjectedModelMatchesTheReferenceOnItsOwnMap(Dice dice)
    {
        int width = dice.Count(2, 40);
        Blobs blobs = Blobs.Draw(dice, dice.Count(20, 90), width: width);
        var options = new SignalOptions
        {
            Pool = 20,
            Scale = Scaling.Standard,
            Projection = dice.Pick(Enum.GetValues<Projection>()[1..]),
            Axes = dice.Pick(0, 2, 33),
            Pruning = dice.Pick(Enum.GetValues<Pruning>()),
        };
        using SignalClassifier model = blobs.Fit(options);

        Func<double[], double[]> project = Problem.NaiveProjection(model);
        Func<double[], double[]> scale = Naive.Standardizer(blobs.Values);
        double[] Project(double[] row) => project(scale(row));
        double[] Indicator(Label own) => [.. model.Classes.Select(label => label == own ? 1.0 : 0)];

        var rule = new NaivePooled(options.Pool, options.Agreement, options.Alpha, model.Options.Gamma!.Value);
        foreach (double[] query in Blobs.Draw(dice, 4, width: width).Values)
        {
            double[] signals = new double[model.Classes.Count];
            model.Predict<double>(query, signals);
            double[][] points = [.. blobs.Values.Select(Project)];
            Check.Near(rule.Predict(points, [.. blobs.Labels.Select(Indicator)], Project(query)), signals, 1e-4);
            Check.Near(1, Problem.Explain(model, query).Neighbors.Sum(neighbor => neighbor.Weight), 1e-9);
        }
    }
}
