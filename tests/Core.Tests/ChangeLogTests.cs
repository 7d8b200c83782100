using System.Text;

namespace SimdSignals.Tests;

public sealed class ChangeLogTests : IDisposable
{
    private const int HeadBytes = 16;

    private readonly Folder files = new();

    public ChangeLogTests() => SaveSnapshot(1);

    private string LogPath => files["log"];

    public void Dispose() => files.Dispose();

    [Fact]
    public void EachReaderGetsWhatOthersHaveAppendedSince()
    {
        ChangeLog first = Log();
        ChangeLog second = Log();
        Assert.Empty(ReadNew(second));
        first.Append("a"u8);
        first.Append([]);
        Assert.Throws<InvalidOperationException>(() => second.Append("unread"u8));
        Assert.Equal(["a", ""], ReadNew(second));
        second.Append("b"u8);
        Assert.Equal(["b"], ReadNew(first));
        Assert.Empty(ReadNew(second));
        Assert.Equal(new FileInfo(LogPath).Length, first.Length + HeadBytes);
    }

    [Fact]
    public void ARecordThatIsNotTakenStaysUnread()
    {
        Log().Append("a"u8);
        ChangeLog log = Log();
        Assert.Throws<FormatException>(() => log.ReadNew(_ => throw new FormatException()));
        Assert.Equal(["a"], ReadNew(log));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CompactionRepeatsAndLosesNothingThoughItStopsHalfWay(bool finishes)
    {
        ChangeLog compactor = Log();
        ChangeLog other = Log();
        compactor.Append("saved"u8);
        Assert.Equal(["saved"], ReadNew(other));
        SaveSnapshot(2);
        compactor.Rewind();
        if (finishes)
            compactor.Replace([]);

        Assert.False(other.ReadNew(_ => Assert.Fail()));
        other.Rewind();
        Assert.Empty(ReadNew(other));
        Assert.Equal(!finishes, other.IsOutdated);
        other.Append("later"u8);
        Assert.Equal(["later"], ReadNew(Log()));
    }

    [Fact]
    public void AnOutdatedLogIsReadOnRequest()
    {
        Log().Append("a"u8);
        SaveSnapshot(2);
        List<byte[]> records = [];
        Assert.True(Log().ReadNew(records.Add, readsOutdated: true));
        Assert.Equal(["a"u8.ToArray()], records);
    }

    [Fact]
    public void AReaderNoticesThatWhatItReadIsGone()
    {
        ChangeLog log = Log();
        log.Append("a"u8);
        byte[] shorter = File.ReadAllBytes(LogPath);
        log.Append("b"u8);
        files.Write("log", shorter);
        ChangeLog other = Log();
        ReadNew(other);
        other.Append("c"u8);
        Assert.False(log.ReadNew(_ => Assert.Fail()));
        File.Delete(LogPath);
        Assert.False(other.ReadNew(_ => Assert.Fail()));
    }

    [Fact]
    public void ALastRecordThatIsTornAnywhereIsDroppedAndWrittenOver()
    {
        ChangeLog writer = Log();
        writer.Append("whole"u8);
        int start = (int)writer.Length;
        writer.Append("a longer one, which is torn"u8);

        // A write that is torn never gets its seal.
        byte[] bytes = File.ReadAllBytes(LogPath)[..^HeadBytes];
        for (int at = start; at < bytes.Length; at++)
        {
            // A kill cuts a write short. After a power cut, either part of it may be other bytes.
            byte[] other = Array.ConvertAll(bytes, value => (byte)~value);
            byte[][] tears =
            [
                bytes[..at],
                [.. bytes[..at], .. other[at..]],
                [.. bytes[..start], .. other[start..(at + 1)], .. bytes[(at + 1)..]],
            ];
            foreach (byte[] torn in tears)
            {
                files.Write("log", torn);
                ChangeLog log = Log();
                Assert.Equal(["whole"], ReadNew(log));
                log.Append("next"u8);
                Assert.Equal(["whole", "next"], ReadNew(Log()));
                Assert.Equal(log.Length + HeadBytes, new FileInfo(LogPath).Length);
            }
        }
    }

    [Fact]
    public void DamageToAnyByteOfAFinishedRecordIsAnErrorThatNamesTheFile()
    {
        ChangeLog writer = Log();
        writer.Append("first"u8);
        writer.Append("second"u8);

        writer.Append("third"u8);
        byte[] bytes = File.ReadAllBytes(LogPath);
        for (int at = 0; at < writer.Length; at++)
        {
            files.Write("log", [.. bytes[..at], (byte)(bytes[at] ^ 1), .. bytes[(at + 1)..]]);
            Check.Fails<InvalidDataException>(LogPath, () => ReadNew(Log()));
        }
    }

    [Property(MaxTest = 200)]
    public void AMutatedLogGivesItsFirstRecordsOrAnErrorAndHidesNoLaterRecord(Dice dice)
    {
        byte[][] records = dice.Many(dice.Count(1, 8), () => dice.Bytes(dice.Pick(0, 9, 100, dice.Count(0, 70_000))));
        Log().Replace(records);
        byte[] bytes = File.ReadAllBytes(LogPath);
        ChangeLog whole = Log();
        List<byte[]> heads = [];
        whole.ReadNew(_ => heads.Add(bytes.AsSpan((int)whole.Length, HeadBytes).ToArray()));
        byte[] mutated = dice.Mutate(bytes, head: 200);
        files.Write("log", mutated);

        List<byte[]> read = [];
        Exception? error = Record.Exception(() => Log().ReadNew(read.Add));

        Assert.Equal(records[..read.Count], read, (one, other) => one.AsSpan().SequenceEqual(other));
        if (error is null)
            Assert.DoesNotContain(heads.Skip(read.Count + 1), head => mutated.AsSpan().IndexOf(head) >= 0);
        else
            Assert.StartsWith(LogPath, Assert.IsType<InvalidDataException>(error).Message);
    }

    [Fact]
    public async Task WritersThatTakeTurnsLoseNothingAndAReaderNeedsNoTurn()
    {
        const int Each = 40;
        Task writing = Task.WhenAll(Task.Run(() => Write("a")), Task.Run(() => Write("b")));
        ChangeLog reader = Log();
        List<string> seen = [];
        while (!writing.IsCompleted)
            seen.AddRange(ReadNew(reader));
        await writing;
        seen.AddRange(ReadNew(reader));
        Assert.Equal(2 * Each, seen.Distinct().Count());
        Assert.Equal(ReadNew(Log()), seen);

        void Write(string name)
        {
            ChangeLog log = Log();
            for (int i = 0; i < Each; i++)
            {
                using IDisposable? turn = ModelLock.Take(files["snapshot"], () => { });
                ReadNew(log);
                log.Append(Encoding.UTF8.GetBytes($"{name}{i}".PadRight(20_000)));
            }
        }
    }

    [Fact]
    public void TheLogIsAsPrivateAsItsSnapshot()
    {
        if (OperatingSystem.IsWindows())
            return;
        File.SetUnixFileMode(files["snapshot"], UnixFileMode.UserRead);
        Log().Append("a"u8);
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(LogPath));
    }

    private static List<string> ReadNew(ChangeLog log)
    {
        List<string> records = [];
        Assert.True(log.ReadNew(record => records.Add(Encoding.UTF8.GetString(record))));
        return records;
    }

    private void SaveSnapshot(byte number) => files.Write("snapshot", [number]);

    private ChangeLog Log()
    {
        var log = new ChangeLog(LogPath, files["snapshot"], () => File.ReadAllBytes(files["snapshot"])[0]);
        log.Rewind();
        return log;
    }
}
