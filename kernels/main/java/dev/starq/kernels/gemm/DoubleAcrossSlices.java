package dev.starq.kernels.gemm;

import static dev.starq.kernels.View.asNative;
import static dev.starq.kernels.jit.DoubleLanes.BYTES;
import static dev.starq.kernels.jit.DoubleLanes.ORDER;
import static dev.starq.kernels.jit.DoubleLanes.SPECIES;
import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static jdk.incubator.vector.DoubleVector.fromMemorySegment;

import dev.starq.kernels.Element;
import dev.starq.kernels.View;
import dev.starq.kernels.Workspace;
import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import dev.starq.kernels.pack.Packed;
import dev.starq.kernels.pack.Transfer;
import java.lang.foreign.MemorySegment;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorShuffle;

/**
 * Products of slices so small that every loop within one is over before it pays. Each slice gets a vector lane instead,
 * or two if it is complex. The sums have the bits of the tiles.
 */
final class DoubleAcrossSlices implements Multiplier {

    static final Kernel KERNEL = new Kernel("DoubleAcrossSlices", 100, (call, memory) -> Vectors.drill(call, memory));

    private final Gate gate;
    private final Transfer transfer;
    private final DoubleMerge merge;
    private final DoubleTileTwin twin;
    private final Packed scratch;
    private final Task lanes;
    private final View sums;

    DoubleAcrossSlices(Workspace workspace) {
        gate = workspace.gate();
        transfer = Transfer.of(workspace);
        merge = new DoubleMerge(workspace);
        twin = new DoubleTileTwin(workspace);
        scratch = new Packed(workspace, 0);
        lanes = new Task(workspace::newView);
        sums = workspace.newView();
    }

    @Override
    public void multiply(Task task) {
        long flops = 2 * task.c.numbers() * task.c.parts() * task.a.cols();
        merge.set(task);
        if (!gate.isOpen(KERNEL)) {
            gate.refuse(KERNEL, flops);
            twin.multiply(task, merge);
            return;
        }
        int parts = task.c.parts();
        long run = Math.ceilDiv(task.c.count() * parts, LANES) * LANES, plane = run * task.c.rows() * task.c.cols();
        long ofA = run * task.a.rows() * task.a.cols(), ofB = run * task.b.rows() * task.b.cols();
        View all = scratch.reserve(task.c, Element.ofDoubles(parts), ofA + ofB + 3 * plane);
        reach(task.a, lanes.a, all, 0, run);
        reach(task.b, lanes.b, all, ofA, run);
        boolean storing = task.isPlain() && isInLanes(task.c);
        if (storing) {
            lanes.c.of(task.c);
        } else {
            place(task.c, lanes.c.on(all.memory(), all.element(), ofA + ofB), run);
        }
        gate.admit(KERNEL, flops);
        Vectors.run(lanes, Math.max(LANES, task.c.count() * parts), plane);
        gate.leave();
        if (!task.isPlain()) {
            sums.of(lanes.c).shaped(plane / parts, 1, 1);
            place(task.c, lanes.c.on(all.memory(), all.element(), ofA + ofB + 2 * plane), run);
            if (task.beta != 0) {
                transfer.copy(task.c, lanes.c);
            }
            merge.run(sums, plane, all.of(lanes.c).shaped(plane / parts, 1, 1), all);
        }
        if (!storing) {
            transfer.copy(lanes.c, task.c);
        }
    }

    /** Returns whether the kernel can take an operand where it lies, since neighbouring slices fill its vectors. */
    private static boolean isInLanes(View operand) {
        int parts = operand.parts();
        return operand.isNative()
                && operand.element() == Element.ofDoubles(parts)
                && operand.stride() == parts
                && operand.count() * parts >= LANES;
    }

    /** Points a view at an operand, or else at a copy of it from a place in the scratch on. */
    private void reach(View operand, View inLanes, View all, long at, long run) {
        if (isInLanes(operand)) {
            inLanes.of(operand);
        } else {
            transfer.copy(operand, place(operand, inLanes.on(all.memory(), all.element(), at), run));
        }
    }

    /** Gives each entry a run with that entry of all slices. The entries keep the order that they have in memory. */
    private static View place(View operand, View copy, long run) {
        long rows = operand.rows(), cols = operand.cols();
        boolean byRows = operand.isByRows();
        return copy.shaped(rows, cols, operand.count())
                .strided(byRows ? run * cols : run, byRows ? run : run * rows, operand.parts())
                .conjugateIf(operand.isConjugated());
    }

    private static final class Vectors {

        private static final VectorShuffle<Double> REAL_PARTS = VectorShuffle.fromOp(SPECIES, lane -> lane & ~1);
        private static final VectorShuffle<Double> IMAGINARY_PARTS = VectorShuffle.fromOp(SPECIES, lane -> lane | 1);
        private static final Task DRILLED = new Task(View::new);

        /** Takes two rows and two real columns at a time. Past an edge, the last one is computed again, and the last vector overlaps the one before it. */
        static void run(Task lanes, long run, long plane) {
            View a = lanes.a, b = lanes.b, c = lanes.c;
            MemorySegment ofA = asNative(a.memory()), ofB = asNative(b.memory()), ofC = asNative(c.memory());
            long aStep = Double.BYTES * a.colStride(),
                    bStep = Double.BYTES * b.rowStride(),
                    last = Double.BYTES * run - BYTES;
            boolean complex = c.parts() == 2;
            DoubleVector zero = DoubleVector.zero(SPECIES);
            for (long i = 0, j = 0; j < c.cols(); ) {
                long below = i + 1 < c.rows() ? 1 : 0, beside = complex || j + 1 == c.cols() ? 0 : 1;
                long left = Double.BYTES * a.at(i, 0, 0),
                        right = Double.BYTES * b.at(0, j, 0),
                        first = Double.BYTES * c.at(i, j, 0);
                long toRow = Double.BYTES * below * a.rowStride(), toCol = Double.BYTES * beside * b.colStride();
                long down = Double.BYTES * below * c.rowStride(),
                        across = Double.BYTES * (complex ? plane : beside * c.colStride());
                for (long next = 0, step = Kernel.opaque((int) BYTES); next < last + step; next += step) {
                    long lane = Math.min(next, last), x = left + lane, y = right + lane, terms = a.cols() * step;
                    DoubleVector c00 = zero, c10 = zero, c01 = zero, c11 = zero;
                    do {
                        DoubleVector a0 = fromMemorySegment(SPECIES, ofA, x, ORDER),
                                a1 = fromMemorySegment(SPECIES, ofA, x + toRow, ORDER);
                        DoubleVector b0 = fromMemorySegment(SPECIES, ofB, y, ORDER);
                        DoubleVector b1 = complex
                                ? b0.rearrange(IMAGINARY_PARTS)
                                : fromMemorySegment(SPECIES, ofB, y + toCol, ORDER);
                        b0 = complex ? b0.rearrange(REAL_PARTS) : b0;
                        c00 = a0.fma(b0, c00);
                        c10 = a1.fma(b0, c10);
                        c01 = a0.fma(b1, c01);
                        c11 = a1.fma(b1, c11);
                        x += aStep;
                        y += bStep;
                    } while ((terms -= step) > 0);
                    long at = first + lane;
                    c00.intoMemorySegment(ofC, at, ORDER);
                    c10.intoMemorySegment(ofC, at + down, ORDER);
                    c01.intoMemorySegment(ofC, at + across, ORDER);
                    c11.intoMemorySegment(ofC, at + across + down, ORDER);
                }
                i = i + 2 < c.rows() ? i + 2 : 0;
                j += i == 0 ? 1 + beside : 0;
            }
        }

        static void drill(int call, MemorySegment memory) {
            DRILLED.a.on(memory, Element.ofDoubles(1 + call % 2), 0).shaped(1 + call % 3, 1 + call % 5 / 2, 1);
            DRILLED.b.on(memory, DRILLED.a.element(), 0);
            DRILLED.c.of(DRILLED.a);
            run(DRILLED, 2L * LANES, 0);
        }
    }
}
