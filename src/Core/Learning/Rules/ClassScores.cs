namespace SimdSignals;

/// <summary>
/// The signals of the classes that compete for one query, the nearest class first. One thread's scratch.
/// </summary>
internal sealed class ClassScores(int capacity)
{
    /// <summary>Without one, the process's first sort would allocate a helper, long after the model was warm.</summary>
    private readonly Comparison<ClassScore> order = static (a, b) =>
        a.Score == b.Score ? a.Place - b.Place : b.Score.CompareTo(a.Score);
    private ClassScore[] entries = new ClassScore[capacity];
    private int count;

    public Span<ClassScore> Entries => entries.AsSpan(0, count);

    /// <summary>Whether the nearest points agreed, so that nothing was solved.</summary>
    public bool IsEarly { get; private set; }

    public void Clear(bool isEarly = false)
    {
        count = 0;
        IsEarly = isEarly;
    }

    /// <summary>Adds a class, whose entry the caller then fills.</summary>
    public ref ClassScore Add(int classIndex, double nearest)
    {
        if (count == entries.Length)
            Array.Resize(ref entries, 2 * count);
        entries[count] = new()
        {
            Class = classIndex,
            Nearest = nearest,
            Place = count,
            Gain = 1,
        };
        return ref entries[count++];
    }

    /// <summary>The entry of a class, which is added if it has none.</summary>
    [MethodImpl(Inline)]
    public ref ClassScore FindOrAdd(int classIndex, double nearest)
    {
        int place = PlaceOf(classIndex);
        return ref place >= 0 ? ref entries[place] : ref Add(classIndex, nearest);
    }

    /// <summary>Puts the strongest class first.</summary>
    public void Sort() => Entries.Sort(order);

    /// <summary>Scales the signals to add up to 1, and ranks the classes by them.</summary>
    public void Normalize()
    {
        double total = 0;
        foreach (ref ClassScore entry in Entries)
            total += entry.Signal;
        foreach (ref ClassScore entry in Entries)
        {
            entry.Signal /= total;
            entry.Score = entry.Signal;
            entry.Gain /= total;
        }
    }

    /// <summary>Gives the new classes their gains. The signals add up to 1 before and after.</summary>
    public void Favour(NewClasses classes)
    {
        bool isChanged = false;
        foreach (ref ClassScore entry in Entries)
        {
            double gain = entry.Signal > 0 ? classes.GainOf(entry.Class) : 1;
            entry.Signal *= gain;
            entry.Share *= gain;
            entry.Gain *= gain;
            isChanged |= gain > 1;
        }

        if (isChanged)
            Normalize();
    }

    /// <summary>Gives every class a signal, in proportion to its odds. There must be room for them all.</summary>
    [MethodImpl(Hot)]
    public void SetAll(ReadOnlySpan<float> odds, double scale, int nearestClass, double nearest)
    {
        Clear();
        count = odds.Length;
        Span<ClassScore> all = Entries;
        for (int place = 0; place < all.Length; place++)
        {
            int classIndex = place == 0 ? nearestClass : place - (place <= nearestClass ? 1 : 0);
            double signal = odds[classIndex] * scale;
            all[place] = new()
            {
                Class = classIndex,
                Place = place,
                Nearest = nearest,
                Signal = signal,
                Score = signal,
            };
        }
    }

    /// <summary>The place of a class, or -1.</summary>
    [MethodImpl(Inline)]
    public int PlaceOf(int classIndex)
    {
        for (int place = 0; place < count; place++)
        {
            if (entries[place].Class == classIndex)
                return place;
        }

        return -1;
    }

    /// <summary>The place of the strongest class other than one. Of equals it is the nearest, and of none -1.</summary>
    public int Strongest(int except = -1)
    {
        int best = -1;
        for (int place = 0; place < count; place++)
        {
            if (place != except && (best < 0 || entries[place].Score > entries[best].Score))
                best = place;
        }

        return best;
    }

    /// <summary>The squared distance of the signals from 1 for the true class and 0 for the others.</summary>
    public double SquaredError(int trueClass)
    {
        double sum = PlaceOf(trueClass) < 0 ? 1 : 0;
        foreach (ref ClassScore entry in Entries)
        {
            double error = entry.Signal - (entry.Class == trueClass ? 1 : 0);
            sum += error * error;
        }

        return sum;
    }

    /// <summary>The same for the positive signals, squared some times over and scaled to add up to 1.</summary>
    public double SharpenedError(int trueClass, int squarings)
    {
        double total = 0;
        double squares = 0;
        double own = 0;
        foreach (ref ClassScore entry in Entries)
        {
            double sharp = Math.Max(entry.Signal, 0);
            for (int i = 0; i < squarings; i++)
                sharp *= sharp;
            total += sharp;
            squares += sharp * sharp;
            own = entry.Class == trueClass ? sharp : own;
        }

        return 1 - (2 * own / total) + (squares / (total * total));
    }

    /// <summary>For signals that are probabilities, of which the true class has one.</summary>
    public double LogLoss(int trueClass) => -Math.Log(entries[PlaceOf(trueClass)].Signal);

    /// <summary>Writes each class's signal at its index, as far as the span goes.</summary>
    public void CopyTo(Span<double> signals)
    {
        signals.Clear();
        foreach (ref ClassScore entry in Entries)
        {
            if (entry.Class < signals.Length)
                signals[entry.Class] = entry.Signal;
        }
    }
}

/// <summary>What one query's neighbours say of one class. They sort from the strongest down.</summary>
internal record struct ClassScore
{
    public int Class { get; init; }

    /// <summary>Its place among the classes by their nearest rows, which breaks ties.</summary>
    public int Place { get; init; }

    /// <summary>The distance of its nearest row, over the typical distance between rows.</summary>
    public double Nearest { get; init; }

    public double Signal { get; set; }

    /// <summary>
    /// The signal over a factor that all classes share. It still ranks them where the signal underflows.
    /// </summary>
    public double Score { get; set; }

    /// <summary>Its share of the neighbours.</summary>
    public double Share { get; set; }

    /// <summary>The factor on its rows' weights.</summary>
    public double Gain { get; set; }
}
