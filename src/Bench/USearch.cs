using System.Runtime.InteropServices;

namespace SimdSignals.Bench;

/// <summary>USearch's exact search. Its package has the C function, but no C# method for it.</summary>
internal sealed unsafe partial class USearch(float[] rows, int width, int neighbors)
{
    // From usearch.h.
    private const int Float32 = 1;
    private const int SquaredEuclidean = 3;

    /// <summary>It holds every distance of a call at once, so a batch goes in parts.</summary>
    private const int QueriesInCall = 100;

    private readonly long[] ids = new long[QueriesInCall * neighbors];
    private readonly float[] distances = new float[QueriesInCall * neighbors];

    /// <summary>Returns the id of the row that is nearest to the last query.</summary>
    public long Search(ReadOnlySpan<float> queries, int threads)
    {
        int count = 0;
        for (; !queries.IsEmpty; queries = queries[(count * width)..])
        {
            count = Math.Min(QueriesInCall, queries.Length / width);
            nint stride = width * sizeof(float);
            nint error = 0;
            ExactSearch(
                rows,
                rows.Length / width,
                stride,
                queries,
                count,
                stride,
                Float32,
                width,
                SquaredEuclidean,
                neighbors,
                threads,
                ids,
                neighbors * sizeof(long),
                distances,
                neighbors * sizeof(float),
                &error
            );
            if (error != 0)
                throw new InvalidOperationException(Marshal.PtrToStringUTF8(error));
        }

        return ids[(count - 1) * neighbors];
    }

    [LibraryImport("libusearch_c", EntryPoint = "usearch_exact_search")]
    [DefaultDllImportSearchPaths(DllImportSearchPath.SafeDirectories)]
    private static partial void ExactSearch(
        ReadOnlySpan<float> rows,
        nint rowCount,
        nint rowStride,
        ReadOnlySpan<float> queries,
        nint queryCount,
        nint queryStride,
        int scalar,
        nint width,
        int metric,
        nint neighbors,
        nint threads,
        Span<long> ids,
        nint idStride,
        Span<float> distances,
        nint distanceStride,
        nint* error
    );
}
