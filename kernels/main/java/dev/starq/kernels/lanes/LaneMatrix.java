package dev.starq.kernels.lanes;

import static dev.starq.kernels.pack.Dense.PAD;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Workload;
import dev.starq.kernels.pack.Transfer;
import java.util.Arrays;

/**
 * A group of small matrices side by side, one in each lane: each part of entry (i, j) is one run of {@link #GROUP}
 * numbers. Every method does the same to all matrices, and no lane affects another.
 */
public final class LaneMatrix {

    /** How many matrices lie side by side. */
    public static final int GROUP = 2 * PAD;

    public static final Workload WORKLOAD = Workload.of(LaneProduct.KERNEL);

    /** With more parts than this in each matrix, a group is so far out of L1 that one matrix at a time is faster. */
    private static final int CAPACITY = 2048;

    /** Beyond these sizes, the columns of one matrix fill vectors well enough. */
    private static final int MAX_SIDE = 22, MAX_COMPLEX_SIDE = 14, MAX_HEIGHT = 96;

    public final int parts;
    public final int rows;
    public final int cols;
    public final double[] data;

    /** The distance from an entry to the one below it. */
    public final int down;

    private final Gate gate;
    private final Transfer transfer;
    private final View slices = new View(), runs = new View();
    private final double[] packed;

    /** A column beyond the last is scratch for the caller. */
    public LaneMatrix(int parts, int rows, int cols, Workspace workspace) {
        this.parts = parts;
        this.rows = rows;
        this.cols = cols;
        gate = workspace.gate();
        transfer = Transfer.of(workspace);
        down = parts * GROUP;
        data = new double[(rows * (cols + 1) + 1) * down];
        packed = new double[rows * cols * down];
    }

    /** Returns whether lanes suit the matrices of a batch, with so many more columns beside each. */
    public static boolean suits(Batch a, long more) {
        int parts = a.element().parts();
        return Math.min(a.rows(), a.cols()) <= (parts == 1 ? MAX_SIDE : MAX_COMPLEX_SIDE)
                && a.rows() * parts <= MAX_HEIGHT
                && a.rows() * (a.cols() + more) * parts <= CAPACITY;
    }

    public boolean hasShape(long height, long width) {
        return rows == height && cols == width;
    }

    public int at(int row, int col) {
        return (col * rows + row) * down;
    }

    /** Returns one more entry, for the result of a dot product. */
    public int spare() {
        return at(0, cols + 1);
    }

    /** Deals matrices of this height out to the lanes, from a column on. */
    public void read(Batch from, long first, int count, int col) {
        int size = transfer.read(transfer.view(from).slices(first, first + count), packed) / count;
        // Idle lanes repeat the last matrix, so that they meet no slow subnormal numbers.
        for (int lane = count; lane < GROUP; lane++) {
            System.arraycopy(packed, (count - 1) * size, packed, lane * size, size);
        }
        show(rows * parts, (int) from.cols(), col);
        transfer.copy(slices, runs);
    }

    /** Collects matrices from the leading rows, from a column on. */
    public void write(int col, Batch to, long first, int count) {
        show((int) to.rows() * parts, (int) to.cols(), col);
        transfer.copy(runs, slices);
        transfer.write(packed, transfer.view(to).slices(first, first + count));
    }

    /** Points the two views at real matrices of a shape: one after the other, and in the lanes from a column on. */
    private void show(int height, int width, int col) {
        slices.on(packed, Element.FLOAT64, 0).shaped(height, width, GROUP);
        runs.on(data, Element.FLOAT64, at(0, col)).shaped(height, width, GROUP).strided(GROUP, at(0, 1), 1);
    }

    public void clear(int at, int count) {
        Arrays.fill(data, at, at + count * down, 0);
    }

    /** Adds the squared magnitudes of so many entries to the run at {@code sum}. */
    public void addSquares(int at, int count, int sum) {
        LaneProduct.add(gate, data, 1, 0, at, at, GROUP, sum, 0, count * parts);
    }

    /** Sets the spare entry to x' y, for so many entries. */
    public void dot(int x, int y, int count) {
        clear(spare(), 1);
        LaneProduct.add(gate, data, 1, 1 - parts, x, y, down, spare(), 0, count);
    }

    /** Subtracts from y the product of x and the entry at {@code factor}, for so many entries. */
    public void subtract(int x, int factor, int y, int count) {
        LaneProduct.add(gate, data, -1, 1 - parts, x, factor, 0, y, down, count);
    }

    /** Multiplies so many entries, {@code step} apart, by the entry at {@code factor}. */
    public void scale(int at, int step, int count, int factor) {
        double[] d = data;
        for (int i = 0; i < count; i++, at += step) {
            for (int lane = 0; lane < GROUP; lane++) {
                double x = d[at + lane], re = d[factor + lane];
                if (parts == 1) {
                    d[at + lane] = x * re;
                } else {
                    double y = d[at + GROUP + lane], im = d[factor + GROUP + lane];
                    d[at + lane] = x * re - y * im;
                    d[at + GROUP + lane] = x * im + y * re;
                }
            }
        }
    }

    /** Returns the imaginary part of the entry whose real part is {@code data[index]}. */
    public double imaginary(int index) {
        return parts == 1 ? 0 : data[index + GROUP];
    }

    /** Sets the entry of one lane. Real entries ignore im. */
    public void set(int index, double re, double im) {
        data[index] = re;
        if (parts == 2) {
            data[index + GROUP] = im;
        }
    }

    /** Returns the squared norm of some columns in each lane. */
    public double[] squaredNorms(int col, int count, int height, double[] out) {
        clear(spare(), 1);
        for (int j = col; j < col + count; j++) {
            addSquares(at(0, j), height, spare());
        }
        System.arraycopy(data, spare(), out, 0, GROUP);
        return out;
    }
}
