package dev.starq;

import dev.starq.kernels.Batch;
import dev.starq.kernels.NotFiniteException;
import dev.starq.kernels.Workers;
import dev.starq.kernels.dense.Entrywise;
import dev.starq.kernels.dense.Norms;
import dev.starq.kernels.dense.WeightedSum;
import dev.starq.kernels.dense.WeightedSum.Term;
import dev.starq.kernels.gemm.Gemm;
import dev.starq.kernels.svd.RightVectors;

/** Hands tensors to the kernels in the view that suits their memory. Arguments are checked already. */
final class Compute {

    private Compute() {}

    static double norm(Tensor a, Workers workers) {
        return Norms.of(permuted(a, a.layout().memoryOrder()), workers);
    }

    static Tensor zero(Tensor out, Workers workers) {
        return scale(out, 0, 0, out, workers);
    }

    static Tensor copy(Tensor a, Tensor out, Workers workers) {
        return scale(a, 1, 0, out, workers);
    }

    /** A real {@code out} gets the real part. */
    static Tensor scale(Tensor a, double re, double im, Tensor out, Workers workers) {
        Mode[] order = copyOrder(a, out);
        WeightedSum.of(new Term(permuted(a, order), re, im), null, permuted(out, order), workers);
        return out;
    }

    /** Computes out = a + (re + i im) b. */
    static Tensor add(Tensor a, Tensor b, double re, double im, Tensor out, Workers workers) {
        Mode[] order = copyOrder(a, out);
        WeightedSum.of(
                new Term(permuted(a, order), 1, 0),
                new Term(permuted(b, order), re, im),
                permuted(out, order),
                workers);
        return out;
    }

    static Tensor combine(double alpha, Tensor a, double beta, Tensor b, Tensor out, Workers workers) {
        Mode[] order = copyOrder(a, out);
        WeightedSum.of(
                new Term(permuted(a, order), alpha, 0),
                new Term(permuted(b, order), beta, 0),
                permuted(out, order),
                workers);
        return out;
    }

    static Tensor multiplyElements(Tensor a, Tensor b, Tensor out, Workers workers) {
        Mode[] order = copyOrder(a, out);
        Entrywise.multiply(permuted(a, order), permuted(b, order), permuted(out, order), workers);
        return out;
    }

    static Tensor softThreshold(Tensor a, double tau, Tensor out, Workers workers) {
        Mode[] order = copyOrder(a, out);
        Entrywise.shrink(permuted(a, order), tau, permuted(out, order), workers);
        return out;
    }

    static double innerProduct(Tensor a, Tensor b, Workers workers) {
        Mode[] order = copyOrder(b, a);
        return Norms.innerProduct(permuted(a, order), permuted(b, order), workers);
    }

    /** Returns the conjugate transpose of each slice. */
    static Tensor adjoint(Tensor a, Tensor out, Workers workers) {
        WeightedSum.of(new Term(a.batch().adjoint(), 1, 0), null, out.batch(), workers);
        return out;
    }

    static Tensor multiply(Batch a, Batch b, Tensor out, Workers workers) {
        return multiply(1, a, b, 0, out, workers);
    }

    /** Computes out = alpha a b + beta out. */
    static Tensor multiply(double alpha, Batch a, Batch b, double beta, Tensor out, Workers workers) {
        if (alpha == 0 || a.cols() == 0 || out.elementCount() == 0) {
            return scale(out, beta, 0, out, workers);
        }
        Gemm.multiply(alpha, a, b, beta, out.batch(), workers);
        return out;
    }

    /** Computes out = alpha a x_mode m + beta out, all of one type, except that m may be in double precision. */
    static Tensor modeProduct(double alpha, Tensor a, Mode mode, Batch m, double beta, Tensor out, Workers workers) {
        if (alpha == 0) {
            return scale(out, beta, 0, out, workers);
        }
        Gemm.modeProduct(alpha, a.batch(), index(mode), m, beta, out.batch(), workers);
        return out;
    }

    /** Returns the leading left singular vectors of the unfolding along a mode, in double precision on the heap. */
    static Tensor leadingVectors(Tensor a, Mode mode, int count, Workers workers) {
        Tensor vectors = Scratch.onHeap(ElementType.FLOAT64.complexIf(a.type().isComplex()), a.size(mode), count, 1);
        try {
            // The fibres are rows, so the matrix at hand is the transposed unfolding.
            Batch fibres =
                    a.batch(mode == Mode.ONE ? Mode.TWO : Mode.ONE, mode, mode == Mode.THREE ? Mode.TWO : Mode.THREE);
            RightVectors.compute(fibres, vectors.conjugate().batch(), workers);
        } catch (NotFiniteException e) {
            throw Require.notFinite("the tensor", a);
        }
        return vectors;
    }

    private static int index(Mode mode) {
        return mode == Mode.ONE ? 0 : mode == Mode.TWO ? 1 : 2;
    }

    /** Rows run along the memory of the target, and columns along that of the source if it differs. */
    private static Mode[] copyOrder(Tensor source, Tensor target) {
        Mode[] order = target.layout().memoryOrder();
        return source.layout().memoryOrder()[0] == order[2] ? new Mode[] {order[0], order[2], order[1]} : order;
    }

    private static Batch permuted(Tensor a, Mode[] order) {
        return order[0] == Mode.ONE && order[1] == Mode.TWO ? a.batch() : a.batch(order[0], order[1], order[2]);
    }
}
