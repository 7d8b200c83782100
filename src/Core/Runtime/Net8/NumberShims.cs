#if !NET9_0_OR_GREATER
namespace SimdSignals;

/// <summary>The number methods that .NET 9 added, for .NET 8.</summary>
internal static class NumberShims
{
    extension(double)
    {
        [MethodImpl(Inline)]
        public static double MinNative(double left, double right) => left < right ? left : right;

        [MethodImpl(Inline)]
        public static double MaxNative(double left, double right) => left > right ? left : right;

        [MethodImpl(Inline)]
        public static T ConvertToIntegerNative<T>(double value)
            where T : IBinaryInteger<T> => T.CreateTruncating((int)value);
    }

    extension(float)
    {
        [MethodImpl(Inline)]
        public static float MaxNative(float left, float right) => left > right ? left : right;

        [MethodImpl(Inline)]
        public static T ConvertToIntegerNative<T>(float value)
            where T : IBinaryInteger<T> => T.CreateTruncating((int)value);
    }
}
#endif
