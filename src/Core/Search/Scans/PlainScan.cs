namespace SimdSignals;

/// <summary>
/// Gives every row a quick score against every query, a cache-sized chunk at a time, and verifies those that the score
/// does not rule out, the most promising first. One thread's scratch. See "The plain scan" in docs/search.md.
/// </summary>
internal sealed class PlainScan(RowSpace space, int capacity)
{
    private const int QueriesAtOnce = 48;
    private const int MaxChunk = 512;
    private const int MaxCodeChunk = 8192;

    /// <summary>A chunk may start and end within a block.</summary>
    private const int CodeScores = MaxCodeChunk + CodeKernel.Rows;

    // A chunk stays in the second-level cache for a batch. A lone query reads each byte row twice, for its norm and
    // its product, so its chunks must fit the first-level cache.
    private const int BatchChunkBytes = 1 << 18;
    private const int LoneChunkBytes = 1 << 14;

    /// <summary>
    /// For more neighbours, the rows that nibbles fail to rule out cost what their smaller size saves.
    /// </summary>
    public const int MostNeighborsByNibbles = 64;

    /// <summary>Chunks are whole tiles of the kernel.</summary>
    private const int TileRows = 4;

    private readonly int chunk =
        Math.Clamp((capacity == 1 ? LoneChunkBytes : BatchChunkBytes) / space.RowBytes, 2 * TileRows, MaxChunk)
        & -TileRows;
    private readonly MemoryBlock<byte> gathered = MemoryBlock<byte>.Managed((long)capacity * space.RowBytes);
    private readonly byte[] moved = new byte[
        space.Shifter is null ? 0 : Math.Max(BatchChunkBytes, 2 * TileRows * space.RowBytes)
    ];
    private readonly float[] terms = new float[2 * MaxChunk];
    private readonly MemoryBlock<float> scores = MemoryBlock<float>.Managed(
        Math.Max(Math.Min(capacity, QueriesAtOnce) * MaxChunk, Math.Min(capacity, CodeKernel.Width) * CodeScores)
    );
    private readonly CodeProbe[] probes = new CodeProbe[CodeKernel.Width];
    private readonly Shortlist promising = new(Seeder.MaxSeeds);

    /// <summary>Few models have nibbles, so this is made at the first query that meets some.</summary>
    private WaitingRows? waiting;

    public void Run(in ScanRange range, Segment segment, ReadOnlySpan<Query> queries)
    {
        // A batch is bound by arithmetic, which nibbles do not save.
        if (
            segment.Nibbles is not null
            && queries is [{ Collector: not NearestClasses and { Capacity: > 0 and <= MostNeighborsByNibbles } }]
        )
            ScanNibbles(range, segment.Nibbles, queries[0]);
        else if (segment.Codes is not null)
            ScanCodes(range, segment.Codes, queries);
        else
            ScanRows(range, queries);
    }

    [MethodImpl(Hot)]
    private void ScanRows(in ScanRange range, ReadOnlySpan<Query> queries)
    {
        int rowBytes = space.RowBytes;
        for (int i = 0; i < queries.Length; i++)
            queries[i].Row.CopyTo(gathered.Slice((long)i * rowBytes, rowBytes));
        for (int first = range.Start; first < range.End; first += chunk)
        {
            int count = Math.Min(chunk, range.End - first);
            ReadOnlySpan<byte> rows = range.Points.Rows(first, count, moved);
            space.Describe(rows, terms);
            for (int done = 0; done < queries.Length; done += QueriesAtOnce)
            {
                int batch = Math.Min(QueriesAtOnce, queries.Length - done);
                space.Screen(gathered.Slice((long)done * rowBytes, batch * rowBytes), rows, terms, scores.Span);
                for (int i = 0; i < batch; i++)
                    VerifyChunk(
                        range,
                        new(queries[done + i], space, Codes: null),
                        first,
                        scores.Slice(i * count, count)
                    );
            }
        }
    }

    [MethodImpl(Hot)]
    private void ScanCodes(in ScanRange range, QuantizedRows codes, ReadOnlySpan<Query> queries)
    {
        int cached = Math.Clamp(BatchChunkBytes / space.Width, CodeKernel.Rows, MaxCodeChunk) & -CodeKernel.Rows;
        int step = queries.Length == 1 ? MaxCodeChunk : cached;
        for (int first = range.Start; first < range.End; first += step)
        {
            int count = Math.Min(step, range.End - first);
            for (int done = 0; done < queries.Length; done += CodeKernel.Width)
            {
                ReadOnlySpan<Query> some = queries[done..Math.Min(queries.Length, done + CodeKernel.Width)];
                for (int i = 0; i < some.Length; i++)
                    probes[i] = some[i].Codes!.For(codes).Probe(scores.Slice(i * CodeScores, CodeScores));
                codes.Bound(probes.AsSpan(0, some.Length), first, count);
                for (int i = 0; i < some.Length; i++)
                {
                    Span<float> bounds = scores.Slice((i * CodeScores) + (first % CodeKernel.Rows), count);
                    VerifyChunk(range, new(some[i], space, some[i].Codes!.For(codes)), first, bounds);
                }
            }
        }
    }

    [MethodImpl(Hot)]
    private void ScanNibbles(in ScanRange range, QuantizedRows nibbles, Query query)
    {
        QuantizedRow rounded = query.Codes!.For(nibbles);
        probes[0] = rounded.Probe(scores.Slice(0, CodeScores));
        var screen = new Screen(query, space, rounded);
        waiting ??= new();
        waiting.Clear();
        for (int first = range.Start; first < range.End; first += MaxCodeChunk)
        {
            int count = Math.Min(MaxCodeChunk, range.End - first);
            nibbles.Bound(probes.AsSpan(0, 1), first, count);
            Span<float> bounds = scores.Slice(first % CodeKernel.Rows, count);
            VerifyPromising(range, screen, first, bounds);
            waiting.Add(range, query, first, bounds, screen.Limit);
        }

        waiting.Verify(range, query, screen.Limit);
    }

    /// <summary>In the search for the nearest classes, each class's own nearest row rules out its others.</summary>
    [MethodImpl(Hot)]
    private void VerifyChunk(in ScanRange range, in Screen screen, int first, Span<float> rowScores)
    {
        if (screen.Query.Collector is not NearestClasses classes)
        {
            VerifyBestFirst(range, screen, first, rowScores);
            return;
        }

        PointSet points = range.Points;
        for (int place = points.PlaceOfClassOf(first / points.Copies); !rowScores.IsEmpty; place++)
        {
            int count = Math.Min(rowScores.Length, (points.Starts[place + 1] * points.Copies) - first);
            classes.Focus(points.Classes[place]);
            VerifyBestFirst(range, screen, first, rowScores[..count]);
            first += count;
            rowScores = rowScores[count..];
        }

        classes.Focus(NearestClasses.AnyClass);
    }

    [MethodImpl(Hot)]
    private void VerifyBestFirst(in ScanRange range, in Screen screen, int first, Span<float> rowScores)
    {
        if (screen.Query.Collector.Capacity > 0 && !VerifyPromising(range, screen, first, rowScores))
            return;
        float limit = screen.Limit;
        for (int start = 0; start < rowScores.Length; start += Vectors.WordBits)
        {
            for (ulong left = Vectors.AtMostBits(rowScores[start..], limit); left != 0; left &= left - 1)
            {
                int i = start + BitOperations.TrailingZeroCount(left);
                if (rowScores[i] > limit || !range.Allowed.Contains(first + i))
                    continue;
                range.Verify(screen.Query, first + i);
                limit = screen.Limit;
            }
        }
    }

    /// <summary>
    /// Verifies as many of the best rows as are wanted. Returns whether any score is within the limit.
    /// </summary>
    [MethodImpl(Hot)]
    private bool VerifyPromising(in ScanRange range, in Screen screen, int first, Span<float> rowScores)
    {
        if (!ListPromising(range.Allowed, first, rowScores, screen.Query.Collector.Capacity, screen.Limit))
            return false;
        foreach (int i in promising.Items)
            Vectors.Prefetch(range.Points.SourceOf(first + i));
        foreach (int i in promising.Items)
        {
            range.Verify(screen.Query, first + i);

            // No limit lets this through a second time.
            rowScores[i] = float.NaN;
        }

        return true;
    }

    /// <summary>Lists the allowed rows with the least scores within a limit. Returns whether any score is.</summary>
    [MethodImpl(Hot)]
    private bool ListPromising(
        in AllowedRows allowed,
        int first,
        ReadOnlySpan<float> rowScores,
        int wanted,
        float limit
    )
    {
        bool found = false;
        promising.Reset(wanted);
        for (int start = 0; start < rowScores.Length; start += Vectors.WordBits)
        {
            ulong left = Vectors.AtMostBits(rowScores[start..], found ? Math.Min(limit, promising.Limit) : limit);
            found |= left != 0;
            for (; left != 0; left &= left - 1)
            {
                int i = start + BitOperations.TrailingZeroCount(left);
                if (rowScores[i] < promising.Limit && allowed.Contains(first + i))
                    promising.Offer(rowScores[i], i);
            }
        }

        return found;
    }

    /// <summary>A query, and its codes if its rows were scored by those.</summary>
    private readonly record struct Screen(Query Query, RowSpace Space, QuantizedRow? Codes)
    {
        /// <summary>No row within the collector's threshold scores above this.</summary>
        public float Limit =>
            Codes is not null
                ? Codes.Limit(Query.Collector.Threshold)
                : Space.ScreenLimit(Query, Query.Collector.Threshold);
    }
}
