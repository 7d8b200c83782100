namespace SimdSignals.Bench;

/// <summary>The numbers that some code multiplies. A processor has a peak rate for each.</summary>
internal enum Arithmetic
{
    Bytes,
    Floats,
    Doubles,
}

/// <summary>The multiply-adds that one call needs.</summary>
internal sealed record Work(Arithmetic Kind, double MultiplyAdds);

/// <summary>One way to do one job.</summary>
/// <param name="Job">What is done. Cases of one job stand together in the table.</param>
/// <param name="Peer">Whose code does it, or null for ours.</param>
/// <param name="Work">Null where the job is not made of multiply-adds.</param>
/// <param name="Call">Does the job once.</param>
internal sealed record Case(string Job, string? Peer, Work? Work, Action Call);

/// <summary>The seconds of one call, and the bytes that it allocates.</summary>
internal sealed record Cost(double Seconds, double Bytes);
