using Filter = System.Linq.Expressions.Expression<System.Func<SimdSignals.Tests.Item, bool>>;

namespace SimdSignals.Tests;

/// <summary>Holds a store, through changes and reopenings, to a loop over a list with C#'s own filter.</summary>
public class SearchProperties
{
    private const int Tenants = 40;
    private const double Tolerance = 1e-9;

    private static readonly string[] Functions =
    [
        DistanceFunction.CosineSimilarity,
        DistanceFunction.CosineDistance,
        DistanceFunction.DotProductSimilarity,
        DistanceFunction.NegativeDotProductSimilarity,
        DistanceFunction.EuclideanDistance,
        DistanceFunction.EuclideanSquaredDistance,
    ];

    [Property(MaxTest = 40)]
    public async Task AStoreAnswersAsALoopDoes(Dice dice)
    {
        using var folder = new Folder();
        var options = new SimdSignalsVectorStoreOptions { Folder = dice.Pick(folder.Root, null) };
        int width = dice.Pick(2, 5, 48);
        string function = dice.Pick(Functions);
        int keys = dice.Count(5, 2500);

        // The same filters come again after each change, so that whatever was kept for them is put to the test.
        // They come in pairs of one shape, which must not be taken for each other.
        Filter[] filters = [.. dice.Shuffled(NewFilters(dice).Length).Take(4).SelectMany(Pair)];
        List<Item> expected = [];
        var store = new SimdSignalsVectorStore(options);
        for (int step = 0; step < 6; step++)
        {
            await Change(dice, await Item.In(store, width, function), expected, keys, width);
            if (options.Folder is not null && dice.Below(3) == 0)
            {
                store.Dispose();
                store = new(options);
            }

            var items = await Item.In(store, width, function);
            foreach (Filter? filter in (Filter?[])[null, .. filters])
            {
                Item[] allowed = [.. expected.Where(filter?.Compile() ?? (_ => true))];
                for (int repeat = 0; repeat < 3; repeat++)
                    await CheckSearch(dice, items, filter, allowed, function, NewVector(dice, width));
                await CheckGet(dice, items, filter ?? (_ => true), allowed);
            }
        }

        store.Dispose();

        Filter[] Pair(int shape) => dice.Many(2, () => NewFilters(dice)[shape]);
    }

    private static async Task Change(
        Dice dice,
        VectorStoreCollection<int, Item> items,
        List<Item> expected,
        int keys,
        int width
    )
    {
        Item[] upserted = dice.Many(dice.Pick(1, keys / 10, keys), () => NewItem(dice, dice.Below(keys), width));
        await items.UpsertAsync(upserted);
        foreach (Item item in upserted)
        {
            expected.RemoveAll(old => old.Id == item.Id);
            expected.Add(item);
        }

        HashSet<int> deleted = [.. dice.Many(dice.Pick(0, 1, keys / 3, 9 * keys), () => dice.Below(keys))];
        await items.DeleteAsync(deleted);
        expected.RemoveAll(item => deleted.Contains(item.Id));
    }

    private static async Task CheckSearch(
        Dice dice,
        VectorStoreCollection<int, Item> items,
        Filter? filter,
        Item[] allowed,
        string function,
        float[] query
    )
    {
        int sign = function is DistanceFunction.CosineSimilarity or DistanceFunction.DotProductSimilarity ? -1 : 1;
        (Item Item, double Score)[] ranked =
        [
            .. allowed
                .Where(item => item.Vector is not null)
                .Select(item => (Item: item, Score: Score(function, query, item.Vector!)))
                .OrderBy(hit => sign * hit.Score),
        ];
        int top = dice.Pick(1, 10, int.MaxValue);
        var options = new VectorSearchOptions<Item>
        {
            Filter = filter,
            Skip = dice.Pick(0, 0, 3),
            IncludeVectors = dice.Pick(true, false),
            ScoreThreshold = dice.Pick<double?>(null, null, dice.Between(0, 1)),
        };
        var wanted = ranked
            .Where(hit => !(sign * hit.Score > sign * options.ScoreThreshold))
            .Skip(options.Skip)
            .Take(top)
            .ToArray();

        var found = await items.SearchAsync(query, top, options).ToArrayAsync();
        Assert.Equal(
            wanted.Select(hit => (options.IncludeVectors ? hit.Item : hit.Item with { Vector = null }).Text()),
            found.Select(hit => hit.Record.Text())
        );
        Check.Near(wanted.Select(hit => hit.Score), found.Select(hit => hit.Score!.Value), Tolerance);
    }

    private static async Task CheckGet(Dice dice, VectorStoreCollection<int, Item> items, Filter filter, Item[] allowed)
    {
        int top = dice.Pick(5, int.MaxValue);
        var options = new FilteredRecordRetrievalOptions<Item> { Skip = dice.Below(3) };
        IEnumerable<Item> wanted = allowed;
        if (dice.Pick(true, false))
        {
            options.OrderBy = by => by.Descending(item => item.Year).Ascending(item => item.Tenant);
            wanted = allowed.OrderByDescending(item => item.Year).ThenBy(item => item.Tenant, StringComparer.Ordinal);
        }

        Assert.Equal(
            wanted.Skip(options.Skip).Take(top).Select(item => item.Id),
            await items.GetAsync(filter, top, options).Select(item => item.Id).ToArrayAsync()
        );
    }

    private static double Score(string function, float[] query, float[] vector)
    {
        double squared = query.Zip(vector, (a, b) => Math.Pow((double)a - b, 2)).Sum();
        double cosine = Dot(query, vector) / Math.Sqrt(Dot(query, query) * Dot(vector, vector));
        return function switch
        {
            DistanceFunction.CosineSimilarity => cosine,
            DistanceFunction.CosineDistance => 1 - cosine,
            DistanceFunction.DotProductSimilarity => Dot(query, vector),
            DistanceFunction.NegativeDotProductSimilarity => -Dot(query, vector),
            DistanceFunction.EuclideanDistance => Math.Sqrt(squared),
            _ => squared,
        };

        static double Dot(float[] left, float[] right) => left.Zip(right, (a, b) => (double)a * b).Sum();
    }

    private static float[] NewVector(Dice dice, int width) => dice.Many(width, () => (float)dice.Normal());

    private static string? NewTenant(Dice dice) => dice.Below(Tenants) is > 0 and int number ? $"t{number}" : null;

    private static Item NewItem(Dice dice, int id, int width) =>
        new()
        {
            Id = id,
            Tenant = NewTenant(dice),
            Year = dice.Below(10),
            Price = dice.Pick<float?>(null, float.NaN, 0.1f, 0.5f, -0f, 2),
            IsOpen = dice.Pick(true, false),
            Shade = (Shade)dice.Below(3),
            Tags = dice.Many(dice.Below(3), () => $"g{dice.Below(Tenants)}"),
            Vector = dice.Below(20) == 0 ? null : NewVector(dice, width),
        };

    private static Filter[] NewFilters(Dice dice)
    {
        string? tenant = NewTenant(dice);
        string?[] tenants = dice.Many(dice.Below(3), () => NewTenant(dice));
        HashSet<int> ids = [.. dice.Many(9, () => dice.Below(50))];
        List<string> tags = [.. dice.Many(2, () => $"g{dice.Below(Tenants)}")];
        int? year = dice.Pick<int?>(null, 3, 9);
        long wide = dice.Below(10);
        float? price = dice.Pick<float?>(null, float.NaN, 0, 0.5f);
        var shade = (Shade)dice.Below(3);
        int low = dice.Below(50);
        int high = low + dice.Below(9) - 2;
        return
        [
            item => item.Tenant == tenant,
            item => tenant == item.Tenant,
            item => item.Tenant != tenant,
            item => item.Tenant == tenant && item.Year >= 4,
            item => item.IsOpen && item.Tenant == tenant,
            item => item.Tenant == tenant || item.Tenant == "t1",
            item => item.Tenant == tenant || item.Year == 2,
            item => (item.Tenant == tenant && item.IsOpen) || (item.Shade == shade && item.Tenant == "t2"),
            item => tenants.Contains(item.Tenant),
            item => tenants.Contains(tenant) || new[] { "t3", tenant }.Contains(item.Tenant),
            item => !ids.Contains(item.Id),
            item => ids.Contains(item.Id),
            item => item.Tags.Contains(tags[0]),
            item => item.Tags.Any(tag => tags.Contains(tag)),
            item => !item.Tags.Any(tag => tag == "g1" || tag == tags[1]),
            item => item.Year == year,
            item => year == null || item.Year < year.Value,
            item => year != null && item.Year == year.Value,
            item => wide > item.Year || item.Year == wide + 2,
            item => item.Price == price,
            item => item.Price != price,
            item => !(item.Price <= price),
            item => item.Price > 0.1,
            item => item.Price.HasValue && item.Price.Value < 1,
            item => item.Shade == shade,
            item => item.Id < wide * 9,
            item => item.Id >= low && item.Id <= high,
            item => low < item.Id && high > item.Id && item.IsOpen,
            item => item.Year >= 2 && high >= item.Id && item.Id < 40,
            item => (item.Id <= low || item.Year > 8) && !(item.Id < high),
            item => item.Shade > Shade.Red && !item.IsOpen,
            item => item.Tenant != null && item.Tenant.StartsWith("T1", StringComparison.OrdinalIgnoreCase),
            item => item.Tenant != null && (item.Tenant.EndsWith('2') || item.Tenant.Contains($"t{wide}")),
        ];
    }
}
