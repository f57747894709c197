package dev.starq.kernels.simd;

/**
 * Small matrices side by side, one in each vector lane: entry (i, j) of them all is one run of {@link #lanes} numbers.
 * Under each matrix stands the square one that collects its rotations.
 */
public final class LaneStack {

    /** Two columns count as orthogonal when their cosine is below this. */
    public static final double TOLERANCE = 0x1p-49;

    public final int rows;
    public final int height;
    public final int lanes;
    public final double[] data;

    /** Per column, a run of the lengths and a run of the pivot rows that {@link Simd#normaliseLanes} found. */
    public final double[] lengths;

    public final double[] pivots;

    public LaneStack(int rows, int cols, int lanes) {
        this.rows = rows;
        this.height = rows + cols;
        this.lanes = lanes;
        this.lengths = new double[cols * lanes];
        this.pivots = new double[cols * lanes];
        this.data = new double[height * cols * lanes];
    }

    public int at(int row, int col) {
        return (col * height + row) * lanes;
    }
}
