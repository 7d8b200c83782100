namespace SimdSignals;

/// <summary>One vector register of <typeparamref name="T"/>. Every loop is written once against this.</summary>
internal unsafe interface ILanes<TSelf, T>
    where TSelf : unmanaged, ILanes<TSelf, T>
    where T : unmanaged
{
    static abstract int Count { get; }

    static abstract TSelf Broadcast(T value);

    static abstract TSelf Load(void* source);

    /// <summary>Loads <paramref name="count"/> lanes and zeroes the rest, touching no memory past them.</summary>
    static abstract TSelf LoadFirst(T* source, int count);

    static abstract TSelf operator +(TSelf left, TSelf right);

    static abstract TSelf operator -(TSelf left, TSelf right);

    static abstract TSelf operator *(TSelf left, TSelf right);

    static abstract TSelf operator &(TSelf left, TSelf right);

    /// <summary>left * right + addend, fused where the processor can.</summary>
    static abstract TSelf MultiplyAdd(TSelf left, TSelf right, TSelf addend);

    static abstract TSelf Sqrt(TSelf value);

    /// <summary>All bits set in each lane where left &lt;= right.</summary>
    static abstract TSelf AtMost(TSelf left, TSelf right);

    /// <summary>Bit i is set where lane i has left &lt;= right.</summary>
    static abstract uint AtMostBits(TSelf left, TSelf right);

    static abstract TSelf Max(TSelf left, TSelf right);

    /// <summary>The lesser of each pair of unsigned bytes, whatever the lane type.</summary>
    static abstract TSelf ByteMin(TSelf left, TSelf right);

    /// <summary>The greater of each pair of unsigned bytes, whatever the lane type.</summary>
    static abstract TSelf ByteMax(TSelf left, TSelf right);

    /// <summary>Moves each lane's low bits into its exponent field.</summary>
    static abstract TSelf ShiftIntoExponent(TSelf value);

    /// <summary>Moves the low half of each 32 bits into the high half, and leaves zeros behind.</summary>
    static abstract TSelf RaiseLowHalves(TSelf value);

    /// <summary>Moves each 32 bits down by four, so that each byte's high half becomes its low half.</summary>
    static abstract TSelf LowerNibbles(TSelf value);

    void Store(void* destination);

    void StoreFirst(T* destination, int count);

    /// <summary>Adds the register's 128-bit parts together.</summary>
    Vector128<T> Fold();
}
