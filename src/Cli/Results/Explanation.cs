namespace SimdSignals.Cli;

/// <summary>One row's prediction with all that stands behind it.</summary>
/// <param name="Query">The row's values.</param>
/// <param name="Prediction">The answer.</param>
/// <param name="Ranked">The competing classes, strongest first.</param>
/// <param name="Neighbors">In the order that the library gives; none for a global or a compact model.</param>
internal sealed record Explanation(double[] Query, Prediction Prediction, RankedClass[] Ranked, Neighbor[] Neighbors)
{
    public static Explanation Of(SignalClassifier model, Rows rows, int row)
    {
        double[] query = new double[rows.Width];
        rows.CopyRow<double>(row, query);
        int bad = Array.FindIndex(query, value => !double.IsFinite(value));
        if (bad >= 0)
            throw new ArgumentException($"Row {row}, column {bad}, is {query[bad]}; values must be finite.");
        var ranked = new RankedClass[model.Classes.Count];
        var neighbors = new Neighbor[model.IsCompact() ? 0 : model.MaxNeighbors];
        Prediction prediction = model.Rank<double>(query, ranked, out int classCount);
        int neighborCount = 0;
        if (neighbors.Length > 0)
            model.Explain<double>(query, neighbors, out neighborCount);
        return new(query, prediction, ranked[..classCount], neighbors[..neighborCount]);
    }

    /// <summary>A regressor's answer, as a sentence.</summary>
    public static string Headline(int row, SignalRegressor model, double[] query)
    {
        double[] values = new double[model.ValueCount];
        model.Predict<double>(query, values);
        IEnumerable<string> named = Schema.Of(model).ValueNames!.Zip(values, (name, value) => $"{name} {value:G6}");
        return $"Row {row} has {string.Join(", ", named)}.";
    }

    public string Headline(int row) =>
        $"Row {row} is {Answers.Name(Prediction)}: margin {Prediction.Margin:G6}, strength {Prediction.Strength:G6}.";

    public IEnumerable<Neighbor> NeighborsOf(Label label) => Neighbors.Where(neighbor => neighbor.Label == label);
}
