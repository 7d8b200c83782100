using System.Linq.Expressions;

namespace SimdSignals.Tests;

/// <summary>Gives each test a store in memory.</summary>
public abstract class StoreTest : IDisposable
{
    protected static readonly float[] East = [1, 0];

    protected SimdSignalsVectorStore Store { get; } = new();

    public void Dispose()
    {
        Store.Dispose();
        GC.SuppressFinalize(this);
    }

    internal static async Task<T> Fails<T>(string saying, Func<Task> work)
        where T : Exception
    {
        T error = await Assert.ThrowsAsync<T>(work);
        Assert.Contains(saying, error.Message);
        return error;
    }

    protected static async Task Get<TKey, T>(VectorStoreCollection<TKey, T> records, Expression<Func<T, bool>> filter)
        where TKey : notnull
        where T : class => await records.GetAsync(filter, 1).ToArrayAsync();
}
