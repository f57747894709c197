package dev.starq.kernels.eigen;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.fma;
import static dev.starq.kernels.pack.Dense.PAD;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import java.util.stream.DoubleStream;
import jdk.incubator.vector.DoubleVector;

/**
 * Counts sign changes among the leading minors of T - x I, one shift x in each lane.
 *
 * <p>The usual recurrence on pivots divides at every step. This one multiplies, and rescales every eighth step. A zero
 * counts as positive; either way would do, since its neighbours have opposite signs.
 */
final class SturmCount {

    /** How many shifts are taken at once. */
    static final int SHIFTS = 2 * PAD;

    private static final double[]
            HALVES = DoubleStream.generate(() -> -0.5).limit(32).toArray(),
            DRILLED = new double[SHIFTS];
    static final Kernel KERNEL = new Kernel(
            "SturmCount",
            80,
            (call, _) -> Vectors.run(HALVES, HALVES, call == 0 ? 1 : HALVES.length, Kernel.ZEROS, DRILLED, 0));

    private SturmCount() {}

    /**
     * For each of {@link #SHIFTS} shifts, counts the eigenvalues of a symmetric tridiagonal matrix below it.
     *
     * @param coupling minus the square of the entry before each diagonal entry; the first is 0, the others are not
     */
    static void countBelow(
            Gate gate, double[] diagonal, double[] coupling, int size, double[] shifts, double[] counts) {
        if (gate.enter(KERNEL, 6L * SHIFTS * size)) {
            for (int lane = 0; lane < SHIFTS; lane += 2 * LANES) {
                Vectors.run(diagonal, coupling, size, shifts, counts, lane);
            }
            gate.leave();
        } else {
            for (int lane = 0; lane < SHIFTS; lane++) {
                counts[lane] = twin(diagonal, coupling, size, shifts[lane]);
            }
        }
    }

    static double twin(double[] diagonal, double[] coupling, int size, double shift) {
        double minor = 1, previous = 0;
        long changes = 0;
        for (int i = 0; i < size; i++) {
            // Adding zero turns -0 into 0. The sign bits then count without a branch, which would be a coin toss.
            double next = fma(diagonal[i] - shift, minor, previous * coupling[i]);
            changes += (Double.doubleToRawLongBits(next + 0.0) ^ Double.doubleToRawLongBits(minor + 0.0)) >>> 63;
            previous = minor;
            minor = next;
            if (i % 8 == 7) {
                double scale = 1 / (Math.abs(minor) + Math.abs(previous));
                minor *= scale;
                previous *= scale;
            }
        }
        return (double) changes;
    }

    private static final class Vectors {

        /** Takes two vectors of shifts, so that one hides the latency of the other. */
        static void run(double[] diagonal, double[] coupling, int size, double[] shifts, double[] counts, int at) {
            DoubleVector one = broadcast(SPECIES, 1.0), zero = DoubleVector.zero(SPECIES);
            DoubleVector x0 = fromArray(SPECIES, shifts, at), x1 = fromArray(SPECIES, shifts, at + LANES);
            DoubleVector minor0 = one, minor1 = one, previous0 = zero, previous1 = zero;
            DoubleVector negative0 = zero, negative1 = zero, changes0 = zero, changes1 = zero;
            for (int i = 0; i < size; i++) {
                DoubleVector d = broadcast(SPECIES, diagonal[i]), e = broadcast(SPECIES, coupling[i]);
                DoubleVector next0 = d.sub(x0).fma(minor0, previous0.mul(e));
                DoubleVector next1 = d.sub(x1).fma(minor1, previous1.mul(e));
                // Signs are 0 or 1 in doubles: reinterpreting a vector as longs takes five times as long to compile.
                DoubleVector sign0 = zero.blend(one, next0.lt(zero)), step0 = sign0.sub(negative0);
                DoubleVector sign1 = zero.blend(one, next1.lt(zero)), step1 = sign1.sub(negative1);
                changes0 = step0.fma(step0, changes0);
                changes1 = step1.fma(step1, changes1);
                negative0 = sign0;
                negative1 = sign1;
                previous0 = minor0;
                previous1 = minor1;
                minor0 = next0;
                minor1 = next1;
                if ((i & 7) == 7) {
                    DoubleVector scale0 = one.div(minor0.abs().add(previous0.abs()));
                    DoubleVector scale1 = one.div(minor1.abs().add(previous1.abs()));
                    minor0 = minor0.mul(scale0);
                    minor1 = minor1.mul(scale1);
                    previous0 = previous0.mul(scale0);
                    previous1 = previous1.mul(scale1);
                }
            }
            changes0.intoArray(counts, at);
            changes1.intoArray(counts, at + LANES);
        }
    }
}
