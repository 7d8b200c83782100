namespace SimdSignals.Tests;

public class ModelFileTests
{
    [Property(MaxTest = 30)]
    public void EveryWayOfOpeningGivesTheSameModel(Dice dice)
    {
        using var folder = new Folder();
        var problem = Problem.Roll(dice);
        using SignalClassifier model = problem.Fit(
            problem.Options with
            {
                Mode = dice.Pick(SignalMode.Local, SignalMode.Local, SignalMode.Global),
            }
        );
        model.Save(folder["m"]);
        using SignalClassifier opened = SignalClassifier.Open(
            folder["m"],
            new() { InMemory = dice.Pick(true, false), SkipChecksums = dice.Pick(true, false) }
        );
        Assert.Equal(model.Options with { Pruning = Pruning.Auto }, opened.Options);
        Assert.All(problem.Queries, query => Assert.Equal(model.Predict<double>(query), opened.Predict<double>(query)));
        Assert.Equal(File.ReadAllBytes(folder["m"]), Problem.Save(opened));
    }

    [Fact]
    public void AnyChangedOrMissingByteIsRefused()
    {
        byte[] file = Sample(new Dice(1), SignalMode.Local, images: false);
        for (int at = 0; at < file.Length; at += at < 700 ? 1 : 13)
        {
            byte[] changed = [.. file];
            changed[at] ^= 0x10;
            Assert.Throws<InvalidDataException>(() => SignalClassifier.Open(new MemoryStream(changed)));
            Assert.Throws<InvalidDataException>(() => SignalClassifier.Open(new MemoryStream(file, 0, at)));
        }
    }

    [Fact]
    public void EachKindOfWrongFileIsNamed()
    {
        using var folder = new Folder();
        byte[] file = Sample(new Dice(1), SignalMode.Local, images: false);
        byte[] damaged = [.. file[..^1], (byte)~file[^1]];
        foreach (
            (string saying, byte[] bytes) in new (string, byte[])[]
            {
                ("the file is empty", []),
                ("not a SimdSignals model", [.. "label,x\n1,2\n"u8]),
                ("the model file is cut short", file[..^9]),
                ("the model file has format 4, newer", [.. file[..8], 4, .. file[9..]]),
                ("the model file is damaged: the checksum of section CENTRES", damaged),
            }
        )
        {
            Check.Fails<InvalidDataException>($"{folder["m"]}: {saying}", () =>
                SignalClassifier.Open(folder.Write("m", bytes))
            );
        }

        using SignalClassifier trusting = SignalClassifier.Open(
            folder.Write("m", damaged),
            new() { SkipChecksums = true }
        );
        Assert.Equal(40, trusting.Count);
    }

    /// <summary>The checksums are made right again, so that the damage reaches the checks behind them.</summary>
    [Property(MaxTest = 60)]
    public void DamageUnderRightChecksumsEndsInAnAnswerOrOurError(Dice dice)
    {
        byte[] file = Sample(
            dice,
            dice.Pick(SignalMode.Local, SignalMode.Local, SignalMode.Global),
            images: dice.Pick(true, false)
        );
        for (int round = 0; round < 60; round++)
        {
            using Guarded<byte> bytes = new(Damage.Resealed(dice, file), atEnd: true);
            long before = GC.GetAllocatedBytesForCurrentThread();
            Exception? error = Record.Exception(() =>
            {
                using SignalClassifier model = Open(bytes);
                model.Predict<byte>(new byte[model.Width]);
                model.Predict<byte>(dice.Bytes(model.Width));
                if (model.Options.Mode == SignalMode.Local)
                    model.Add(Rows.From(new byte[model.Width], model.Width), [1]);
                Problem.Save(model);
            });
            Assert.True(
                error is null or InvalidDataException or SingularSystemException
                    || error is ArgumentException { Message: ['R', 'o', 'w', ..] },
                $"{error}"
            );
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 64 << 20);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void DisposingAModelLetsGoOfItsFile(int rows)
    {
        using var model = SignalClassifier.Create(1);
        model.Add(Rows.From(new double[rows], 1), new Label[rows]);
        var bytes = MemoryBlock<byte>.CopyOf(Problem.Save(model));
        using var owner = new MemoryStream();

        SignalClassifier.Read(new(bytes.OwnedBy(owner), "The file", verifyPayload: true)).Dispose();

        Assert.False(owner.CanRead);
        GC.KeepAlive(bytes);
    }

    [Fact]
    public void AFailedSaveLeavesTheOldFileWhole()
    {
        using var folder = new Folder();
        string path = folder.Write("m", "old");
        Assert.Throws<IOException>(() => AtomicFile.Write(path, stream =>
            {
                stream.Write(new byte[1 << 20]);
                Assert.Equal("old", File.ReadAllText(path));
                throw new IOException("No space left on device");
            }));
        Assert.Equal("old", File.ReadAllText(Assert.Single(Directory.GetFiles(folder.Root))));
    }

    [Fact]
    public void AMappedModelOutlivesASaveOverItsFile()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows cannot rename over a mapped file.");
        using var folder = new Folder();
        var problem = Problem.Roll(new Dice(4));
        using SignalClassifier model = problem.Fit();
        using SignalClassifier other = Problem.Roll(new Dice(5)).Fit();
        model.Save(folder["m"]);
        using SignalClassifier mapped = SignalClassifier.Open(folder["m"], new() { Mapped = true });
        other.Save(folder["m"]);
        Problem.AssertSameAnswers(model, mapped, problem.Queries);
    }

    private static unsafe SignalClassifier Open(Guarded<byte> bytes)
    {
        fixed (byte* start = bytes.Span)
            return SignalClassifier.Read(new(new(start, bytes.Span.Length, null), "m", verifyPayload: false));
    }

    private static byte[] Sample(Dice dice, SignalMode mode, bool images)
    {
        Rows rows = Rows.From(dice.Bytes(40 * 6), 6);
        SignalOptions options = images
            ? dice.Pick(SignalOptions.Paper, SignalOptions.Digits with { Grid = 2 })
            : SignalOptions.Default;
        using var model = SignalClassifier.Fit(
            images ? rows.AsImages(2, 3) : rows,
            dice.Many(40, () => dice.Pick<Label>(1, 2, "three")),
            options with
            {
                Mode = mode,
                Pruning = Pruning.Always,
            }
        );
        return Problem.Save(model);
    }
}
