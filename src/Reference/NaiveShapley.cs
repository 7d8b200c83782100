using System.Numerics;

namespace SimdSignals.Reference;

/// <summary>Shapley values by their definition, over every subset of the columns.</summary>
internal static class NaiveShapley
{
    /// <summary>
    /// A subset is worth the mean answer of the background's rows with the query's cells in its columns.
    /// </summary>
    public static double[] Of(Func<double[], double> answer, double[][] background, double[] query)
    {
        int width = query.Length;
        int[] subsets = [.. Enumerable.Range(0, 1 << width)];
        double[] worth = Array.ConvertAll(subsets, subset =>
            background.Average(row => answer([.. row.Select((cell, i) => Has(subset, i) ? query[i] : cell)]))
        );
        return
        [
            .. from column in Enumerable.Range(0, width)
            select subsets
                .Where(subset => !Has(subset, column))
                .Sum(subset =>
                    Weight(BitOperations.PopCount((uint)subset)) * (worth[subset | (1 << column)] - worth[subset])
                ),
        ];

        double Weight(int size) => Factorial(size) * Factorial(width - size - 1) / Factorial(width);
    }

    private static bool Has(int subset, int column) => ((subset >> column) & 1) == 1;

    private static double Factorial(int number) => number < 2 ? 1 : number * Factorial(number - 1);
}
