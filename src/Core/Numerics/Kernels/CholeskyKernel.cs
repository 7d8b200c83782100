namespace SimdSignals;

/// <summary>The register-level steps of A = U'U on row-major storage, where rows of U are whole vectors.</summary>
internal static unsafe class CholeskyKernel
{
    private const int Height = 4;

    /// <summary>Factors the upper triangle of a square matrix in place. Returns the failing pivot, or -1.</summary>
    public static int Factor(Matrix<double> matrix)
    {
        fixed (double* a = matrix)
        {
            return InstructionSet.Avx512 ? Factor<Lanes512<double>>(a, matrix.Rows, matrix.Stride)
                : InstructionSet.Avx256 ? Factor<Lanes256<double>>(a, matrix.Rows, matrix.Stride)
                : Factor<Lanes128<double>>(a, matrix.Rows, matrix.Stride);
        }
    }

    /// <summary>Solves U'X = B in place, for all of B's columns at once.</summary>
    public static void SolveColumns(Matrix<double> factor, Matrix<double> columns)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(columns.Rows, factor.Rows);
        fixed (
            double* u = factor,
                b = columns
        )
        {
            for (int i = 0; i < factor.Rows; i += Height)
            {
                int height = Math.Min(Height, factor.Rows - i);
                double* rows = b + ((nint)i * columns.Stride);
                double* corner = u + ((nint)i * factor.Stride) + i;
                SubtractRowsAbove(u + i, factor.Stride, b, columns.Stride, i, height, columns.Columns);
                if (InstructionSet.Avx512)
                    Eliminate<Lanes512<double>>(corner, factor.Stride, rows, columns.Stride, height, columns.Columns);
                else if (InstructionSet.Avx256)
                    Eliminate<Lanes256<double>>(corner, factor.Stride, rows, columns.Stride, height, columns.Columns);
                else
                    Eliminate<Lanes128<double>>(corner, factor.Stride, rows, columns.Stride, height, columns.Columns);
            }
        }
    }

    /// <summary>
    /// Four rows at a time: take away what the finished rows give, factor the corner, then finish the rows.
    /// </summary>
    [MethodImpl(Hot)]
    private static int Factor<TLanes>(double* a, int size, nint stride)
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        for (int i = 0; i < size; i += Height)
        {
            int height = Math.Min(Height, size - i);
            double* corner = a + (i * stride) + i;
            SubtractRowsAbove(a + i, stride, a + i, stride, i, height, size - i);
            int failed = FactorCorner(corner, stride, height);
            if (failed >= 0)
                return i + failed;
            Eliminate<TLanes>(corner, stride, corner + height, stride, height, size - i - height);
        }

        return -1;
    }

    [MethodImpl(Inline)]
    private static void SubtractRowsAbove(
        double* weights,
        nint weightStride,
        double* rows,
        nint stride,
        int above,
        int height,
        int width
    )
    {
        if (above == 0)
            return;
        Panels.Multiply(
            new Panel<double>
            {
                A = weights,
                ARowStep = 1,
                ADepthStep = weightStride,
                B = rows,
                BStride = stride,
                C = rows + (above * stride),
                CStride = stride,
                Rows = height,
                Columns = width,
                Depth = above,
                Result = PanelResult.Subtract,
            }
        );
    }

    [MethodImpl(Inline)]
    private static int FactorCorner(double* corner, nint stride, int size)
    {
        for (int i = 0; i < size; i++)
        {
            double* row = corner + (i * stride);
            double pivot = row[i];
            if (!(pivot > 0 && pivot < double.PositiveInfinity))
                return i;

            // The next pivot waits for one division only; the root is off its path.
            double inverse = 1 / pivot;
            double root = Math.Sqrt(pivot);
            for (int r = i + 1; r < size; r++)
            {
                double weight = row[r] * inverse;
                for (int j = r; j < size; j++)
                    corner[(r * stride) + j] -= weight * row[j];
            }

            row[i] = root;
            for (int j = i + 1; j < size; j++)
                row[j] /= root;
        }

        return -1;
    }

    /// <summary>
    /// Forward substitution through a corner of up to four rows, across <paramref name="width"/> columns.
    /// </summary>
    [MethodImpl(Hot)]
    private static void Eliminate<TLanes>(
        double* corner,
        nint cornerStride,
        double* rows,
        nint stride,
        int height,
        int width
    )
        where TLanes : unmanaged, ILanes<TLanes, double>
    {
        if (height < Height)
        {
            for (int i = 0; i < height; i++)
            {
                for (int j = 0; j < width; j++)
                {
                    double sum = rows[(i * stride) + j];
                    for (int k = 0; k < i; k++)
                        sum -= corner[(k * cornerStride) + i] * rows[(k * stride) + j];
                    rows[(i * stride) + j] = sum / corner[(i * cornerStride) + i];
                }
            }

            return;
        }

        double* u0 = corner;
        double* u1 = u0 + cornerStride;
        double* u2 = u1 + cornerStride;
        double* u3 = u2 + cornerStride;
        TLanes d0 = TLanes.Broadcast(1 / u0[0]);
        TLanes d1 = TLanes.Broadcast(1 / u1[1]);
        TLanes d2 = TLanes.Broadcast(1 / u2[2]);
        TLanes d3 = TLanes.Broadcast(1 / u3[3]);
        TLanes u01 = TLanes.Broadcast(-u0[1]);
        TLanes u02 = TLanes.Broadcast(-u0[2]);
        TLanes u03 = TLanes.Broadcast(-u0[3]);
        TLanes u12 = TLanes.Broadcast(-u1[2]);
        TLanes u13 = TLanes.Broadcast(-u1[3]);
        TLanes u23 = TLanes.Broadcast(-u2[3]);
        for (int j = 0; j < width; j += TLanes.Count)
        {
            int count = width - j;
            double* r0 = rows + j;
            double* r1 = r0 + stride;
            double* r2 = r1 + stride;
            double* r3 = r2 + stride;
            TLanes x0 = TLanes.LoadFirst(r0, count) * d0;
            TLanes x1 = TLanes.MultiplyAdd(u01, x0, TLanes.LoadFirst(r1, count)) * d1;
            TLanes x2 = TLanes.MultiplyAdd(u12, x1, TLanes.MultiplyAdd(u02, x0, TLanes.LoadFirst(r2, count))) * d2;
            TLanes x3 = TLanes.MultiplyAdd(u13, x1, TLanes.MultiplyAdd(u03, x0, TLanes.LoadFirst(r3, count)));
            x3 = TLanes.MultiplyAdd(u23, x2, x3) * d3;
            x0.StoreFirst(r0, count);
            x1.StoreFirst(r1, count);
            x2.StoreFirst(r2, count);
            x3.StoreFirst(r3, count);
        }
    }
}
