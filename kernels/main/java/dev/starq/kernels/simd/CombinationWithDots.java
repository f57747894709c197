package dev.starq.kernels.simd;

import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static dev.starq.kernels.simd.Simd.LANES;
import static dev.starq.kernels.simd.Simd.PAD;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.warmup.Kernel;
import java.util.Arrays;
import java.util.List;
import jdk.incubator.vector.DoubleVector;

/**
 * A {@link Combination} of four columns and their {@link Dot} products with a vector v, in one pass over them. A product
 * with a symmetric matrix then reads only one triangle, and reading is all that it waits for.
 */
final class CombinationWithDots {

    static final int COLS = 4;

    static final Kernel KERNEL = new Kernel("CombinationWithDots", 40, _ -> List.of(drill()));

    private CombinationWithDots() {}

    /** Takes the columns of A from {@code col} on. {@code io} brings their factors, and takes away their dots. */
    static void twin(Columns a, int col, double[] io, double[] v, int vAt, double[] y, int yAt) {
        Combination.twin(a.part(0, col, col + COLS), io, 0, 1, y, yAt);
        for (int j = 0; j < COLS; j++) {
            io[j] = Dot.chain(a.data, a.at(col + j), v, vAt, a.length);
        }
    }

    static final class Vectors {
        private Vectors() {}

        static void run(Columns a, int col, double[] io, double[] v, int vAt, double[] y, int yAt) {
            double[] data = a.data;
            int at0 = a.at(col), at1 = at0 + a.stride, at2 = at1 + a.stride, at3 = at2 + a.stride;
            DoubleVector x0 = broadcast(SPECIES, io[0]), x1 = broadcast(SPECIES, io[1]);
            DoubleVector x2 = broadcast(SPECIES, io[2]), x3 = broadcast(SPECIES, io[3]);
            DoubleVector dot0 = DoubleVector.zero(SPECIES), dot1 = dot0, dot2 = dot0, dot3 = dot0;
            for (int i = 0, length = a.length; i < length; i += LANES) {
                DoubleVector a0 = fromArray(SPECIES, data, at0 + i), a1 = fromArray(SPECIES, data, at1 + i);
                DoubleVector a2 = fromArray(SPECIES, data, at2 + i), a3 = fromArray(SPECIES, data, at3 + i);
                DoubleVector other = fromArray(SPECIES, v, vAt + i), sum = fromArray(SPECIES, y, yAt + i);
                dot0 = a0.fma(other, dot0);
                dot1 = a1.fma(other, dot1);
                dot2 = a2.fma(other, dot2);
                dot3 = a3.fma(other, dot3);
                a3.fma(x3, a2.fma(x2, a1.fma(x1, a0.fma(x0, sum)))).intoArray(y, yAt + i);
            }
            dot0.intoArray(io, 0);
            dot1.intoArray(io, LANES);
            dot2.intoArray(io, 2 * LANES);
            dot3.intoArray(io, 3 * LANES);
            io[0] = LaneSum.of(io, 0);
            io[1] = LaneSum.of(io, LANES);
            io[2] = LaneSum.of(io, 2 * LANES);
            io[3] = LaneSum.of(io, 3 * LANES);
        }
    }

    private static Runnable drill() {
        double[] zeros = new double[36 * PAD];
        Columns[] shapes = new Columns[12];
        Arrays.setAll(shapes, i -> new Columns(zeros, 0, 0, (3 * i + 1) * LANES, COLS));
        return () -> {
            for (Columns a : shapes) {
                Vectors.run(a, 0, zeros, zeros, 0, zeros, 0);
            }
        };
    }
}
