package dev.starq;

import dev.starq.kernels.gemm.TinyGemm;
import java.util.concurrent.CancellationException;

/**
 * The star product of tensors so small that setting up threads, scratch and kernels would cost more than the
 * arithmetic. It holds the ways to a {@link Domain} and back as real matrices, which act on the parts of a tube.
 */
final class TinyProduct {

    /** Longer tubes would make the matrices large, and a fast transform worth its set-up. */
    private static final int MAX_LENGTH = 32;

    /** Plain loops do so many multiply-adds in the time that the set-up takes. */
    private static final int MAX_WORK = 4000;

    private final int length;
    private final int count;
    private final int inputParts;
    private final int sliceParts;
    private final int resultParts;
    private final double[] forward;
    private final double[] back;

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
            forward = read(domain.forward(unitTubes(input, length), Basis.Sums.FAST, scratch));
            Tensor tubes = scratch.tensor(domain.resultType(), count * sliceParts, 1, length);
            back = read(domain.backInto(unitTubes(domain.sliceType(), count), 0, tubes, scratch));
        }
    }

    static boolean suits(Tensor a, Tensor b, Transform transform) {
        double tubes = (double) a.columns() * (a.rows() + (double) b.columns()) + (double) a.rows() * b.columns();
        double slice = (double) a.rows() * a.columns() * b.columns();
        int factor = a.type().isComplex() ? 4 : transform.isComplex() ? 2 : 1;
        return a.slices() <= MAX_LENGTH && factor * (tubes * a.slices() + slice) * transform.p() <= MAX_WORK;
    }

    ElementType resultType(ElementType input) {
        return input.complexIf(resultParts == 2);
    }

    void multiplyInto(Tensor a, Tensor b, Tensor out) {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("interrupted");
        }
        int m = a.rows(), depth = a.columns(), n = b.columns();
        double[] left = TinyGemm.combine(read(a), m * depth, forward, length * inputParts);
        double[] right = TinyGemm.combine(read(b), depth * n, forward, length * inputParts);
        double[] hat = TinyGemm.facewise(left, right, m, depth, n, sliceParts == 2);
        double[] result = TinyGemm.combine(hat, m * n, back, count * sliceParts);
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
    }

    /** The slices one after the other, each as a plane of real parts and, if complex, one of imaginary parts. */
    private static double[] read(Tensor a) {
        int parts = a.type().element.parts(), plane = a.rows() * a.columns();
        double[] planes = new double[plane * parts * a.slices()];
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

    /** One tube for each part of each entry, with a 1 there. */
    private static Tensor unitTubes(ElementType type, int length) {
        int parts = type.element.parts();
        Tensor units = Scratch.onHeap(type, length * parts, 1, length);
        for (int k = 0; k < length; k++) {
            units.set(k * parts, 0, k, 1);
            if (parts == 2) {
                units.set(2 * k + 1, 0, k, 0, 1);
            }
        }
        return units;
    }
}
