namespace SimdSignals;

/// <summary>What an index keeps beside a row's point, so that it has the row as it was given.</summary>
internal enum ExactForm
{
    /// <summary>Nothing, and the point may have lost digits: every other model, and an index of format 2.</summary>
    Rounded,

    /// <summary>Nothing, since the point holds the whole row.</summary>
    Point,

    /// <summary>For floats under the cosine: the norm, and a bit for each value that dividing by it blurred.</summary>
    NormAndBits,

    /// <summary>The row in doubles.</summary>
    Doubles,

    /// <summary>The row in doubles, and then its <see cref="Sample.Remainders"/>.</summary>
    DoublesAndRemainders,
}
