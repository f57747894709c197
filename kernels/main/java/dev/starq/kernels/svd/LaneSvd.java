package dev.starq.kernels.svd;

import dev.starq.kernels.Batch;
import dev.starq.kernels.Matrix;
import dev.starq.kernels.dense.Transfer;
import dev.starq.kernels.simd.LaneStack;
import dev.starq.kernels.simd.Simd;
import dev.starq.kernels.simd.SimdSource;
import java.util.Arrays;

/**
 * Plain one-sided Jacobi on a group of small real slices, one in each vector lane. Order and signs are those of
 * {@link Triplets}. A slice's result does not depend on its neighbours.
 */
final class LaneSvd {

    /** Beyond this size, the eight or so sweeps of plain Jacobi cost more than preconditioning. */
    private static final int MAX_COLS = 24;

    private static final int MAX_ROWS = 64;
    private static final int MAX_SWEEPS = 16;

    /** A group of this many numbers stays in L1. */
    private static final int CAPACITY = 4096;

    /** With a squared value below this, the fourth powers in a rotation underflow. */
    private static final double MIN_SQUARE = 1e-100;

    private final SimdSource source;
    private final Transfer transfer = new Transfer();
    private final boolean flipped;
    private final int rows;
    private final int cols;
    private final int rank;
    private final LaneStack stack;
    private final int[] pairs;
    private final double[] input;
    private final double[] scales;
    private final double[] lengths;
    private final int[] pivots;
    private final double[] uOut;
    private final double[] valuesOut;
    private final double[] vOut;

    LaneSvd(Batch a, int rank, SimdSource source) {
        this.source = source;
        this.rank = rank;
        flipped = a.rows() < a.cols();
        rows = (int) Math.max(a.rows(), a.cols());
        cols = (int) Math.min(a.rows(), a.cols());
        int lanes = groupSize(a);
        stack = new LaneStack(rows, cols, lanes);
        pairs = roundRobin(cols);
        input = new double[lanes * rows * cols];
        scales = new double[lanes];
        lengths = new double[cols];
        pivots = new int[cols];
        uOut = new double[lanes * (int) a.rows() * rank];
        valuesOut = new double[lanes * rank];
        vOut = new double[lanes * (int) a.cols() * rank];
    }

    static boolean suits(Batch a, Factors out) {
        long cols = Math.min(a.rows(), a.cols());
        return a.element().parts() == 1
                && cols <= MAX_COLS
                && Math.max(a.rows(), a.cols()) <= MAX_ROWS
                && Math.max(out.u().cols(), out.v().cols()) <= cols;
    }

    static int groupSize(Batch a) {
        long numbers = (a.rows() + a.cols()) * Math.min(a.rows(), a.cols());
        return Math.clamp(CAPACITY / numbers & -Simd.PAD, Simd.PAD, 4 * Simd.PAD);
    }

    /**
     * Decomposes at most {@link #groupSize} slices.
     *
     * @return a bit for each slice that is left to the general route: singular, not finite or not converged
     */
    long decompose(Batch a, Factors out, double[] tails, int tailsAt) {
        int count = (int) a.count();
        copy(a, input, true);
        spread(count);
        long failed = -1;
        Simd simd = source.get();
        for (int sweep = 0; sweep < MAX_SWEEPS && failed != 0; sweep++) {
            failed = 0;
            for (int i = 0; i < pairs.length; i += 2) {
                failed |= simd.rotateLanes(stack, pairs[i], pairs[i + 1]);
            }
        }
        for (int lane = 0; lane < count; lane++) {
            if (measure(lane)) {
                tails[tailsAt + lane] = collect(lane);
            } else {
                failed |= 1L << lane;
            }
        }
        copy(out.u(), uOut, false);
        copy(out.values(), valuesOut, false);
        copy(out.v(), vOut, false);
        return failed;
    }

    /** Deals the slices out to the lanes: tall, scaled by a power of two, and above an identity. */
    private void spread(int count) {
        double[] data = stack.data;
        Arrays.fill(data, 0);
        int size = rows * cols, lanes = stack.lanes, rowStep = flipped ? cols : 1, colStep = flipped ? 1 : rows;
        for (int lane = 0; lane < count; lane++) {
            // Non-negative doubles are ordered like their bits.
            long largest = Double.doubleToRawLongBits(Double.MIN_NORMAL);
            for (int i = lane * size; i < (lane + 1) * size; i++) {
                largest = Math.max(largest, Double.doubleToRawLongBits(input[i]) & 0x7ff0000000000000L);
            }
            scales[lane] = Double.longBitsToDouble(largest);
            double factor = 1 / scales[lane];
            for (int j = 0; j < cols; j++) {
                for (int i = 0, from = lane * size + j * colStep, to = stack.at(0, j) + lane; i < rows; i++) {
                    data[to + i * lanes] = input[from + i * rowStep] * factor;
                }
                data[stack.at(rows + j, j) + lane] = 1;
            }
        }
    }

    /** Finds the values and the pivots of one slice, and whether they can be trusted. */
    private boolean measure(int lane) {
        double[] data = stack.data;
        int lanes = stack.lanes, top = flipped ? 0 : rows, length = flipped ? rows : cols;
        boolean regular = true;
        for (int j = 0; j < cols; j++) {
            double sum = 0, largest = 0;
            for (int i = 0, at = stack.at(0, j) + lane; i < rows; i++, at += lanes) {
                sum += data[at] * data[at];
            }
            for (int i = 0, at = stack.at(top, j) + lane; i < length; i++, at += lanes) {
                if (Math.abs(data[at]) > largest) {
                    largest = Math.abs(data[at]);
                    pivots[j] = i;
                }
            }
            lengths[j] = Math.sqrt(sum);
            regular &= sum >= MIN_SQUARE;
        }
        return regular;
    }

    /** Writes the leading triplets of one slice to the output buffers. Returns the norm of the others. */
    private double collect(int lane) {
        double[] data = stack.data, tall = flipped ? vOut : uOut, square = flipped ? uOut : vOut;
        int lanes = stack.lanes;
        double tail = 0;
        for (int j = 0; j < cols; j++) {
            double value = lengths[j];
            int place = 0;
            for (int k = 0; k < cols; k++) {
                place += lengths[k] > value ? 1 : 0;
                if (lengths[k] == value && k != j && (pivots[k] == pivots[j] ? k < j : pivots[k] < pivots[j])) {
                    place++;
                }
            }
            if (place >= rank) {
                tail += value * value;
                continue;
            }
            int slot = lane * rank + place, from = stack.at(0, j) + lane;
            double sign = Math.copySign(1, data[from + ((flipped ? 0 : rows) + pivots[j]) * lanes]),
                    factor = sign / value;
            valuesOut[slot] = value * scales[lane];
            // Adding zero turns -0 into 0: a lane that rests while others rotate may see either.
            for (int i = 0; i < rows; i++, from += lanes) {
                tall[slot * rows + i] = data[from] * factor + 0.0;
            }
            for (int i = 0; i < cols; i++, from += lanes) {
                square[slot * cols + i] = data[from] * sign + 0.0;
            }
        }
        return Math.sqrt(tail) * scales[lane];
    }

    private void copy(Batch batch, double[] buffer, boolean reading) {
        int height = (int) batch.rows(), size = height * (int) batch.cols();
        boolean packed = batch.isPacked();
        for (int slice = 0; slice < (packed ? 1 : batch.count()); slice++) {
            Matrix matrix = packed ? batch.first().columns(0, batch.cols() * batch.count()) : batch.get(slice);
            if (reading) {
                transfer.read(matrix, buffer, slice * size, height);
            } else {
                transfer.write(buffer, slice * size, height, matrix);
            }
        }
    }

    /** All pairs, in rounds of disjoint ones, so that the processor can overlap neighbouring rotations. */
    private static int[] roundRobin(int size) {
        int[] pairs = new int[size * (size - 1)];
        int filled = 0;
        for (int round = 0; round < size; round++) {
            for (int p = 0; p < size; p++) {
                int q = Math.floorMod(round - p, size);
                if (p < q) {
                    pairs[filled++] = p;
                    pairs[filled++] = q;
                }
            }
        }
        return pairs;
    }
}
