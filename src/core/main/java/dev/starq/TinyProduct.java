package dev.starq;

import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The star product of tensors so small that setting up threads, scratch and kernels would cost more than the
 * arithmetic. It holds the ways to a {@link Domain} and back as real matrices, which act on the parts of a tube.
 */
final class TinyProduct {

    /** Longer tubes would make the matrices large, and a fast transform worth its set-up. */
    private static final int MAX_LENGTH = 32;

    /** Up to so many multiply-adds, plain loops are clearly done sooner than the general route is set up. */
    private static final int MAX_WORK = 2000;

    private final int length;
    private final int count;
    private final int inputParts;
    private final int sliceParts;
    private final int resultParts;
    private final double[] forward;
    private final double[] back;

    /** The arrays of the last call, which the next one takes. */
    private final AtomicReference<double @Nullable [][]> spares = new AtomicReference<>();

    /** Finds the matrices by sending unit tubes through the transform. */
    TinyProduct(Transform transform, boolean complex) {
        ElementType input = ElementType.FLOAT64.complexIf(complex);
        Domain domain = Domain.of(transform, input);
        length = transform.length();
        count = domain.count();
        inputParts = input.element.parts();
        sliceParts = domain.sliceType().element.parts();
        resultParts = domain.resultType().element.parts();
        try (Scratch scratch = new Scratch(Execution.onThreads(1))) {
            forward = read(domain.forward(Matrices.unitTubes(input, length), Basis.Sums.FAST, scratch), new double[0]);
            Tensor tubes = scratch.tensor(domain.resultType(), count * sliceParts, 1, length);
            back = read(
                    domain.backInto(Matrices.unitTubes(domain.sliceType(), count), 0, tubes, scratch), new double[0]);
        }
    }

    static boolean suits(Tensor a, Tensor b, Transform transform) {
        double tubes = (double) a.columns() * (a.rows() + (double) b.columns()) + (double) a.rows() * b.columns();
        double slice = (double) a.rows() * a.columns() * b.columns();
        int factor = a.type().isComplex() ? 4 : transform.isComplex() ? 2 : 1;
        return a.slices() <= MAX_LENGTH && factor * (tubes * a.slices() + slice) * transform.p() <= MAX_WORK;
    }

    void multiplyInto(Tensor a, Tensor b, Tensor out) {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("interrupted");
        }
        int m = a.rows(), depth = a.columns(), n = b.columns();
        double[][] own = spares.getAndSet(null);
        own = own == null ? new double[6][0] : own;
        own[0] = read(a, own[0]);
        own[1] = read(b, own[1]);
        own[2] = TinyGemm.combine(own[0], m * depth, forward, length * inputParts, own[2]);
        own[3] = TinyGemm.combine(own[1], depth * n, forward, length * inputParts, own[3]);
        own[4] = TinyGemm.facewise(own[2], own[3], m, depth, n, sliceParts == 2, own[4]);
        own[5] = TinyGemm.combine(own[4], m * n, back, count * sliceParts, own[5]);
        double[] result = own[5];
        for (int k = 0, plane = m * n; k < length; k++) {
            for (int j = 0, at = k * resultParts * plane; j < n; j++) {
                for (int i = 0; i < m; i++, at++) {
                    if (resultParts == 2) {
                        out.set(i, j, k, result[at], result[at + plane]);
                    } else {
                        out.set(i, j, k, result[at]);
                    }
                }
            }
        }
        spares.setRelease(own);
    }

    /** Returns the slices one after the other, each as a plane of real parts and, if complex, one of imaginary parts. */
    private static double[] read(Tensor a, double[] spare) {
        int parts = a.type().element.parts(), plane = a.rows() * a.columns();
        double[] planes = TinyGemm.fit(spare, plane * parts * a.slices());
        for (int k = 0; k < a.slices(); k++) {
            for (int j = 0, at = k * parts * plane; j < a.columns(); j++) {
                for (int i = 0; i < a.rows(); i++, at++) {
                    planes[at] = a.get(i, j, k);
                    if (parts == 2) {
                        planes[at + plane] = a.getImaginary(i, j, k);
                    }
                }
            }
        }
        return planes;
    }
}
