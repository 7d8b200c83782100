using System.Numerics.Tensors;

namespace SimdSignals;

/// <summary>Keeps an index's rows without loss, and gives them back. See "Rows as given" in docs/search.md.</summary>
internal static class ExactRows
{
    private const int RowsInPiece = 1024;

    public static int BytesToKeep(ExactForm form, int width) =>
        form switch
        {
            ExactForm.NormAndBits => sizeof(double)
                + ((width + Vectors.WordBits - 1) / Vectors.WordBits * sizeof(ulong)),
            ExactForm.Doubles => width * sizeof(double),
            ExactForm.DoublesAndRemainders => width * (sizeof(double) + sizeof(short)),
            _ => 0,
        };

    /// <summary>Fits an index's pipeline, in the smallest form that loses nothing of some rows.</summary>
    public static Pipeline Fit(RowEncoding encoding, NewRows rows, Workers workers)
    {
        Pipeline centred = ScalerFit.Fit(encoding, rows.Rows, workers, out ColumnStatistics? columns);
        if (columns is null)
            return centred with { ExactForm = ExactForm.Point };

        // Taking the centre from a value that is nearer to zero makes it larger, which costs it digits.
        double[] harmless =
        [
            .. centred.Scaler.Centre.Select(
                (centre, i) =>
                    (centre > 0 ? columns.Minima[i] >= centre / 2 : columns.Maxima[i] <= centre / 2) ? centre : 0
            ),
        ];
        ExactForm smallest = encoding.Options.Scale == Scaling.Unit ? ExactForm.NormAndBits : ExactForm.Point;
        Pipeline[] choices =
        [
            centred with
            {
                ExactForm = smallest,
            },
            centred with
            {
                ExactForm = smallest,
                Scaler = centred.Scaler with { Centre = harmless },
            },
            centred with
            {
                ExactForm = ExactForm.Doubles,
            },
        ];
        return Array.Find(choices, choice => CanHold(choice, rows, workers))
            ?? centred with
            {
                ExactForm = ExactForm.DoublesAndRemainders,
            };
    }

    /// <summary>Whether every row is within a pipeline's reach, and would come back as its form promises.</summary>
    /// <exception cref="ArgumentException">A value is not finite, or too large.</exception>
    public static bool CanHold(Pipeline pipeline, NewRows rows, Workers workers)
    {
        bool holdsAll = true;
        workers.Run(rows.Count, RowsInPiece, () => new Trial(pipeline), TryPiece);
        return holdsAll;

        void TryPiece(Trial trial, int start, int count)
        {
            for (int row = start; row < start + count && Volatile.Read(ref holdsAll); row++)
            {
                if (!trial.Holds(rows, row))
                    Volatile.Write(ref holdsAll, false);
            }
        }
    }

    /// <summary>Writes what a form keeps of a row, given the row's stored point.</summary>
    [MethodImpl(Hot)]
    public static void Keep(
        Pipeline pipeline,
        Sample row,
        ReadOnlySpan<byte> point,
        Span<byte> kept,
        Span<double> scratch
    )
    {
        row.CopyTo(row.Values);
        if (pipeline.ExactForm == ExactForm.NormAndBits)
        {
            double norm = Scaler.Norm(row.Values);
            MemoryMarshal.Write(kept, norm);
            Unscale(pipeline.Scaler, point, scratch);
            TensorPrimitives.Multiply(scratch, norm, scratch);
            Conversions.RoundToFloats(scratch);
            MarkDifferences(scratch, row.Values, MemoryMarshal.Cast<byte, ulong>(kept[sizeof(double)..]));
        }
        else if (pipeline.ExactForm >= ExactForm.Doubles)
        {
            Span<byte> values = MemoryMarshal.AsBytes(row.Values.AsSpan());
            values.CopyTo(kept);
            if (pipeline.ExactForm == ExactForm.DoublesAndRemainders)
                MemoryMarshal.AsBytes(row.Remainders).CopyTo(kept[values.Length..]);
        }
    }

    /// <summary>Writes a row's values, and returns their remainders, which are empty unless the form has any.</summary>
    [MethodImpl(Hot)]
    public static ReadOnlySpan<short> Restore(
        Pipeline pipeline,
        ReadOnlySpan<byte> point,
        ReadOnlySpan<byte> kept,
        Span<double> row
    )
    {
        if (pipeline.ExactForm >= ExactForm.Doubles)
        {
            MemoryMarshal.Cast<byte, double>(kept)[..row.Length].CopyTo(row);
            return MemoryMarshal.Cast<byte, short>(kept[(row.Length * sizeof(double))..]);
        }

        Unscale(pipeline.Scaler, point, row);
        if (pipeline.ExactForm == ExactForm.NormAndBits)
            RestoreFloats(MemoryMarshal.Read<double>(kept), kept[sizeof(double)..], row);
        return [];
    }

    /// <summary>An index's factors are all one over its unit, which is a power of two.</summary>
    private static void Unscale(Scaler scaler, ReadOnlySpan<byte> point, Span<double> row)
    {
        Conversions.ToDoubles(MemoryMarshal.Cast<byte, float>(point)[..row.Length], row);
        TensorPrimitives.MultiplyAdd(row, scaler.Unit, scaler.Centre, row);
    }

    [MethodImpl(Hot)]
    private static void MarkDifferences(ReadOnlySpan<double> row, ReadOnlySpan<double> other, Span<ulong> words)
    {
        for (int word = 0; word < words.Length; word++)
        {
            int start = word * Vectors.WordBits;
            ulong bits = 0;
            for (int i = Math.Min(start + Vectors.WordBits, row.Length) - 1; i >= start; i--)
                bits = (bits << 1) | (row[i] == other[i] ? 0UL : 1UL);
            words[word] = bits;
        }
    }

    /// <summary>
    /// A value of the direction times the norm lies within one last place of the float that it came from. So that is
    /// the nearest float, or, where its bit is set, the next one on the other side.
    /// </summary>
    [MethodImpl(Hot)]
    private static void RestoreFloats(double norm, ReadOnlySpan<byte> bits, Span<double> direction)
    {
        TensorPrimitives.Multiply(direction, norm, direction);
        ReadOnlySpan<ulong> words = MemoryMarshal.Cast<byte, ulong>(bits);
        for (int word = 0; word < words.Length; word++)
        {
            for (ulong left = words[word]; left != 0; left &= left - 1)
            {
                // Only a damaged file has a bit past the last value.
                int i = Math.Min(
                    (word * Vectors.WordBits) + BitOperations.TrailingZeroCount(left),
                    direction.Length - 1
                );
                float nearest = (float)direction[i];
                int outwards = (2 * Convert.ToInt32(Math.Abs(direction[i]) > Math.Abs(nearest))) - 1;
                direction[i] = BitConverter.Int32BitsToSingle(BitConverter.SingleToInt32Bits(nearest) + outwards);
            }
        }

        Conversions.RoundToFloats(direction);
    }

    /// <summary>Stores a row and reads it back. One thread's scratch.</summary>
    private sealed class Trial(Pipeline pipeline)
    {
        private readonly FloatSpace space = new(pipeline.Scaler);
        private readonly Sample given = new(pipeline.Encoding.Width);
        private readonly byte[] point = new byte[pipeline.Encoding.Width * sizeof(float)];
        private readonly byte[] kept = new byte[BytesToKeep(pipeline.ExactForm, pipeline.Encoding.Width)];
        private readonly double[] values = new double[pipeline.Encoding.Width];

        public bool Holds(NewRows rows, int row)
        {
            rows.Load(row, given);
            if (space.Store(given, point, values) is not null)
                return false;
            if (pipeline.ExactForm is ExactForm.Rounded or ExactForm.DoublesAndRemainders)
                return true;
            Keep(pipeline, given, point, kept, values);
            Restore(pipeline, point, kept, values);
            return !given.HasRemainders && Conversions.AreEqual(values, given.Values);
        }
    }
}
