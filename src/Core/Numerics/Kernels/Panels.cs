namespace SimdSignals;

internal enum PanelResult
{
    Set,
    Add,
    Subtract,
}

/// <summary>Matrix products, and distances to points that are stored one to a column.</summary>
internal static unsafe class Panels
{
    /// <summary>c = a b, added to c or taken from it.</summary>
    public static void Multiply<T>(Matrix<T> a, Matrix<T> b, Matrix<T> c, PanelResult result)
        where T : unmanaged, INumberBase<T>
    {
        fixed (
            T* left = a,
                right = b,
                output = c
        )
            Multiply(Describe(left, a, transposed: false, right, b, output, c, result));
    }

    /// <summary>c = a' b, added to c or taken from it.</summary>
    [MethodImpl(Hot)]
    public static void MultiplyTransposed<T>(Matrix<T> a, Matrix<T> b, Matrix<T> c, PanelResult result)
        where T : unmanaged, INumberBase<T>
    {
        fixed (
            T* left = a,
                right = b,
                output = c
        )
            Multiply(Describe(left, a, transposed: true, right, b, output, c, result));
    }

    /// <summary>
    /// c[i, j] = the squared distance from row i of <paramref name="queries"/> to column j of
    /// <paramref name="points"/>.
    /// </summary>
    public static void SquaredDistances(Matrix<double> queries, Matrix<double> points, Matrix<double> c)
    {
        fixed (
            double* left = queries,
                right = points,
                output = c
        )
        {
            Panel<double> panel = Describe(left, queries, transposed: false, right, points, output, c, PanelResult.Set);
            if (InstructionSet.Avx512)
                Differences<Lanes512<double>>(panel);
            else if (InstructionSet.Avx256)
                Differences<Lanes256<double>>(panel);
            else
                Differences<Lanes128<double>>(panel);
        }
    }

    [MethodImpl(Inline)]
    public static void Multiply<T>(in Panel<T> panel)
        where T : unmanaged, INumberBase<T>
    {
        if (InstructionSet.Avx512)
            PanelKernel<Lanes512<T>, T, Product<Lanes512<T>, T>>.Run(panel);
        else if (InstructionSet.Avx256)
            PanelKernel<Lanes256<T>, T, Product<Lanes256<T>, T>>.Run(panel);
        else
            PanelKernel<Lanes128<T>, T, Product<Lanes128<T>, T>>.Run(panel);
    }

    private static void Differences<TLanes>(in Panel<double> panel)
        where TLanes : unmanaged, ILanes<TLanes, double> =>
        PanelKernel<TLanes, double, SquaredDifference<TLanes, double>>.Run(panel);

    [MethodImpl(Inline)]
    private static Panel<T> Describe<T>(
        T* left,
        Matrix<T> a,
        bool transposed,
        T* right,
        Matrix<T> b,
        T* output,
        Matrix<T> c,
        PanelResult result
    )
        where T : unmanaged
    {
        (int rows, int depth) = transposed ? (a.Columns, a.Rows) : (a.Rows, a.Columns);
        if (rows != c.Rows || depth != b.Rows || b.Columns != c.Columns)
            ThrowMismatch();
        return new()
        {
            A = left,
            B = right,
            C = output,
            ARowStep = transposed ? 1 : a.Stride,
            ADepthStep = transposed ? a.Stride : 1,
            BStride = b.Stride,
            CStride = c.Stride,
            Rows = rows,
            Columns = c.Columns,
            Depth = depth,
            Result = result,
        };
    }

    private static void ThrowMismatch() => throw new ArgumentException("The matrices' sizes do not match.");
}
