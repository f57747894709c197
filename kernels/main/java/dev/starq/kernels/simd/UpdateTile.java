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
 * The micro-kernel of products between scratch arrays. Both versions do C += A B on the tile at a row and a column, as
 * far as C reaches, and give each entry the bits of a {@link Combination}.
 */
final class UpdateTile {

    /** The sums, a column of A and a factor fill 15 of the 16 registers that every processor has. */
    static final int ROWS = 2 * LANES;

    static final int COLS = 6;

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
            int lower = Math.min(LANES, c.length - LANES - row),
                    lastB = b.at(c.count - 1),
                    lastC = c.at(c.count - 1) + row;
            int b0 = b.at(col), at0 = c.at(col) + row;
            int b1 = Math.min(b0 + b.stride, lastB), at1 = Math.min(at0 + c.stride, lastC);
            int b2 = Math.min(b1 + b.stride, lastB), at2 = Math.min(at1 + c.stride, lastC);
            int b3 = Math.min(b2 + b.stride, lastB), at3 = Math.min(at2 + c.stride, lastC);
            int b4 = Math.min(b3 + b.stride, lastB), at4 = Math.min(at3 + c.stride, lastC);
            int b5 = Math.min(b4 + b.stride, lastB), at5 = Math.min(at4 + c.stride, lastC);
            DoubleVector c00 = fromArray(SPECIES, out, at0), c10 = fromArray(SPECIES, out, at0 + lower);
            DoubleVector c01 = fromArray(SPECIES, out, at1), c11 = fromArray(SPECIES, out, at1 + lower);
            DoubleVector c02 = fromArray(SPECIES, out, at2), c12 = fromArray(SPECIES, out, at2 + lower);
            DoubleVector c03 = fromArray(SPECIES, out, at3), c13 = fromArray(SPECIES, out, at3 + lower);
            DoubleVector c04 = fromArray(SPECIES, out, at4), c14 = fromArray(SPECIES, out, at4 + lower);
            DoubleVector c05 = fromArray(SPECIES, out, at5), c15 = fromArray(SPECIES, out, at5 + lower);

            for (int k = 0, depth = a.count, from = a.offset + row, step = a.stride; k < depth; k++, from += step) {
                DoubleVector a0 = fromArray(SPECIES, left, from), a1 = fromArray(SPECIES, left, from + lower);
                DoubleVector x = broadcast(SPECIES, right[b0 + k]);
                c00 = a0.fma(x, c00);
                c10 = a1.fma(x, c10);
                x = broadcast(SPECIES, right[b1 + k]);
                c01 = a0.fma(x, c01);
                c11 = a1.fma(x, c11);
                x = broadcast(SPECIES, right[b2 + k]);
                c02 = a0.fma(x, c02);
                c12 = a1.fma(x, c12);
                x = broadcast(SPECIES, right[b3 + k]);
                c03 = a0.fma(x, c03);
                c13 = a1.fma(x, c13);
                x = broadcast(SPECIES, right[b4 + k]);
                c04 = a0.fma(x, c04);
                c14 = a1.fma(x, c14);
                x = broadcast(SPECIES, right[b5 + k]);
                c05 = a0.fma(x, c05);
                c15 = a1.fma(x, c15);
            }

            c00.intoArray(out, at0);
            c10.intoArray(out, at0 + lower);
            c01.intoArray(out, at1);
            c11.intoArray(out, at1 + lower);
            c02.intoArray(out, at2);
            c12.intoArray(out, at2 + lower);
            c03.intoArray(out, at3);
            c13.intoArray(out, at3 + lower);
            c04.intoArray(out, at4);
            c14.intoArray(out, at4 + lower);
            c05.intoArray(out, at5);
            c15.intoArray(out, at5 + lower);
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
