package dev.starq.kernels.pack;

import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.starq.kernels.View;
import dev.starq.kernels.jit.Gate;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * Copies between two views of one precision. Runs move by bulk copies, which are fast on every kind of memory, even in the
 * interpreter. Anything else is reordered tile by tile: by {@link DoubleTransposer} in native memory, or by scalar code in
 * arrays. A side that lies in the other kind of memory is staged.
 */
final class DoubleStrided {

    /** A shorter run is not worth a bulk copy of its own, if it can share one with its neighbours. */
    private static final int SHORT_RUN = 12;

    private final Gate gate;
    private final Box box = new Box();

    /** The size of the present tile. */
    private final int[] size = new int[3];

    /** Each stage has room for a tile of the source, and then one of the target. */
    private final double[] arrayStage = new double[2 * Box.CAPACITY];

    private final MemorySegment nativeStage = Arena.ofAuto().allocate(2L * Double.BYTES * Box.CAPACITY, 64);

    DoubleStrided(Gate gate) {
        this.gate = gate;
    }

    void copy(View from, View to) {
        boolean conjugating = from.isConjugated() != to.isConjugated();
        if (!conjugating && from.isPacked() && to.isPacked()) {
            bulk(from.memory(), from.offset(), to.memory(), to.offset(), from.numbers());
            return;
        }
        box.set(from, to);
        if (!conjugating && box.commonRun() >= SHORT_RUN) {
            copyRuns(from, to, box.from.order[1], box.from.order[2]);
            return;
        }
        box.planTiles();
        long[] all = box.size, extent = box.extent;
        int inner = box.from.order[0], middle = box.from.order[1], outer = box.from.order[2];
        for (long k = 0; k < all[outer]; k += extent[outer]) {
            for (long j = 0; j < all[middle]; j += extent[middle]) {
                for (long i = 0; i < all[inner]; i += extent[inner]) {
                    long x = start(inner, i), y = start(middle, j), z = start(outer, k);
                    long[] in = box.from.step, out = box.to.step;
                    long at = from.offset() + x * in[inner] + y * in[middle] + z * in[outer];
                    copyTile(
                            from, at, to, to.offset() + x * out[inner] + y * out[middle] + z * out[outer], conjugating);
                }
            }
        }
    }

    private void copyRuns(View from, View to, int middle, int outer) {
        long run = box.commonRun(), fromStep = box.from.step[middle], toStep = box.to.step[middle];
        for (long k = 0; k < box.size[outer]; k++) {
            long at = from.offset() + k * box.from.step[outer], toAt = to.offset() + k * box.to.step[outer];
            for (long j = box.size[middle]; j > 0; j--, at += fromStep, toAt += toStep) {
                bulk(from.memory(), at, to.memory(), toAt, run);
            }
        }
    }

    /** Sizes the tile along an axis and returns its start. A sliver at the end reaches back, so that it fills a vector. */
    private long start(int axis, long next) {
        long start = Math.min(next, box.size[axis] - Math.min(box.extent[axis], Box.UNIT));
        size[axis] = (int) Math.min(box.extent[axis], box.size[axis] - start);
        return start;
    }

    private void copyTile(View from, long at, View to, long toAt, boolean conjugating) {
        int along = box.from.order[0], across = box.to.order[0], parts = box.parts;
        long numbers = (long) size[0] * size[1] * size[2] * parts;
        boolean vectors = !conjugating
                && along != across
                && box.from.step[along] == parts
                && box.from.step[across] > 0
                && box.to.step[across] == parts
                && size[along] >= DoubleTransposer.SIDE
                && size[across] * parts >= LANES
                && gate.prefers(DoubleTransposer.KERNEL, numbers);
        Object stage = vectors ? nativeStage : arrayStage, source = from.memory(), target = to.memory();
        long[] in = box.from.step, out = box.to.step;
        if (!(vectors ? from.isNative() : source instanceof double[])) {
            moveRuns(box.from, source, at, stage, 0);
            source = stage;
            in = box.from.stagedStep;
            at = 0;
        }
        boolean staged = !(vectors ? to.isNative() : target instanceof double[]);
        target = staged ? stage : target;
        out = staged ? box.to.stagedStep : out;
        long place = staged ? Box.CAPACITY : toAt;
        if (vectors) {
            gate.admitUncounted(DoubleTransposer.KERNEL, numbers);
            for (int outer = 3 - along - across, k = 0; k < size[outer]; k++, at += in[outer], place += out[outer]) {
                DoubleTransposer.Vectors.run(
                        (MemorySegment) source,
                        at,
                        in[across],
                        (MemorySegment) target,
                        place,
                        out[along],
                        size[across],
                        size[along],
                        parts);
            }
            gate.leave();
        } else {
            reorder((double[]) source, (int) at, in, (double[]) target, (int) place, out, conjugating ? -1 : 1);
        }
        if (staged) {
            moveRuns(box.to, to.memory(), toAt, stage, Box.CAPACITY);
        }
    }

    /** Moves the present tile from the source to the stage, or from the stage to the target. */
    private void moveRuns(Box.Side side, Object memory, long corner, Object stage, long first) {
        int inner = side.order[0], middle = side.order[1], outer = side.order[2];
        long run = box.parts;
        for (int i = 0; i < side.joined; i++) {
            run += side.step[side.order[i]] * (size[side.order[i]] - 1);
        }
        for (int k = 0; k < (side.joined > 2 ? 1 : size[outer]); k++) {
            for (int j = 0; j < (side.joined > 1 ? 1 : size[middle]); j++) {
                long at = corner + j * side.step[middle] + k * side.step[outer];
                long staged = first + j * side.stagedStep[middle] + k * side.stagedStep[outer];
                for (int i = side.joined > 0 ? 1 : size[inner]; i > 0; i--, at += side.step[inner], staged += run) {
                    if (first == 0) {
                        bulk(memory, at, stage, staged, run);
                    } else {
                        bulk(stage, staged, memory, at, run);
                    }
                }
            }
        }
    }

    /** The inner loop takes the longest axis. The sign is that of the imaginary parts. */
    private void reorder(double[] from, int at, long[] in, double[] to, int toAt, long[] out, int sign) {
        int inner = size[0] >= Math.max(size[1], size[2]) ? 0 : size[1] >= size[2] ? 1 : 2;
        int middle = box.from.order[0] == inner ? box.from.order[1] : box.from.order[0], outer = 3 - inner - middle;
        for (int k = 0; k < size[outer]; k++, at += (int) in[outer], toAt += (int) out[outer]) {
            for (int j = 0, p = at, q = toAt; j < size[middle]; j++, p += (int) in[middle], q += (int) out[middle]) {
                move(from, p, (int) in[inner], to, q, (int) out[inner], size[inner], box.parts == 1 ? 0 : sign);
            }
        }
    }

    /** A sign of 0 stands for real entries. */
    private static void move(double[] from, int at, int step, double[] to, int toAt, int toStep, int count, int sign) {
        for (int i = 0; sign == 0 && i < count; i++, at += step, toAt += toStep) {
            to[toAt] = from[at];
        }
        for (int i = 0; sign != 0 && i < count; i++, at += step, toAt += toStep) {
            to[toAt] = from[at];
            to[toAt + 1] = sign > 0 ? from[at + 1] : -from[at + 1];
        }
    }

    private static void bulk(Object from, long at, Object to, long toAt, long count) {
        if (from instanceof double[] source && to instanceof double[] target) {
            System.arraycopy(source, (int) at, target, (int) toAt, (int) count);
        } else if (from instanceof double[] source) {
            MemorySegment.copy(
                    source, (int) at, (MemorySegment) to, JAVA_DOUBLE_UNALIGNED, Double.BYTES * toAt, (int) count);
        } else if (to instanceof double[] target) {
            MemorySegment.copy(
                    (MemorySegment) from, JAVA_DOUBLE_UNALIGNED, Double.BYTES * at, target, (int) toAt, (int) count);
        } else {
            MemorySegment.copy(
                    (MemorySegment) from,
                    Double.BYTES * at,
                    (MemorySegment) to,
                    Double.BYTES * toAt,
                    Double.BYTES * count);
        }
    }
}
