using System.Numerics.Tensors;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace SimdSignals.Bench;

/// <summary>The kernels on either side of the search: image features, the solve, and the compact signal.</summary>
internal static class SignalCases
{
    /// <summary>The values in each case of the exponential.</summary>
    private const int Values = 1024;

    public static IEnumerable<Case> All() =>
        [
            .. Laplace(),
            // The sizes of the paper's system for ten classes, and of a large pool's.
            .. Factoring(50),
            .. Factoring(128),
            Gradients(),
            .. CompactProduct(),
            .. CompactDecay(),
        ];

    private static Case[] Laplace()
    {
        string job = $"exp(−√x), {Values:N0} doubles";

        // Aligned: a copy between two adjacent arrays took longer than the kernel, on a processor that dislikes their
        // offset.
        var squares = MemoryBlock<double>.CopyOf([
            .. SearchCases.Floats(Values).Span.ToArray().Select(value => (double)value),
        ]);
        var results = MemoryBlock<double>.Managed(Values);
        return
        [
            new(job, Peer: null, Work: null, Ours),
            new(job, "TensorPrimitives", Work: null, Tensors),
            new(job, "naive loop", Work: null, Naive),
        ];

        void Ours()
        {
            squares.Span.CopyTo(results.Span);
            LaplaceKernel.Apply(results.Span, gamma: 1);
        }

        void Tensors()
        {
            TensorPrimitives.Sqrt<double>(squares.Span, results.Span);
            TensorPrimitives.Negate<double>(results.Span, results.Span);
            TensorPrimitives.Exp<double>(results.Span, results.Span);
        }

        void Naive()
        {
            Span<double> from = squares.Span;
            Span<double> to = results.Span;
            for (int i = 0; i < from.Length; i++)
                to[i] = Math.Exp(-Math.Sqrt(from[i]));
        }
    }

    /// <summary>Each contender first copies the matrix, since it factors in place.</summary>
    private static Case[] Factoring(int size)
    {
        const double Alpha = 0.1;
        string job = $"Cholesky, {size} × {size}";
        var work = new Work(Arithmetic.Doubles, Math.Pow(size, 3) / 6);

        // The kernel matrix of points on a line.
        var matrix = MemoryBlock<double>.Managed(size * size);
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j < size; j++)
                matrix.Span[(i * size) + j] = Math.Exp(-Math.Abs(i - j) / (double)size) + (i == j ? Alpha : 0);
        }

        MathNet.Numerics.Control.UseSingleThread();
        double[] copy = new double[matrix.Length];
        return
        [
            new(job, Peer: null, work, () =>
                ArgumentOutOfRangeException.ThrowIfEqual(Cholesky.TryFactor(Fresh(), size, out _), false)
            ),
            new(job, "Math.NET", work, () => LinearAlgebraControl.Provider.CholeskyFactor(Fresh(), size)),
            new(job, "naive loop", work, () => NaiveFactor(Fresh(), size)),
        ];

        double[] Fresh()
        {
            matrix.Span.CopyTo(copy);
            return copy;
        }
    }

    private static void NaiveFactor(double[] matrix, int size)
    {
        for (int i = 0; i < size; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double rest = matrix[(i * size) + j];
                for (int k = 0; k < j; k++)
                    rest -= matrix[(i * size) + k] * matrix[(j * size) + k];
                matrix[(i * size) + j] = i == j ? Math.Sqrt(rest) : rest / matrix[(j * size) + j];
            }
        }
    }

    private static Case Gradients()
    {
        // As large as MNIST's.
        var shape = new ImageShape(28, 28);
        SignalOptions options = SignalOptions.Images;
        var image = new Sample(shape.Height * shape.Width) { IsBytes = true };
        new Random(1).NextBytes(image.Bytes);
        var plane = new ImagePlane(shape);
        var gradients = new GradientFeatures(shape, options.Grid, options.Directions, options.Blur);
        byte[] features = new byte[options.Grid * options.Grid * options.Directions];
        return new($"image features, {shape.Height} × {shape.Width}", Peer: null, Work: null, () =>
        {
            plane.Load(image);
            gradients.Extract(plane, features);
        });
    }

    private static Case[] CompactProduct()
    {
        const int Width = 64;
        const int Centres = 256;
        var centres = new HalfMatrix(new Matrix<float>(SearchCases.Floats(Width * Centres).Span, Width, Centres));
        MemoryBlock<float> point = SearchCases.Floats(Width);
        MemoryBlock<float> products = MemoryBlock<float>.Managed(Centres);
        return SearchCases.Products("compact signal's products", Arithmetic.Floats, new(1, Centres, Width), () =>
            centres.Multiply(new(point.Span, 1, Width), new(products.Span, 1, Centres))
        );
    }

    private static Case[] CompactDecay()
    {
        string job = $"compact signal's exp(−x), {Values:N0} floats";
        float[] exponents = SearchCases.Floats(Values).Span.ToArray();
        float[] results = new float[Values];
        return
        [
            new(job, Peer: null, Work: null, () => CentreKernel.Decay(exponents, results)),
            new(job, "TensorPrimitives", Work: null, () =>
            {
                TensorPrimitives.Negate(exponents, results);
                TensorPrimitives.Exp(results, results);
            }),
            new(job, "naive loop", Work: null, () =>
            {
                for (int i = 0; i < exponents.Length; i++)
                    results[i] = MathF.Exp(-exponents[i]);
            }),
        ];
    }
}
