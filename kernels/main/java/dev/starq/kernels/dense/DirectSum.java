package dev.starq.kernels.dense;

import static dev.starq.kernels.jit.DoubleLanes.BYTES;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.dense.Elementwise.Term;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.List;
import java.util.stream.Stream;
import jdk.incubator.vector.DoubleVector;

/** a x, or a x + b y, on runs of doubles where they lie, so that reading and writing overlap. {@link Elementwise} is its twin. */
final class DirectSum {
    static final Kernel KERNEL = new Kernel("DirectSum", 80, arena -> List.of(drill(arena)));

    private DirectSum() {}

    static boolean suits(Batch out, Term... terms) {
        boolean suits = terms.length > 0 && terms.length <= 2 && !out.element().isSingle() && isRun(out);
        for (Term term : terms) {
            suits &= term.im() == 0 && term.batch().element() == out.element() && isRun(term.batch());
        }
        // A plain copy needs no arithmetic.
        return suits && (terms.length == 2 || terms[0].re() != 1);
    }

    private static boolean isRun(Batch a) {
        return a.isPacked() && a.first().isDirect();
    }

    /** Does so many elements from the first on, a multiple of the padding, unless the kernel is cold. */
    static boolean tryRun(Gate gate, Batch out, Term[] terms, long first, int count) {
        int numbers = count * out.element().parts();
        if (!gate.enter(KERNEL, 3L * numbers)) {
            return false;
        }
        Term x = terms[0], y = terms[terms.length - 1];
        Vectors.run(
                x.re(),
                x.batch().first(),
                y.re(),
                y.batch().first(),
                terms.length == 2,
                out.first(),
                first,
                numbers / LANES);
        gate.leave();
        return true;
    }

    private static final class Vectors {
        static void run(double a, Matrix x, double b, Matrix y, boolean both, Matrix out, long first, int vectors) {
            MemorySegment left = x.data(), right = y.data(), to = out.data();
            long p = x.byteOffset(first, 0), q = y.byteOffset(first, 0), r = out.byteOffset(first, 0);
            DoubleVector alpha = DoubleVector.broadcast(SPECIES, a), beta = DoubleVector.broadcast(SPECIES, b);
            for (long at = 0, end = vectors * BYTES, step = Kernel.opaque((int) BYTES); at != end; at += step) {
                DoubleVector term = DoubleVector.fromMemorySegment(SPECIES, left, p + at, ORDER)
                        .mul(alpha);
                if (both) {
                    term.add(DoubleVector.fromMemorySegment(SPECIES, right, q + at, ORDER)
                                    .mul(beta))
                            .intoMemorySegment(to, r + at, ORDER);
                } else {
                    term.intoMemorySegment(to, r + at, ORDER);
                }
            }
        }
    }

    private static Runnable drill(Arena arena) {
        int length = 8 * LANES;
        Matrix[] runs = Stream.of(Kernel.nativeZeros(arena, length))
                .map(memory -> Matrix.columnMajor((MemorySegment) memory, Element.FLOAT64, length, 1))
                .toArray(Matrix[]::new);
        return () -> {
            for (int call = 0; call < runs.length; call++) {
                Vectors.run(
                        1, runs[call], 1, runs[(call + 1) % runs.length], call % 3 != 1, runs[call], 0, 1 + call % 7);
            }
        };
    }
}
