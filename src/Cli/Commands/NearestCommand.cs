using System.Diagnostics;
using System.Numerics;

namespace SimdSignals.Cli;

internal sealed class NearestCommand : Verb
{
    private const int DefaultCount = 10;

    private readonly Argument<string> file;
    private readonly Option<string?> at;
    private readonly Option<int?> count;
    private readonly Option<DistanceMetric?> metric;
    private readonly Option<double?> radius;
    private readonly Option<string?> within;
    private readonly Option<string?> output;
    private readonly Option<bool> json;
    private readonly Option<int?> latency;
    private readonly ReadFlags readFlags;
    private readonly Func<ParseResult, RunOptions> threads;

    public NearestCommand()
        : base(
            "nearest",
            "Print the exact nearest rows of each query, as CSV. Queries and ids count from 0, and ranks from 1."
        )
    {
        file = Operand<string>("F", "The rows to search, or a saved index.");
        at = Flag<string?>("--at", "The queries.", "Q");
        count = Whole(
            "-k",
            $"The rows to find for each query. Default: {DefaultCount}; with --radius, all within it.",
            1
        );
        metric = Choice<DistanceMetric>(
            "--metric",
            "How distance is measured, on the rows as given; dot is the inner product, negated. Default: euclidean."
        );
        radius = Number("--radius", "Leave out rows that are farther than this.");
        within = Flag<string?>("--within", "Find only the rows whose ids this text file lists, one on each line.", "F");
        output = Output("Save the index, to search it later.", "M", required: false);
        json = Flag<bool>("--json", "Print one JSON object of timings, and not the rows.");
        latency = Whole("--latency", "With --json: also time this many distinct single searches on one thread.", 1);
        readFlags = new(this);
        threads = Threads();
    }

    public override string Example => "nearest embeddings.npy --at queries.npy -k 5 --metric cosine";

    public override void Run(ParseResult line, Terminal terminal)
    {
        CheckFlags(line);
        string path = line.GetRequiredValue(file);
        OutputFile.Check(line.GetValue(output), path, line.GetValue(at), line.GetValue(within));
        long[]? ids = line.GetValue(within) is { } idPath ? IdFile.Read(idPath, terminal) : null;
        using var reader = new DataReader(readFlags.Read(line) with { NumbersOnly = true }, terminal);
        var building = Stopwatch.StartNew();
        using NearestIndex index = OpenOrBuild(line, reader, path);
        if (line.GetValue(radius) < 0 && index.Metric != DistanceMetric.Dot)
            throw new UsageException("--radius must be at least 0.");
        double buildSeconds = building.Elapsed.TotalSeconds;
        DataSet? queries = line.GetValue(at) is { } queryPath
            ? reader.Read(queryPath, needsLabels: false, Schema.Of(index))
            : null;
        reader.RefuseUnusedFlags();
        if (line.GetValue(output) is { } saved)
            ModelUpdate.Replace(saved, terminal, threads(line), index);
        if (queries is null)
            return;
        double reach = line.GetValue(radius) ?? double.PositiveInfinity;
        int? wanted = line.GetValue(count) ?? (line.GetValue(radius) is null ? DefaultCount : null);
        if (ids?.Count(id => !index.Contains(id)) is > 0 and int absent)
            terminal.Say($"warning: the index has no row for {absent} of the {ids.Length} ids of --within.");
        IdFilter? filter = ids is null ? null : IdFilter.Of(ids);
        var searching = Stopwatch.StartNew();
        NearestRow[][] found = queries.WithFileName(() =>
            Search(index, queries.Rows, wanted, reach, filter, threads(line))
        );
        double searchSeconds = searching.Elapsed.TotalSeconds;
        if (!line.GetValue(json))
        {
            WriteRows(terminal.Out, found);
            return;
        }

        var single = new SingleSearch(
            index,
            new NearestRow[Math.Max(1, found.Max(rows => rows.Length))],
            reach,
            filter
        );
        Latency? times = line.GetValue(latency) is { } timed
            ? Latency.Measure(index, single, queries.Rows, timed)
            : null;
        terminal.PrintJson(writer =>
        {
            writer.WriteNumber("rows", index.Count);
            writer.WriteNumber("queries", found.Length);
            writer.WriteNumber("build_seconds", buildSeconds);
            writer.WriteNumber("search_seconds", searchSeconds);
            writer.WriteString("isa", InstructionSet.Name);
            writer.WriteNumber("threads", threads(line).MaxThreads);
            times?.Write(writer, "query");
        });
    }

    /// <summary>With no count, the queries whose room was filled are asked again with more.</summary>
    private static NearestRow[][] Search(
        NearestIndex index,
        Rows queries,
        int? wanted,
        double reach,
        IdFilter? filter,
        RunOptions run
    )
    {
        const int Growth = 8;
        var found = new NearestRow[queries.Count][];
        int[] open = [.. Enumerable.Range(0, queries.Count)];
        for (long room = wanted ?? DefaultCount; open.Length > 0; room *= Growth)
        {
            int each = (int)Math.Clamp(room, 1, Math.Max(1, index.Count));
            if ((long)each * open.Length > Array.MaxLength)
                throw new ArgumentException(
                    $"{each} rows for each of {open.Length} queries are too many to hold; split the file."
                );
            var matches = new NearestRow[each * open.Length];
            if (filter is null)
                index.SearchBatch(queries.SelectRows(open), matches, reach, run);
            else
                index.SearchBatchWithin(queries.SelectRows(open), matches, filter, reach, run);
            foreach ((int i, int query) in open.Index())
                found[query] = Array.FindAll(matches[(i * each)..((i + 1) * each)], match =>
                    double.IsFinite(match.Distance)
                );
            open =
                wanted is null && each < index.Count ? Array.FindAll(open, query => found[query].Length == each) : [];
        }

        return found;
    }

    private static void WriteRows(TextWriter csv, NearestRow[][] found)
    {
        csv.Write("query,rank,id,distance\n");
        foreach ((int query, NearestRow[] rows) in found.Index())
        {
            foreach ((int place, NearestRow row) in rows.Index())
                csv.Write($"{query},{place + 1},{row.Id},{row.Distance:R}\n");
        }
    }

    private void CheckFlags(ParseResult line)
    {
        if (line.GetValue(within) == "-" && (line.GetValue(at) == "-" || line.GetValue(file) == "-"))
            throw new UsageException("Only one file can be standard input.");
        if (line.GetValue(latency) is not null && !line.GetValue(json))
            throw new UsageException("--latency would have no effect: it needs --json.");
        bool asksOfQueries =
            line.GetValue(json)
            || line.GetValue(count) is not null
            || line.GetValue(radius) is not null
            || line.GetValue(within) is not null;
        if (line.GetValue(at) is null && (asksOfQueries || line.GetValue(output) is null))
            throw new UsageException("Give the queries with --at, or only --output to save the index.");
    }

    private NearestIndex OpenOrBuild(ParseResult line, DataReader reader, string path)
    {
        if (ModelFile.Identify(path) is not null)
        {
            return line.GetValue(metric) is null
                ? NearestIndex.Open(path)
                : throw new UsageException("--metric cannot change a saved index; build it again instead.");
        }

        DataSet data = reader.Read(path, needsLabels: false, model: null);
        NearestIndex index = data.WithFileName(() =>
            NearestIndex.Build(data.Rows, line.GetValue(metric) ?? DistanceMetric.Euclidean, threads(line))
        );
        index.Notes = data.Schema.ToNotes();
        return index;
    }

    private sealed class SingleSearch(NearestIndex index, NearestRow[] matches, double reach, IdFilter? filter)
        : ISingleQuery
    {
        public void Ask<T>(ReadOnlySpan<T> query)
            where T : unmanaged, INumberBase<T>
        {
            if (filter is null)
                index.Search(query, matches, reach);
            else
                index.SearchWithin(query, matches, filter, reach);
        }
    }
}
