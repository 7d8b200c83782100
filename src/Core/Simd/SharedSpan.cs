namespace SimdSignals;

/// <summary>Lets other threads use a caller's span for the length of one call.</summary>
internal sealed unsafe class SharedSpan<T>
{
#pragma warning disable CS8500 // The span lies in the frame of Lend, which outlives every use; the collector updates it there.
    private Span<T>* lent;

    public Span<T> Span => *lent;

    /// <summary>Runs <paramref name="body"/>, which must wait for every thread that it starts.</summary>
    public TResult Lend<TState, TResult>(Span<T> span, TState state, Func<TState, TResult> body)
    {
        lent = &span;
        try
        {
            return body(state);
        }
        finally
        {
            lent = null;
        }
    }
#pragma warning restore CS8500
}
