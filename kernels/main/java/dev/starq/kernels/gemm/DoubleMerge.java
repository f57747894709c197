package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleLanes.SWAP_PARTS;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.DoubleCopy;
import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;

/**
 * Z = alpha X + beta Y, which turns the sums of a product into C, and adds tensors.
 *
 * <p>With P = A Re(B) and Q = A Im(B), a complex product is X = P + i Q. Each part of it is that part of P plus or minus the
 * other part of Q, so alpha and both conjugations come down to one factor for each.
 */
@SuppressWarnings("cast") // The derived class needs the casts.
public final class DoubleMerge {

    static final Kernel KERNEL = new Kernel("DoubleMerge", 100, (call, memory) -> Vectors.drill(call, memory));

    /** A vector of factors for P, one for Q with its parts swapped, and one of beta. */
    private final double[] factors = new double[3 * LANES];

    /** Whether X comes as P and Q. */
    private boolean complex;

    private final Gate gate;
    private final DoubleCopy terms, results;
    private final View piece;

    public DoubleMerge(Workspace workspace) {
        gate = workspace.gate();
        terms = new DoubleCopy(workspace);
        results = new DoubleCopy(workspace);
        piece = workspace.newView();
    }

    /** Sets the factors for the sums of a task. With a beta of 0, Y is not read, so NaN in it does not spread. */
    void set(Task task) {
        set((double) task.alpha, (double) task.beta, task.a.isConjugated() ? -1 : 1, task.b.isConjugated() ? -1 : 1);
        complex = task.c.parts() == 2;
    }

    private void set(double alpha, double beta, int ofA, int ofB) {
        for (int lane = 0; lane < LANES; lane += 2) {
            factors[lane] = alpha;
            factors[lane + 1] = alpha * ofA;
            factors[LANES + lane] = -alpha * ofA * ofB;
            factors[LANES + lane + 1] = alpha * ofB;
            factors[2 * LANES + lane] = factors[2 * LANES + lane + 1] = beta;
        }
    }

    /** Combines three blocks of one type that are conjugated alike and fit the cache. Z may be X or Y. */
    public void combine(double alpha, View x, double beta, View y, View z) {
        set(alpha, beta, 1, 1);
        complex = false;
        run(x, 0, y, z);
    }

    /** @param plane the numbers from P to Q */
    void run(View x, long plane, View y, View z) {
        boolean flat = x.isPacked() && y.isPacked() && z.isPacked();
        int length = (int) (flat ? z.numbers() : z.rows() * z.parts());
        boolean reachable = length >= LANES
                && x.isNative()
                && x.hasContiguousColumns()
                && y.hasContiguousColumns()
                && z.hasContiguousColumns()
                && (z.memory() instanceof double[] || (y.isNative() && z.isNative()));
        if (reachable && gate.prefers(KERNEL, z.numbers())) {
            gate.admitUncounted(KERNEL, z.numbers());
            for (int slice = 0; slice < (flat ? 1 : z.count()); slice++) {
                Vectors.run(factors, complex ? plane : 0, x, y, z, slice, length, flat ? 1 : (int) z.cols());
            }
            gate.leave();
        } else {
            twin(terms.read(complex ? piece.of(x).shaped((plane + x.numbers()) / 2, 1, 1) : x), (int) plane, y, z);
        }
    }

    /** The same for an X without gaps in an array. */
    void twin(double[] x, int plane, View y, View z) {
        int length = (int) z.numbers();
        double alpha = factors[0], beta = factors[2 * LANES];
        for (int i = 0; complex && i < length; i++) {
            x[i] = fma(x[plane + (i ^ 1)], factors[LANES + (i & 1)], x[i] * factors[i & 1]);
        }
        double scale = complex ? 1 : alpha;
        double[] out = beta == 0 ? results.reserve(length) : results.read(y);
        for (int i = 0; beta == 0 && i < length; i++) {
            out[i] = x[i] * scale;
        }
        for (int i = 0; beta != 0 && i < length; i++) {
            out[i] = x[i] * scale + out[i] * beta;
        }
        results.write(z);
    }

    static final class Vectors {

        private static final double[] DRILLED = new double[3 * LANES];
        private static final View SOURCE = new View(), TARGET = new View();

        private Vectors() {}

        /** Y and Z are native memory or one array. The last vector of a column overlaps the one before it, which is therefore stored late. */
        static void run(double[] factors, long plane, View x, View y, View z, int slice, int length, int cols) {
            MemorySegment in = (MemorySegment) x.memory();
            double[] array = z.memory() instanceof double[] values ? values : null;
            MemorySegment old = array == null ? (MemorySegment) y.memory() : in,
                    out = array == null ? (MemorySegment) z.memory() : in;
            DoubleVector p = fromArray(SPECIES, factors, 0), q = fromArray(SPECIES, factors, LANES);
            DoubleVector beta = fromArray(SPECIES, factors, 2 * LANES), waiting = p;
            boolean adds = factors[2 * LANES] != 0;
            long xAt = x.at(0, 0, slice), yAt = y.at(0, 0, slice), zAt = z.at(0, 0, slice), to = -1;
            for (int i = 0, last = length - LANES; ; ) {
                DoubleVector next = fromMemorySegment(SPECIES, in, Double.BYTES * (xAt + i), ORDER)
                        .mul(p);
                if (plane != 0) {
                    next = fromMemorySegment(SPECIES, in, Double.BYTES * (xAt + i + plane), ORDER)
                            .rearrange(SWAP_PARTS)
                            .fma(q, next);
                }
                if (adds && array != null) {
                    next = next.add(fromArray(SPECIES, array, (int) yAt + i).mul(beta));
                } else if (adds) {
                    next = next.add(fromMemorySegment(SPECIES, old, Double.BYTES * (yAt + i), ORDER)
                            .mul(beta));
                }
                if (to >= 0 && array != null) {
                    waiting.intoArray(array, (int) to);
                } else if (to >= 0) {
                    waiting.intoMemorySegment(out, Double.BYTES * to, ORDER);
                }
                waiting = next;
                to = zAt + i;
                if (i < last) {
                    i = Math.min(i + LANES, last);
                } else if (--cols > 0) {
                    i = 0;
                    xAt += x.colStride();
                    yAt += y.colStride();
                    zAt += z.colStride();
                } else {
                    break;
                }
            }
            if (array != null) {
                waiting.intoArray(array, (int) to);
            } else {
                waiting.intoMemorySegment(out, Double.BYTES * to, ORDER);
            }
        }

        static void drill(int call, MemorySegment memory) {
            Element element = Element.ofDoubles(1);
            TARGET.on(call % 4 < 2 ? memory : DRILLED, element, 0);
            DRILLED[2 * LANES] = call % 2;
            run(DRILLED, call % 3, SOURCE.on(memory, element, 0), TARGET, TARGET, 0, LANES + call % LANES, 1 + call);
        }
    }
}
