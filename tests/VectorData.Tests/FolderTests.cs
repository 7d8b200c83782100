using System.Diagnostics;
using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using static SimdSignals.Tests.StoreTest;

namespace SimdSignals.Tests;

public sealed class FolderTests : IDisposable
{
    /// <summary>Names a folder, and makes this program the writer that is killed.</summary>
    private const string WriterVariable = "SIMDSIGNALS_WRITE_UNTIL_KILLED";
    private const int BatchSize = 300;

    private readonly Folder folder = new();

    private string Log => folder["collection-items.log"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task EveryTypeComesBackAsItWas()
    {
        object[] values =
        [
            "half a pair: \ud83d",
            true,
            (byte)200,
            short.MinValue,
            int.MinValue,
            uint.MaxValue,
            long.MinValue,
            ulong.MaxValue,
            0.1f,
            double.NaN,
            1.50m,
            Guid.Parse("01234567-89ab-cdef-0123-456789abcdef"),
            new DateTime(2024, 2, 29, 1, 2, 3, DateTimeKind.Utc),
            new DateTimeOffset(2024, 2, 29, 1, 2, 3, TimeSpan.FromMinutes(-150)),
            DateOnly.MaxValue,
            TimeOnly.MaxValue,
            TimeSpan.MinValue,
            Shade.Blue,
            new int?[] { 1, null },
            new List<Shade> { Shade.Green },
            new List<string>(),
        ];
        var row = values.ToDictionary(value => $"{value.GetType()}", object? (value) => value);
        foreach (object key in values.Where(value => value is string or Guid or int or uint or long or ulong))
        {
            VectorStoreCollectionDefinition definition = new()
            {
                Properties =
                [
                    new VectorStoreKeyProperty("Id", key.GetType()),
                    .. values.Select(value => new VectorStoreDataProperty($"{value.GetType()}", value.GetType())),
                ],
            };
            row["Id"] = key;
            using (SimdSignalsVectorStore store = Open())
            {
                var rows = store.GetDynamicCollection(key.GetType().Name, definition);
                await rows.EnsureCollectionExistsAsync();
                await rows.UpsertAsync(row);
            }

            using SimdSignalsVectorStore again = Open();
            var found = (await again.GetDynamicCollection(key.GetType().Name, definition).GetAsync(key))!;
            Assert.Equal(row, found);
            Assert.All(row, pair => Assert.IsType(pair.Value!.GetType(), found[pair.Key]));
            Assert.Equal(DateTimeKind.Utc, found.Values.OfType<DateTime>().Single().Kind);
            Assert.Equal(-150, found.Values.OfType<DateTimeOffset>().Single().TotalOffsetMinutes);
        }
    }

    [Fact]
    public async Task AChangeAppendsTheSameBytesAtAnySizeAndTheFileStaysBounded()
    {
        using (SimdSignalsVectorStore store = Open())
        {
            var items = await Item.In(store);
            long first = await Growth(() => items.UpsertAsync(Batch(0)[0]));
            long batch = await Growth(() => items.UpsertAsync(Batch(0)));
            Assert.Equal(first, await Growth(() => items.UpsertAsync(Batch(0)[0])));
            for (int year = 1; year <= 30; year++)
                await items.UpsertAsync(Batch(year));
            Assert.InRange(new FileInfo(Log).Length, batch, 5 * batch);
        }

        Assert.Equal(30, await YearOnDisk());

        async Task<long> Growth(Func<Task> change)
        {
            byte[] before = File.ReadAllBytes(Log);
            await change();
            byte[] after = File.ReadAllBytes(Log);
            // The change takes the place of the last one's seal.
            const int SealBytes = 16;
            Assert.Equal(before[..^SealBytes], after[..(before.Length - SealBytes)]);
            return after.Length - before.Length;
        }
    }

    [Fact]
    public async Task AFileThatIsWrittenAgainKeepsJustTheLiveRecords()
    {
        await Write(1);
        long length = new FileInfo(Log).Length;
        using (SimdSignalsVectorStore store = Open())
        {
            var items = await Item.In(store);
            int[] passing = [.. Enumerable.Range(BatchSize, 2 * BatchSize)];
            await items.UpsertAsync(passing.Select(id => new Item { Id = id, Vector = [1, 1] }));
            await items.DeleteAsync(passing);
        }

        byte[] bytes = File.ReadAllBytes(Log);
        Assert.InRange(bytes.Length, length, length + 100);
        Assert.Equal(1, await YearOnDisk());

        // Its last records were saved long ago, and must not be dropped as if they were torn.
        bytes[^100] ^= 1;
        File.WriteAllBytes(Log, bytes);
        await Fails<VectorStoreException>("damaged", YearOnDisk);
    }

    [Fact]
    public async Task ATornBatchIsDroppedWholeAndOtherDamageIsReported()
    {
        await Write(1);
        await Write(2);
        File.WriteAllBytes(Log, File.ReadAllBytes(Log)[..^100]);
        Assert.Equal(1, await YearOnDisk());
        await Write(3);
        Assert.Equal(3, await YearOnDisk());

        byte[] bytes = File.ReadAllBytes(Log);
        bytes[bytes.Length / 4] ^= 1;
        File.WriteAllBytes(Log, bytes);
        await Fails<VectorStoreException>($"{Log}: the change log is damaged", YearOnDisk);
        File.WriteAllBytes(Log, bytes[..50]);
        await Fails<VectorStoreException>($"{Log}: the file is cut short", YearOnDisk);
    }

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(0)]
    public async Task AVectorThatCouldNotHaveBeenUpsertedIsDamage(float value)
    {
        using (SimdSignalsVectorStore store = Open())
            await (await Item.In(store)).UpsertAsync(new Item { Vector = [0, 1] });

        // The file ends with a record's head, its content, its checksum and a seal. The content ends with the vector.
        const int HeadBytes = 16;
        const int FirstRecord = 40;
        byte[] bytes = File.ReadAllBytes(Log);
        int start = FirstRecord + HeadBytes + BitConverter.ToInt32(bytes, FirstRecord + sizeof(int));
        start += sizeof(long) + HeadBytes;
        int end = bytes.Length - HeadBytes - sizeof(long);
        MemoryMarshal.Write(bytes.AsSpan(end - sizeof(float)), value);
        long seed = BitConverter.ToInt64(bytes, start - sizeof(long));
        MemoryMarshal.Write(bytes.AsSpan(end), XxHash3.HashToUInt64(bytes.AsSpan(start..end), seed));
        File.WriteAllBytes(Log, bytes);

        await Fails<VectorStoreException>($"{Log}: the change at byte {start - HeadBytes} cannot be read", YearOnDisk);
    }

    [Fact]
    public async Task AChangeThatCannotBeWrittenIsNotSeen()
    {
        using SimdSignalsVectorStore store = Open();
        var items = await Item.In(store);
        await items.UpsertAsync(Batch(1));
        File.Delete(Log);
        await Fails<VectorStoreException>(Log, () => items.UpsertAsync(Batch(2)));
        Assert.Equal(1, await YearOf(items));
    }

    [Fact]
    public async Task AFileThatIsPutInAnOpenFolderIsNotOverwritten()
    {
        using SimdSignalsVectorStore store = Open();
        File.WriteAllText(Log, "a backup");
        await Fails<VectorStoreException>("open the store again", () => Item.In(store));
        Assert.Equal("a backup", File.ReadAllText(Log));
    }

    [Fact]
    public async Task OtherPropertiesAreRefusedButARenamedOneKeepsItsStorageName()
    {
        await Write(1);
        using SimdSignalsVectorStore store = Open();
        string difference =
            "Only it has [Vector: Cosine vector of 2], and only this record type has [Vector: Cosine vector of 3]";
        await Fails<VectorStoreException>(difference, () => Item.In(store, width: 3));

        VectorStoreCollectionDefinition renamed = Item.Definition();
        renamed.Properties[2] = new VectorStoreDataProperty("Age", typeof(int)) { StorageName = "Year" };
        Assert.Equal(1, (await store.GetDynamicCollection("items", renamed).GetAsync(0))!["Age"]);
        await Fails<VectorStoreException>(difference, () => Item.In(store, width: 3));
    }

    [Fact]
    public async Task AnyNameStaysInTheFolder()
    {
        string[] names = ["../up", "100%41", "Hôtels de ville", "a/b\\c"];
        var options = new SimdSignalsVectorStoreOptions { Folder = folder["inner"] };
        using (var store = new SimdSignalsVectorStore(options))
        {
            foreach (string name in names.Append("gone"))
                await store.GetCollection<int, Item>(name, Item.Definition()).EnsureCollectionExistsAsync();
            await Fails<ArgumentException>("'gone'", () =>
                store.GetCollection<int, Item>("GONE", Item.Definition()).EnsureCollectionExistsAsync()
            );
            await store.EnsureCollectionDeletedAsync("gone");
        }

        Assert.Equal([options.Folder], Directory.GetFileSystemEntries(folder.Root));
        using var again = new SimdSignalsVectorStore(options);
        Assert.Equal(names, await again.ListCollectionNamesAsync().ToArrayAsync());
    }

    /// <summary>The writer compacts every few batches, so kills fall there too.</summary>
    [Fact]
    public async Task AKilledWriterKeepsEachBatchThatItFinished()
    {
        if (Environment.GetEnvironmentVariable(WriterVariable) is { } path)
            await WriteUntilKilled(path);
        await Write(0);
        foreach (int batches in (int[])[1, 7, 20])
        {
            string test = $"{typeof(FolderTests)}.{nameof(AKilledWriterKeepsEachBatchThatItFinished)}";
            var start = new ProcessStartInfo("dotnet", [typeof(FolderTests).Assembly.Location, "-method", test])
            {
                RedirectStandardError = true,
                RedirectStandardOutput = true,
                Environment = { [WriterVariable] = folder.Root, ["TMPDIR"] = folder.Root },
            };
            using Process writer = Process.Start(start)!;
            string reported = "";
            try
            {
                for (int i = 0; i < batches; i++)
                    reported += await writer.StandardError.ReadLineAsync() + "\n";
                if (batches == 1)
                    Check.Fails<VectorStoreException>("another store has this folder open", () => Open());
            }
            finally
            {
                writer.Kill();
                await writer.WaitForExitAsync();
            }

            reported += await writer.StandardError.ReadToEndAsync();
            int finished = int.Parse(reported.Split('\n')[^2], CultureInfo.InvariantCulture);
            Assert.InRange(await YearOnDisk(), finished, finished + 1);
        }
    }

    private static async Task WriteUntilKilled(string path)
    {
        using var store = new SimdSignalsVectorStore(new() { Folder = path });
        using var report = new StreamWriter(Console.OpenStandardError()) { AutoFlush = true };
        var items = await Item.In(store);
        int year = await YearOf(items);
        while (true)
        {
            await items.UpsertAsync(Batch(++year));
            await report.WriteAsync($"{year}\n");
        }
    }

    private static Item[] Batch(int year) =>
        [
            .. Enumerable
                .Range(0, BatchSize)
                .Select(id => new Item
                {
                    Id = id,
                    Year = year,
                    Vector = [id + 1, year],
                }),
        ];

    /// <summary>The collection must be exactly one batch.</summary>
    private static async Task<int> YearOf(VectorStoreCollection<int, Item> items)
    {
        var found = await items
            .SearchAsync(new float[] { 1, 1 }, int.MaxValue, new() { IncludeVectors = true })
            .ToArrayAsync();
        int year = found[0].Record.Year;
        Assert.Equal(
            Batch(year).Select(item => item.Text()),
            found.OrderBy(hit => hit.Record.Id).Select(hit => hit.Record.Text())
        );
        return year;
    }

    private SimdSignalsVectorStore Open() => new(new() { Folder = folder.Root });

    private async Task Write(int year)
    {
        using SimdSignalsVectorStore store = Open();
        await (await Item.In(store)).UpsertAsync(Batch(year));
    }

    private async Task<int> YearOnDisk()
    {
        using SimdSignalsVectorStore store = Open();
        return await YearOf(await Item.In(store));
    }
}
