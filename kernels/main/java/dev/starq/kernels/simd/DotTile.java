package dev.starq.kernels.simd;

import static dev.starq.kernels.platform.Platform.MANY_REGISTERS;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static dev.starq.kernels.simd.Simd.LANES;
import static dev.starq.kernels.simd.Simd.PAD;
import static jdk.incubator.vector.DoubleVector.fromArray;

import dev.starq.kernels.warmup.Kernel;
import java.util.Arrays;
import java.util.List;
import jdk.incubator.vector.DoubleVector;

/**
 * A tile of {@link Dot#chain} products between columns: the micro-kernel of Gram matrices, which needs no transposed copy.
 * Both versions do C += A' B on the tile at a row and a column, as far as A and B have columns.
 */
final class DotTile {

    static final int ROWS = MANY_REGISTERS ? 4 : 3;

    /** The sums and one row of operands fill 29 of 32 registers, or all 16. */
    static final int COLS = MANY_REGISTERS ? 6 : 4;

    static final Kernel KERNEL = new Kernel("DotTile", 120, _ -> List.of(drill()));

    private DotTile() {}

    static void twin(Columns a, Columns b, Columns c, int row, int col) {
        for (int j = col; j < Math.min(col + COLS, b.count); j++) {
            for (int i = row; i < Math.min(row + ROWS, a.count); i++) {
                c.data[c.at(j) + i] += Dot.chain(a.data, a.at(i), b.data, b.at(j), a.length);
            }
        }
    }

    /** Adds up the lanes that the vector code has left. */
    static void store(double[] lanes, Columns c, int row, int col, int rows, int cols) {
        for (int j = 0; j < cols; j++) {
            int to = c.at(col + j) + row;
            // A constant bound, so that C2 unrolls this loop completely.
            for (int i = 0; i < ROWS; i++) {
                if (i < rows) {
                    c.data[to + i] += LaneSum.of(lanes, (j * ROWS + i) * LANES);
                }
            }
        }
    }

    static final class Vectors {
        private Vectors() {}

        /** Leaves the lanes of each sum in {@code out}, column by column. The last columns stand in for missing ones. */
        static void run(Columns a, int row, Columns b, int col, double[] out) {
            double[] left = a.data, right = b.data;
            int lastA = a.at(a.count - 1), lastB = b.at(b.count - 1);
            int a0 = a.at(row);
            int a1 = Math.min(a0 + a.stride, lastA);
            int a2 = Math.min(a1 + a.stride, lastA);
            int a3 = Math.min(a2 + a.stride, lastA);
            int b0 = b.at(col);
            int b1 = Math.min(b0 + b.stride, lastB);
            int b2 = Math.min(b1 + b.stride, lastB);
            int b3 = Math.min(b2 + b.stride, lastB);
            int b4 = Math.min(b3 + b.stride, lastB);
            int b5 = Math.min(b4 + b.stride, lastB);
            DoubleVector zero = DoubleVector.zero(SPECIES);
            DoubleVector c00 = zero, c10 = zero, c20 = zero, c30 = zero;
            DoubleVector c01 = zero, c11 = zero, c21 = zero, c31 = zero;
            DoubleVector c02 = zero, c12 = zero, c22 = zero, c32 = zero;
            DoubleVector c03 = zero, c13 = zero, c23 = zero, c33 = zero;
            DoubleVector c04 = zero, c14 = zero, c24 = zero, c34 = zero;
            DoubleVector c05 = zero, c15 = zero, c25 = zero, c35 = zero;

            // With 16 registers, B is read at an index whose step C2 cannot see. Its range checks then stay in the
            // loop and keep the loads in this order; unrolled and reordered, the loop spills and runs a third slower.
            int step = out.length / (ROWS * COLS);
            for (int k = 0, checked = 0, length = a.length; k < length; k += LANES, checked += step) {
                int at = MANY_REGISTERS ? k : checked;
                DoubleVector x0 = fromArray(SPECIES, left, a0 + k), x1 = fromArray(SPECIES, left, a1 + k);
                DoubleVector x2 = fromArray(SPECIES, left, a2 + k);
                DoubleVector x3 = MANY_REGISTERS ? fromArray(SPECIES, left, a3 + k) : zero;
                DoubleVector y = fromArray(SPECIES, right, b0 + at);
                c00 = x0.fma(y, c00);
                c10 = x1.fma(y, c10);
                c20 = x2.fma(y, c20);
                c30 = MANY_REGISTERS ? x3.fma(y, c30) : zero;
                y = fromArray(SPECIES, right, b1 + at);
                c01 = x0.fma(y, c01);
                c11 = x1.fma(y, c11);
                c21 = x2.fma(y, c21);
                c31 = MANY_REGISTERS ? x3.fma(y, c31) : zero;
                y = fromArray(SPECIES, right, b2 + at);
                c02 = x0.fma(y, c02);
                c12 = x1.fma(y, c12);
                c22 = x2.fma(y, c22);
                c32 = MANY_REGISTERS ? x3.fma(y, c32) : zero;
                y = fromArray(SPECIES, right, b3 + at);
                c03 = x0.fma(y, c03);
                c13 = x1.fma(y, c13);
                c23 = x2.fma(y, c23);
                c33 = MANY_REGISTERS ? x3.fma(y, c33) : zero;
                if (!MANY_REGISTERS) {
                    continue;
                }
                y = fromArray(SPECIES, right, b4 + at);
                c04 = x0.fma(y, c04);
                c14 = x1.fma(y, c14);
                c24 = x2.fma(y, c24);
                c34 = x3.fma(y, c34);
                y = fromArray(SPECIES, right, b5 + at);
                c05 = x0.fma(y, c05);
                c15 = x1.fma(y, c15);
                c25 = x2.fma(y, c25);
                c35 = x3.fma(y, c35);
            }

            int column = ROWS * LANES;
            c00.intoArray(out, 0);
            c10.intoArray(out, LANES);
            c20.intoArray(out, 2 * LANES);
            c01.intoArray(out, column);
            c11.intoArray(out, column + LANES);
            c21.intoArray(out, column + 2 * LANES);
            c02.intoArray(out, 2 * column);
            c12.intoArray(out, 2 * column + LANES);
            c22.intoArray(out, 2 * column + 2 * LANES);
            c03.intoArray(out, 3 * column);
            c13.intoArray(out, 3 * column + LANES);
            c23.intoArray(out, 3 * column + 2 * LANES);
            if (!MANY_REGISTERS) {
                return;
            }
            c04.intoArray(out, 4 * column);
            c14.intoArray(out, 4 * column + LANES);
            c24.intoArray(out, 4 * column + 2 * LANES);
            c05.intoArray(out, 5 * column);
            c15.intoArray(out, 5 * column + LANES);
            c25.intoArray(out, 5 * column + 2 * LANES);
            c30.intoArray(out, 3 * LANES);
            c31.intoArray(out, column + 3 * LANES);
            c32.intoArray(out, 2 * column + 3 * LANES);
            c33.intoArray(out, 3 * column + 3 * LANES);
            c34.intoArray(out, 4 * column + 3 * LANES);
            c35.intoArray(out, 5 * column + 3 * LANES);
        }
    }

    private static Runnable drill() {
        double[] zeros = new double[32 * PAD], lanes = new double[ROWS * COLS * LANES];
        Columns[] shapes = new Columns[8];
        Arrays.setAll(shapes, i -> new Columns(zeros, 0, 0, (i < 2 ? i + 1 : 32) * LANES, 1));
        return () -> {
            for (Columns a : shapes) {
                Vectors.run(a, 0, a, 0, lanes);
            }
        };
    }
}
