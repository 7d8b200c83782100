namespace SimdSignals;

/// <summary>Where a head's centres start: at the points of some rows, and for classes then moved by k-means.</summary>
internal static class FirstCentres
{
    private const int MeansRounds = 4;

    /// <summary>Centres that start on one point would otherwise never part.</summary>
    private const float Jitter = 0.005f;

    /// <summary>The rows that k-means looks at, for each centre.</summary>
    private const int RowsForEachCentre = 24;

    /// <summary>The centres and their weights, laid out as in <see cref="HeadNumbers"/>.</summary>
    public static (float[] Centres, float[] Weights) Place(
        CompactPlan plan,
        ILift lift,
        CompactTargets targets,
        int[] learning,
        Draws draws
    )
    {
        HeadShape shape = plan.Shape;
        float[] centres = new float[shape.Axes * shape.Centres];
        float[] weights = new float[shape.Outputs * shape.Centres];
        int[] shuffled = [.. learning.OrderBy(_ => draws.Next())];
        bool isByClass = plan.OwnWeight > 0;
        int[][] groups = isByClass
            ? [.. shuffled.GroupBy(row => targets.Classes![row]).Select(rows => rows.ToArray())]
            : [shuffled];
        for (int group = 0; group < Math.Min(groups.Length, shape.Centres); group++)
        {
            // Centres are dealt to the groups in turn.
            int count = (shape.Centres - group + groups.Length - 1) / groups.Length;
            float[][] points = PointsOf(
                groups[group].Take(count * (isByClass ? RowsForEachCentre : 1)),
                lift,
                shape.Axes
            );
            float[][] means = [.. Enumerable.Range(0, count).Select(i => points[i % points.Length].ToArray())];
            for (int round = 0; isByClass && round < MeansRounds; round++)
                MoveToMeans(means, points);
            for (int i = 0; i < count; i++)
            {
                int centre = group + (i * groups.Length);
                for (int axis = 0; axis < shape.Axes; axis++)
                    centres[(axis * shape.Centres) + centre] = means[i][axis] + (Jitter * draws.Normal());
                if (isByClass)
                    weights[(targets.Classes![groups[group][0]] * shape.Centres) + centre] = plan.OwnWeight / count;
            }
        }

        return (centres, weights);
    }

    private static float[][] PointsOf(IEnumerable<int> rows, ILift lift, int axes)
    {
        float[] point = new float[lift.Width];
        return [.. rows.Select(PointOf)];

        float[] PointOf(int row)
        {
            lift.Forward([row], new(point, 1, point.Length), draws: null);
            return point[..axes];
        }
    }

    private static void MoveToMeans(float[][] means, float[][] points)
    {
        foreach (
            IGrouping<float[], float[]> near in points
                .GroupBy(point => means.MinBy(mean => Distances.SquaredEuclidean(mean, point))!)
                .ToArray()
        )
        {
            Array.Clear(near.Key);
            foreach (float[] point in near)
                Vectors.AddScaled<float>(near.Key, point, 1f / near.Count());
        }
    }
}
