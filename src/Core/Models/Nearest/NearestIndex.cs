namespace SimdSignals;

/// <summary>
/// Exact nearest-neighbour search. Rows and queries are measured as they were given, whatever their number type.
/// Equally near rows come in order of id.
/// </summary>
/// <inheritdoc cref="SignalModel" path="/remarks"/>
public sealed class NearestIndex : SignalModel
{
    private const int RehearsedMatches = 10;

    private NearestIndex(IndexModel model) => Holder = new(model, GetType());

    /// <inheritdoc/>
    public override ModelKind Kind => ModelKind.NearestIndex;

    /// <summary>How it measures distance.</summary>
    public DistanceMetric Metric => Holder.Current.Metric;

    internal override ModelHolder<IndexModel> Holder { get; }

    /// <summary>Builds an index. It copies the rows, whose ids are their own or else their places, from 0.</summary>
    /// <exception cref="ArgumentException">
    /// A value is not finite, an id repeats, or a row has no cosine distance.
    /// </exception>
    /// <exception cref="InsufficientMemoryException">The index cannot fit in memory.</exception>
    public static NearestIndex Build(
        Rows rows,
        DistanceMetric metric = DistanceMetric.Euclidean,
        RunOptions run = default
    ) => new(IndexModel.Build(rows, metric, run));

    /// <summary>An index with no rows yet, in which a search finds nothing.</summary>
    /// <exception cref="ArgumentException">The width is not from 1 to 65,536.</exception>
    public static NearestIndex Create(int width, DistanceMetric metric = DistanceMetric.Euclidean) =>
        Build(Rows.From<double>([], width), metric);

    /// <summary>
    /// Opens a saved index. A file of up to 256 MB is read into memory by default, and a larger one is mapped.
    /// </summary>
    /// <exception cref="InvalidDataException">The file is cut short, damaged, too new, or not an index.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static NearestIndex Open(string path, OpenOptions options = default) => ModelLog.Open(path, options, Read);

    /// <summary>Reads a saved index from the rest of a stream, into memory.</summary>
    /// <inheritdoc cref="Open(string, OpenOptions)" path="/exception"/>
    public static NearestIndex Open(Stream stream) => Read(ModelFile.Open(stream));

    /// <summary>
    /// Writes the nearest rows, nearest first, as many as fit. Once warm for that many, it allocates nothing.
    /// </summary>
    /// <param name="query"><see cref="SignalModel.Width"/> values of any number type.</param>
    /// <param name="matches">Its length is the number of rows to find.</param>
    /// <param name="radius">Rows that are farther than this are left out.</param>
    /// <returns>How many were written. If the span is full, there may be more within the radius.</returns>
    /// <exception cref="ArgumentException">
    /// The width is wrong, a value is not finite, or the radius is below 0 under a metric that cannot be.
    /// </exception>
    public int Search<T>(ReadOnlySpan<T> query, Span<NearestRow> matches, double radius = double.PositiveInfinity)
        where T : unmanaged, INumberBase<T> => Find(query, matches, null, radius);

    /// <summary>
    /// Writes the nearest of the rows that a filter allows. It allocates nothing once warm; a set of ids is warm after
    /// its first search since the rows last changed.
    /// </summary>
    /// <param name="query"><see cref="SignalModel.Width"/> values of any number type.</param>
    /// <param name="matches">Its length is the number of rows to find.</param>
    /// <param name="filter">The rows that may be found.</param>
    /// <param name="radius">Rows that are farther than this are left out.</param>
    /// <inheritdoc cref="Search" path="/returns|/exception"/>
    public int SearchWithin<T>(
        ReadOnlySpan<T> query,
        Span<NearestRow> matches,
        IdFilter filter,
        double radius = double.PositiveInfinity
    )
        where T : unmanaged, INumberBase<T>
    {
        ArgumentNullException.ThrowIfNull(filter);
        return Find(query, matches, filter.Rows, radius);
    }

    /// <summary>Searches for many queries in parallel. What it allocates does not grow with their number.</summary>
    /// <param name="queries">Rows of <see cref="SignalModel.Width"/> values.</param>
    /// <param name="matches">
    /// An equal run for each query. Places that are left over get id -1 and an infinite distance.
    /// </param>
    /// <param name="radius">Rows that are farther than this are left out.</param>
    /// <param name="run">Threads, cancellation and progress.</param>
    /// <inheritdoc cref="Search" path="/exception"/>
    public void SearchBatch(
        Rows queries,
        Span<NearestRow> matches,
        double radius = double.PositiveInfinity,
        RunOptions run = default
    ) => FindBatch(queries, matches, null, radius, run);

    /// <summary>Searches for many queries in parallel, among the rows that a filter allows.</summary>
    /// <param name="queries">Rows of <see cref="SignalModel.Width"/> values.</param>
    /// <param name="matches">
    /// An equal run for each query. Places that are left over get id -1 and an infinite distance.
    /// </param>
    /// <param name="filter">The rows that may be found.</param>
    /// <param name="radius">Rows that are farther than this are left out.</param>
    /// <param name="run">Threads, cancellation and progress.</param>
    /// <inheritdoc cref="Search" path="/exception"/>
    public void SearchBatchWithin(
        Rows queries,
        Span<NearestRow> matches,
        IdFilter filter,
        double radius = double.PositiveInfinity,
        RunOptions run = default
    )
    {
        ArgumentNullException.ThrowIfNull(filter);
        FindBatch(queries, matches, filter.Rows, radius, run);
    }

    /// <summary>Adds rows for the next search. On an error, nothing changes.</summary>
    /// <returns>The id of the first row. Without ids of their own, the others follow it.</returns>
    /// <exception cref="ArgumentException">
    /// The width is wrong, a value is not finite, an id is in use, or an index of bytes is given other values.
    /// </exception>
    public long Add(Rows rows, RunOptions run = default) => Insert(rows, replaces: false, run);

    /// <summary>Adds rows that have ids, each in place of any row with its id. On an error, nothing changes.</summary>
    /// <inheritdoc cref="Add" path="/exception"/>
    public void Upsert(Rows rows, RunOptions run = default) => Insert(rows, replaces: true, run);

    internal long Insert(Rows rows, bool replaces, RunOptions run) =>
        Holder.Add<IndexModel>(new(StepKind.Insert, rows), replaces, run, model => model.Add(rows, replaces, run));

    private protected override SignalModel Twin() => new NearestIndex(Holder.Lease());

    private protected override void Rehearse<T>(ReadOnlySpan<T> query)
    {
        if (query.ContainsAnyExcept(T.Zero))
            Search(query, stackalloc NearestRow[RehearsedMatches]);
    }

    internal static NearestIndex Read(ModelReader reader) =>
        new(reader.Read(ModelKind.NearestIndex, IndexModel.Read))
        {
            Notes = reader.Notes,
            LastChange = reader.LastChange,
        };

    private int Find<T>(ReadOnlySpan<T> query, Span<NearestRow> matches, RowFilter? filter, double radius)
        where T : unmanaged, INumberBase<T>
    {
        CheckRadius(radius);
        using IndexModel model = Holder.Lease();
        using IndexWorkspace workspace = model.Scratch.Rent();
        workspace.Encoder.Input.Load(query);
        workspace.Load(0);
        if (matches.IsEmpty)
            return 0;
        workspace.Wanted = matches.Length;
        workspace.Radius = radius;
        workspace.Filter = filter;
        workspace.Search(1);
        return workspace.CopyMatches(0, matches);
    }

    private void FindBatch(Rows queries, Span<NearestRow> matches, RowFilter? filter, double radius, RunOptions run)
    {
        ArgumentNullException.ThrowIfNull(queries);
        CheckRadius(radius);
        int each = queries.Count == 0 ? 1 : matches.Length / queries.Count;
        if (each == 0 || matches.Length != each * queries.Count)
            throw new ArgumentException(
                $"{matches.Length} matches are not an equal number for each of {queries.Count} queries."
            );
        using IndexModel model = Holder.Lease();
        model.Pipeline.Encoding.CheckSize(queries);
        SharedSpan.Lend(matches, all => model.Scratch.ForEachQuery(
                queries,
                run,
                (workspace, slot, row) =>
                {
                    Span<NearestRow> own = all.Span.Slice(row * each, each);
                    own[workspace.CopyMatches(slot, own)..].Fill(new(-1, double.PositiveInfinity));
                },
                Prepare
            ));

        void Prepare(IndexWorkspace workspace)
        {
            workspace.Wanted = each;
            workspace.Radius = radius;
            workspace.Filter = filter;
        }
    }

    private void CheckRadius(double radius)
    {
        if (double.IsNaN(radius))
            throw new ArgumentException("The radius must be a number, not NaN.");
        if (radius < 0 && Metric != DistanceMetric.Dot)
            throw new ArgumentException(Invariant($"The radius must be at least 0, not {radius}."));
    }
}

/// <summary>How a <see cref="NearestIndex"/> measures distance.</summary>
public enum DistanceMetric
{
    /// <summary>The length of the difference of two rows, as they were given.</summary>
    Euclidean,

    /// <summary>1 less the cosine of the angle between two rows: from 0 to 2. A row of zeros is refused.</summary>
    Cosine,

    /// <summary>The inner product of two rows, negated, so that the greatest product is the nearest.</summary>
    Dot,
}

/// <summary>A row that a search found.</summary>
/// <param name="Id">The row's id: your own, or its place among the rows that the index was built from.</param>
/// <param name="Distance">From the query, by the index's <see cref="DistanceMetric"/>.</param>
public readonly record struct NearestRow(long Id, double Distance);
