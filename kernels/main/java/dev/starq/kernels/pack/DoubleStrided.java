package dev.starq.kernels.pack;

import static dev.starq.kernels.jit.DoubleWidth.LANES;
import static java.lang.foreign.ValueLayout.JAVA_DOUBLE_UNALIGNED;

import dev.starq.kernels.View;
import dev.starq.kernels.jit.Gate;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;

/**
 * Copies between two views of one precision. Runs move by {@link DoubleRuns}. Anything else is reordered tile by tile: by {@link DoubleTransposer} in native memory, or by scalar code in
 * arrays. A side that lies in the other kind of memory is staged.
 */
final class DoubleStrided {

    private final Gate gate;
    private final Box box = new Box();
    private final Pile pile = new Pile();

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
            DoubleRuns.bulk(from.memory(), from.offset(), to.memory(), to.offset(), from.numbers());
            return;
        }
        box.set(from, to);
        if (!conjugating && box.commonRun() >= Math.max(4, LANES)) {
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
            DoubleRuns.copy(gate, from.memory(), at, fromStep, to.memory(), toAt, toStep, run, box.size[middle]);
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
            int outer = 3 - along - across;
            pile.of(size[outer], in[outer], (size[outer] - 1) * in[outer], out[outer]);
            DoubleTransposer.Vectors.run(
                    source, at, in[across], target, place, out[along], size[across], size[along], parts, pile);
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
        int inner = side.order[0],
                middle = side.order[1],
                outer = side.order[2],
                count = side.joined > 1 ? 1 : size[middle];
        long run = box.parts, step = side.step[middle], stagedStep = side.stagedStep[middle];
        for (int i = 0; i < side.joined; i++) {
            run += side.step[side.order[i]] * (size[side.order[i]] - 1);
        }
        for (int k = 0; k < (side.joined > 2 ? 1 : size[outer]); k++) {
            long at = corner + k * side.step[outer], staged = first + k * side.stagedStep[outer];
            if (side.joined == 0) {
                for (int j = 0; j < count; j++, at += step, staged += stagedStep) {
                    moveScattered(
                            (MemorySegment) memory,
                            at,
                            side.step[inner],
                            (int) staged,
                            size[inner],
                            box.parts,
                            first == 0);
                }
            } else if (run < 8 && count > 1 && stagedStep == run && stage instanceof double[]) {
                moveScattered((MemorySegment) memory, at, step, (int) staged, count, (int) run, first == 0);
            } else if (first == 0) {
                DoubleRuns.copy(gate, memory, at, step, stage, staged, stagedStep, run, count);
            } else {
                DoubleRuns.copy(gate, stage, staged, stagedStep, memory, at, step, run, count);
            }
        }
    }

    /** Moves so many runs that are too short for any other copy, number by number. */
    private void moveScattered(
            MemorySegment memory, long at, long step, int staged, int count, int run, boolean reading) {
        for (int number = 0; number < run; number++) {
            for (int i = staged + number, end = i + count * run; i != end; i += run, at += step) {
                if (reading) {
                    arrayStage[i] = memory.getAtIndex(JAVA_DOUBLE_UNALIGNED, at);
                } else {
                    memory.setAtIndex(JAVA_DOUBLE_UNALIGNED, at, arrayStage[i]);
                }
            }
            at += 1 - count * step;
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
}
