package dev.starq.kernels.simd;

import static dev.starq.kernels.simd.Simd.LANES;

/** Adds the lanes of a stored vector in a fixed order. {@code reduceLanes} may change its order once compiled. */
final class LaneSum {

    private LaneSum() {}

    static double of(double[] lanes, int at) {
        double sum = lanes[at] + lanes[at + 1];
        if (LANES > 2) {
            sum += lanes[at + 2] + lanes[at + 3];
        }
        if (LANES > 4) {
            sum += (lanes[at + 4] + lanes[at + 5]) + (lanes[at + 6] + lanes[at + 7]);
        }
        return sum;
    }
}
