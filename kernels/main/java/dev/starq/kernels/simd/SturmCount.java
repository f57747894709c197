package dev.starq.kernels.simd;

import static dev.starq.kernels.f64.Lanes.SPECIES;
import static dev.starq.kernels.simd.Simd.LANES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;
import static jdk.incubator.vector.VectorOperators.LSHR;
import static jdk.incubator.vector.VectorOperators.XOR;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.LongVector;

/**
 * Counts sign changes among the leading minors of T - x I, one shift x in each lane.
 *
 * <p>The usual recurrence on pivots divides at every step. This one multiplies, and rescales every eighth step.
 */
final class SturmCount {

    private SturmCount() {}

    /** Takes two vectors of shifts, so that one hides the latency of the other. */
    static void countBelow(double[] diagonal, double[] coupling, int size, double[] shifts, long[] counts, int at) {
        DoubleVector one = broadcast(SPECIES, 1.0), zero = DoubleVector.zero(SPECIES);
        DoubleVector x0 = fromArray(SPECIES, shifts, at), x1 = fromArray(SPECIES, shifts, at + LANES);
        DoubleVector minor0 = one, minor1 = one, previous0 = zero, previous1 = zero;
        LongVector changes0 = zero.reinterpretAsLongs(), changes1 = changes0;
        for (int i = 0; i < size; i++) {
            DoubleVector d = broadcast(SPECIES, diagonal[i]), e = broadcast(SPECIES, coupling[i]);
            DoubleVector next0 = d.sub(x0).fma(minor0, previous0.mul(e));
            DoubleVector next1 = d.sub(x1).fma(minor1, previous1.mul(e));
            changes0 = changes0.add(next0.reinterpretAsLongs()
                    .lanewise(XOR, minor0.reinterpretAsLongs())
                    .lanewise(LSHR, 63));
            changes1 = changes1.add(next1.reinterpretAsLongs()
                    .lanewise(XOR, minor1.reinterpretAsLongs())
                    .lanewise(LSHR, 63));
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
