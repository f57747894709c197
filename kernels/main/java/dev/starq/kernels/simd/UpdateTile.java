package dev.starq.kernels.simd;

import static dev.starq.kernels.Platform.MANY_REGISTERS;
import static dev.starq.kernels.f64.Lanes.SPECIES;
import static dev.starq.kernels.simd.Simd.LANES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/** The micro-kernel of products between scratch arrays. Its third vector exists only with 32 registers. */
final class UpdateTile {

    static final int ROWS = (MANY_REGISTERS ? 3 : 2) * LANES;
    static final int COLS = 4;

    private UpdateTile() {}

    /** C += A B on one tile. Past an edge the last vector or column is computed again, with the same result. */
    static void multiplyAdd(Columns a, Columns b, Columns c, int row, int col) {
        double[] left = a.data, right = b.data, out = c.data;
        int r1 = Math.min(row + LANES, c.length - LANES) - row, r2 = Math.min(row + 2 * LANES, c.length - LANES) - row;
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
