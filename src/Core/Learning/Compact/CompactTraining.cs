namespace SimdSignals;

/// <summary>
/// Takes some heads through their steps side by side. Each head runs on one thread with random numbers of its own, so
/// the result does not depend on the threads.
/// </summary>
internal sealed class CompactTraining(CompactPlan plan, ICompactInput input, CompactTargets targets, Workers workers)
{
    /// <summary>A fit gives up once it has run twice as long as its best, and this many steps more.</summary>
    private const int Patience = 200;

    private const int LeastStepsToCheck = 10;
    private const int LeastChecks = 12;

    /// <param name="learning">For each head, the rows that it learns from.</param>
    /// <param name="heldOutLoss">
    /// Of a head, given its place and its numbers. All heads stop where the sum was least; with null, at the last step.
    /// </param>
    /// <param name="report">Hears the share of the steps that is done.</param>
    /// <exception cref="ArgumentException">The fit diverged.</exception>
    public HeadNumbers[] Run(int[][] learning, Func<int, HeadNumbers, double>? heldOutLoss, Action<double> report)
    {
        var heads = new Head[learning.Length];
        workers.Run(heads.Length, 1, (i, _) =>
        {
            var draws = new Draws(seed: i);
            heads[i] = new(plan, input.NewLift(plan, learning[i], draws), targets, learning[i], draws);
        });
        Checkpoint latest = Advance(heads, 0, 0, heldOutLoss);
        Checkpoint best = latest;
        while (latest.IsSound && latest.Step < plan.Steps && latest.Step <= (2 * best.Step) + Patience)
        {
            // Checks come often at first, since a small table may be learned in a few dozen steps.
            int steps = Math.Clamp(latest.Step / 4, LeastStepsToCheck, plan.Steps / LeastChecks);
            latest = Advance(heads, latest.Step, Math.Min(plan.Steps, latest.Step + steps), heldOutLoss);
            if (heldOutLoss is null || latest.Loss < best.Loss)
                best = latest;
            report((double)latest.Step / plan.Steps);
        }

        // What came before a divergence is kept only if held-out rows have shown that it learned something.
        if (!latest.IsSound && (heldOutLoss is null || best.Step == 0))
            throw new ArgumentException(
                "The compact fit diverged on these rows; look for wild values in them, or use the auto preset."
            );
        report(1);
        return best.Heads;
    }

    private Checkpoint Advance(Head[] heads, int done, int end, Func<int, HeadNumbers, double>? heldOutLoss)
    {
        var numbers = new HeadNumbers[heads.Length];
        double[] losses = new double[heads.Length];
        workers.Run(heads.Length, 1, (i, _) =>
        {
            for (int step = done + 1; step <= end; step++)
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                heads[i].Step(new(step, plan.Steps));
            }

            numbers[i] = heads[i].Export();
            losses[i] = numbers[i].IsSound ? heldOutLoss?.Invoke(i, numbers[i]) ?? 0 : double.NaN;
        });
        return new(end, losses.Sum(), numbers);
    }

    private sealed record Checkpoint(int Step, double Loss, HeadNumbers[] Heads)
    {
        public bool IsSound => double.IsFinite(Loss);
    }
}
