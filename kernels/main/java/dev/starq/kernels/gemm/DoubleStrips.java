package dev.starq.kernels.gemm;

import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static dev.starq.kernels.jit.Platform.MANY_REGISTERS;

import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.jit.Workload;

/**
 * Runs {@link DoubleStrip} on the two kinds of real product where it beats the tiles: slices of so few rows that a tile would
 * spend its time on loading B, and a tall A times a few columns. There the cost is reading A from memory, and eight of its
 * columns at a time are few enough for the hardware prefetcher. What is left over goes to the tiles, with the same bits.
 */
@SuppressWarnings("cast") // The derived class needs the casts.
final class DoubleStrips implements Multiplier {

    static final Workload KERNELS = MANY_REGISTERS
            ? Workload.of(DoubleStrip1.KERNEL, DoubleStrip.KERNEL, DoubleOuterStrip.KERNEL)
            : Workload.of(DoubleStrip1.KERNEL, DoubleOuterStrip.KERNEL);

    /** The most rows of a strip. With 16 registers it is one vector high. */
    private static final int ROWS = (MANY_REGISTERS ? 2 : 1) * LANES;

    /** What a kernel saves on each number of A. */
    private static final double NANOS_PER_NUMBER = (double) 0.3;

    private final Gate gate;
    private final DoubleBlocked tiles;
    private final DoublePacked left, right;
    private final DoubleAligned aligned;
    private final Task rest;
    private final View a, b, factors;

    DoubleStrips(Workspace workspace) {
        gate = workspace.gate();
        tiles = new DoubleBlocked(workspace);
        left = new DoublePacked(workspace);
        right = new DoublePacked(workspace);
        aligned = DoubleAligned.of(workspace);
        rest = new Task(workspace::newView);
        a = workspace.newView();
        b = workspace.newView();
        factors = workspace.newView();
    }

    @Override
    public void start() {
        tiles.start();
        left.forget();
        right.forget();
    }

    @Override
    public void multiply(Task task) {
        boolean low = task.c.rows() <= ROWS;
        if (!DoubleBlocked.isNative(task.c) || !(low ? multiplyLow(task) : multiplyTall(task))) {
            tiles.multiply(task);
        }
    }

    private boolean multiplyLow(Task task) {
        long rows = task.c.rows(), cols = task.c.cols(), depth = task.a.cols(), count = task.c.count();
        // A column of less than a vector spills into the next ones, which must be written later, and once only.
        if (rows < LANES && !(task.c.isPacked() && depth <= DoubleStrip.DEPTH)) {
            return false;
        }
        boolean outer = task.b.isByRows()
                && DoubleBlocked.isNative(b.of(task.b).transpose())
                && Math.max(rows, cols) <= LANES
                && depth <= DoubleOuterStrip.DEPTH;
        if (!outer && task.b.isByRows() && rows >= LANES) {
            return false;
        }
        Kernel kernel = outer ? DoubleOuterStrip.KERNEL : rows > LANES ? DoubleStrip.KERNEL : DoubleStrip1.KERNEL;
        // No vector may be written beyond the task, so its last slices may be left to the tiles.
        long done = count - Math.ceilDiv(Math.max(0, LANES - rows), rows * cols);
        if (done <= 0 || !gate.prefers(kernel, NANOS_PER_NUMBER * task.a.numbers())) {
            return false;
        }
        rest.a.of(task.a).slices(0, done);
        rest.b.of(task.b).slices(0, done);
        rest.c.of(task.c).slices(0, done);
        if (!(reach(rest.a, left, 0)
                && (outer ? DoubleAligned.hasRoomAfter(rest.b) : reach(rest.b, right, 1))
                && run(kernel, 0, depth))) {
            return false;
        }
        if (done < count) {
            rest.a.of(task.a).slices(done, count);
            rest.b.of(task.b).slices(done, count);
            rest.c.of(task.c).slices(done, count);
            tiles.multiply(rest.set(1, 0, Part.ALL));
        }
        return true;
    }

    /** Moves a view to a copy in one half of the aligned memory, unless the kernels can read it as it lies. False if that is too small. */
    private boolean reach(View operand, DoublePacked array, int half) {
        return (DoubleBlocked.isNative(operand) && DoubleAligned.hasRoomAfter(operand))
                || aligned.move(operand.of(array.packLeft(operand, false)), half);
    }

    /** The kernel takes the strips of a tall slice for slices of their own. */
    private boolean multiplyTall(Task task) {
        long rows = task.c.rows(),
                strips = rows / ROWS,
                done = strips * ROWS,
                count = task.c.count(),
                depth = task.a.cols();
        Kernel kernel = MANY_REGISTERS ? DoubleStrip.KERNEL : DoubleStrip1.KERNEL;
        if (task.a.colStride() < Plan.FAR
                || !DoubleBlocked.isNative(task.a)
                || !gate.prefers(kernel, NANOS_PER_NUMBER * task.a.numbers())
                || !reach(factors.of(task.b), right, 1)) {
            return false;
        }
        // Slices that lie between each other's columns take each step in turn, which follows the memory.
        long step = task.a.isInterleaved() ? DoubleStrip.DEPTH : depth;
        for (long k = 0; k < depth; k += step) {
            for (long slice = 0; slice < count; slice++) {
                rest.a.of(task.a).slice(slice).shaped(ROWS, depth, strips).strided(1, task.a.colStride(), ROWS);
                rest.b.of(factors).slice(slice).strided(1, factors.colStride(), 0);
                rest.c
                        .of(task.c)
                        .slice(slice)
                        .shaped(ROWS, task.c.cols(), strips)
                        .strided(1, task.c.colStride(), ROWS);
                if (!run(kernel, k, Math.min(depth, k + step))) {
                    return false;
                }
            }
        }
        if (done < rows) {
            rest.a.of(task.a).rows(done, rows);
            rest.b.of(task.b);
            rest.c.of(task.c).rows(done, rows);
            tiles.multiply(rest.set(1, 0, Part.ALL));
        }
        return true;
    }

    /** Adds some terms of the sums. Returns false if the kernel has gone cold. */
    private boolean run(Kernel kernel, long from, long to) {
        for (long k = from, end; k < to; k = end) {
            end = Math.min(to, k + DoubleStrip.DEPTH);
            a.of(rest.a).columns(k, end);
            b.of(rest.b).rows(k, end);
            gate.admit(kernel, 2 * rest.c.numbers() * (end - k));
            if (kernel == DoubleOuterStrip.KERNEL) {
                DoubleOuterStrip.Vectors.run(a, b, rest.c);
            } else if (kernel == DoubleStrip.KERNEL) {
                DoubleStrip.Vectors.run(a, b, rest.c, k > 0);
            } else {
                DoubleStrip1.Vectors.run(a, b, rest.c, k > 0);
            }
            if (!gate.leave()) {
                return false;
            }
        }
        return true;
    }
}
