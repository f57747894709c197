package dev.starq.kernels.gemm;

import static dev.starq.kernels.gemm.DoubleBlocking.B_STRIDE;

import dev.starq.kernels.warmup.Gate;
import dev.starq.kernels.warmup.Kernel;

/** The loops around {@link DoublePackedTile}: each band of A is packed, and then sweeps across the packed B. */
final class DoublePackedSweep {
    static final Kernel KERNEL =
            new Kernel("DoublePackedTile", 250, arena -> DoublePackedTile.drills(new DrillPanels(arena)));

    private final Gate gate;
    private double[] band = new double[0];

    DoublePackedSweep(Gate gate) {
        this.gate = gate;
    }

    /**
     * C = A B, or C += A B. It moves both panels. Returns false, with C unfinished, if the kernel has gone cold.
     *
     * @param height in parts, a multiple of the rows of a tile
     * @param count the columns of A
     */
    boolean multiply(Panel a, double[] b, int bAt, Panel c, int height, int cols, int count, int parts, boolean add) {
        int most = DoubleBlocking.packedRows(height), depth = count * parts;
        if (band.length < most / DoublePackedTile.ROWS * DoublePackedTile.SIZE) {
            band = new double[most / DoublePackedTile.ROWS * DoublePackedTile.SIZE];
        }
        long corner = c.offset;
        for (int top = 0; top < height; top += most, a.offset += (long) most * Double.BYTES) {
            int rows = Math.min(most, height - top), end = rows / DoublePackedTile.ROWS * DoublePackedTile.SIZE;
            gate.admit(KERNEL, 2L * rows * cols * depth);
            DoublePackedTile.pack(a, rows, count, parts, band);
            for (int j = 0; j < cols; j += DoublePackedTile.COLS) {
                int some = Math.min(DoublePackedTile.COLS, cols - j);
                c.offset = corner + (long) top * Double.BYTES + j * c.stride;
                for (int at = 0; at < end; at += DoublePackedTile.SIZE) {
                    DoublePackedTile.multiply(band, at, b, bAt + j * B_STRIDE, c, some, depth, add);
                    if (!gate.leave()) {
                        return false;
                    }
                    c.offset += (long) DoublePackedTile.ROWS * Double.BYTES;
                }
            }
        }
        return true;
    }
}
