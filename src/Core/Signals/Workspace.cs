using Microsoft.Extensions.ObjectPool;

namespace SimdSignals;

/// <summary>All that one thread needs to classify a tile of queries: load each, search once, then weigh each.</summary>
internal abstract class Workspace(Recipe recipe, int classes)
{
    public Encoder Encoder { get; } = new(recipe);

    public Tally Tally { get; } = new(classes);

    /// <summary>Makes the encoder's input the query of a slot.</summary>
    public abstract void Load(int slot);

    public abstract void Search(Model model, int count);

    /// <summary>Fills the tally for a slot.</summary>
    public abstract void Weigh(Model model, int slot);
}

/// <summary>Scratch that is made on demand and kept. A thread that finds the pool empty makes its own, and never waits.</summary>
internal static class ScratchPool
{
    public static int Retained { get; } = Math.Max(64, 4 * Environment.ProcessorCount);

    public static ObjectPool<T> Of<T>(Func<T> create)
        where T : class => new DefaultObjectPool<T>(new Policy<T>(create), Retained);

    private sealed class Policy<T>(Func<T> create) : IPooledObjectPolicy<T>
        where T : class
    {
        public T Create() => create();

        public bool Return(T obj) => true;
    }
}
