package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.LANES;
import static dev.starq.kernels.gemm.DoublePacking.NEGATE_REAL;
import static dev.starq.kernels.gemm.DoublePacking.SWAP_PARTS;
import static dev.starq.kernels.simd.DoubleLanes.SPECIES;
import static jdk.incubator.vector.DoubleVector.broadcast;
import static jdk.incubator.vector.DoubleVector.fromArray;

import jdk.incubator.vector.DoubleVector;

/**
 * The micro-kernel for an A of very few rows, on packed matrices in arrays, with the bits of {@link DoubleTile}. It needs
 * no masks: a vector that is longer than a column spills into the next ones, and they are written later.
 */
final class DoubleShortTile {

    static final int COLS = 4;

    private DoubleShortTile() {}

    /**
     * C = A B. Both A and C must have room for a vector after their end.
     *
     * @param height the parts in a column of A, as {@code depth} is those in a column of B
     */
    static void multiply(
            double[] a, int aAt, double[] b, int bAt, double[] c, int cAt, int height, int depth, int cols, int parts) {
        int lastB = bAt + (cols - 1) * depth, lastC = cAt + (cols - 1) * height, lastRow = Math.max(0, height - LANES);
        for (int b0 = bAt, to = cAt, row = 0; to <= lastC; ) {
            // Past the last column or row, the last one is computed again.
            int d1 = Math.min(depth, lastB - b0),
                    d2 = Math.min(2 * depth, lastB - b0),
                    d3 = Math.min(3 * depth, lastB - b0);
            DoubleVector c0 = DoubleVector.zero(SPECIES), c1 = c0, c2 = c0, c3 = c0;
            for (int k = b0, end = b0 + depth, from = aAt + row; k != end; k += parts, from += height) {
                DoubleVector x = fromArray(SPECIES, a, from);
                c0 = x.fma(broadcast(SPECIES, b[k]), c0);
                c1 = x.fma(broadcast(SPECIES, b[k + d1]), c1);
                c2 = x.fma(broadcast(SPECIES, b[k + d2]), c2);
                c3 = x.fma(broadcast(SPECIES, b[k + d3]), c3);
                if (parts == 2) {
                    x = x.rearrange(SWAP_PARTS).mul(NEGATE_REAL);
                    c0 = x.fma(broadcast(SPECIES, b[k + 1]), c0);
                    c1 = x.fma(broadcast(SPECIES, b[k + d1 + 1]), c1);
                    c2 = x.fma(broadcast(SPECIES, b[k + d2 + 1]), c2);
                    c3 = x.fma(broadcast(SPECIES, b[k + d3 + 1]), c3);
                }
            }
            c0.intoArray(c, to + row);
            c1.intoArray(c, Math.min(to + height, lastC) + row);
            c2.intoArray(c, Math.min(to + 2 * height, lastC) + row);
            c3.intoArray(c, Math.min(to + 3 * height, lastC) + row);
            if (row < lastRow) {
                row = Math.min(row + LANES, lastRow);
            } else {
                row = 0;
                b0 += COLS * depth;
                to += COLS * height;
            }
        }
    }

    static Runnable drill() {
        double[] zeros = new double[64 * LANES];
        return () -> {
            for (int call = 0; call < 8; call++) {
                multiply(zeros, 0, zeros, 0, zeros, 0, call < 4 ? 2 : 2 * LANES, 2 + 2 * call, 1 + call, 1 + call % 2);
            }
        };
    }
}
