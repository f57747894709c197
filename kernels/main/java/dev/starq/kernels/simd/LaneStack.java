package dev.starq.kernels.simd;

import java.util.Arrays;

/**
 * Small matrices side by side, one in each vector lane: entry (i, j) of them all is one run of {@link #lanes} numbers.
 * Under each matrix stands the square one that collects its rotations. A complex entry takes two rows.
 */
public final class LaneStack {

    /** Two columns count as orthogonal when their cosine is below this. */
    public static final double TOLERANCE = 0x1p-49;

    public final int parts;
    public final int rows;
    public final int height;
    public final int lanes;
    public final double[] data;

    /** Per column, a run of the lengths and a run of the pivot rows that {@link Simd#normaliseLanes} found. */
    public final double[] lengths;

    public final double[] pivots;

    public LaneStack(int rows, int cols, int parts, int lanes) {
        this.parts = parts;
        this.rows = rows * parts;
        this.height = (rows + cols) * parts;
        this.lanes = lanes;
        this.lengths = new double[cols * lanes];
        this.pivots = new double[cols * lanes];
        this.data = new double[height * cols * lanes];
    }

    public int at(int row, int col) {
        return (col * height + row) * lanes;
    }

    /** For drills: makes the first two columns skew in some lanes, and leaves the others zero, so that they are skipped. */
    LaneStack halfSkew() {
        Arrays.fill(data, 0);
        Arrays.fill(data, at(0, 0), at(0, 0) + Simd.PAD, 1);
        Arrays.fill(data, at(0, 1), at(0, 1) + Simd.PAD, 1);
        return this;
    }
}
