package dev.starq;

import dev.starq.Basis.Sums;
import dev.starq.kernels.Batch;
import dev.starq.kernels.Workers;
import dev.starq.kernels.gemm.Gemm;
import org.jspecify.annotations.Nullable;

/** The mode-3 product with a double-precision matrix, for each mix of real and complex, with no wasted operation. */
final class TubeProduct implements TubeMap {

    private final Tensor matrix;

    // These are made on first use.
    private volatile @Nullable Tensor single;
    private volatile @Nullable TubeProduct real, imaginary;

    TubeProduct(Tensor matrix) {
        this.matrix = matrix.isConjugated() ? Matrices.copy(matrix) : matrix;
    }

    @Override
    public void apply(Tensor a, Tensor out, Sums sums, Scratch scratch, Workers workers) {
        boolean complexInput = a.type().isComplex(), complexOutput = out.type().isComplex();
        if (complexInput == complexOutput && !matrix.type().isComplex()) {
            add(1, asReal(a, scratch).batch(), 0, asReal(out, scratch).batch(), sums, workers);
        } else if (complexInput && complexOutput) {
            add(1, a.batch(), 0, out.batch(), sums, workers);
        } else if (complexOutput) {
            part(false)
                    .add(
                            1,
                            a.batch(),
                            0,
                            out.batch().part(0),
                            sums,
                            scratch.execution().quiet());
            part(true).add(1, a.batch(), 0, out.batch().part(1), sums, workers);
        } else {
            part(false)
                    .add(
                            1,
                            a.batch().part(0),
                            0,
                            out.batch(),
                            sums,
                            scratch.execution().quiet());
            if (matrix.type().isComplex()) {
                part(true).add(a.isConjugated() ? 1 : -1, a.batch().part(1), 1, out.batch(), sums, workers);
            }
        }
    }

    /** Returns a complex tensor as a real one with twice the rows, for maps that treat both parts alike. */
    static Tensor asReal(Tensor a, Scratch scratch) {
        if (!a.type().isComplex()) {
            return a;
        }
        Tensor source = a.stride(Mode.ONE) == 1 && !a.isConjugated() ? a : scratch.copy(a, a.type());
        Layout l = source.layout();
        Layout parts =
                new Layout(Math.multiplyExact(2, l.n1()), l.n2(), l.n3(), 1, 2 * l.s2(), 2 * l.s3(), 2 * l.offset());
        return new Tensor(source.segment(), a.type().real(), parts);
    }

    private TubeProduct part(boolean second) {
        TubeProduct part = second ? imaginary : real;
        if (part == null && second) {
            imaginary = part = new TubeProduct(Matrices.copy(matrix.imaginaryPart()));
        } else if (part == null) {
            real = part = new TubeProduct(Matrices.copy(matrix.realPart()));
        }
        return part;
    }

    private void add(double alpha, Batch a, double beta, Batch out, Sums sums, Workers workers) {
        Tensor factors = sums == Sums.FAST && a.element().isSingle() ? single : matrix;
        if (factors == null) {
            single = factors = Scratch.onHeap(ElementType.of(a.element()), matrix.rows(), matrix.columns(), 1)
                    .copyFrom(matrix);
        }
        Gemm.modeProduct(alpha, a, 2, factors.batch(), beta, out, workers);
    }
}
