package dev.starq.kernels.gemm;

import static dev.starq.kernels.View.asNative;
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

    static final Kernel KERNEL = new Kernel(
            "DoubleMerge", 100, (call, memory) -> Vectors.drill(call, memory, call % 4 < 2 ? memory : Vectors.DRILLED));

    /** This holds a vector of factors for P, one for Q with its parts swapped, and one of beta. The staged tile reads the first two. */
    final double[] factors = new double[3 * LANES];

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

    /** Merges in scalar code, for an X that lies without gaps in an array. */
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

    private static final class Vectors {

        private static final double[] DRILLED = new double[4 * LANES];
        private static final View SOURCE = new View(), TARGET = new View();

        /** Y and Z are native memory, or one array. Positions count numbers. */
        static void run(double[] factors, long toQ, View x, View y, View z, int slice, int length, int cols) {
            double[] array = z.memory() instanceof double[] values ? values : null;
            MemorySegment in = asNative(x.memory());
            MemorySegment old = array == null ? asNative(y.memory()) : in,
                    out = array == null ? asNative(z.memory()) : in;
            long xAt = x.at(0, 0, slice), yAt = y.at(0, 0, slice), zAt = z.at(0, 0, slice);
            DoubleVector p = fromArray(SPECIES, factors, 0), q = fromArray(SPECIES, factors, LANES);
            DoubleVector beta = fromArray(SPECIES, factors, 2 * LANES);
            boolean adds = factors[2 * LANES] != 0;
            // Vectors go in pairs, of which only the last overlaps. If their number is odd, the first is its own
            // partner.
            int last = length - LANES, second = (length + LANES - 1 & LANES) != 0 ? 0 : Math.min(LANES, last);
            for (int i = 0, j = second; ; ) {
                DoubleVector u = fromMemorySegment(SPECIES, in, Double.BYTES * (xAt + i), ORDER)
                        .mul(p);
                DoubleVector v = fromMemorySegment(SPECIES, in, Double.BYTES * (xAt + j), ORDER)
                        .mul(p);
                if (toQ != 0) {
                    DoubleVector s = fromMemorySegment(SPECIES, in, Double.BYTES * (xAt + toQ + i), ORDER);
                    DoubleVector t = fromMemorySegment(SPECIES, in, Double.BYTES * (xAt + toQ + j), ORDER);
                    u = s.rearrange(SWAP_PARTS).fma(q, u);
                    v = t.rearrange(SWAP_PARTS).fma(q, v);
                }
                if (adds && array == null) {
                    u = u.add(fromMemorySegment(SPECIES, old, Double.BYTES * (yAt + i), ORDER)
                            .mul(beta));
                    v = v.add(fromMemorySegment(SPECIES, old, Double.BYTES * (yAt + j), ORDER)
                            .mul(beta));
                } else if (adds) {
                    u = u.add(fromArray(SPECIES, array, (int) zAt + i).mul(beta));
                    v = v.add(fromArray(SPECIES, array, (int) zAt + j).mul(beta));
                }
                if (array == null) {
                    u.intoMemorySegment(out, Double.BYTES * (zAt + i), ORDER);
                    v.intoMemorySegment(out, Double.BYTES * (zAt + j), ORDER);
                } else {
                    u.intoArray(array, (int) zAt + i);
                    v.intoArray(array, (int) zAt + j);
                }
                if (j < last) {
                    i = j + LANES;
                    j = Math.min(i + LANES, last);
                } else if (--cols > 0) {
                    i = 0;
                    j = second;
                    xAt += x.colStride();
                    yAt += y.colStride();
                    zAt += z.colStride();
                } else {
                    return;
                }
            }
        }

        static void drill(int call, MemorySegment memory, Object target) {
            Element element = Element.ofDoubles(1);
            TARGET.on(target, element, 0);
            DRILLED[2 * LANES] = call % 2;
            run(
                    DRILLED,
                    call % 5 / 3,
                    SOURCE.on(memory, element, 0),
                    TARGET,
                    TARGET,
                    0,
                    (1 + call % 3) * LANES + call / 8,
                    1 + call / 2);
        }
    }
}
