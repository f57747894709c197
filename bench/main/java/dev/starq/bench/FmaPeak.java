package dev.starq.bench;

import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.broadcast;

import jdk.incubator.vector.DoubleVector;

/** Nothing but independent multiply-adds in registers: the ceiling that the benchmarks compare with. */
final class FmaPeak {

    static final int FLOPS_PER_STEP = 12 * 2 * LANES;

    private FmaPeak() {}

    static void run(int steps, double[] out) {
        DoubleVector x = broadcast(SPECIES, 0.5), c0 = DoubleVector.fromArray(SPECIES, out, 0);
        DoubleVector c1 = c0.add(x), c2 = c1.add(x), c3 = c2.add(x), c4 = c3.add(x), c5 = c4.add(x), c6 = c5.add(x);
        DoubleVector c7 = c6.add(x), c8 = c7.add(x), c9 = c8.add(x), c10 = c9.add(x), c11 = c10.add(x);
        for (int i = 0; i < steps; i++) {
            c0 = x.fma(x, c0);
            c1 = x.fma(x, c1);
            c2 = x.fma(x, c2);
            c3 = x.fma(x, c3);
            c4 = x.fma(x, c4);
            c5 = x.fma(x, c5);
            c6 = x.fma(x, c6);
            c7 = x.fma(x, c7);
            c8 = x.fma(x, c8);
            c9 = x.fma(x, c9);
            c10 = x.fma(x, c10);
            c11 = x.fma(x, c11);
        }
        DoubleVector low = c0.max(c1).max(c2).max(c3),
                middle = c4.max(c5).max(c6).max(c7);
        c8.max(c9).max(c10).max(c11).max(low).max(middle).intoArray(out, 0);
    }
}
