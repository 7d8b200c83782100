namespace SimdSignals.Tests;

public class CompactTrainingTests
{
    /// <summary>More than one of a head's parts, and no multiple of a vector.</summary>
    private const int RowCount = Head.PartRows + 11;

    private const int Outputs = 3;

    [Theory]
    [InlineData(true, true)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(false, false)]
    public void GradientsMatchFiniteDifferences(bool isTable, bool hasClasses)
    {
        const float Step = 0.005f;
        var dice = new Dice(1);
        (ICompactInput input, CompactTargets targets, CompactPlan plan) = Prepare(dice, isTable, hasClasses);
        int[] rows = dice.Shuffled(RowCount);
        var draws = new Draws(1);
        var head = new Head(plan, input.NewLift(plan, rows, draws), targets, rows, draws);
        Parameter[] parameters = [head.Lift.Parameter, head.Centres, head.Weights, head.Biases];

        // Weights of 0 pass no gradient on, and a centre that lies on a row is at the kernel's cusp.
        Shake(head.Weights, 1);
        Shake(head.Centres, 0.1);
        Shake(head.Lift.Parameter, 0.02);

        // The second batch is the one that is checked, since it must owe nothing to the first.
        Loss();
        Array.ForEach(parameters, parameter => Array.Clear(parameter.Gradient));
        Loss();
        float[][] gradients = Array.ConvertAll(parameters, parameter => parameter.Gradient.ToArray());

        foreach ((Parameter parameter, float[] gradient) in parameters.Zip(gradients))
        {
            double largest = gradient.Max(Math.Abs);
            Assert.True(largest > 1e-3, $"The largest slope is only {largest}.");
            foreach (int place in dice.Shuffled(gradient.Length).Take(150))
            {
                float value = parameter.Values[place];
                parameter.Values[place] = value + Step;
                double above = Loss();
                parameter.Values[place] = value - Step;
                double below = Loss();
                parameter.Values[place] = value;
                Check.Near((above - below) / (2 * Step), gradient[place], 5e-5 + (0.003 * largest));
            }
        }

        void Shake(Parameter parameter, double size)
        {
            foreach (ref float value in parameter.Values.AsSpan())
                value += (float)(size * dice.Normal());
        }

        double Loss()
        {
            head.Lift.Refresh();
            return head.AddGradient(rows, blur: null);
        }
    }

    [Theory]
    [InlineData(1e12f, 1f, true)]
    [InlineData(1e12f, 1f, false)]
    [InlineData(float.NaN, 1f, true)]
    [InlineData(0.1f, float.NaN, true)]
    public void AFitThatDivergesIsRefused(float weightRate, float spread, bool stopsEarly)
    {
        (ICompactInput input, CompactTargets targets, CompactPlan plan) = Prepare(new(2), true, false);
        plan = plan with { WeightRate = weightRate, Spread = spread, StopsEarly = stopsEarly };
        var training = new CompactTraining(plan, input, targets, Workers.Single);

        Check.Fails<ArgumentException>("diverged", () => training.Run(
                [
                    [.. Enumerable.Range(0, RowCount)],
                ],
                stopsEarly ? (_, _) => 1 : null,
                _ => { }
            ));
    }

    private static (ICompactInput, CompactTargets, CompactPlan) Prepare(Dice dice, bool isTable, bool hasClasses)
    {
        Rows features = isTable ? MixedTable.Draw(dice, RowCount).Rows : Problem.Table(dice.Points(RowCount, 12));
        NewRows rows = hasClasses
            ? new(features) { Classes = dice.Many(RowCount, () => dice.Below(Outputs)) }
            : new(features) { Values = dice.Many(RowCount * Outputs, dice.Normal), ValueCount = Outputs };
        ICompactInput input = isTable
            ? new CurveInput(features, SignalOptions.Compact, Workers.Single)
            : new LinearInput(rows, Twins.Find(rows), SignalOptions.Compact, Workers.Single, _ => { });
        var targets = new CompactTargets(rows, Outputs);
        return (input, targets, CompactPlan.For(input, targets, RowCount, centres: 32));
    }
}
