package dev.starq.kernels.lanes;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Workload;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Small matrices side by side, one in each vector lane: entry (i, j) of them all is one run of {@link #lanes} numbers.
 * Under each matrix stands the square one that collects its rotations. A complex entry takes two rows.
 */
public final class LaneStack {

    /** Two columns count as orthogonal when their cosine is below this. */
    public static final double TOLERANCE = 0x1p-49;

    public static final Workload WORKLOAD = Workload.of(LaneRotation.KERNEL, LaneNormalisation.KERNEL);

    private static final LaneStack[] DRILLED = IntStream.range(0, 4)
            .mapToObj(i -> new LaneStack(1 + i % 2 * 5, 2, 1 + i / 2, 2 * PAD))
            .toArray(LaneStack[]::new);

    public final int parts;
    public final int rows;
    public final int height;
    public final int lanes;
    public final double[] data;

    /** Per column, a run of the lengths and a run of the pivot rows that {@link #normalise} found. */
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

    /**
     * Applies one Jacobi rotation to columns p and q in every matrix of the stack.
     *
     * @return a bit for each matrix whose columns were not orthogonal already
     */
    public long rotate(Gate gate, int p, int q) {

        if (!gate.enter(LaneRotation.KERNEL, 6L * lanes * (rows + height))) {
            return LaneRotation.twin(this, p, q);
        }
        long rotated = LaneRotation.Vectors.run(this, p, q);
        gate.leave();
        return rotated;
    }

    /**
     * In every matrix, gives a column length 1 and a positive pivot, and records its length and that pivot.
     * The pivot is the first entry of largest magnitude among the rows {@code from} up to {@code to}.
     */
    public void normalise(Gate gate, int col, int from, int to) {
        if (gate.enter(LaneNormalisation.KERNEL, 6L * lanes * height)) {
            LaneNormalisation.Vectors.run(this, col, from, to);
            gate.leave();
        } else {
            LaneNormalisation.twin(this, col, from, to);
        }
    }

    /** Returns a stack whose first two columns are skew in some lanes, and zero in the others, which are then skipped. */
    static LaneStack forDrill(int call, int parts) {
        LaneStack stack = DRILLED[2 * (parts - 1) + Math.min(call, 1)];
        Arrays.fill(stack.data, 0);
        Arrays.fill(stack.data, stack.at(0, 0), stack.at(0, 0) + PAD, 1);
        Arrays.fill(stack.data, stack.at(0, 1), stack.at(0, 1) + PAD, 1);
        return stack;
    }
}
