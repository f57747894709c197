package dev.starq;

import dev.starq.Basis.Sums;
import dev.starq.kernels.Workers;

/** The mode-3 product with a double-precision matrix, for each mix of real and complex, with no wasted operation. */
final class TubeProduct {

    private TubeProduct() {}

    /** Overwrites an {@code out} with contiguous columns; a real one gets the real part. */
    static void multiply(Tensor a, Tensor m, Tensor out, Sums sums, Scratch scratch, Workers workers) {
        boolean complexInput = a.type().isComplex(), complexOutput = out.type().isComplex();
        if (complexInput == complexOutput && !m.type().isComplex()) {
            plain(asReal(a, scratch), m, asReal(out, scratch), sums, workers);
        } else if (complexInput && complexOutput) {
            plain(a, m, out, sums, workers);
        } else if (complexOutput) {
            realToComplex(a, m, out, sums, scratch, workers);
        } else {
            complexToReal(a, m, out, scratch, workers);
        }
    }

    /** A complex tensor as a real one with twice the rows, for maps that treat both parts alike. */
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

    private static void realToComplex(Tensor a, Tensor m, Tensor out, Sums sums, Scratch scratch, Workers workers) {
        int p = m.rows();
        Tensor planes = scratch.tensor(a.type(), a.rows(), a.columns(), 2 * p);
        Tensor stacked = Scratch.onHeap(ElementType.FLOAT64, 2 * p, m.columns(), 1);
        split(m, -1, stacked, Mode.ONE, Workers.of(1));
        plain(a, stacked, planes, sums, workers);
        Compute.add(
                planes.range(Mode.THREE, 0, p),
                planes.range(Mode.THREE, p, 2 * p),
                0,
                1,
                out,
                scratch.execution().quiet());
    }

    private static void complexToReal(Tensor a, Tensor m, Tensor out, Scratch scratch, Workers workers) {
        Tensor planes = scratch.tensor(out.type(), a.rows(), a.columns(), 2 * a.slices());
        Tensor stacked = Scratch.onHeap(out.type(), m.rows(), 2 * m.columns(), 1);
        split(a, -1, planes, Mode.THREE, scratch.execution().quiet());
        split(m, 1, stacked, Mode.TWO, Workers.of(1));
        plain(planes, stacked, out, Sums.FAST, workers);
    }

    /** The real parts of z, then along a mode those of {@code turn} i z: with -1, the imaginary parts. */
    private static void split(Tensor z, double turn, Tensor out, Mode mode, Workers workers) {
        int size = z.size(mode);
        Compute.copy(z, out.range(mode, 0, size), workers);
        Compute.scale(z, 0, turn, out.range(mode, size, 2 * size), workers);
    }

    private static void plain(Tensor a, Tensor m, Tensor out, Sums sums, Workers workers) {
        ElementType type = sums == Sums.FAST
                ? a.type()
                : ElementType.FLOAT64.complexIf(a.type().isComplex());
        Tensor factors =
                m.type() == type ? m : Compute.copy(m, Scratch.onHeap(type, m.rows(), m.columns(), 1), Workers.of(1));
        Compute.modeProduct(a, Mode.THREE, factors.matrix(), out, workers);
    }
}
