package dev.starq.kernels.pack;

import static dev.starq.kernels.jit.DoubleWidth.LANES;

import dev.starq.kernels.jit.Gate;
import dev.starq.kernels.jit.Kernel;
import java.lang.foreign.MemorySegment;

/** Copies a box of three axes into an array in which they have other steps. Sizes count entries, and steps numbers. */
final class DoubleReordering {

    /** A transposition goes down so many entries of its lines at a time, so that the lines that it writes stay in L1. */
    private static final int STRETCH = 128;

    private final Gate gate;

    DoubleReordering(Gate gate) {
        this.gate = gate;
    }

    void copy(double[] from, long at, long[] fromStep, double[] to, long toAt, long[] toStep, int[] size, int parts) {
        if (transpose(from, at, fromStep, to, toAt, toStep, size, parts)) {
            return;
        }
        // The inner loop takes the longest axis, or in a transposition that along the source.
        int source = runningAxis(fromStep, size, 8), target = runningAxis(toStep, size, 4);
        boolean turning = source >= 0 && target >= 0 && source != target;
        int inner = turning ? source : size[0] >= Math.max(size[1], size[2]) ? 0 : size[1] >= size[2] ? 1 : 2;
        int side = turning ? target : inner == 0 ? 1 : 0, outer = 3 - inner - side, count = size[inner];
        int fromInner = (int) fromStep[inner], fromSide = (int) fromStep[side];
        int toInner = (int) toStep[inner], toSide = (int) toStep[side];
        for (int k = 0; k < size[outer]; k++, at += fromStep[outer], toAt += toStep[outer]) {
            int j = 0;
            for (; turning && j + 4 <= size[side]; j += 4) {
                turnFour(from, (int) at + j * fromSide, fromSide, to, (int) toAt + j, toInner, count);
            }
            for (; j < size[side]; j++) {
                move(from, (int) at + j * fromSide, fromInner, to, (int) toAt + j * toSide, toInner, count, parts);
            }
        }
    }

    /**
     * Does the copy in vector registers, from an array or from native memory.
     *
     * @return false unless it is a transposition of long enough real lines, and the kernel is compiled
     */
    boolean transpose(
            Object from, long at, long[] fromStep, double[] to, long toAt, long[] toStep, int[] size, int parts) {
        int side = DoubleTransposer.SIDE,
                source = runningAxis(fromStep, size, LANES),
                target = runningAxis(toStep, size, side);
        if (parts == 2 || source < 0 || target < 0 || source == target) {
            return false;
        }
        boolean direct = from instanceof MemorySegment;
        int outer = 3 - source - target, length = size[source], width = size[target], step = (int) toStep[source];
        long end = toAt + (size[outer] - 1) * toStep[outer] + (length - 1L) * step + width + LANES - side;
        Kernel kernel = direct ? DoubleDirectTransposer.KERNEL : DoubleTransposer.KERNEL;
        if (end > to.length) {
            return false;
        }
        for (int k = 0; k < size[outer]; k++, at += fromStep[outer], toAt += toStep[outer]) {
            for (int i = 0, some; i < length; i += some) {
                some = length - i < 2 * STRETCH ? length - i : STRETCH;
                // A kernel that is missing loses time on the whole box.
                if (!gate.enterUncounted(
                        kernel, (long) width * (kernel.isCompiled() ? some : (long) length * size[outer]))) {
                    return false;
                }
                for (int next = 0; next < width; next += side) {
                    int j = Math.min(next, width - side), place = (int) toAt + i * step + j;
                    long corner = at + i + j * fromStep[target];
                    if (direct) {
                        DoubleDirectTransposer.Vectors.run(from, corner, fromStep[target], to, place, step, some);
                    } else {
                        DoubleTransposer.Vectors.run(from, corner, fromStep[target], to, place, step, some);
                    }
                }
                gate.leave();
            }
        }
        return true;
    }

    /** The axis along which at least so many numbers follow each other, or -1. */
    private static int runningAxis(long[] step, int[] size, int least) {
        for (int axis = 0; axis < 3; axis++) {
            if (step[axis] == 1 && size[axis] >= least) {
                return axis;
            }
        }
        return -1;
    }

    /** Four lines at once need a quarter of the range checks. */
    private static void turnFour(double[] from, int at, int side, double[] to, int toAt, int toStep, int count) {
        int second = at + side, third = second + side, fourth = third + side;
        for (int i = 0; i < count; i++, toAt += toStep) {
            to[toAt] = from[at + i];
            to[toAt + 1] = from[second + i];
            to[toAt + 2] = from[third + i];
            to[toAt + 3] = from[fourth + i];
        }
    }

    private static void move(double[] from, int at, int step, double[] to, int toAt, int toStep, int count, int parts) {
        for (int i = 0; parts == 1 && i < count; i++, at += step, toAt += toStep) {
            to[toAt] = from[at];
        }
        for (int i = 0; parts == 2 && i < count; i++, at += step, toAt += toStep) {
            to[toAt] = from[at];
            to[toAt + 1] = from[at + 1];
        }
    }
}
