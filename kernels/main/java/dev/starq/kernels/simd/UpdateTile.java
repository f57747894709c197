package dev.starq.kernels.simd;

import static dev.starq.kernels.platform.Platform.MANY_REGISTERS;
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
 * The micro-kernel of products between scratch arrays. Both versions do C += A B on the tile at a row and a column, as
 * far as C reaches, and give each entry the bits of a {@link Combination}.
 */
final class UpdateTile {

    /** The third vector exists only with 32 registers. */
    static final int ROWS = (MANY_REGISTERS ? 3 : 2) * LANES;

    static final int COLS = 4;

    static final Kernel KERNEL = new Kernel("UpdateTile", 70, _ -> List.of(drill()));

    private UpdateTile() {}

    static void twin(Columns a, Columns b, Columns c, int row, int col) {
        Columns strip = new Columns(a.data, a.offset + row, a.stride, Math.min(ROWS, c.length - row), a.count);
        for (int j = col; j < Math.min(col + COLS, c.count); j++) {
            Combination.twin(strip, b.data, b.at(j), 1, c.data, c.at(j) + row);
        }
    }

    static final class Vectors {
        private Vectors() {}

        /** Past an edge the last vector or column is computed again, with the same result. */
        static void run(Columns a, Columns b, Columns c, int row, int col) {
            double[] left = a.data, right = b.data, out = c.data;
            int r1 = Math.min(row + LANES, c.length - LANES) - row,
                    r2 = Math.min(row + 2 * LANES, c.length - LANES) - row;
            int j1 = Math.min(col + 1, c.count - 1),
                    j2 = Math.min(col + 2, c.count - 1),
                    j3 = Math.min(col + 3, c.count - 1);
            int b0 = b.at(col), b1 = b.at(j1), b2 = b.at(j2), b3 = b.at(j3);
            int at0 = c.at(col) + row, at1 = c.at(j1) + row, at2 = c.at(j2) + row, at3 = c.at(j3) + row;
            DoubleVector zero = DoubleVector.zero(SPECIES);
            DoubleVector c00 = fromArray(SPECIES, out, at0);
            DoubleVector c10 = fromArray(SPECIES, out, at0 + r1);
            DoubleVector c20 = MANY_REGISTERS ? fromArray(SPECIES, out, at0 + r2) : zero;
            DoubleVector c01 = fromArray(SPECIES, out, at1);
            DoubleVector c11 = fromArray(SPECIES, out, at1 + r1);
            DoubleVector c21 = MANY_REGISTERS ? fromArray(SPECIES, out, at1 + r2) : zero;
            DoubleVector c02 = fromArray(SPECIES, out, at2);
            DoubleVector c12 = fromArray(SPECIES, out, at2 + r1);
            DoubleVector c22 = MANY_REGISTERS ? fromArray(SPECIES, out, at2 + r2) : zero;
            DoubleVector c03 = fromArray(SPECIES, out, at3);
            DoubleVector c13 = fromArray(SPECIES, out, at3 + r1);
            DoubleVector c23 = MANY_REGISTERS ? fromArray(SPECIES, out, at3 + r2) : zero;

            for (int k = 0, depth = a.count, from = a.offset + row, step = a.stride; k < depth; k++, from += step) {
                DoubleVector a0 = fromArray(SPECIES, left, from);
                DoubleVector a1 = fromArray(SPECIES, left, from + r1);
                DoubleVector a2 = MANY_REGISTERS ? fromArray(SPECIES, left, from + r2) : zero;
                DoubleVector x = broadcast(SPECIES, right[b0 + k]);
                c00 = a0.fma(x, c00);
                c10 = a1.fma(x, c10);
                c20 = MANY_REGISTERS ? a2.fma(x, c20) : zero;
                x = broadcast(SPECIES, right[b1 + k]);
                c01 = a0.fma(x, c01);
                c11 = a1.fma(x, c11);
                c21 = MANY_REGISTERS ? a2.fma(x, c21) : zero;
                x = broadcast(SPECIES, right[b2 + k]);
                c02 = a0.fma(x, c02);
                c12 = a1.fma(x, c12);
                c22 = MANY_REGISTERS ? a2.fma(x, c22) : zero;
                x = broadcast(SPECIES, right[b3 + k]);
                c03 = a0.fma(x, c03);
                c13 = a1.fma(x, c13);
                c23 = MANY_REGISTERS ? a2.fma(x, c23) : zero;
            }

            c00.intoArray(out, at0);
            c10.intoArray(out, at0 + r1);
            c01.intoArray(out, at1);
            c11.intoArray(out, at1 + r1);
            c02.intoArray(out, at2);
            c12.intoArray(out, at2 + r1);
            c03.intoArray(out, at3);
            c13.intoArray(out, at3 + r1);
            if (MANY_REGISTERS) {
                c20.intoArray(out, at0 + r2);
                c21.intoArray(out, at1 + r2);
                c22.intoArray(out, at2 + r2);
                c23.intoArray(out, at3 + r2);
            }
        }
    }

    private static Runnable drill() {
        double[] zeros = new double[32 * PAD];
        Columns[] shapes = new Columns[8];
        Arrays.setAll(shapes, i -> new Columns(zeros, 0, 0, ROWS, i < 2 ? i + 1 : 32));
        return () -> {
            for (Columns a : shapes) {
                Vectors.run(a, a, a, 0, 0);
            }
        };
    }
}
