namespace SimdSignals;

/// <summary>
/// Scores many settings on one left-out row, from the distances of its widest search. One thread's scratch.
/// </summary>
internal sealed class TuningScorer(LocalClassifier model) : ISystemRows
{
    private readonly SmallSystem system = new(model.Rule.SystemRows);
    private readonly Candidate[] kept = new Candidate[model.Rule.SystemRows];
    private readonly int[] places = new int[model.Rule.SystemRows];

    public bool HaveSameValues(int first, int second) => kept[first].Class == kept[second].Class;

    public long IdOf(int row) => kept[row].Id;

    /// <summary>
    /// Settings that differ only in alpha should stand together, since they share their kernel values.
    /// </summary>
    public Outcome[] Score(PerClassWorkspace workspace, int slot, int truth, SignalOptions[] settings)
    {
        workspace.Gather(slot);
        var outcomes = new Outcome[settings.Length];
        for (int i = 0; i < settings.Length; i++)
        {
            SignalOptions setting = settings[i];
            if (i == 0 || setting.Neighbors != settings[i - 1].Neighbors || setting.Gamma != settings[i - 1].Gamma)
            {
                Narrow(workspace.Neighbors, setting.Neighbors);
                system.ApplyKernel(KernelMatrix.Rate(setting.Gamma!.Value, model.Pipeline.Unit));
            }

            outcomes[i] = Judge(system.Solve(setting.Alpha, this), truth);
        }

        return outcomes;
    }

    /// <summary>Takes each class's first neighbours, and counts the copies of them that this leaves out.</summary>
    private void Narrow(Neighborhood wide, int neighbors)
    {
        ReadOnlySpan<Candidate> all = wide.Rows;
        system.Clear();
        for (int i = 0; i < all.Length; i++)
        {
            if (i >= neighbors && all[i - neighbors].Class == all[i].Class)
            {
                CountIfCopy(wide, i);
                continue;
            }

            kept[system.Size] = all[i];
            places[system.Size] = i;
            system.Add(all[i].SquaredDistance, wide.System.Counts[i]);
        }

        Span<double> widePairs = wide.System.Pairs;
        Span<double> pairs = system.Pairs;
        int next = 0;
        for (int i = 0; i < system.Size; i++)
        {
            int row = Triangle.Index(all.Length, places[i], 0);
            for (int j = i + 1; j < system.Size; j++)
                pairs[next++] = widePairs[row + places[j]];
        }
    }

    private void CountIfCopy(Neighborhood wide, int dropped)
    {
        Candidate row = wide.Rows[dropped];
        for (int i = system.Size - 1; i >= 0 && kept[i].Class == row.Class; i--)
        {
            if (wide.System.Pairs[Triangle.Index(wide.Rows.Length, places[i], dropped)] != 0)
                continue;
            system.Counts[i] += wide.System.Counts[dropped];
            return;
        }
    }

    private Outcome Judge(ReadOnlySpan<double> weights, int truth)
    {
        int winner = -1;
        double best = double.NegativeInfinity;
        double error = 1;
        int i = 0;
        while (i < weights.Length)
        {
            int classIndex = kept[i].Class;
            double score = 0;
            while (i < weights.Length && kept[i].Class == classIndex)
                score += weights[i++];
            if (score > best)
            {
                winner = classIndex;
                best = score;
            }
            double signal = score * system.Scale;
            error += signal * (classIndex == truth ? signal - 2 : signal);
        }

        return new(winner == truth, error);
    }

    public readonly record struct Outcome(bool IsCorrect, double SquaredError);
}
