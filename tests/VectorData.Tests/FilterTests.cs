using System.Collections.Immutable;
using System.Linq.Expressions;

namespace SimdSignals.Tests;

/// <summary>Which filters are translated, and what they allow.</summary>
public sealed class FilterTests : StoreTest
{
    [Fact]
    public async Task AGuardInTheMiddleOfAFilterSparesWhatFollows()
    {
        var items = await Item.In(Store);
        await items.UpsertAsync(new Item());
        int? year = null;
        Assert.Empty(
            await items.GetAsync(item => !item.IsOpen && year != null && item.Year == year.Value, 1).ToArrayAsync()
        );
        Assert.Single(
            await items.GetAsync(item => item.IsOpen || year == null || item.Year == year.Value, 1).ToArrayAsync()
        );
    }

    [Fact]
    public async Task ANarrowRangeKeepsItsEndsThroughChanges()
    {
        var items = await Item.In(Store);
        Assert.Empty(await IdsOf(item => item.Price < 3));
        await items.UpsertAsync(Enumerable.Range(0, 400).Select(id => Priced(id, id / 2)));
        Assert.Equal([2, 3, 4, 5], await IdsOf(item => item.Price >= 1 && item.Price <= 2));
        Assert.Equal([4, 5], await IdsOf(item => 1 < item.Price && 3 > item.Price));
        Assert.Equal([398, 399], await IdsOf(item => item.Price > 198.1));
        Assert.Empty(await IdsOf(item => item.Price > 2 && item.Price < 1));

        await items.UpsertAsync([Priced(2, null), Priced(3, float.NaN), Priced(399, 1.5f), Priced(400, 500)]);
        await items.DeleteAsync(4);
        Assert.Equal([0, 1, 5, 399], await IdsOf(item => item.Price <= 2));
        Assert.Equal([398, 400], await IdsOf(item => item.Price > 198.1));

        static Item Priced(int id, float? price) =>
            new()
            {
                Id = id,
                Price = price,
                Vector = East,
            };

        async Task<List<int>> IdsOf(Expression<Func<Item, bool>> filter) =>
            await items.SearchAsync(East, 99, new() { Filter = filter }).Select(hit => hit.Record.Id).ToListAsync();
    }

    [Fact]
    public async Task AFilterThatCannotBeTranslatedIsNamed()
    {
        var items = await Item.In(Store);
        HashSet<string?> anyCase = new(StringComparer.OrdinalIgnoreCase);
        var sortedAnyCase = ImmutableSortedSet.Create<string?>(StringComparer.OrdinalIgnoreCase, "a");
        (Expression<Func<Item, bool>> Filter, string Named)[] cases =
        [
            (item => item.Year % 2 == 0, "item.Year % 2"),
            (item => item.Tenant!.Trim() == "a", "Trim"),
            (item => item.Year == item.Id, "only with a value"),
            (item => (int)item.Price! == 1, "Single to Int32"),
            (item => (uint)item.Year > 1, "Int32 to UInt32"),
            (item => anyCase.Contains(item.Tenant), "default comparer"),
            (item => sortedAnyCase.Contains(item.Tenant), "default comparer"),
            (item => item.Tags.Contains("a", StringComparer.OrdinalIgnoreCase), "Contains"),
            (item => item.Tags.Any(tag => tag != "a"), "Any can only"),
            (item => item.Tags.Any(tag => item.Tenant == "a"), "only the item"),
            (item => item.Vector == null, "vector property 'Vector'"),
        ];
        foreach ((Expression<Func<Item, bool>> filter, string named) in cases)
            await Fails<NotSupportedException>(named, () => Get(items, filter));
    }
}
